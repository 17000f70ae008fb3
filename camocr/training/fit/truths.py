"""Holds what was read or tried in a simulated photograph against its truth."""

from __future__ import annotations

from collections.abc import Callable
from functools import cache

import numpy as np
from numpy.typing import NDArray

from camocr._ext.glyphs.glyph_line import GlyphLine
from camocr._ext.lines.shapes import DOWN, MIDDLE
from camocr._ext.read.recognition import Networks, Reading
from camocr.alphabet import SHAPE_OF
from camocr.training.simulate.whole_photo import NO_CHARACTER, UNKNOWN_LETTER, WholePhoto, code_of

LOOKS = np.array([-0.12, 0, 0.12])  # capital heights along the line from a letter's centre
ALIKE = str.maketrans("0il|", "o111")  # a misread twin is still worth more than a gap
LEGIBLE = 7  # pixels; smaller print looks like any band of grain
ON_TEXT = 0.6  # of a track's frames
CLEAR = 2.5  # capital heights from a line, within which its poster may have scraps of others


def frames_of(reading: Reading) -> NDArray[np.float32]:
    """One for each letter."""
    if isinstance(reading, GlyphLine):
        return reading.middles
    frames = reading.frames
    return frames[reading.letters["column"].astype(int).clip(0, len(frames) - 1)]


def _codes_under(photo: WholePhoto, reading: Reading) -> NDArray[np.int16]:
    """A few for each letter. They are 0 if its size is far from theirs."""
    frames = frames_of(reading)[:, None]
    places = frames[..., MIDDLE] + LOOKS[:, None] * (frames[..., DOWN][..., ::-1] * (1, -1))
    x, y = places.astype(int).clip(0, np.array(photo.codes.shape[::-1]) - 1).transpose(2, 0, 1)
    caps, heights = np.abs(photo.caps[y, x]), np.linalg.norm(frames[..., DOWN], axis=2)
    return photo.codes[y, x] * ((caps < 2 * heights) & (heights < 2 * caps))


@cache
def _shape(code: int) -> str:
    return SHAPE_OF.get(char := chr(abs(code)), char)


@cache
def _folded(code: int) -> str:
    return _shape(code).lower().translate(ALIKE)


def _matches(photo: WholePhoto, networks: Networks, reading: Reading, form: Callable[[int], str]) -> NDArray[np.bool_]:
    read = np.asarray(networks.codes)[reading.letters["label"]].tolist()
    pairs = zip(read, _codes_under(photo, reading).tolist(), strict=True)
    return np.array([form(own) in map(form, there) for own, there in pairs], bool)


def right_letters(photo: WholePhoto, networks: Networks, reading: Reading) -> NDArray[np.bool_]:
    return _matches(photo, networks, reading, _folded)


def exact_letters(photo: WholePhoto, networks: Networks, reading: Reading) -> NDArray[np.bool_]:
    return _matches(photo, networks, reading, _shape)


def letters_on_text(photo: WholePhoto, reading: Reading, any_script: bool) -> NDArray[np.bool_]:
    """Whatever their labels."""
    barred = [0, code_of(NO_CHARACTER), 0 if any_script else code_of(UNKNOWN_LETTER)]
    return np.logical_not(np.isin(_codes_under(photo, reading), barred).all(1))


def is_text(photo: WholePhoto, knots: NDArray[np.float32]) -> bool | None:
    """None for a track that is neither on a line and of its size, nor clear of all."""
    x, y = knots[:, MIDDLE].astype(int).clip(0, np.array(photo.caps.shape[::-1]) - 1).T
    caps, heights = np.abs(photo.caps[y, x]), np.hypot(*knots[:, DOWN].T)
    if (photo.lines[y, x] & (caps < 2 * heights) & (heights < 2 * caps)).mean() >= ON_TEXT:
        return True if caps.max() >= LEGIBLE else None
    reach = int(max(CLEAR * caps.max(), heights.max() / 2))
    near = photo.lines[max(y.min() - reach, 0) : y.max() + reach, max(x.min() - reach, 0) : x.max() + reach]
    return False if not caps.any() or not near.any() else None
