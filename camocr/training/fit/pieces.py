"""Lightly degraded lines, and the truth about the pieces that the papers' methods cut from them."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

import numpy as np
from numpy.typing import NDArray
from PIL import Image

from camocr._ext.ink.pyramid import Pyramid
from camocr._ext.lines.shapes import SIDES, Track
from camocr.layout.flat import FlatLine
from camocr.methods.line_ink import LevelLine, LineInk, level_line, line_ink
from camocr.methods.typographic.periphery import LIGATURE_CAP_ROWS, LIGATURE_ROWS
from camocr.training.simulate import camera
from camocr.training.simulate.corpus import Corpus
from camocr.training.simulate.faces import CAP
from camocr.training.simulate.fonts import FontLibrary
from camocr.training.simulate.lines import LONGEST_LINE, LinePhoto
from camocr.training.simulate.surfaces import log_uniform
from camocr.training.simulate.text import Writer
from camocr.training.simulate.typeset import HEIGHT, typeset

SAME, DIFFERENT = 0.1, 0.17  # capital heights between a piece's ends and a character's
TEXT_FACES = 0.6  # of the lines are in a face for running text


def printed_line(fonts: FontLibrary, writer: Writer, rng: np.random.Generator) -> LinePhoto:
    """Plain print, often tight, as a camera sees a card."""
    while True:
        tracking = rng.uniform(-0.13, 0.02)
        setting = typeset(writer.line(for_shapes=rng.random() < 0.3)[:LONGEST_LINE], fonts.pick(rng), rng, tracking)
        if setting.chars:
            break
    cap = log_uniform(rng, 12, 36)
    size = round(setting.ink.shape[1] * cap / CAP * np.exp(rng.normal(0, 0.06))), round(HEIGHT * cap / CAP)
    ink = np.asarray(Image.fromarray(setting.ink).resize(size, Image.Resampling.HAMMING), np.float32) / 255
    pixels = camera.record(
        0.92 - 0.75 * camera.blur(ink, cap * rng.uniform(0.025, 0.085), rng), rng.uniform(0, 0.02), None, rng
    )
    scale = size[0] / setting.ink.shape[1]
    extents = np.array([char.upright_extent(setting.slant) for char in setting.chars], np.float32) * scale
    text, spaces = "".join(c.text for c in setting.chars), np.array([c.after_space for c in setting.chars])
    return LinePhoto(pixels, text, extents, spaces, size[1] / 2, cap, setting.slant, setting.pitch * scale)


def true_track(photo: LinePhoto, rng: np.random.Generator) -> Track:
    """The line's course, about as well as typo lines find it."""
    middle, cap = photo.middle + photo.cap * rng.normal(0, 0.035), photo.cap * np.exp(rng.normal(0.03, 0.06))
    return Track(np.array([[x, middle, 0, cap] for x in (photo.extents[0, 0], photo.extents[-1, 1] + 1)], np.float32))


def levelled_lines(
    corpus: Corpus, rng: np.random.Generator, count: int
) -> Iterator[tuple[LinePhoto, LevelLine, LineInk]]:
    """Printed lines as the typographic method has them before it cuts. Those without ink are left out."""
    writer = Writer(corpus.vocabulary, f"{corpus.seed} ligatures")
    for _ in range(count):
        photo = printed_line(corpus.fonts.texts if rng.random() < TEXT_FACES else corpus.fonts.outlines, writer, rng)
        level = level_line(Pyramid(photo.pixels), true_track(photo, rng), LIGATURE_CAP_ROWS, LIGATURE_ROWS, 0.5)
        if len((ink := line_ink(level)).glyphs.boxes):
            yield photo, level, ink


def true_pieces(photo: LinePhoto, flat: FlatLine, spans: NDArray[Any]) -> tuple[NDArray[np.intp], NDArray[Any]]:
    """For each span, the character whose ends are nearest to its own, and how far off it is in capital heights."""
    ends = flat.to_photo(spans[:, SIDES], len(flat.grey) / 2)[..., 0]
    misses = np.abs(ends[:, None] - photo.extents).max(2) / photo.cap
    return misses.argmin(1), misses.min(1)


def centres_within(photo: LinePhoto, flat: FlatLine, spans: NDArray[Any]) -> NDArray[np.intp]:
    """How many characters' centres each span holds."""
    ends = flat.to_photo(spans[:, SIDES], len(flat.grey) / 2)[..., 0]
    return np.diff(np.searchsorted(np.sort(photo.extents.mean(1)), ends))[:, 0]
