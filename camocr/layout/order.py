"""Joins runs of text into lines and puts them in reading order: prose column by column, all else row by row."""

from __future__ import annotations

from collections import defaultdict
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from camocr._ext.lines.shapes import DOWN, MIDDLE
from camocr.records import OPENS_LINE, OPENS_RUN, OPENS_WORD, Records

SAME_DIRECTION = 0.8  # cosine
PROSE_RUN = 14  # characters; the fields of receipts and tables are mostly shorter
PROSE_LINES = 3
# In heights of the text.
SAME_ROW = 0.6
WORD_GAP = 0.3
STACK_PITCH = 2.0


class Run(NamedTuple):
    """A stretch of text in the coordinates of the upright page, with its middle's height at each end."""

    left: float
    right: float
    start_y: float
    end_y: float
    height: float
    first: int
    stop: int

    @property
    def y(self) -> float:
        return (self.start_y + self.end_y) / 2

    @property
    def length(self) -> int:
        return self.stop - self.first


Row = list[Run]


def _trend(x: NDArray[Any], y: NDArray[Any], weights: NDArray[Any], ridge: float) -> tuple[float, float]:
    """Intercept and slope of a weighted line whose slope is held back by `ridge`."""
    total = weights.sum()
    mean_x, mean_y = weights @ x / total, weights @ y / total
    spread = weights * (x - mean_x)
    slope = spread @ y / (spread @ (x - mean_x) + ridge * total)
    return mean_y - slope * mean_x, slope


def _upright_runs(starts: NDArray[Any], ends: NDArray[Any], downs: NDArray[Any], spans: NDArray[Any]) -> list[Run]:
    """Points are complex numbers. Perspective fans out both the lines and their stems; each fan is closed."""
    along = (ends - starts).sum()
    turn, centre = abs(along) / along, starts.mean()
    starts, ends, downs = (starts - centre) * turn, (ends - centre) * turn, downs * turn
    heights, middles, lengths = np.abs(downs), (starts + ends) / 2, np.abs(ends - starts)
    ridge = float(2 * heights.mean()) ** 2
    slope, fan = _trend(middles.imag, (ends - starts).imag / lengths, lengths**2, ridge)
    lean, splay = _trend(middles.real, downs.real / heights, lengths, ridge)
    points = np.array([starts, ends])
    xs = points.real - (lean + splay * points.real) * points.imag
    ys = points.imag - (slope + fan * points.imag) * points.real
    return list(map(Run, *xs.tolist(), *ys.tolist(), heights.tolist(), *spans.T.tolist()))


def _rows(runs: list[Run]) -> list[Row]:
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


def _is_prose(runs: list[Run]) -> bool:
    long = [run.length for run in runs if run.length >= PROSE_RUN]
    return len(long) >= PROSE_LINES and sum(long) > 0.7 * sum(run.length for run in runs)


def _gutter(runs: list[Run]) -> float | None:
    """The x that has most long runs wholly on each side, and fewest across it."""
    long = [run for run in runs if run.length >= PROSE_RUN]
    if len(long) < 2 * PROSE_LINES or min(run.right for run in long) > max(run.left for run in long):
        return None
    lefts, rights = np.sort([run.left for run in long]), np.sort([run.right for run in long])
    before, after = np.searchsorted(rights, lefts), len(long) - np.arange(len(long))
    scores = np.minimum(before, after) - (len(long) - before - after)
    best = int(scores.argmax())
    return float(lefts[best] + rights[before[best] - 1]) / 2 if scores[best] > 0 else None


def _ordered(runs: list[Run]) -> list[Row]:
    if (gutter := _gutter(runs)) is None:
        return _rows(runs)
    bands: list[list[Run]] = [[]]
    for run in sorted(runs, key=lambda run: run.y):
        if run.left < gutter < run.right:  # a heading across the columns
            bands += [[run], []]
        else:
            bands[-1].append(run)
    rows: list[Row] = []
    waiting: list[Run] = []
    for band in bands:
        left, right = [run for run in band if run.right <= gutter], [run for run in band if run.left >= gutter]
        if _is_prose(left) and _is_prose(right):
            rows += (_rows(waiting) if waiting else []) + _ordered(left) + _ordered(right)
            waiting = []
        else:
            waiting += band
    return rows + (_rows(waiting) if waiting else [])


def _complex(pairs: NDArray[Any]) -> NDArray[Any]:
    return pairs[:, 0] + 1j * pairs[:, 1].astype(float)


def _all_rows(records: Records) -> list[Row]:
    """The rows of the commonest direction, then those of the next."""
    bounds = np.array(records.starts(OPENS_RUN))
    spans = np.column_stack([bounds[:-1], bounds[1:]])
    frames, quads = records.chars["frame"], records.chars["quad"]
    first, last = bounds[:-1], bounds[1:] - 1
    starts = _complex(frames[first, MIDDLE] - (quads[first, 2] - quads[first, 3]) / 2)
    ends = _complex(frames[last, MIDDLE] + (quads[last, 2] - quads[last, 3]) / 2) + 1e-3
    downs = _complex(frames[first, DOWN] + frames[last, DOWN]) / 2 + 1e-3j
    directions = (ends - starts) / np.abs(ends - starts)
    rows: list[Row] = []
    waiting = np.arange(len(spans))
    while len(waiting):
        longest = waiting[(last - first)[waiting].argmax()]
        alike = (directions[waiting] / directions[longest]).real > SAME_DIRECTION
        group, waiting = waiting[alike], waiting[~alike]
        rows += _ordered(_upright_runs(starts[group], ends[group], downs[group], spans[group]))
    return rows


def arrange(records: Records, one_line: bool = False) -> Records:
    """The same characters in reading order, with the openings of lines marked."""
    if np.count_nonzero(records.chars["opens"] >= OPENS_RUN) < 2:
        records.chars["opens"][:1] = OPENS_LINE
        return records
    order: list[int] = []
    openings = {}
    for row in _all_rows(records):
        for before, run in zip([None, *row], row, strict=False):
            if before is None:
                openings[len(order)] = OPENS_WORD if one_line and order else OPENS_LINE
            else:
                openings[len(order)] = OPENS_WORD * (run.left - before.right > WORD_GAP * run.height)
            order += range(run.first, run.stop)
    arranged = records.taken(np.array(order))
    arranged.chars["opens"][list(openings)] = list(openings.values())
    return arranged
