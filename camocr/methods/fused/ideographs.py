"""Finds Chinese, Japanese and Korean characters along a line, without reading them."""

from __future__ import annotations

import math
from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from camocr._ext.base.mlp import Mlp
from camocr._ext.base.otsu import otsu
from camocr._ext.cut.intervals import choose_counted, choose_intervals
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
GAP_COST = 0.15  # nats for each step between two characters whose number is known
WORD_GAP = 0.6  # heights


class Row(NamedTuple):
    score: float
    belief: float  # mean log odds that these are ideographs
    track: Track
    margin: float
    extents: NDArray[Any]  # of each character, in heights from the start of the margin


def _odds_along(pyramid: Pyramid, track: Track, finder: Mlp, margin: float) -> NDArray[np.float32]:
    frames = square_frames(track.knots, IDEOGRAPH_COLUMNS, margin)
    strip = resample(pyramid, frames, False, STRIP_ROWS, IDEOGRAPH_ROWS)
    return finder.logits(windows(strip, np.arange(len(strip) // 2))).clip(-9, 9)


def counted_row(pyramid: Pyramid, track: Track, finder: Mlp, widths: NDArray[np.float32]) -> Row:
    """A row of characters of about these widths, where a square one has 1. Its belief is how well they fit, 0 to 1."""
    odds = _odds_along(pyramid, track, finder, 0.5)
    intervals, score = choose_counted(odds, widths * (IDEOGRAPH_COLUMNS / 2.2), STRICTNESS / 4, GAP_COST)
    if not len(intervals):
        return Row(score, 0, track, 0.5, intervals)
    usual = max(float(np.median(np.diff(intervals)[:, 0] / widths)), 2)
    intervals, score = choose_counted(odds, widths * np.float32(usual), STRICTNESS, GAP_COST)
    # What a row of any count would gain over this one is what the text leaves unexplained.
    count, free = len(intervals), choose_intervals(odds, BIAS + 0.5, usual, STRICTNESS)[1]
    lost = max(free - score - (BIAS + 0.5) * count - GAP_COST * float((intervals[1:, 0] - intervals[:-1, 1]).sum()), 0)
    script = float(odds[intervals.sum(1) // 2, 3].mean())
    fit = math.exp(-lost / BIAS) / (1 + math.exp(-script)) / (1 + math.exp(-BIAS - score / count))
    return Row(score + count * min(script, 3) / 2 - lost / 2, fit, track, 0.5, (2 * intervals + 1) / IDEOGRAPH_COLUMNS)


def find_row(pyramid: Pyramid, track: Track, finder: Mlp, margin: float = 0.5) -> Row:
    """`track` is as high as the characters, and is searched `margin` heights beyond its ends."""
    odds = _odds_along(pyramid, track, finder, margin)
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


def cut_row(pyramid: Pyramid, row: Row, keep_blank: bool = False) -> Records:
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
    if keep_blank:
        for k in np.setdiff1d(np.arange(1, len(row.extents) + 1), image):
            image[10:54, inside & (owners + 1 == k)] = k
    records, kept = flat._replace(inverted=light).lift(
        pyramid.grey, image, len(row.extents), 256 - threshold if light else threshold
    )
    extents = row.extents[kept]
    records.chars["opens"][1:][extents[1:, 0] - extents[:-1, 1] > WORD_GAP] = OPENS_WORD
    if abs(row.track.knots[0, 2]) > abs(row.track.knots[0, DY]):
        stand_upright(records)
    return records
