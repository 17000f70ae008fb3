"""Text detection by a global threshold, a size filter and a text/noise network (Yu et al., Section 3.2)."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from camocr._ext.base.mlp import Mlp
from camocr._ext.base.otsu import otsu
from camocr._ext.ink.lighting import BLOCK_SIZE, block_statistics
from camocr._ext.ink.pyramid import Pyramid
from camocr._ext.typographic.autoregression import autoregressive_features
from camocr.detect.checks import box_rows, numbers
from camocr.detect.components import Components, spans_of
from camocr.detect.lighting import blocks_of, darkness_skew, flatten_light, ink_is_light, spread
from camocr.loading.image import ImageLike, load_image
from camocr.loading.pixels import Pixels

BIN = 5
SMALLEST = 5  # pixels along the longer side; dots are recovered later, from the lines
LARGEST = 150  # times the average width by the average height; a word of touching letters stays below it
FAINTEST = 24  # greys from the threshold to white, below which there is only noise
PRINT = 0.6  # of the highest contrast in the photograph: blocks with this much set the threshold
LEAST_CONTRAST = 0.48  # of the highest, for a component to be considered
NOISE_FEATURES = 17


class GlobalInk(NamedTuple):
    grey: Pixels  # dark on light
    ink: NDArray[np.bool_]
    light: bool  # whether the photograph was inverted
    contrast: NDArray[np.float32]  # round each block of 8 by 8 pixels, as a share of the print's


def _near_print(grey: Pixels, chosen: NDArray[np.bool_]) -> Pixels:
    """Some of the chosen blocks. Over all of them, a desk's grain would outweigh the text."""
    rows, columns = (side // BLOCK_SIZE for side in grey.shape)
    ys, xs = np.nonzero(chosen[:rows, :columns])
    if len(ys) < 20:
        return grey
    blocks = grey[: rows * BLOCK_SIZE, : columns * BLOCK_SIZE].reshape(rows, BLOCK_SIZE, columns, BLOCK_SIZE)
    return blocks[ys[:: len(ys) // 1000 + 1], :, xs[:: len(ys) // 1000 + 1]].reshape(-1, BLOCK_SIZE**2)


def global_ink(pyramid: Pyramid, flatten: bool = True, light: bool | None = None) -> GlobalInk:
    """Otsu's threshold over the whole photograph, after dividing it by its ground unless `flatten` is False.

    The polarity is given as `light` for a crop, and found for any other.
    """
    crop = light is not None
    if light is None:
        light = ink_is_light(pyramid, darkness_skew(blocks_of(pyramid, 2, 2 * BLOCK_SIZE))[0])
    grey = flatten_light(pyramid, light, crop) if flatten else ~pyramid.grey if light else pyramid.grey
    darkest, _, lightest = block_statistics(grey, BLOCK_SIZE, *(-(-side // BLOCK_SIZE) for side in grey.shape))
    ranges = lightest - darkest
    strong = np.float32(max(np.searchsorted(np.cumsum(np.bincount(ranges.ravel())), 0.998 * ranges.size), 1))
    threshold = min(otsu(_near_print(grey, ranges >= PRINT * strong)), 255 - FAINTEST) if flatten else otsu(grey)
    return GlobalInk(grey, grey < threshold, light, spread(ranges, 1) / strong)


def threshold_globally(image: ImageLike, flatten: bool = True) -> NDArray[np.bool_]:
    """An image's ink by one threshold."""
    return global_ink(Pyramid(load_image(image)), flatten).ink


def average_size(sizes: ArrayLike) -> float:
    """The mean of the sizes in the fullest bin, where the bins hold 1 to 5, 6 to 10 and so on."""
    values = numbers(sizes, "sizes").astype(int).ravel()
    if not len(values):
        return 0.0
    bins = np.maximum(values - 1, 0) // BIN
    kinds, counts = np.unique(bins, return_counts=True)
    return float(values[bins == kinds[counts.argmax()]].mean())


def size_filter(boxes: ArrayLike) -> NDArray[np.bool_]:
    """True for the boxes that are neither specks nor far larger than the average character."""
    boxes = box_rows(boxes)
    sides = (boxes[:, 2:] - boxes[:, :2]).astype(int)
    # Specks would otherwise be the fullest bin.
    usual = sides[sides.max(1, initial=0) > max(BIN, min(sides.max(initial=0) // 4, 2 * BIN))]
    limit = LARGEST * max(average_size(usual[:, 0]), average_size(usual[:, 1])) ** 2 if len(usual) else np.inf
    return (sides.max(1, initial=0) >= SMALLEST) & (sides.prod(1) <= limit)


def _contrasts(found: GlobalInk, parts: Components, chosen: NDArray[np.intp]) -> NDArray[np.float32]:
    """At the middle of each box and of two of its sides, since a large character's middle may be blank."""
    boxes = (parts.boxes[chosen] - (0, 0, 1, 1)) // BLOCK_SIZE
    xs, ys = (boxes[:, :2] + boxes[:, 2:]).T // 2
    return np.maximum.reduce([found.contrast[ys, xs], found.contrast[ys, boxes[:, 0]], found.contrast[boxes[:, 1], xs]])


def noise_features(found: GlobalInk, parts: Components, chosen: NDArray[np.intp]) -> NDArray[np.uint8]:
    """The autoregressive features of some components, with their shape, size and contrast, each from 0 to 63."""
    boxes = parts.boxes[chosen]
    features = autoregressive_features(parts.labels, spans_of(parts, chosen))
    logs = np.log2(boxes[:, 2:] - boxes[:, :2])
    scaled = [28 + 32 * features[:, :12], 90 * np.sqrt(features[:, 12].clip(0)), 63 * features[:, 13]]
    scaled += [14 * np.abs(logs[:, 0] - logs[:, 1]), 14 * (logs.max(1) - 2)]
    scaled += [45 * _contrasts(found, parts, chosen)]
    return np.column_stack(scaled).clip(0, 63).astype(np.uint8)


def text_odds(found: GlobalInk, parts: Components, noise_filter: Mlp) -> NDArray[np.float32]:
    """Each component's log odds of being text; -inf if it fails the size filter or is too faint."""
    odds, chosen = np.full(len(parts), -np.inf, np.float32), np.flatnonzero(size_filter(parts.boxes))
    chosen = chosen[_contrasts(found, parts, chosen) > LEAST_CONTRAST]
    odds[chosen] = noise_filter.logits(noise_features(found, parts, chosen))[:, 0]
    return odds
