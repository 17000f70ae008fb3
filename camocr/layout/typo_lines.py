"""The four typo lines by k-means and least squares, and which way up they say that text is (Yu et al.)."""

from __future__ import annotations

import cmath
import math
from collections.abc import Iterable
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from camocr._ext.ink.extents import shear_sharpness
from camocr._ext.lines.shapes import DOWN, Track
from camocr._ext.typographic.typo_fit import fit_lines
from camocr.detect.checks import box_rows
from camocr.errors import InputTypeError

SHEARS = np.arange(-5, 6) * 0.07
LEAST_BODY = 0.66  # of the whole height; a baseline above that runs along the halves of broken letters


class TypoLines(NamedTuple):
    """Each line is (y at the left end, y at the right end). Lines that the text does not show equal their neighbour."""

    left: float
    right: float
    top: tuple[float, float]
    upper: tuple[float, float]
    base: tuple[float, float]
    bottom: tuple[float, float]
    high: int  # characters of that class
    deep: int

    def track(self, angle: float = 0, upside_down: bool = False) -> Track:
        """The line's course in the photograph, if it was fitted along axes turned clockwise by `angle` radians."""
        tops, bases = (self.upper, self.bottom) if upside_down else (self.top, self.base)
        if sum(bases) - sum(tops) < LEAST_BODY * (sum(self.bottom) - sum(self.top)):
            tops, bases = self.top, self.bottom
        turn, mean = cmath.rect(1, angle), max((sum(bases) - sum(tops)) / 2, 1)
        ends = [
            complex(x, (top + base) / 2) * turn
            for x, top, base in zip((self.left, self.right), tops, bases, strict=True)
        ]
        down = cmath.rect(-1 if upside_down else 1, cmath.phase(ends[1] - ends[0]) + math.pi / 2)
        downs = [down * min(max(base - top, 0.8 * mean), 1.2 * mean) for top, base in zip(tops, bases, strict=True)]
        knots = [[end.real, end.imag, down.real, down.imag] for end, down in zip(ends, downs, strict=True)]
        return Track(np.array(knots[::-1] if upside_down else knots, np.float32))


def fit_typo_lines(boxes: ArrayLike) -> TypoLines:
    """From the boxes of one roughly level line's components."""
    return TypoLines(*fit_lines(np.ascontiguousarray(box_rows(boxes, 1), np.float32)))


def is_upside_down(lines: Iterable[TypoLines]) -> bool | None:
    """The High/Deep test. None where the counts say nothing, as on capitals and digits."""
    lines = list(lines) if isinstance(lines, Iterable) else [lines]
    if not all(isinstance(line, TypoLines) for line in lines):
        raise InputTypeError("lines must be a list of what fit_typo_lines returns")
    high, deep = sum(line.high for line in lines), sum(line.deep for line in lines)
    return deep > high if abs(high - deep) > 3 * math.sqrt(high + deep) else None


def stem_lean(ink: NDArray[np.bool_]) -> float:
    """Columns to the right for each row down a level line's stems."""
    sharpness = shear_sharpness(np.ascontiguousarray(ink).view(np.uint8), SHEARS) * (1 - 0.08 * np.abs(SHEARS))
    return float(SHEARS[sharpness.argmax()]) if sharpness.any() else 0.0


def leaned(track: Track, lean: float) -> Track:
    """The same course, with its columns following stems that lean so."""
    knots = track.knots.copy()
    knots[:, DOWN] += lean * knots[:, :1:-1] * np.array([1, -1], np.float32)
    return track._replace(knots=knots)
