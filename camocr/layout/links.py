"""Lines from out-length neighbours (Yu et al., Section 3.3)."""

from __future__ import annotations

import math
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from camocr._ext.base.neighbours import neighbours
from camocr._ext.ink.extents import turned_extents
from camocr.detect.checks import any_array, box_rows, number
from camocr.detect.components import Components, spans_of
from camocr.errors import InputTypeError, OptionError

Indices = NDArray[np.intp]

TOLERANCE = math.radians(28)  # between a link and the commonest direction
EXTENSION = 2  # character widths at each end of a line
BINS = 36


class Lines(NamedTuple):
    """`extents` are the text components' boxes along axes turned clockwise by `angle` radians."""

    angle: float
    extents: NDArray[np.float32]
    links: Indices  # pairs of components
    members: list[Indices]  # each line's components


def out_length_neighbours(boxes: ArrayLike, count: int = 2) -> tuple[NDArray[np.int32], NDArray[np.float32]]:
    """Each box's nearest boxes and the out-lengths to them, nearest first; -1 and inf where there are too few."""
    array = np.ascontiguousarray(box_rows(boxes), np.float32)
    if not isinstance(count, int | np.integer) or not 1 <= count <= 1000:
        raise OptionError(f"count is {count}; choose from 1 to 1000 neighbours")
    return neighbours(array, count)


def _turn_from(angles: Any, angle: float) -> Any:
    return (angles - angle + np.pi / 2) % np.pi - np.pi / 2


def commonest_angle(angles: NDArray[Any]) -> float:
    """The mean of the angles round the histogram's peak, from -90° to 90° in radians."""
    if not len(angles):
        return 0.0
    counts = np.bincount(np.rint(angles * BINS / np.pi).astype(int) % BINS, minlength=BINS)
    peak = (2 * counts + np.roll(counts, 1) + np.roll(counts, -1)).argmax() * np.pi / BINS
    turns = _turn_from(angles, peak)
    return float(_turn_from(peak + np.median(turns[np.abs(turns) < TOLERANCE]), 0))


def connected(count: int, pairs: Indices) -> Indices:
    """A number from 0 for each item, shared by those that the pairs join."""
    roots = np.arange(count)
    while (roots[pairs[:, 0]] != roots[pairs[:, 1]]).any():
        np.minimum.at(roots, roots[pairs].max(1), roots[pairs].min(1))
        while (roots[roots] != roots).any():
            roots = roots[roots]
    return np.unique(roots, return_inverse=True)[1]


def _pairs(nearest: NDArray[np.int32]) -> Indices:
    first, rank = np.nonzero(nearest >= 0)
    return np.column_stack([first, nearest[first, rank]])


def _level_with(boxes: NDArray[Any], pairs: Indices, share: float) -> NDArray[np.bool_]:
    first, second = boxes[pairs[:, 0]], boxes[pairs[:, 1]]
    heights = np.array([first[:, 3] - first[:, 1], second[:, 3] - second[:, 1]])
    common = np.minimum(first[:, 3], second[:, 3]) - np.maximum(first[:, 1], second[:, 1])
    return (common > share * heights.min(0)) & (heights.max(0) < 2.3 * heights.min(0))


def _merged(boxes: NDArray[Any], groups: Indices) -> Indices:
    """Join the lines that overlap once their ends are extended."""
    count = groups.max(initial=-1) + 1
    low, high = np.full((count, 2), np.inf), np.full((count, 2), -np.inf)
    np.minimum.at(low, groups, boxes[:, :2])
    np.maximum.at(high, groups, boxes[:, 2:])
    heights = np.bincount(groups, boxes[:, 3] - boxes[:, 1]) / np.bincount(groups)
    widths = np.minimum(np.bincount(groups, boxes[:, 2] - boxes[:, 0]) / np.bincount(groups), 0.7 * heights)
    margins = np.column_stack([EXTENSION * np.maximum(widths, 0.4 * heights), -0.25 * heights])
    nearest, _ = neighbours(np.hstack([low - margins, high + margins]).astype(np.float32), 6, 0.01)
    pairs = _pairs(nearest)
    return connected(count, pairs[_level_with(np.hstack([low, high]), pairs, 0.55)])[groups]


def link_lines(parts: Components, text: NDArray[np.bool_], angle: float | None = None) -> Lines:
    """Link each text component to those of its two nearest that lie in the commonest direction, and merge."""
    if not isinstance(parts, Components):
        raise InputTypeError(f"parts must be the Components that label returns, not {type(parts).__name__}")
    if (text := any_array(text, "text")).shape != (len(parts),):
        raise OptionError(f"text must have one flag for each of the {len(parts)} components, not shape {text.shape}")
    angle = None if angle is None else number(angle, "angle")
    chosen = np.flatnonzero(text)
    boxes, centres = parts.boxes[chosen].astype(np.float32), parts.centroids[chosen]
    nearest, lengths = neighbours(boxes, 2)
    nearest[lengths > 1.5 * (boxes[:, 2:] - boxes[:, :2]).max(1, initial=0)[:, None]] = -1
    pairs = _pairs(nearest)
    steps = centres[pairs[:, 1]] - centres[pairs[:, 0]]
    angles = np.arctan2(steps[:, 1], steps[:, 0])
    if angle is None:
        angle = commonest_angle(angles[nearest[pairs[:, 0], 0] == pairs[:, 1]])
    extents = np.zeros((len(parts), 4), np.float32)
    extents[chosen] = turned_extents(parts.labels, spans_of(parts, chosen), angle)
    pairs = pairs[(np.abs(_turn_from(angles, angle)) < TOLERANCE) & _level_with(extents[chosen], pairs, 0.5)]
    groups = _merged(extents[chosen], connected(len(chosen), pairs)) if len(chosen) else chosen
    members = np.split(chosen[np.argsort(groups, kind="stable")], np.cumsum(np.bincount(groups))[:-1])
    return Lines(angle, extents, chosen[pairs], [line for line in members if len(line)])
