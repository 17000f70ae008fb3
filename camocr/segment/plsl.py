"""Piece-wise linear segmentation lines (Sharma et al.), stage by stage."""

from __future__ import annotations

import math

import numpy as np
from numpy.typing import ArrayLike, NDArray

from camocr._ext.lines.shapes import DOWN, MIDDLE
from camocr._ext.plsl import word_ink
from camocr._ext.plsl.word_pieces import SeparatedWord
from camocr.detect.checks import ink_bytes, number
from camocr.detect.enlarging import enlarged, reduced, zoom_for
from camocr.loading.frame import Loading
from camocr.loading.image import ImageLike, load_grey
from camocr.loading.pixels import LARGEST_WORD, Pixels
from camocr.records import Points, Records

WORDS = Loading().within(LARGEST_WORD, "plsl")
WORKING_SIDE = 88  # pixels, towards which a crop's shorter side is enlarged
SPARE_CELLS = 4_000_000


def text_cluster(image: ImageLike) -> NDArray[np.bool_]:
    """A word's ink, by difference of Gaussians and min-max clustering."""
    return word_ink.text_cluster(load_grey(image, WORDS))[0]


def separate_word(grey: Pixels, light: int = -1, angle: float | None = None) -> SeparatedWord:
    """From a crop's greys. Its polarity is found if `light` is -1. Letters whose `angle` is known are no ideographs."""
    large = enlarged(grey, zoom := zoom_for(grey.shape, WORKING_SIDE))
    ink, is_light = word_ink.text_cluster(large, light)
    # Letters that blur has joined are lighter where they meet than a stroke is.
    ground = float(large[~ink].mean()) if not ink.all() else 128.0
    depths = (np.arange(256) - ground) * (1 if is_light else -1)
    darkness = depths.clip(1, 255).astype(np.uint8)[large] * ink
    return SeparatedWord(darkness, angle, None if angle is None else False, reduced(darkness, zoom), zoom)


def _pooled(marks: Pixels, step: int) -> Pixels:
    rows = np.maximum.reduceat(marks, np.arange(0, len(marks), step))
    return np.ascontiguousarray(np.maximum.reduceat(rows, np.arange(0, marks.shape[1], step), 1))


def separate(ink: ArrayLike, angle: float | None = None, ideographic: bool | None = None) -> SeparatedWord:
    """Trace the paths between a word's characters. `angle` is in degrees counter-clockwise; PCA finds it if None."""
    marks = np.ascontiguousarray(ink_bytes(ink) != 0).view(np.uint8)
    WORDS.check(max(marks.shape[1], 1), max(len(marks), 1), "the ink")
    if angle is None:
        return SeparatedWord(marks, None, ideographic)
    # A lattice that lies aslant over a long, thin mask is nearly all empty, so such a mask gets a coarser one.
    turn = math.radians(number(angle, "angle") % 360)
    empty_cells = abs(math.sin(2 * turn)) * (len(marks) ** 2 + marks.shape[1] ** 2) / 2
    step = math.ceil(math.sqrt(empty_cells / (marks.size + SPARE_CELLS))) if marks.size else 1
    if step < 2:
        return SeparatedWord(marks, -turn, ideographic)
    return SeparatedWord(_pooled(marks, step), -turn, ideographic, marks, 1 / step)


def segmentation_lines(ink: ArrayLike, angle: float | None = None, ideographic: bool | None = None) -> list[Points]:
    """The polylines between a word's characters."""
    return list(separate(ink, angle, ideographic).pieces()[2].values())


def stand_upright(records: Records) -> None:
    """Turn the characters of a vertical line a quarter back, since each of them stands upright."""
    quads, frames = records.chars["quad"], records.chars["frame"]
    quads[:] = quads[:, (3, 0, 1, 2)]
    frames[:, MIDDLE], frames[:, DOWN] = (quads[:, 0] + quads[:, 2]) / 2, quads[:, 3] - quads[:, 0]
