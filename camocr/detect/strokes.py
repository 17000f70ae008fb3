"""Log-Gabor filters tuned to the strokes, which choose among extractions (Mancas-Thillou and Gosselin)."""

from __future__ import annotations

import math
from collections.abc import Sequence
from functools import lru_cache
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy import fft

from camocr._ext.smc.thinning import skeleton
from camocr.detect.checks import ink_bytes
from camocr.loading.pixels import Pixels

Mask = NDArray[np.bool_]

SPREAD = math.pi / 2 / (2 * math.sqrt(2 * math.log(2)))  # σθ, for an angular bandwidth of π/2
# The paper takes one stroke for a period. With a part of the gap beside it, touching letters are parted best.
STROKES_A_PERIOD = 1.6
CHOOSING_BANDWIDTH, SHORT_SIDE = 0.55, 36  # extractions are compared at about this size


def stroke_thickness(ink: Mask) -> float:
    """The ink's area over its skeleton's length."""
    marks = ink_bytes(ink)
    return max(int(np.count_nonzero(marks)) / max(int(np.count_nonzero(skeleton(marks))), 1), 1.0)


def _grid(rows: int, columns: int) -> tuple[NDArray[Any], ...]:
    """The log of each frequency, and the angular parts of the filters for vertical and for horizontal strokes."""
    down, across = fft.fftfreq(rows).astype(np.float32)[:, None], fft.fftfreq(columns).astype(np.float32)
    facings = (np.exp(-0.5 * ((np.arctan2(down, across) - angle) / SPREAD) ** 2) for angle in (0, math.pi / 2))
    return 0.5 * np.log(down**2 + across**2 + np.float32(1e-30)), *facings


_remembered_grid = lru_cache(maxsize=32)(_grid)


class Spectrum:
    """An image's darkness in the frequency domain, ready for the filters of Equation 6."""

    def __init__(self, grey: Pixels) -> None:
        self.shape = grey.shape
        size = fft.next_fast_len(len(grey), real=True), fft.next_fast_len(grey.shape[1] + 6, real=True)
        self.values = fft.fft2(np.float32(grey.mean()) - grey, size)
        self.log_radii, self.vertical, self.horizontal = (_remembered_grid if grey.size < 20_000 else _grid)(*size)

    def filtered(self, facing: NDArray[Any], thickness: float, bandwidths: Sequence[float]) -> NDArray[Any]:
        """A complex response for each bandwidth, whose phase is 0 in the middle of a dark stroke and π in a gap."""
        distances = np.square(self.log_radii + np.float32(math.log(STROKES_A_PERIOD * thickness)))
        falls = (-0.5 / np.log(bandwidths) ** 2).astype(np.float32)[:, None, None]
        radial = np.exp(np.maximum(distances * falls, -30))
        return fft.ifft2(self.values * facing * radial, overwrite_x=True)[:, : self.shape[0], : self.shape[1]]


def stroke_response(grey: Pixels, masks: Sequence[Mask]) -> list[float]:
    """For each mask, the whole image's mean of the filters' response inside it, at its own frequency.

    A mean over the mask alone would be highest for the thinnest, which holds only the middles of the best strokes.
    """
    step = max(round(min(grey.shape) / SHORT_SIDE), 1)
    spectrum, masks = Spectrum(grey[::step, ::step]), [mask[::step, ::step] for mask in masks]
    both = spectrum.vertical + spectrum.horizontal
    responses: dict[int, NDArray[Any]] = {}
    means = []
    for mask in masks:
        size = round(1.5 * math.log2(stroke_thickness(mask)))  # thicknesses this close share one filter
        if size not in responses:
            response = spectrum.filtered(both, 2 ** (size / 1.5), [CHOOSING_BANDWIDTH])[0].real
            responses[size] = response / (response.std() + np.float32(1e-6))
        means.append(float(responses[size][mask].sum()) / mask.size)
    return means
