"""A known text as the kernels take it, and how it is laid on a reading."""

from __future__ import annotations

import itertools
import math
import unicodedata
from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from camocr._ext.lines.shapes import DOWN, MIDDLE, Track
from camocr._ext.read.aligning import force_text
from camocr._ext.read.recognition import Reading
from camocr.alphabet import PLAIN_MARKS, is_square
from camocr.bidi import Shown, shown_lines
from camocr.errors import InputTypeError, OptionError
from camocr.loading.pixels import Pixels
from camocr.methods.aligning.tuning import Fits
from camocr.methods.toolkit import Toolkit
from camocr.records import OPENS_LINE, OPENS_WORD, Records

LONGEST_TEXT = 1000  # characters in one line
NARROWEST = 2  # pixels a character
USUAL_BREADTH, WIDE_BREADTH = 10.5, 17.0  # columns, of a character that the model does not know
LEFTOVER_COST = 0.7  # of the confidence's logarithm, for each character on the line that the text lacks
IDEOGRAPHIC_SHARE = 0.34  # of a text's characters, from which the ideograph finder places them


class Text(NamedTuple):
    """The characters to find, from the left, as the kernels take them."""

    chars: str
    labels: NDArray[np.int32]
    known: NDArray[np.uint8]
    spaces: NDArray[np.uint8]
    breadths: NDArray[np.float32]
    words: Sequence[str] = ()  # as they were given
    cells: Sequence[int] = ()  # for each of their characters, its place among the above

    @property
    def ideographic(self) -> bool:
        return int(np.count_nonzero(self.breadths == WIDE_BREADTH)) >= IDEOGRAPHIC_SHARE * len(self.chars)

    @property
    def has_squares(self) -> bool:
        return not self.chars.isascii() and any(map(is_square, self.chars))

    @property
    def legible(self) -> bool:
        """Whether the model knows enough of it to tell which way is up."""
        return 2 * int(np.count_nonzero(self.known)) >= len(self.chars)

    def part(self, index: int) -> Text:
        return Text(*(field[index : index + 1] for field in self[:5]))  # type: ignore[arg-type]


def visible_words(text: str) -> list[str]:
    """Composed, with ligature glyphs spelt out, and without what has no ink, such as soft hyphens."""
    spelt = (
        unicodedata.normalize("NFKC", char) if "ﬀ" <= char <= "ﬆ" else char
        for char in unicodedata.normalize("NFC", text)
    )
    return "".join(char for char in spelt if char.isprintable() or char.isspace()).split()


def _has_a_cell(line: str, place: int) -> bool:
    """A combining mark shares that of its letter."""
    return line[place] != " " and (unicodedata.category(line[place]) != "Mn" or line[place - 1 : place] in " ")


def _prepared(words: list[str], shown: Shown, toolkit: Toolkit) -> Text:
    line, classes, sizes = " ".join(words), toolkit.classes, toolkit.priors.traits["breadth"]
    # The places in the line of the characters that have a cell, from the left, with their order in `shown`.
    own = {place: k for k, place in enumerate(shown.places) if line[place] in classes or _has_a_cell(line, place)}
    chars = "".join(shown.glyphs[k] for k in own.values())
    labels = np.array([classes.get(char, -1) for char in chars.translate(PLAIN_MARKS)], np.int32)
    wide, known = np.array([unicodedata.east_asian_width(char) in "WF" for char in chars]), labels >= 0
    breadths = np.where(known & (sizes[labels] > 0), sizes[labels], np.where(wide, WIDE_BREADTH, USUAL_BREADTH))
    spaces = [" " in shown.glyphs[before:k] for before, k in itertools.pairwise([0, *own.values()])]
    cell_of, cells = {place: cell for cell, place in enumerate(own)}, list[int]()
    for place, char in enumerate(line):
        if char != " ":
            cells.append(cell_of[place] if place in own else cells[-1])
    stand_in = classes.get("Ç", next(iter(classes.values())))  # whose ink may lie in any row
    labels[~known] = stand_in
    return Text(
        chars, labels, known.view(np.uint8), np.array(spaces, np.uint8), breadths.astype(np.float32), words, cells
    )


def prepared_texts(text: Any, toolkit: Toolkit, room: float) -> list[Text]:
    """One for each order in which it may be shown. `room` is the length in pixels of what should hold it."""
    if not isinstance(text, str):
        raise InputTypeError(f"the text to align must be a string, not {type(text).__name__}")
    most = min(max(int(room / NARROWEST), 1), LONGEST_TEXT)
    words = visible_words(text) if len(text) < 100 * LONGEST_TEXT else [text]
    if not (count := sum(map(len, words))):
        raise OptionError("the text to align is empty")
    if count > most:
        raise OptionError(f"the text has {count:,} characters, and at most {most:,} fit; align one line at a time")
    return [_prepared(words, shown, toolkit) for shown in shown_lines(" ".join(words))]


def best_placed(texts: list[Text], place: Callable[[Text], Records]) -> Records:
    """The characters in their written order, from the shown order that fits best."""
    pairs = [(text, place(text)) for text in texts]
    text, records = max(pairs, key=lambda pair: pair[1].chars["confidence"].mean()) if len(pairs) > 1 else pairs[0]
    if text.cells != list(range(len(records))):
        records = records.taken(np.array(text.cells))
    chars = records.chars
    chars["code"], chars["opens"] = list(map(ord, "".join(text.words))), 0
    for start in itertools.accumulate(map(len, text.words[:-1])):
        chars["opens"][start] = OPENS_WORD
    chars["opens"][0] = OPENS_LINE
    return records


def shared_doubt(fits: NDArray[np.float32], leftover: float) -> NDArray[np.float32]:
    """A mean would hide one wrong character in a long word, so all share in the worst one's doubt."""
    return fits * (math.exp(-LEFTOVER_COST * leftover) * (0.3 + 0.7 * float(fits.min(initial=1))) ** 0.75)


def forced(reading: Reading, text: Text, toolkit: Toolkit) -> Reading:
    force_text(toolkit.networks, Fits()._asdict(), reading, text.labels, text.known, text.spaces, text.breadths)
    return reading


def plain_polarity(grey: Pixels, text: Text) -> bool | None:
    """Whether the ink of a line's picture is light, where that is plain and the networks cannot tell by reading it.

    The ground is both the greater part and the rim.
    """
    if text.legible:
        return None
    rim = np.concatenate([grey[0], grey[-1], grey[:, 0], grey[:, -1]])
    light = [bool(np.median(ground) < grey.mean()) for ground in (grey, rim)]
    return light[0] if light[0] == light[1] else None


def at_own_pitch(track: Track, text: Text) -> Track:
    """The track with the pitch at which the text would just fill it."""
    length = np.hypot(*np.diff(track.knots[:, MIDDLE], axis=0).T).sum() / (
        np.hypot(*track.knots[:, DOWN].T).mean() + 1e-6
    )
    usual = (text.breadths.sum() + 2.5 * len(text.chars) + 7 * int(text.spaces.sum())) / 13
    return track._replace(pitch=float(np.clip(length / usual, 0.06, 3)))
