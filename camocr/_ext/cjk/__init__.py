"""Reads Chinese, Japanese and Korean lines: cells, their classes, the best path through them, and their ink."""
