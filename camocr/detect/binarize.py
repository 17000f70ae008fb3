"""The default method's ink: pixels well below their ground, in components that are somewhere as dark as print."""

from __future__ import annotations

from typing import Any

import numpy as np
from numpy.typing import NDArray

from camocr._ext.lighting import BLOCK_SIZE, add_ink
from camocr._ext.otsu import otsu
from camocr._ext.pyramid import Pyramid
from camocr.detect.lighting import THIN_STROKES, blocks_of, blurred, closing, darkness_skew, ink_is_light, spread
from camocr.knob import K
from camocr.pixels import Pixels

# Depth is how far below its ground a block's darkest pixel lies, in 255ths of the ground.
FAINTEST = 22  # print is deeper than this
THICK = 75  # a stroke too thick for the small closing must be this deep, or it is a shadow
EDGE = 0.4  # share of the local depth at which a stroke ends
REGION = 20  # radius in blocks within which deep print marks fainter marks as show-through
OTHER_POLARITY = 0.35  # skew over energy at which a region goes against the rest of the photograph


def _depths(darkest: Pixels, ground: NDArray[np.float32]) -> tuple[Pixels, float, float]:
    """Each block's depth, and the usual depths of print and of the ground's own grain."""
    depths = (255 - 255 * (darkest + np.float32(1)) / (ground + 1)).clip(0, 255).astype(np.uint8, order="C")
    sample = depths[::2, ::2] if depths.size > 4000 else depths
    deep = sample >= otsu(sample)
    return depths, max(float(sample[deep].mean()), FAINTEST), float(sample[~deep].sum()) / max((~deep).sum(), 1)


def _thresholds(darkest: Pixels, lightest: Pixels, thick: bool) -> tuple[NDArray[Any], NDArray[Any]]:
    closed = closing(lightest, THIN_STROKES)
    ground = blurred(closed)
    depths, usual, grain = _depths(darkest, ground)
    if thick:
        wide = closing(closed, max(min(closed.shape) // 6, 2 * THIN_STROKES))
        if (filled := closed < wide * np.float32(1 - max(K("TH", 0.9) * usual, THICK) / 255)).any():
            ground = blurred(np.where(spread(filled, 1), wide, closed))
            depths, usual, grain = _depths(darkest, ground)
    nearby = spread(depths, 1)
    regional = (spread(nearby, int(K("REG", REGION))) * np.float32(K("RS", 0.8))).clip(0, K("HI", 1.0) * usual)
    regional = np.maximum(regional, min(max(K("LO", 0.6) * usual, K("GR", 5.5) * grain, FAINTEST), K("HI", 1.0) * usual))
    weak = K("EDGE", EDGE) * np.maximum(blurred(nearby), K("BE", 0.9) * regional)
    ground *= np.float32(1 / 255)
    return ground * (255 - weak), ground * (255 - regional)


def binarize(pixels: Pixels) -> NDArray[np.bool_]:
    pyramid = Pyramid(pixels)
    fine, smooth = blocks_of(pyramid, 1), blocks_of(pyramid, 2)
    skew, energy = darkness_skew(blocks_of(pyramid, 2, 2 * BLOCK_SIZE))
    mostly_light = ink_is_light(pyramid, skew)
    skew, energy = blurred(blurred(skew)), blurred(blurred(energy))
    contrary = (skew if mostly_light else -skew) > OTHER_POLARITY * energy + 0.3 * energy.mean() + 100
    regions: list[tuple[bool, Any]] = [(mostly_light, True)]
    if contrary.any():
        contrary = spread(contrary, 1).repeat(2, 0).repeat(2, 1)[: fine.shape[1], : fine.shape[2]]
        regions = [(mostly_light, ~contrary), (not mostly_light, contrary)]
    ink = np.zeros(pyramid.grey.shape, np.uint8)
    for light, region in regions:
        darkest, lightest = (~fine[2], ~smooth[0]) if light else (fine[0], smooth[2])
        weak, strong = _thresholds(darkest, lightest, light == mostly_light)
        add_ink(pyramid.grey, *((s * region).astype(np.uint8, order="C") for s in (weak, strong)), light, ink)
    return ink.view(bool)
