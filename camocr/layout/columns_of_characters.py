"""Chinese, Japanese and Korean columns. Layout takes one for a row that is turned to the right, so that the columns of
a page follow each other from the right. In a result their characters stand upright."""

from __future__ import annotations

import numpy as np

from camocr._ext.cut.masks import TYPO_CLASSES
from camocr._ext.cut.records import has_typo_class
from camocr._ext.lines.shapes import DOWN, MIDDLE
from camocr.records import OPENS_LINE, Records

IN_COLUMN = len(TYPO_CLASSES)  # the typo class of a character that still lies along its column


def _turn(records: Records, chosen: np.ndarray, corners: tuple[int, ...]) -> None:
    quads, frames = records.chars["quad"], records.chars["frame"]
    quads[chosen] = quads[chosen][:, corners]
    across, down = frames[chosen, DOWN].T
    frames[chosen, DOWN] = np.column_stack([down, -across] if corners[0] == 3 else [-down, across])


def stand_columns(records: Records) -> None:
    """Of records in reading order, whose blocks are found first."""
    if has_typo_class(records.chars, IN_COLUMN):
        from camocr.layout.blocks import block_starts

        lying = records.chars["typo_class"] == IN_COLUMN
        records.blocks = block_starts(records)
        _turn(records, lying, (3, 0, 1, 2))
        records.chars["typo_class"][lying] = TYPO_CLASSES.index("unknown")


def with_columns_as_rows(records: Records) -> Records:
    """The reverse, in a copy, for what writes text along its lines."""
    chars, starts = records.chars, np.array(records.starts(OPENS_LINE))
    if not (wide := chars["code"] >= ord("⺀")).any():
        return records
    frames, lines = chars["frame"], np.repeat(np.arange(len(starts) - 1), np.diff(starts))
    ways = (frames[starts[1:] - 1] - frames[starts[:-1]])[lines, MIDDLE]
    downwards = (ways * frames[:, DOWN]).sum(1) > 0.7 * np.hypot(*ways.T) * np.hypot(*frames[:, DOWN].T)
    turned = Records(chars.copy(), records.masks, blocks=records.blocks, grids=records.grids)
    _turn(turned, downwards & (np.bincount(lines, wide) > 0)[lines], (1, 2, 3, 0))
    return turned
