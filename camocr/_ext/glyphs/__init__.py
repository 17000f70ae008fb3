"""Ink first: lines whose letters the labelling has already separated, read component by component."""
