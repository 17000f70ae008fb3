"""The default method's ink: pixels well below their ground, in components that are somewhere as dark as print."""

from __future__ import annotations

from typing import Any

import numpy as np
from numpy.typing import NDArray

from camocr._ext.base.otsu import otsu
from camocr._ext.ink.lighting import BLOCK_SIZE, add_ink
from camocr._ext.ink.pyramid import Pyramid
from camocr.detect.lighting import THIN_STROKES, blocks_of, blurred, closing, darkness_skew, ink_is_light, spread
from camocr.loading.pixels import Pixels

# Depth is how far below its ground a block's darkest pixel lies, in 255ths of the lighter of the two.
FAINTEST = 22  # print is deeper than this
THICK = 75  # a stroke too thick for the small closing must be this deep, or it is a shadow
EDGE = 0.4  # share of the local depth at which a stroke ends
REGION = 20  # radius in blocks within which deep print marks fainter marks as show-through
SHOW_THROUGH = 0.8  # share of that print's depth which a component must reach
FAINT_PRINT, ABOVE_GRAIN = 0.6, 5.5  # and at least these multiples of the usual depths of print and of grain
DIMMEST = 80  # grey of light ink; below it, noise would count as contrast
OTHER_POLARITY = 0.35  # skew over energy at which a region goes against the rest of the photograph


def _depths(darkest: Pixels, ground: NDArray[np.float32], white: NDArray[Any]) -> tuple[Pixels, float, float]:
    """Each block's depth, and the usual depths of print and of the ground's own grain."""
    depths = (255 * (ground - darkest) / (white + 1)).clip(0, 255).astype(np.uint8, order="C")
    sample = depths[::2, ::2] if depths.size > 4000 else depths
    deep = sample >= otsu(sample)
    return depths, max(float(sample[deep].mean()), FAINTEST), float(sample[~deep].sum()) / max(int((~deep).sum()), 1)


def _thresholds(darkest: Pixels, lightest: Pixels, light: bool, thick: bool) -> tuple[NDArray[Any], NDArray[Any]]:
    """The weak and the strong threshold. `light` ink comes inverted, and itself shows how well it is lit."""
    closed = closing(lightest, THIN_STROKES)
    ground = blurred(closed)
    white = blurred(spread(np.maximum(~darkest, DIMMEST), THIN_STROKES)) if light else ground
    depths, usual, grain = _depths(darkest, ground, white)
    if thick:
        wide = closing(closed, max(min(closed.shape) // 6, 2 * THIN_STROKES))
        if (filled := closed < wide - (white if light else wide) * np.float32(max(0.9 * usual, THICK) / 255)).any():
            ground = blurred(np.where(spread(filled, 1), wide, closed))
            white = white if light else ground
            depths, usual, grain = _depths(darkest, ground, white)
    nearby = spread(depths, 1)
    least = min(max(FAINT_PRINT * usual, ABOVE_GRAIN * grain, FAINTEST), usual)
    strong = (spread(nearby, REGION) * np.float32(SHOW_THROUGH)).clip(least, usual)
    weak = EDGE * np.maximum(blurred(nearby), 0.9 * strong)
    white = white * np.float32(1 / 255)
    return np.maximum(ground - white * weak, 0), np.maximum(ground - white * strong, 0)


def binarize(pixels: Pixels) -> NDArray[np.bool_]:
    pyramid = Pyramid(pixels)
    fine, smooth = blocks_of(pyramid, 1), blocks_of(pyramid, 2)
    skew, energy = darkness_skew(blocks_of(pyramid, 2, 2 * BLOCK_SIZE))
    mostly_light = ink_is_light(pyramid, skew)
    skew, energy = blurred(blurred(skew)), blurred(blurred(energy))
    contrary = (skew if mostly_light else -skew) > OTHER_POLARITY * energy + 0.3 * energy.mean() + 100
    regions: list[tuple[bool, Any]] = [(mostly_light, None)]
    if contrary.any():
        contrary = spread(contrary, 1).repeat(2, 0).repeat(2, 1)[: fine.shape[1], : fine.shape[2]]
        regions = [(mostly_light, ~contrary), (not mostly_light, contrary)]
    ink = np.zeros(pyramid.grey.shape, np.uint8)
    for light, region in regions:
        darkest, lightest = (~fine[2], ~smooth[0]) if light else (fine[0], smooth[2])
        limits = _thresholds(darkest, lightest, light, light == mostly_light)
        weak, strong = ((limit if region is None else limit * region).astype(np.uint8, order="C") for limit in limits)
        add_ink(pyramid.grey, weak, strong, light, ink)
    return ink.view(bool)
