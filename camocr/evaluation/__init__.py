"""Scores a Reader on labelled images."""
