"""Puts stretches of text into rows across the whole page."""

from __future__ import annotations

from collections import defaultdict

from camocr.layout.upright import Stretch

# In heights of the text.
SAME_ROW = 0.6
STACK_PITCH = 2.0

Row = list[Stretch]


def rows_of(runs: list[Stretch]) -> list[Row]:
    """Each run continues the nearest row that ends before it at its own height."""
    rows: list[Row] = []
    shelf = max(min(run.height for run in runs), max(run.height for run in runs) / 8)
    shelves: dict[int, list[Row]] = defaultdict(list)
    for run in sorted(runs):
        best, least = None, SAME_ROW
        for level in range(int((run.start_y - run.height) // shelf), int((run.start_y + run.height) // shelf) + 1):
            for row in shelves[level]:
                last = row[-1]
                smaller, larger = sorted((last.height, run.height))
                miss = 2 * abs(last.end_y - run.start_y) / (smaller + larger)
                if miss < least and last.right < run.left + smaller and larger < 2.5 * smaller:
                    best, least = row, miss
        if best is None:
            rows.append(best := [])
        else:
            shelves[int(best[-1].end_y // shelf)].remove(best)
        best.append(run)
        shelves[int(run.end_y // shelf)].append(best)
    return sorted(_stacked(rows), key=lambda row: row[0].y)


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
