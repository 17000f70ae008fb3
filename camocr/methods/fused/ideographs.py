"""Finds Chinese, Japanese and Korean characters along a line, without reading them."""

from __future__ import annotations

import math
from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from camocr._ext.base.mlp import Mlp
from camocr._ext.base.otsu import otsu
from camocr._ext.cut.intervals import choose_intervals
from camocr._ext.ink.pyramid import Pyramid
from camocr._ext.lines.features import windows
from camocr._ext.lines.outputs import IDEOGRAPH_COLUMNS, IDEOGRAPH_ROWS
from camocr._ext.lines.shapes import DOWN, DY, Track
from camocr._ext.lines.strip import STRIP_ROWS, resample
from camocr.layout.flat import flatten_line, square_frames
from camocr.layout.tracks import Axis, edge_axis, straight_track
from camocr.records import OPENS_WORD, Records
from camocr.segment.plsl import stand_upright

BIAS = 4.0  # nats that a character is worth, since each of its three marks is seldom certain of its exact step
STRICTNESS = 12.0  # against widths unlike the line's usual one
WORD_GAP = 0.6  # heights


class Row(NamedTuple):
    score: float
    belief: float  # mean log odds that these are ideographs
    track: Track
    margin: float
    extents: NDArray[Any]  # of each character, in heights from the start of the margin


def find_row(pyramid: Pyramid, track: Track, finder: Mlp, margin: float = 0.5) -> Row:
    """`track` is as high as the characters, and is searched `margin` heights beyond its ends."""
    frames = square_frames(track.knots, IDEOGRAPH_COLUMNS, margin)
    strip = resample(pyramid, frames, False, STRIP_ROWS, IDEOGRAPH_ROWS)
    odds = finder.logits(windows(strip, np.arange(len(strip) // 2))).clip(-9, 9)
    intervals, score = choose_intervals(odds, BIAS)
    if len(intervals) > 1:
        intervals, score = choose_intervals(odds, BIAS + 0.5, np.median(np.diff(intervals)), STRICTNESS)
    belief = float(odds[intervals.sum(1) // 2, 3].mean()) if len(intervals) else -9.0
    return Row(score, belief, track, margin, (2 * intervals + 1) / IDEOGRAPH_COLUMNS)


def crop_tracks(pyramid: Pyramid) -> Iterator[Track]:
    """Level, upright and slanting guesses at the line of a crop."""
    height, width = pyramid.grey.shape
    axes = [Axis(width / 2, height / 2, 0, width, height)] if height < 1.7 * width else []
    axes += [Axis(width / 2, height / 2, math.pi / 2, height, width)] if height > 1.2 * width else []
    for axis in axes:
        yield from (straight_track(axis, fill) for fill in (0.9, 0.72, 0.55))
    axis = edge_axis(pyramid)
    axis = axis._replace(angle=axis.angle + math.pi * (axis.angle < -math.pi / 4))
    for fill in (1.0, 0.8):
        yield (track := straight_track(axis, fill))
        if abs(math.sin(2 * axis.angle)) > 0.15:  # perspective tilts a sign's lines and leaves its stems upright
            down = (0, 1) if axis.angle < math.pi / 4 else (-1, 0)
            knots = track.knots.copy()
            knots[:, DOWN] = np.multiply(down, np.square(knots[0, DOWN]).sum() / (knots[0, DOWN] @ down))
            yield Track(knots)


def cut_row(pyramid: Pyramid, row: Row) -> Records:
    """The characters' ink. Of the two polarities, it is the one that the rows beside the line lack."""
    rows, side = 64, 48
    flat = flatten_line(pyramid, row.track, side, row.margin, rows)
    columns = np.arange(flat.grey.shape[1]) + 0.5
    owners = np.searchsorted((row.extents[1:, 0] + row.extents[:-1, 1]) / 2 * side, columns)
    inside = np.abs(columns / side - row.extents.mean(1)[owners]) < np.diff(row.extents)[owners, 0] / 2 + 0.06
    body = flat.grey[12:52, inside]
    threshold, ground = (
        otsu(body),
        np.concatenate([flat.grey[[6, 57]][:, inside].ravel(), flat.grey[12:52:4, ~inside].ravel()]),
    )
    light = bool((ground < threshold).mean() > (body < threshold).mean())
    image = ((flat.grey < threshold) != light) * (inside * (owners + 1))
    image[:5] = image[-5:] = 0
    records, kept = flat._replace(inverted=light).lift(
        pyramid.grey, image, len(row.extents), 256 - threshold if light else threshold
    )
    extents = row.extents[kept]
    records.chars["opens"][1:][extents[1:, 0] - extents[:-1, 1] > WORD_GAP] = OPENS_WORD
    if abs(row.track.knots[0, 2]) > abs(row.track.knots[0, DY]):
        stand_upright(records)
    return records
