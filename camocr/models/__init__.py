"""The trained files and their loader."""
