"""Grows a training set by deformation and texture-by-numbers (Hertzmann et al., as Mancas-Thillou uses it)."""

from __future__ import annotations

from dataclasses import replace
from typing import Any

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import NDArray
from scipy import ndimage

from camocr.loading.pixels import Pixels
from camocr.training.simulate.lines import LinePhoto

LEVELS = 3
SOURCES = 400  # places of the source that each pixel is compared with


def deformed(photo: LinePhoto, rng: np.random.Generator) -> LinePhoto:
    """The line in black and white, with another thickness, slant, rotation and perspective."""
    height, width = photo.pixels.shape
    ys, xs = np.indices((height, width), np.float32)
    slant, turn, taper = rng.normal(0, 0.1), rng.normal(0, 0.2) * photo.cap / width, rng.uniform(-0.3, 0.3)
    down = (ys - photo.middle - turn * (xs - width / 2)) * (1 + taper * (xs / width - 0.5))
    soft = ndimage.gaussian_filter(photo.pixels.astype(np.float32), 0.03 * photo.cap)
    moved = ndimage.map_coordinates(soft, [photo.middle + down, xs + slant * down], order=1, mode="nearest")
    threshold = soft.min() + np.ptp(soft) * rng.uniform(0.4, 0.75)
    return replace(photo, pixels=np.where(moved < threshold, np.uint8(0), np.uint8(255)))


def _pyramid(image: NDArray[Any]) -> list[NDArray[Any]]:
    """Gaussian levels, coarsest first."""
    levels = [image.astype(np.float32)]
    while len(levels) < LEVELS:
        levels.append(ndimage.gaussian_filter(levels[-1], (0.8, 0.8, 0)[: image.ndim])[::2, ::2])
    return levels[::-1]


def _neighbourhoods(numbers: NDArray[Any], coarser: NDArray[Any] | None) -> NDArray[Any]:
    """For each pixel, the 5 by 5 numbers round it and the 3 by 3 greys of the level above."""
    parts = [sliding_window_view(np.pad(numbers, 2, "edge"), (5, 5))]
    if coarser is not None:
        windows = sliding_window_view(np.pad(coarser.mean(2) / 128, 1, "edge"), (3, 3))
        parts.append(windows.repeat(2, 0).repeat(2, 1)[: numbers.shape[0], : numbers.shape[1]])
    return np.hstack([part.reshape(numbers.size, -1) for part in parts])


def texture_by_numbers(source: Pixels, source_ink: NDArray[np.bool_], ink: NDArray[np.bool_], seed: int = 0) -> Pixels:
    """An RGB image that is to `ink` what the RGB `source` is to `source_ink`."""
    rng = np.random.default_rng(seed)
    known = made = None
    for colours, numbers, wanted in zip(_pyramid(source), _pyramid(source_ink), _pyramid(ink), strict=True):
        places = rng.permutation(numbers.size)[:SOURCES]
        examples, queries = _neighbourhoods(numbers, known)[places], _neighbourhoods(wanted, made)
        # Flat ground matches everywhere alike, so a little noise spreads the choice over the texture.
        queries = queries + np.float32(0.03) * rng.standard_normal(queries.shape, np.float32)
        nearest = (queries @ examples.T - np.square(examples).sum(1) / 2).argmax(1)
        known, made = colours, colours.reshape(-1, 3)[places[nearest]].reshape(*wanted.shape, 3)
    assert made is not None
    return made.round().astype(np.uint8)
