"""Groups lines that are already in reading order into paragraphs, headings, captions and groups of fields."""

from __future__ import annotations

import numpy as np

from camocr._ext.lines.shapes import DOWN
from camocr.layout.upright import SAME_DIRECTION, courses_of
from camocr.records import OPENS_LINE, Records

# In heights of the text.
WIDEST_PITCH = 4.0  # from line to line; double spacing stays below it
WIDER = 1.35  # times the pitch of the lines next to it makes a gap between blocks
SAME_SIZE = 1.22  # ratio of heights
INDENT = 0.9
LONG_LINE = 12  # shorter ones are indented for other reasons than a new paragraph


def block_starts(records: Records) -> list[int]:
    """The character at which each block opens, and then the end. A table is one block."""
    starts, spans = np.array(_starts_by_spacing(records)), np.array([grid.span for grid in records.grids], int).ravel()
    return sorted({*starts[spans.searchsorted(starts) % 2 == 0].tolist(), *spans.tolist()})


def _starts_by_spacing(records: Records) -> list[int]:
    bounds = np.array(records.starts(OPENS_LINE))
    if len(bounds) < 3:
        return bounds.tolist()
    starts, ends, _ = courses_of(records, bounds[:-1], bounds[1:])
    heights = np.add.reduceat(np.hypot(*records.chars["frame"][:, DOWN].T), bounds[:-1]) / np.diff(bounds) + 1e-3
    widths = np.abs(ends - starts)
    ways = (ends - starts) / widths
    # Each line in the coordinates of the one before it, whose start is 0.
    unit, way = np.minimum(heights[1:], heights[:-1]), np.where(widths[1:] > widths[:-1], ways[1:], ways[:-1])
    start, end = ((points[1:] - starts[:-1]) / way / unit for points in (starts, ends))
    own_end = (ends - starts)[:-1] / way / unit
    pitch, width = (start.imag + end.imag - own_end.imag) / 2, widths[:-1] / unit
    follows = ((ways[1:] / ways[:-1]).real > SAME_DIRECTION) & (pitch > 0.5) & (pitch < WIDEST_PITCH)
    follows &= (start.real < width) & (end.real > 0) & (np.maximum(heights[1:], heights[:-1]) < SAME_SIZE * unit)
    beside = np.concatenate([[np.inf], np.where(follows, pitch, np.inf), [np.inf]])
    follows &= pitch < WIDER * np.minimum(beside[:-2], beside[2:])
    # A paragraph's first line is indented against the next, and runs on to the margin, which a centred one does not.
    outdent, overhang = (
        np.append(np.where(follows, values, np.nan)[1:], np.nan) for values in (start.real, end.real - width)
    )
    indented = (start.real > INDENT) & (outdent < -INDENT) & (overhang < -outdent / 2) & (end.real > LONG_LINE)
    indented &= np.abs(start.real + outdent) < INDENT
    return [0, *bounds[1:-1][~follows | indented].tolist(), len(records)]
