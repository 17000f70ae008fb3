"""The records that pass between Python and the kernels, with names for their fields.

Knots and spans stay plain rows of numbers, so that NumPy can work on whole columns; these constants name the columns.

    knot:  X, Y        midway between cap line and baseline, in pixels of the photograph
           DX, DY      from the cap line to the baseline, so its length is the capitals' height
    span:  LEFT, TOP, RIGHT, BOTTOM     a box in a label image, ends exclusive
           FIRST_LABEL, LAST_LABEL      the labels in that box that make the piece
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

X, Y, DX, DY = range(4)
MIDDLE, DOWN = slice(X, DX), slice(DX, DY + 1)

LEFT, TOP, RIGHT, BOTTOM, FIRST_LABEL, LAST_LABEL = range(6)
TOP_LEFT, BOTTOM_RIGHT = slice(LEFT, RIGHT), slice(RIGHT, BOTTOM + 1)
SIDES, TOP_AND_BOTTOM = slice(LEFT, RIGHT + 1, 2), slice(TOP, BOTTOM + 1, 2)

USUAL_PITCH = 0.75


class Track(NamedTuple):
    """The course of a line through the photograph."""

    knots: NDArray[np.float32]  # of shape (two or more, 4)
    pitch: float = USUAL_PITCH  # a usual character's advance, in capital heights
    inverted: bool = False  # light on dark


class Footprint(NamedTuple):
    """What a reading's characters take up, in pixels."""

    width: float
    height: float
    upright: float  # the cosine of their angle


class CleanInk(NamedTuple):
    """The polarity of a clean crop's ink, and the box round all of it."""

    light: bool
    left: int
    top: int
    right: int
    bottom: int
