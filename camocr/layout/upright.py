"""Runs of text in the coordinates of the upright page, parted where a gutter crosses them."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from camocr._ext.lines.gutters import aligned_words
from camocr._ext.lines.shapes import DOWN, MIDDLE
from camocr.records import OPENS_RUN, OPENS_WORD, Records

SAME_DIRECTION = 0.8  # cosine
# In heights of the text.
NARROWEST_GUTTER = 0.8  # about 0.55 em
GUTTER_REACH = 11  # five or six lines each way
EDGE_SLACK = 0.35
GUTTER_LINES = 4  # that begin at its side; fewer line up by chance

Complexes = NDArray[np.complex128]


class Stretch(NamedTuple):
    """Characters `first` up to `stop`, with their middle's y at each end. Lengths are pixels of the upright page."""

    left: float
    right: float
    start_y: float
    end_y: float
    height: float
    first: int
    stop: int
    after_gutter: bool = False

    @property
    def y(self) -> float:
        return (self.start_y + self.end_y) / 2

    @property
    def length(self) -> int:
        return self.stop - self.first


class Courses(NamedTuple):
    """Of some stretches in the photograph, as complex numbers."""

    starts: Complexes
    ends: Complexes
    downs: Complexes


def _complex(pairs: NDArray[Any]) -> Complexes:
    return np.ascontiguousarray(pairs, float).view(complex)[:, 0]


def courses_of(records: Records, firsts: NDArray[np.intp], stops: NDArray[np.intp]) -> Courses:
    frames, quads, lasts = records.chars["frame"], records.chars["quad"], stops - 1
    starts = _complex(frames[firsts, MIDDLE] - (quads[firsts, 2] - quads[firsts, 3]) / 2)
    ends = _complex(frames[lasts, MIDDLE] + (quads[lasts, 2] - quads[lasts, 3]) / 2) + 1e-3
    return Courses(starts, ends, _complex(frames[firsts, DOWN] + frames[lasts, DOWN]) / 2 + 1e-3j)


def _trend(x: NDArray[Any], y: NDArray[Any], weights: NDArray[Any], ridge: float) -> tuple[float, float]:
    """Intercept and slope of a weighted line whose slope is held back by `ridge`."""
    total = weights.sum()
    mean_x, mean_y = weights @ x / total, weights @ y / total
    spread = weights * (x - mean_x)
    slope = spread @ y / (spread @ (x - mean_x) + ridge * total)
    return mean_y - slope * mean_x, slope


def _upright(runs: Courses, points: Complexes) -> tuple[NDArray[Any], NDArray[Any]]:
    """The x and y of some points. Perspective fans out both the runs and their stems; each fan is closed."""
    along = (runs.ends - runs.starts).sum()
    turn, centre = abs(along) / along, runs.starts.mean()
    starts, ends, points = (runs.starts - centre) * turn, (runs.ends - centre) * turn, (points - centre) * turn
    heights, middles, lengths = np.abs(runs.downs), (starts + ends) / 2, np.abs(ends - starts)
    ridge = float(2 * heights.mean()) ** 2
    slope, fan = _trend(middles.imag, (ends - starts).imag / lengths, lengths**2, ridge)
    lean, splay = _trend(middles.real, (runs.downs * turn).real / heights, lengths, ridge)
    return points.real - (lean + splay * points.real) * points.imag, points.imag - (
        slope + fan * points.imag
    ) * points.real


def _after_gutters(
    xs: NDArray[Any], ys: NDArray[Any], heights: NDArray[Any], opening: NDArray[np.bool_]
) -> NDArray[np.bool_]:
    asked = opening.copy()
    asked[1:] |= xs[0, 1:] - xs[1, :-1] > NARROWEST_GUTTER * heights[1:]
    places = np.array([*xs, ys[0], heights], np.float32).T
    order, found = np.argsort(places[:, 2], kind="stable"), np.zeros(len(asked), bool)
    counts = aligned_words(
        places[order].copy(), asked[order].view(np.uint8), NARROWEST_GUTTER, GUTTER_REACH, EDGE_SLACK
    )
    found[order] = counts >= GUTTER_LINES
    return found


def upright_stretches(records: Records, words_apart: bool = False) -> Iterator[list[Stretch]]:
    """The runs of the commonest direction, then those of the next; with `words_apart`, each word of them."""
    bounds = np.array(records.starts(OPENS_WORD))
    words, opening = courses_of(records, bounds[:-1], bounds[1:]), records.chars["opens"][bounds[:-1]] >= OPENS_RUN
    run_of, run_bounds = np.cumsum(opening) - 1, np.append(bounds[:-1][opening], len(records))
    runs = courses_of(records, run_bounds[:-1], run_bounds[1:])
    directions, lengths = (runs.ends - runs.starts) / np.abs(runs.ends - runs.starts), np.diff(run_bounds)
    waiting = np.ones(len(lengths), bool)
    while waiting.any():
        group = waiting & ((directions / directions[(lengths * waiting).argmax()]).real > SAME_DIRECTION)
        group[(lengths * waiting).argmax()] = True
        waiting, own = waiting & ~group, group[run_of].nonzero()[0]
        xs, ys = _upright(Courses(*(part[group] for part in runs)), np.array([words.starts[own], words.ends[own]]))
        heights = np.abs(words.downs[own])
        gutters = _after_gutters(xs, ys, heights, opening[own])
        firsts = (opening[own] | gutters | words_apart).nonzero()[0]
        lasts = np.append(firsts[1:], len(own)) - 1
        extents = xs[0, firsts], xs[1, lasts], ys[0, firsts], ys[1, lasts], (heights[firsts] + heights[lasts]) / 2
        fields = *extents, bounds[own[firsts]], bounds[own[lasts] + 1], gutters[firsts]
        yield list(map(Stretch, *(field.tolist() for field in fields)))
