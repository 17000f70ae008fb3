"""Piece-wise linear segmentation lines (Sharma et al.), stage by stage."""

from __future__ import annotations

import math

import numpy as np
from numpy.typing import ArrayLike, NDArray

from camocr._ext.plsl import word_ink
from camocr._ext.plsl.word_pieces import SeparatedWord
from camocr.detect.components import ink_bytes
from camocr.errors import ImageError, OptionError
from camocr.loading.image import ImageLike, load_grey
from camocr.records import Points, Records

LARGEST_WORD = 25_000_000  # pixels


def check_word_size(height: int, width: int) -> None:
    if height * width > LARGEST_WORD:
        raise ImageError(
            f"a crop of {width}×{height} is over this method's limit of {LARGEST_WORD:,} pixels; reduce it"
        )


def text_cluster(image: ImageLike) -> NDArray[np.bool_]:
    """A word's ink, by difference of Gaussians and min-max clustering."""
    return word_ink.text_cluster(load_grey(image))[0]


def separate(ink: ArrayLike, angle: float | None = None, ideographic: bool | None = None) -> SeparatedWord:
    """Trace the paths between a word's characters. `angle` is in degrees counter-clockwise; PCA finds it if None."""
    marks = np.ascontiguousarray(ink_bytes(ink))
    check_word_size(*marks.shape)
    if angle is not None and not math.isfinite(angle):
        raise OptionError(f"angle is {angle}; give degrees, or None")
    return SeparatedWord(marks, None if angle is None else -math.radians(angle % 360), ideographic)


def segmentation_lines(ink: ArrayLike, angle: float | None = None, ideographic: bool | None = None) -> list[Points]:
    """The polylines between a word's characters."""
    return list(separate(ink, angle, ideographic).pieces()[2].values())


def stand_upright(records: Records) -> None:
    """Turn the characters of a vertical line a quarter back, since each of them stands upright."""
    quads, frames = records.chars["quad"], records.chars["frame"]
    quads[:] = quads[:, (3, 0, 1, 2)]
    frames[:, :2], frames[:, 2:] = (quads[:, 0] + quads[:, 2]) / 2, quads[:, 3] - quads[:, 0]
