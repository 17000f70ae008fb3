"""Fits the network that decides the mark over a letter."""

from __future__ import annotations

from collections.abc import Iterable, Mapping

import numpy as np

from camocr._ext.ink.pyramid import Pyramid
from camocr._ext.read.marks import REACH, mark_windows
from camocr.alphabet import LATIN_LANGUAGES
from camocr.models.store import Arrays
from camocr.recognize.marks import MARKS, kinship, parts_of
from camocr.training.fit.fitting import Schedule
from camocr.training.fit.strip_networks import fit_on_lines
from camocr.training.fit.windows import Samples, reading_strip
from camocr.training.simulate.corpus import Corpus
from camocr.training.simulate.lines import LinePhoto
from camocr.training.simulate.text import EUROPEAN, ForeignWriter

PLAIN_SHARE = 0.2  # of the letters with no accent, which far outnumber the others
OFF_CENTRE = 1.5  # columns by which a site may miss its letter's middle
SALTED_LINES, SALTED_VOWELS = 0.65, 0.6


def _by_mark(letters: Iterable[str]) -> list[list[str]]:
    """The letters that have a mark, in a list for each."""
    marks = {char: parts_of(char).mark for char in letters}
    return [[char for char in marks if marks[char] == mark] for mark in sorted(set(marks.values()) - {0})]


_VIETNAMESE = _by_mark(LATIN_LANGUAGES["vi"])
_EUROPEAN = _by_mark(sorted("".join(EUROPEAN.values())))


class MarkWriter(ForeignWriter):
    """Gives vowels any mark, each as often, since running text has few of some."""

    def _salted(self, text: str) -> str:
        if self.rng.random() > SALTED_LINES:
            return text
        pool = _VIETNAMESE if self.rng.random() < 0.6 else _EUROPEAN  # few old faces have both
        chars = []
        for char in self.words().lower():
            if char in "aeiou" and self.rng.random() < SALTED_VOWELS:
                char = self.rng.choice(self.rng.choice(pool))
            chars.append(char)
        return "".join(chars).upper() if self.rng.random() < 0.25 else "".join(chars)

    def line(self, for_shapes: bool = True) -> str:
        return self._salted(super().line(for_shapes))

    def printed(self, count: int) -> str:
        return self._salted(super().printed(count))

    def old_print(self, count: int) -> str:
        return self._salted(super().old_print(count))


def fit_marks(corpus: Corpus, schedule: Schedule, shapes: str, classes: Mapping[str, int]) -> Arrays:
    """`classes` gives each character's place in `shapes`."""
    marks, letters = kinship(shapes, [True] * len(shapes))
    labels = {char: marks[place] for char, place in classes.items() if letters[place] >= 0}

    def samples(photo: LinePhoto, rng: np.random.Generator) -> Samples:
        laid, own = reading_strip(photo, rng), np.array([labels.get(char, -1) for char in photo.text], int)
        kept = (own > 1) | ((own >= 0) & (rng.random(len(own)) < PLAIN_SHARE))
        centres = laid.centres[kept] + rng.uniform(-OFF_CENTRE, OFF_CENTRE, kept.sum())
        frames = laid.frames_at(centres[:, None] + [-REACH, REACH])
        return mark_windows(Pyramid(photo.pixels), frames), own[kept]

    return fit_on_lines("marks", corpus, schedule, len(MARKS), samples)
