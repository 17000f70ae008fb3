"""First guesses at the track of the line in a crop."""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np

from camocr._ext.ink.edges import edge_moments
from camocr._ext.ink.pyramid import Pyramid
from camocr._ext.lines.shapes import DOWN, MIDDLE, Track

CROP_FILL = 0.66  # of a crop's height, by its capitals


class Axis(NamedTuple):
    """The bar that has the same moments as some edges or ink. `angle` is in radians, clockwise on the screen."""

    x: float
    y: float
    angle: float
    length: float
    thickness: float


def axis_from_moments(x: float, y: float, xx: float, xy: float, yy: float) -> Axis:
    spread, mean = math.hypot((xx - yy) / 2, xy), (xx + yy) / 2
    return Axis(x, y, math.atan2(2 * xy, xx - yy) / 2, *(math.sqrt(max(12 * (mean + s), 1)) for s in (spread, -spread)))


def edge_axis(pyramid: Pyramid) -> Axis:
    return axis_from_moments(*edge_moments(pyramid))


def straight_track(axis: Axis, fill: float) -> Track:
    cap = max(fill * axis.thickness, 3)
    cos, sin, half = math.cos(axis.angle), math.sin(axis.angle), max(axis.length - 0.5 * cap, 0.3 * cap) / 2
    ends = [[axis.x + side * cos, axis.y + side * sin, -cap * sin, cap * cos] for side in (-half, half)]
    return Track(np.array(ends, np.float32))


def level_track(width: int, height: int, fill: float = CROP_FILL) -> Track:
    return straight_track(Axis(width / 2, height / 2, 0, width, height), fill)


def arched_track(width: int, height: int, rise: float) -> Track:
    """A circular arc across a crop that climbs `rise` of its height in the middle, or sags if that is negative."""
    sag = abs(rise) * height
    cap = min(0.8 * (height - sag), width / 3)
    half = (width - cap) / 2
    radius = math.copysign((half**2 + sag**2) / (2 * sag), rise)
    angles = np.linspace(-1, 1, 9) * math.copysign(2 * math.atan2(sag, half), rise)
    sin, cos = np.sin(angles), np.cos(angles)
    ys = (height - rise * height) / 2 + radius * (1 - cos)
    return Track(np.column_stack([width / 2 + radius * sin, ys, -cap * sin, cap * cos]).astype(np.float32))


def rescaled(track: Track, height: float = 1, pitch: float = 1) -> Track:
    """The same course with other proportions."""
    knots = track.knots * np.array([1, 1, height, height], np.float32)
    return Track(knots, min(max(track.pitch * pitch / height, 0.06), 19), track.inverted)


def turned_over(track: Track) -> Track:
    return track._replace(knots=track.knots[::-1] * np.array([1, 1, -1, -1], np.float32))


def lengthened(track: Track, before: float, after: float) -> Track:
    """The same course, some capital heights longer at each end."""
    knots = track.knots.copy()
    for end, inner, reach in ((0, 1, before), (-1, -2, after)):
        way = track.knots[end, MIDDLE] - track.knots[inner, MIDDLE]
        knots[end, MIDDLE] += way * (reach * math.hypot(*knots[end, DOWN]) / (math.hypot(*way) + 1e-6))
    return track._replace(knots=knots)
