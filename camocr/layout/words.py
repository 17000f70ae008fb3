"""Word gaps from the distances between a line's characters."""

from __future__ import annotations

import math

import numpy as np
from numpy.typing import ArrayLike, NDArray

from camocr.detect.checks import number, numbers
from camocr.errors import OptionError

# In capital heights. Without a floor, the mean-plus-deviation rule splits nearly every single word.
NARROWEST_SPACE = 0.24
ABOVE_USUAL = 0.18
SURE_SPACE = 0.3  # more than the usual gap; one very wide gap must not hide the others


def word_gaps(lefts: ArrayLike, rights: ArrayLike, height: float) -> NDArray[np.bool_]:
    """For each character, whether a space comes before it."""
    lefts, rights = numbers(lefts, "lefts"), numbers(rights, "rights")
    number(height, "height", 1e-6)
    if lefts.ndim != 1 or lefts.shape != rights.shape:
        raise OptionError(
            f"lefts and rights have one x for each character, not shapes {lefts.shape} and {rights.shape}"
        )
    if len(lefts) < 2:
        return np.zeros(len(lefts), bool)
    gaps = (lefts[1:] - np.maximum.accumulate(rights)[:-1]) / height
    mean = float(gaps.sum()) / len(gaps)
    deviation = math.sqrt(max(float(gaps @ gaps) / len(gaps) - mean**2, 0))
    usual = sorted(gaps.tolist())[(len(gaps) - 1) // 2] if len(gaps) > 2 else 0.15
    spaces = np.zeros(len(lefts), bool)
    spaces[1:] = gaps > max(min(mean + deviation, usual + SURE_SPACE), usual + ABOVE_USUAL, NARROWEST_SPACE)
    return spaces
