"""Mixes of red, green and blue in which text shows better than it does in brightness."""

from __future__ import annotations

from typing import Any

import numpy as np
from numpy.typing import NDArray

from camocr._ext.ink.edges import crop_mix, hidden_mix
from camocr._ext.ink.pyramid import Pyramid
from camocr.loading.pixels import Pixels

Mix = tuple[int, int, int]

CHANNELS = ((127, 0, 0), (0, 127, 0), (0, 0, 127))
ROW_STEP, DISTANCE = 6, 4  # of the samples in a whole photograph; small print has a row in each line
FEWEST_HUE_EDGES, FEWEST_IN_A_WORD = 24, 6


def as_mix(direction: NDArray[Any]) -> Mix:
    red, green, blue = (127 * direction / np.abs(direction).sum()).astype(int).tolist()
    return (red, green, blue) if red + green + blue >= 0 else (-red, -green, -blue)


def hue_mix(pixels: Pixels) -> Mix | None:
    """The mix for edges that brightness hides, if the photograph has any."""
    return hidden_mix(pixels, ROW_STEP, DISTANCE, FEWEST_HUE_EDGES, FEWEST_IN_A_WORD) if pixels.ndim == 3 else None


def clearest_grey(pixels: Pixels) -> Pixels:
    """A crop's brightness, or the mix with its strongest edges if that is unlike brightness."""
    mix = crop_mix(pixels, False) if pixels.ndim == 3 else None
    return (Pyramid(pixels, mix) if mix else Pyramid(pixels)).grey


def crop_mixes(pixels: Pixels) -> list[Mix]:
    """For a coloured crop: the mix with the strongest edges, and the one that is blind to light and shade."""
    return [mix for hue in (False, True) if pixels.ndim == 3 and (mix := crop_mix(pixels, hue))]
