"""Finds tables among the words of an upright page, and their rows, columns and cells."""
