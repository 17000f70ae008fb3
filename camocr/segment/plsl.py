"""Piece-wise linear segmentation lines (Sharma et al.), stage by stage."""

from __future__ import annotations

import math

import numpy as np
from numpy.typing import ArrayLike, NDArray

from camocr._ext.lines.shapes import DOWN, MIDDLE
from camocr._ext.plsl import word_ink
from camocr._ext.plsl.word_pieces import SeparatedWord
from camocr.detect.checks import ink_bytes, number
from camocr.loading.frame import Loading
from camocr.loading.image import ImageLike, load_grey
from camocr.loading.pixels import LARGEST_WORD
from camocr.records import Points, Records

WORDS = Loading().within(LARGEST_WORD, "plsl")


def text_cluster(image: ImageLike) -> NDArray[np.bool_]:
    """A word's ink, by difference of Gaussians and min-max clustering."""
    return word_ink.text_cluster(load_grey(image, WORDS))[0]


def separate(ink: ArrayLike, angle: float | None = None, ideographic: bool | None = None) -> SeparatedWord:
    """Trace the paths between a word's characters. `angle` is in degrees counter-clockwise; PCA finds it if None."""
    marks = np.ascontiguousarray(ink_bytes(ink))
    WORDS.check(max(marks.shape[1], 1), max(len(marks), 1), "the ink")
    return SeparatedWord(marks, None if angle is None else -math.radians(number(angle, "angle") % 360), ideographic)


def segmentation_lines(ink: ArrayLike, angle: float | None = None, ideographic: bool | None = None) -> list[Points]:
    """The polylines between a word's characters."""
    return list(separate(ink, angle, ideographic).pieces()[2].values())


def stand_upright(records: Records) -> None:
    """Turn the characters of a vertical line a quarter back, since each of them stands upright."""
    quads, frames = records.chars["quad"], records.chars["frame"]
    quads[:] = quads[:, (3, 0, 1, 2)]
    frames[:, MIDDLE], frames[:, DOWN] = (quads[:, 0] + quads[:, 2]) / 2, quads[:, 3] - quads[:, 0]
