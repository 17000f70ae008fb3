"""Mixes of red, green and blue in which text shows better than it does in brightness."""

from __future__ import annotations

from typing import Any

import numpy as np
from numpy.typing import NDArray

from camocr._ext.ink.edges import colour_steps
from camocr._ext.ink.pyramid import LUMA, Pyramid
from camocr.loading.pixels import Pixels

Mix = tuple[int, int, int]

CHANNELS = ((127, 0, 0), (0, 127, 0), (0, 0, 127))
ROW_STEP, DISTANCE = 12, 4  # of the samples in a whole photograph
FEWEST_HUE_EDGES = 12
LEAST_COLOUR = 0.012  # share of the edges' energy that must lie off the grey axis


def as_mix(direction: NDArray[Any]) -> Mix:
    red, green, blue = (127 * direction / np.abs(direction).sum()).astype(int).tolist()
    return (red, green, blue) if red + green + blue >= 0 else (-red, -green, -blue)


def hue_mix(pixels: Pixels) -> Mix | None:
    """The mix for edges that brightness hides, if the photograph has any."""
    if pixels.ndim == 2:
        return None
    scatter, count = colour_steps(pixels, ROW_STEP, DISTANCE, True)
    return as_mix(np.linalg.eigh(scatter)[1][:, -1]) if count >= FEWEST_HUE_EDGES else None


def clearest_grey(pixels: Pixels) -> Pixels:
    """A crop's brightness, or the mix with its strongest edges if that is unlike brightness."""
    mixes = crop_mixes(pixels)
    return (Pyramid(pixels, mixes[0]) if len(mixes) > 1 else Pyramid(pixels)).grey


def crop_mixes(pixels: Pixels) -> list[Mix]:
    """For a coloured crop: the mix with the strongest edges, and the one that is blind to light and shade."""
    if pixels.ndim == 2:
        return []
    step = max(1, min(pixels.shape[:2]) // 14)
    scatter, _ = colour_steps(pixels, step, step, False)
    chroma = scatter - scatter.mean(0) - scatter.mean(1)[:, None] + scatter.mean()
    if chroma.trace() <= LEAST_COLOUR * scatter.trace():
        return []
    strongest, hue = np.linalg.eigh(np.array([scatter, chroma]))[1][:, :, -1]
    like_brightness = abs(strongest @ LUMA) > 0.8 * np.linalg.norm(LUMA)
    return [as_mix(hue)] if like_brightness else [as_mix(strongest), as_mix(hue)]
