"""The light on the ground under the ink, and which side of it the ink is on."""

from __future__ import annotations

from typing import Any

import numpy as np
from numpy.typing import NDArray

from camocr._ext.ink.lighting import BLOCK_SIZE, block_statistics, divide_by_ground
from camocr._ext.ink.pyramid import Pyramid
from camocr._ext.ink.windows import window_extremes, window_means
from camocr.loading.pixels import Pixels

THIN_STROKES = 2  # radius in blocks of the closing that removes ordinary print


def spread(values: NDArray[Any], radius: int, lowest: bool = False) -> NDArray[Any]:
    """The maximum, or the minimum, of bytes or flags within `radius` of each place."""
    return window_extremes(np.ascontiguousarray(values).view(np.uint8), radius, lowest).view(values.dtype)


def blurred(values: NDArray[Any]) -> NDArray[np.float32]:
    return window_means(np.ascontiguousarray(values, np.float32))


def closing(values: Pixels, radius: int) -> Pixels:
    """Fills dark features narrower than the window, and keeps the edges of wider ones where they are."""
    return spread(spread(values, radius), radius, lowest=True)


def blocks_of(pyramid: Pyramid, level: int, side: int = BLOCK_SIZE) -> Pixels:
    """The darkest, mean and lightest grey in blocks of `side` pixels, after smoothing to a pyramid's `level`."""
    level = min(level, len(pyramid) - 1)
    height, width = pyramid.grey.shape
    return block_statistics(pyramid.level(level), side >> level, -(-height // side), -(-width // side))


def darkness_skew(blocks: Pixels) -> tuple[NDArray[np.float32], NDArray[np.float32]]:
    """A skew, and the energy that bounds it. Ink lies farther from the mean than ground, so dark ink is positive."""
    mean = blurred(blocks[1])
    below, above = np.square(mean - spread(blocks[0], 1, lowest=True)), np.square(spread(blocks[2], 1) - mean)
    return below - above, below + above


def ink_is_light(pyramid: Pyramid, skew: NDArray[np.float32]) -> bool:
    """The polarity of most of the text, from the `skew` of 16-pixel blocks and, for large letters, coarser ones."""
    coarse = (darkness_skew(blocks_of(pyramid, level, 8 << level))[0].sum() for level in (3,) if level < len(pyramid))
    return bool(skew.sum() + sum(coarse) < 0)


def flatten_light(pyramid: Pyramid, light: bool, crop: bool = False, radius: int = 2 * THIN_STROKES) -> Pixels:
    """The photograph divided by its ground: dark on white, without the desk or the shadows.

    A closing fills in light that falls off towards the border. A `crop` has text there, so its border goes on.
    """
    darkest, _, lightest = blocks_of(pyramid, 2)
    (rows, columns), border = lightest.shape, radius * crop
    closed = closing(np.pad(~darkest if light else lightest, border, "edge"), radius)
    ground = blurred(closed[border : border + rows, border : border + columns])
    return divide_by_ground(pyramid.grey, ground.astype(np.uint8, order="C"), light)
