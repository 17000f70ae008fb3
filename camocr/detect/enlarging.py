"""Enlarges and sharpens a small crop, in which a pixel is wider than the gaps between letters."""

from __future__ import annotations

from typing import Any

import numpy as np
from numpy.typing import NDArray
from PIL import Image, ImageFilter

from camocr.loading.pixels import Pixels

MOST_ZOOM = 4
SHARPNESS, BLUR = 1.0, 1.3  # the detail that a Gaussian of this many original pixels takes out is added so many times
GENTLER = 0.5  # for a crop that is large already, whose hairlines would break
LEAST_RANGE = 32  # greys; a blank crop's noise is not stretched into ink
HEADROOM = 0.6  # of the greys are used before that, so that the overshoot is not cut off


def zoom_for(shape: tuple[int, ...], side: int) -> int:
    """The whole number that brings the shorter side nearest to `side` pixels."""
    return min(max(round(side / min(shape[:2])), 1), MOST_ZOOM)


def enlarged(pixels: Pixels, zoom: int) -> Pixels:
    """Greys also have their contrast stretched. Colours do not, since that would change their angles."""
    if pixels.ndim == 2:
        low, high = int(pixels.min()), int(pixels.max())
        table = (np.arange(256) - (low + high) / 2) * (255 * HEADROOM / max(high - low, LEAST_RANGE)) + 128
        pixels = table.clip(0, 255).astype(np.uint8)[pixels]
    image = Image.fromarray(pixels).resize((pixels.shape[1] * zoom, len(pixels) * zoom), Image.Resampling.BICUBIC)
    return np.asarray(
        image.filter(ImageFilter.UnsharpMask(BLUR * zoom, round(100 * (SHARPNESS if zoom > 1 else GENTLER)), 0))
    )


def reduced(large: NDArray[Any], zoom: int) -> NDArray[Any]:
    """The value in the middle of each original pixel."""
    return np.ascontiguousarray(large[zoom // 2 :: zoom, zoom // 2 :: zoom])
