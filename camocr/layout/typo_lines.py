"""The four typo lines by k-means and least squares, and which way up they say that text is (Yu et al.)."""

from __future__ import annotations

import math
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from camocr._ext.extents import shear_sharpness
from camocr.layout.tracks import Track

DISTINCT = 0.13  # of the line's height: clusters closer than this are one
RISES = np.array([0, -1, 1, -2, 2, -3, 3, -4, 4, -5, 5]) * 0.07  # in heights
SHEARS = np.arange(-5, 6) * 0.07


class TypoLines(NamedTuple):
    """Each line is (y at the left end, y at the right end). Lines that the text does not show equal their neighbour."""

    left: float
    right: float
    top: NDArray[Any]
    upper: NDArray[Any]
    base: NDArray[Any]
    bottom: NDArray[Any]
    high: int  # characters of that class
    deep: int

    def track(self, angle: float = 0, upside_down: bool = False) -> Track:
        """The line's course in the photograph, if it was fitted along axes turned clockwise by `angle` radians."""
        top, base = (self.bottom, self.upper) if upside_down else (self.top, self.base)
        along = np.array([self.left, self.right]) + 0.5j * (top + base)
        heights = base - top
        heights = heights.mean() * np.clip(heights / (heights.mean() or 1), 0.8, 1.2)
        downs = 1j * heights * (along[1] - along[0]) / abs(along[1] - along[0])
        knots = np.column_stack([along, downs])[:: -1 if upside_down else 1] * complex(math.cos(angle), math.sin(angle))
        return Track(np.ascontiguousarray(knots).view(float).astype(np.float32))


def two_means(values: NDArray[Any], least: float) -> NDArray[np.bool_]:
    """True in the higher of the two best clusters, or nowhere if their means are less than `least` apart."""
    ordered, counts = np.sort(values), np.arange(1, len(values))
    if not len(counts):
        return np.zeros(len(values), bool)
    sums = np.cumsum(ordered)
    gaps = (sums[-1] - sums[:-1]) / counts[::-1] - sums[:-1] / counts
    best = (counts * counts[::-1] * gaps**2).argmax()
    return (values > ordered[best]) & (gaps[best] >= least)


def _least_squares(xs: NDArray[Any], ys: NDArray[Any], ridge: float) -> NDArray[Any]:
    """The line's values at x = 0 and 1. `ridge` keeps a few close points from setting its slope."""
    centre, mean = xs.sum() / len(xs), ys.sum() / len(ys)
    slope = (xs - centre) @ ys / ((xs - centre) @ (xs - centre) + ridge)
    return np.array([mean - slope * centre, mean + slope * (1 - centre)])


def _common_rise(xs: NDArray[Any], edges: NDArray[Any], height: float) -> float:
    """The rise over the line at which most tops and bottoms fall on common lines."""
    rough = np.diff(_least_squares(xs, edges.mean(0), 0.02))[0] if len(xs) > 3 else 0.0
    rises = rough + height * RISES
    step = len(xs) // 20 + 1
    level = edges[:, ::step] - rises[:, None, None] * xs[::step]
    misses = np.minimum(np.abs(level[..., None] - level[..., None, :]), 0.1 * height).sum((1, 2, 3))
    return float(rises[misses.argmin()])


def fit_typo_lines(boxes: NDArray[Any]) -> TypoLines:
    """From the boxes of one roughly level line's components."""
    left, right = float(boxes[:, 0].min()), float(boxes[:, 2].max())
    heights = boxes[:, 3] - boxes[:, 1]
    height = float(np.sort(heights)[len(heights) * 3 // 4])
    boxes = boxes[heights > 0.5 * height].astype(float)
    xs = ((boxes[:, 0] + boxes[:, 2]) / 2 - left) / (right - left)
    edges = boxes[:, 1::2].T
    rise = _common_rise(xs, edges, height) if right - left > 3 * height else 0.0
    edges = edges - rise * xs
    short, deep = (two_means(edge, DISTINCT * height) for edge in edges)
    lines = [
        _least_squares(xs[chosen], edge[chosen], 0.3) + np.array([0, rise])
        for edge, lower in zip(edges, (short, deep), strict=True)
        for chosen in (~lower, lower if lower.any() else ~lower)
    ]
    high, low = int((~short & ~deep).sum() * short.any()), int((deep & (short | ~short.any())).sum())
    return TypoLines(left, right, lines[0], lines[1], lines[2], lines[3], high, low)


def is_upside_down(lines: list[TypoLines]) -> bool | None:
    """The High/Deep test. None where the counts say nothing, as on capitals and digits."""
    high, deep = sum(line.high for line in lines), sum(line.deep for line in lines)
    return deep > high if abs(high - deep) > 3 * math.sqrt(high + deep) else None


def stem_lean(ink: NDArray[np.bool_]) -> float:
    """Columns to the right for each row down a level line's stems."""
    sharpness = shear_sharpness(np.ascontiguousarray(ink).view(np.uint8), SHEARS) * (1 - 0.08 * np.abs(SHEARS))
    return float(SHEARS[sharpness.argmax()]) if sharpness.any() else 0.0


def leaned(track: Track, lean: float) -> Track:
    """The same course, with its columns following stems that lean so."""
    knots = track.knots.copy()
    knots[:, 2:] += lean * knots[:, :1:-1] * np.array([1, -1], np.float32)
    return track._replace(knots=knots)
