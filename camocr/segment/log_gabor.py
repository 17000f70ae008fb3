"""Log-Gabor filters, which choose among extractions and part touching characters (Mancas-Thillou and Gosselin)."""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy import fft

from camocr._ext.otsu import otsu
from camocr._ext.thinning import skeleton
from camocr.knob import K
from camocr.pixels import Pixels

Mask = NDArray[np.bool_]

BANDWIDTHS = (0.1, 0.2, 0.3, 0.4, 0.5, 0.6)  # σf / f0: from about eight octaves to two
SPREAD = math.pi / 2 / (2 * math.sqrt(2 * math.log(2)))  # σθ, for an angular bandwidth of π/2
# A stroke and the gap beside it make one period.
STROKES_A_PERIOD = 2.0


def stroke_thickness(ink: Mask) -> float:
    """The ink's area over its skeleton's length."""
    return max(np.count_nonzero(ink) / max(np.count_nonzero(skeleton(ink.view(np.uint8))), 1), 1.0)


class Spectrum:
    """An image's darkness in the frequency domain, ready for the filters of Equation 6."""

    def __init__(self, grey: Pixels) -> None:
        self.shape = grey.shape
        size = [fft.next_fast_len(side + 6) for side in grey.shape]
        self.values = fft.fft2(np.float32(grey.mean()) - grey, size)
        down, across = (fft.fftfreq(side).astype(np.float32) for side in size)
        self.log_radii = 0.5 * np.log(down[:, None] ** 2 + across**2 + np.float32(1e-30))
        self.angles = np.arctan2(down[:, None], across)

    def facing(self, angle: float) -> NDArray[Any]:
        return np.exp(np.square(self.angles - np.float32(angle)) * np.float32(-0.5 / SPREAD**2))

    def filtered(self, facing: NDArray[Any], thickness: float, bandwidth: float) -> NDArray[Any]:
        """The complex response, whose phase is 0 in the middle of a dark stroke and π in a gap."""
        distances = np.square(self.log_radii + np.float32(math.log(K("PER", STROKES_A_PERIOD) * thickness)))
        radial = np.exp(np.maximum(distances * np.float32(-0.5 / math.log(bandwidth) ** 2), -30))
        return fft.ifft2(self.values * (radial * facing), overwrite_x=True)[: self.shape[0], : self.shape[1]]


def stroke_response(grey: Pixels, masks: Sequence[Mask]) -> list[float]:
    """For each mask, how much more the filters at its own frequency respond to strokes inside it than outside."""
    spectrum = Spectrum(grey)
    both = spectrum.facing(0) + spectrum.facing(math.pi / 2)
    responses: dict[int, NDArray[Any]] = {}
    means = []
    for mask in masks:
        step = round(1.5 * math.log2(stroke_thickness(mask)))  # thicknesses this close share one filter
        if step not in responses:
            response = spectrum.filtered(both, 2 ** (step / 1.5), K("BW", 0.3)).real
            responses[step] = response / (response.std() + np.float32(1e-6))
        area = np.count_nonzero(mask)
        means.append(abs(float(responses[step][mask].sum())) / math.sqrt(area * (mask.size - area) + 1))
    return means


def phase_cuts(grey: Pixels, ink: Mask) -> NDArray[np.bool_]:
    """For each bandwidth, the columns of a level line at which the vertical filter's phase parts the ink."""
    spectrum, thickness = Spectrum(grey), stroke_thickness(ink)
    vertical, places = spectrum.facing(0), np.nonzero(ink)
    counts = ink.sum(0)
    cuts = np.zeros((len(BANDWIDTHS), ink.shape[1]), bool)
    for row, bandwidth in zip(cuts, BANDWIDTHS, strict=True):
        phases = (np.abs(np.angle(spectrum.filtered(vertical, thickness, bandwidth)[places])) * 81).astype(np.uint8)
        left = np.bincount(places[1], phases < otsu(phases[None]), ink.shape[1])
        parted = (left <= K("LEFT", 0.5) * thickness) & (counts > 0)
        # Of each stretch of parted columns, the one with least ink and the latest phase is the cut.
        columns = np.flatnonzero(parted)
        stretches = np.cumsum(np.diff(columns, prepend=-2) > 1)
        depths = (counts - np.bincount(places[1], phases, ink.shape[1]) / np.maximum(counts, 1) * K("PH", 0.03))[columns]
        order = np.lexsort((depths, stretches))
        row[columns[order[np.diff(stretches[order], prepend=0) > 0]]] = True
    return cuts
