"""First guesses at the track of the line in a crop."""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np

from camocr._ext.crops.courses import straight_track as straight_track
from camocr._ext.ink import edges
from camocr._ext.ink.pyramid import Pyramid
from camocr._ext.lines.shapes import MIDDLE, Track

CROP_FILL = 0.66  # of a crop's height, by its capitals


class Axis(NamedTuple):
    """The bar that has the same moments as some edges or ink. `angle` is in radians, clockwise on the screen."""

    x: float
    y: float
    angle: float
    length: float
    thickness: float


def edge_axis(pyramid: Pyramid) -> Axis:
    return Axis(*edges.edge_axis(pyramid))


def level_track(width: int, height: int, fill: float = CROP_FILL) -> Track:
    return straight_track(Axis(width / 2, height / 2, 0, width, height), fill)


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
        (x, y, dx, dy), (inner_x, inner_y, _, _) = track.knots[end].tolist(), track.knots[inner].tolist()
        share = reach * math.hypot(dx, dy) / (math.hypot(x - inner_x, y - inner_y) + 1e-6)
        knots[end, MIDDLE] = x + share * (x - inner_x), y + share * (y - inner_y)
    return track._replace(knots=knots)
