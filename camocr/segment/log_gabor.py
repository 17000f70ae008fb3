"""The phase of log-Gabor filters parts touching characters (Mancas-Thillou and Gosselin)."""

from __future__ import annotations

import math

import numpy as np
from numpy.typing import ArrayLike, NDArray

from camocr._ext.base.otsu import otsu
from camocr.detect.checks import grey_pixels, ink_mask
from camocr.detect.strokes import Spectrum, stroke_thickness
from camocr.loading.pixels import Pixels

__all__ = ["BANDWIDTHS", "phase_cuts", "stroke_thickness"]


BANDWIDTHS = (0.1, 0.2, 0.3, 0.4, 0.5, 0.6)  # σf / f0: from about eight octaves to two
PARTED = 0.8  # of a stroke: the most that the phase may leave of a column that it parts
LATENESS = 0.03  # pixels of ink that a step of phase outweighs


def phase_cuts(grey: Pixels, ink: ArrayLike) -> NDArray[np.bool_]:
    """For each bandwidth, the columns of a level line at which the vertical filter's phase parts the ink."""
    grey = grey_pixels(grey, (ink := ink_mask(ink)).shape)
    if not ink.any():
        return np.zeros((len(BANDWIDTHS), ink.shape[1]), bool)
    spectrum, thickness, (ys, xs), counts = Spectrum(grey), stroke_thickness(ink), np.nonzero(ink), ink.sum(0)
    responses = spectrum.filtered(spectrum.vertical, thickness, BANDWIDTHS)[:, ys, xs]
    phases = (np.arctan2(np.abs(responses.imag), responses.real) * np.float32(255 / math.pi)).astype(np.uint8)
    shape = len(BANDWIDTHS), ink.shape[1] + 1  # the spare column keeps one bandwidth's stretches from the next's
    places = (xs + shape[1] * np.arange(shape[0])[:, None]).ravel()
    strokes = phases < np.array([[otsu(row[None])] for row in phases])
    counts = np.tile(np.append(counts, 0), shape[0])
    left, lateness = (np.bincount(places, weights.ravel(), len(counts)) for weights in (strokes, phases))
    # Of each stretch of parted columns, the one with least ink and the latest phase is the cut.
    parted = np.flatnonzero((left <= PARTED * thickness) & (counts > 0))
    stretches = np.cumsum(np.diff(parted, prepend=-2) > 1)
    order = np.lexsort((counts[parted] - LATENESS * lateness[parted] / counts[parted], stretches))
    cuts = np.zeros(len(counts), bool)
    cuts[parted[order[np.diff(stretches[order], prepend=0) > 0]]] = True
    return cuts.reshape(shape)[:, :-1]
