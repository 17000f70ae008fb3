"""Puts stretches of text into rows across the whole page."""

from __future__ import annotations

from camocr._ext.layout.rows import continue_rows
from camocr._ext.layout.shapes import Stretch

# In heights of the text.
SAME_ROW = 0.6
STACK_PITCH = 2.0
MOST_UNEQUAL = 2.5  # ratio of heights in one row

Row = list[Stretch]


def rows_of(runs: list[Stretch]) -> list[Row]:
    """Each run continues the nearest row that ends before it at its own height."""
    rows = continue_rows(sorted(runs), SAME_ROW, MOST_UNEQUAL)
    return sorted(_stacked(rows), key=lambda row: row[0].start_y + row[0].end_y)


def _stacked(rows: list[Row]) -> list[Row]:
    """Three or more lone characters under each other are one line."""
    lone = sorted((row[0] for row in rows if len(row) == row[0].length == 1), key=lambda run: run.y)
    stacks: list[Row] = []
    for run in lone:
        for stack in stacks[-8:]:
            above = stack[-1]
            aligned = abs(above.left + above.right - run.left - run.right) < run.height
            if aligned and run.y - above.y < STACK_PITCH * min(run.height, above.height):
                stack.append(run)
                break
        else:
            stacks.append([run])
    rest = [row for row in rows if not len(row) == row[0].length == 1]
    return rest + [row for stack in stacks for row in ([stack] if len(stack) > 2 else [[run] for run in stack])]
