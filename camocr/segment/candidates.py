"""Cut candidates from three profiles, and the table that picks among them."""

from __future__ import annotations

import math
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from camocr._ext.cut import profiles
from camocr._ext.cut.cut_table import choose_points
from camocr.detect.checks import FARTHEST, grey_pixels, ink_bytes, number
from camocr.errors import OptionError
from camocr.loading.pixels import Pixels

CUTS_A_SQUARE = 2.0  # that each profile may propose, for every width as long as the height
CLOSEST = 0.11  # of the height: about a stroke


class Candidates(NamedTuple):
    """`profiles` and `validity` have a row each for the projection, the caliper distance and the grey projection."""

    profiles: NDArray[np.float32]
    validity: NDArray[np.float32]
    columns: NDArray[np.intp]


def cut_candidates(ink: ArrayLike, grey: Pixels | None = None, height: float | None = None) -> Candidates:
    """Where touching characters might be cut. `grey` is dark on light, and `height` that of the capitals."""
    marks = ink_bytes(ink)
    grey = np.where(marks, np.uint8(0), np.uint8(255)) if grey is None else grey_pixels(grey, marks.shape)
    return Candidates(*propose(marks, grey, max(number(height or len(marks), "height", 0, FARTHEST), 1)))


def propose(marks: Pixels, grey: Pixels, height: float) -> tuple[NDArray[Any], NDArray[Any], NDArray[np.intp]]:
    """`cut_candidates` for arguments that need no checking."""
    wanted = math.ceil(CUTS_A_SQUARE * marks.shape[1] / height)
    return profiles.cut_candidates(marks, grey, wanted, max(round(CLOSEST * height), 1))


def best_cuts(scores: ArrayLike) -> NDArray[np.int32]:
    """The points, both ends included, whose pieces have the highest mean score.

    `scores[i, k]` rates the piece from point i to point i + 1 + k; -inf forbids it. Empty if nothing leads across.
    """
    try:
        table = np.ascontiguousarray(scores, np.float32)
    except (TypeError, ValueError):
        table = np.zeros(0, np.float32)
    if table.ndim != 2 or not (table < np.inf).all():
        raise OptionError("scores is a table of shape (points, longest piece), without NaN or +inf")
    return choose_points(table)


def spans_between(points: NDArray[np.intp], widest: float, band: int) -> tuple[NDArray[np.intp], NDArray[np.intp]]:
    """The pieces worth rating, as indices into a table: those up to `widest`, and every one between neighbours."""
    ends = np.arange(len(points))[:, None] + 1 + np.arange(band)
    widths = points[np.minimum(ends, len(points) - 1)] - points[:, None]
    starts, lengths = np.nonzero((ends < len(points)) & ((widths <= widest) | (np.arange(band) == 0)))
    return starts, lengths
