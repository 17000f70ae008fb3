"""A known text as the kernels take it, and how it is laid on a reading."""

from __future__ import annotations

import unicodedata
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from camocr._ext.lines.shapes import DOWN, MIDDLE, Track
from camocr._ext.read.aligning import force_text
from camocr._ext.read.recognition import Reading
from camocr.alphabet import PLAIN_MARKS
from camocr.errors import InputTypeError, OptionError
from camocr.methods.aligning.tuning import Fits
from camocr.methods.toolkit import Toolkit

LONGEST_TEXT = 1000  # characters in one line
NARROWEST = 2  # pixels a character
USUAL_BREADTH, WIDE_BREADTH = 10.5, 17.0  # columns, of a character that the model does not know
IDEOGRAPHIC_SHARE = 0.34  # of a text's characters, from which the ideograph finder places them


class Text(NamedTuple):
    """The characters to find, as the kernels take them."""

    chars: str
    labels: NDArray[np.int32]
    known: NDArray[np.uint8]
    spaces: NDArray[np.uint8]
    breadths: NDArray[np.float32]

    @property
    def ideographic(self) -> bool:
        return int(np.count_nonzero(self.breadths == WIDE_BREADTH)) >= IDEOGRAPHIC_SHARE * len(self.chars)

    @property
    def legible(self) -> bool:
        """Whether the model knows enough of it to tell which way is up."""
        return 2 * int(np.count_nonzero(self.known)) >= len(self.chars)

    def part(self, index: int) -> Text:
        return Text(*(field[index : index + 1] for field in self))  # type: ignore[arg-type]


def visible_words(text: str) -> list[str]:
    """Composed, with ligature glyphs spelt out, and without what has no ink, such as soft hyphens."""
    spelt = (
        unicodedata.normalize("NFKC", char) if "ﬀ" <= char <= "ﬆ" else char
        for char in unicodedata.normalize("NFC", text)
    )
    return "".join(char for char in spelt if char.isprintable() or char.isspace()).split()


def prepared_text(text: Any, toolkit: Toolkit, room: float) -> Text:
    """`room` is the length in pixels of what should hold it."""
    if not isinstance(text, str):
        raise InputTypeError(f"the text to align must be a string, not {type(text).__name__}")
    most = min(max(int(room / NARROWEST), 1), LONGEST_TEXT)
    words = visible_words(text) if len(text) < 100 * LONGEST_TEXT else [text]
    if not (chars := "".join(words)):
        raise OptionError("the text to align is empty")
    if len(chars) > most:
        raise OptionError(f"the text has {len(chars):,} characters, and at most {most:,} fit; align one line at a time")
    classes, sizes = toolkit.classes, toolkit.priors.traits["breadth"]
    labels = np.array([classes.get(char, -1) for char in chars.translate(PLAIN_MARKS)], np.int32)
    wide = np.array([unicodedata.east_asian_width(char) in "WF" for char in chars])
    breadths = np.where((labels >= 0) & (sizes[labels] > 0), sizes[labels], np.where(wide, WIDE_BREADTH, USUAL_BREADTH))
    spaces = [k > 0 and n == 0 for k, word in enumerate(words) for n in range(len(word))]
    stand_in = classes.get("Ç", next(iter(classes.values())))  # whose ink may lie in any row
    known = labels >= 0
    return Text(
        chars,
        np.where(known, labels, np.int32(stand_in)),
        known.view(np.uint8),
        np.array(spaces, np.uint8),
        breadths.astype(np.float32),
    )


def forced(reading: Reading, text: Text, toolkit: Toolkit) -> Reading:
    force_text(toolkit.networks, Fits()._asdict(), reading, text.labels, text.known, text.spaces, text.breadths)
    return reading


def at_own_pitch(track: Track, text: Text) -> Track:
    """The track with the pitch at which the text would just fill it."""
    length = np.hypot(*np.diff(track.knots[:, MIDDLE], axis=0).T).sum() / (
        np.hypot(*track.knots[:, DOWN].T).mean() + 1e-6
    )
    usual = (text.breadths.sum() + 2.5 * len(text.chars) + 7 * int(text.spaces.sum())) / 13
    return track._replace(pitch=float(np.clip(length / usual, 0.06, 3)))
