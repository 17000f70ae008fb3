"""The commands that lay a result's words invisibly on their ink."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import TYPE_CHECKING

import numpy as np

from camocr._ext.lines.shapes import DOWN, MIDDLE
from camocr.alphabet import is_square
from camocr.export.pdf.font import ADVANCE, CAP_HEIGHT, InvisibleFont
from camocr.loading.pdf.opening import Matrix, matrix_of
from camocr.loading.pdf.own_text import OwnText

if TYPE_CHECKING:
    from camocr.result import Line, Page, Word

STRAIGHT = 0.2  # capital heights by which a line's words may stray and still be set on one baseline
COVERED = 0.25  # of a word's box, by the page's own text, which then is that word
MOSTLY = 0.5  # of a page's characters


def _baseline(part: Line | Word) -> tuple[complex, complex, float]:
    """A point on the baseline and its direction, with y upwards, and the capitals' height."""
    frames = part._field("frame").astype(float)
    feet = (frames[:, MIDDLE] + frames[:, DOWN] / 2) @ [1, -1j]
    turn = math.radians(part.angle)
    way = complex(math.cos(turn), math.sin(turn))
    return complex(feet.mean()), way, max(float((frames[:, DOWN] @ [way.imag, way.real]).mean()), 1)


def _covered(word: Word, own: OwnText) -> bool:
    box = np.reshape(word.box, (2, 2))
    shared = (np.minimum(own.boxes[:, 2:], box[1]) - np.maximum(own.boxes[:, :2], box[0])).clip(0)
    return bool(shared.prod(1).sum() > COVERED * np.prod(box[1] - box[0]))


def new_words(page: Page, own: OwnText | None) -> list[list[Word]]:
    """Of each line, those that the PDF's page lacks."""
    lines = [[word for word in line.words if word.text] for line in page._along_lines().lines]
    if own is None or not len(own.boxes):
        return lines
    enough = MOSTLY * len(page._records)
    if own.hidden > enough:  # another engine's text, even if it lies beside its ink
        return [[] for _ in lines]
    lines = [[word for word in words if not _covered(word, own)] for words in lines]
    if sum(len(word.text) for words in lines for word in words) > enough:
        return lines
    # On a typeset page, a lone sign that is no text is a drawn bullet, tick or rule.
    return [words if sum(char.isalnum() for word in words for char in word.text) > 1 else [] for words in lines]


def _even_parts(text: str) -> list[int]:
    """A word's ends, and where it goes from wide characters to others or back. Each part is stretched alone."""
    return [0, *(k for k in range(1, len(text)) if is_square(text[k]) != is_square(text[k - 1])), len(text)]


def _set_line(line: Line, words: Sequence[Word], font: InvisibleFont) -> Iterator[str]:
    """From the left, also in a script that runs from the right: viewers expect that, and turn it round."""
    shared, own = _baseline(line), [_baseline(word) for word in words]
    straight = all(abs(((foot - shared[0]) / shared[1]).imag) < STRAIGHT * shared[2] for foot, _, _ in own)
    places = line._places_from_left()
    for k in sorted(range(len(words)), key=lambda k: places[words[k]._start - line._start]):
        word, (foot, way, cap) = words[k], shared if straight else own[k]
        order = np.argsort(places[word._start - line._start : word._stop - line._start]).tolist()
        text, em = word.text, cap * 1000 / CAP_HEIGHT
        along = ((word._field("quad") @ [1, -1j] - foot) / way).real[order]
        for first, stop in pairwise(_even_parts(text := "".join(text[n] for n in order))):
            left, right = along[first:stop].min(), along[stop].min() if stop < len(text) else along[first:].max()
            start, stretch = foot + way * left, 100 * max(right - left, 1) / ((stop - first) * em * ADVANCE / 1000)
            place = f"{way.real:.5f} {way.imag:.5f} {-way.imag:.5f} {way.real:.5f} {start.real:.2f} {start.imag:.2f}"
            space = f" 30 Tz <{font.encoded(' ')}> Tj" * (stop == len(text))
            yield f"{em:.2f} Tf {place} Tm {stretch:.2f} Tz <{font.encoded(text[first:stop])}> Tj{space}"


def transforming(matrix: Matrix) -> str:
    return " ".join(np.format_float_positional(part, 8, trim="-") for part in matrix[:, :2].ravel()) + " cm"


def text_commands(page: Page, lines: list[list[Word]], to_page: Matrix, font: InvisibleFont, name: str) -> str:
    """`lines` has the words to set of each line, and `name` is the font's on that page. No state is left changed."""
    commands = [
        f"{name} {command}"
        for line, words in zip(page._along_lines().lines, lines, strict=True)
        for command in _set_line(line, words, font)
    ]
    return "\n".join([f"q {transforming(matrix_of(1, 0, 0, -1, 0, 0) @ to_page)} BT 3 Tr", *commands, "ET Q\n"])
