"""Stages that find lines, their typo lines and their order."""
