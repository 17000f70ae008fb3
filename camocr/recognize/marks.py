"""Which letters differ only in the mark over them, for the network that tells those apart."""

from __future__ import annotations

import unicodedata
from collections import Counter
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from camocr.alphabet import SHAPE_OF

DOT = "\u0307"
_TONES = "\u0300\u0301\u0303\u0309"  # grave, acute, tilde and hook
_CARRYING = "\u0302\u0306\u031b"  # circumflex, breve and horn, which a tone may join
_OTHERS = "\u0304\u0308\u030a\u030b\u030c"  # macron, diaeresis, ring, double acute and caron
# The network's outputs. The first two are no accents.
MARKS = (
    "",
    DOT,
    *_TONES,
    *_CARRYING,
    *_OTHERS,
    *(mark + tone for mark in _CARRYING for tone in _TONES),
    "\u0308\u0301",
)


class Parts(NamedTuple):
    letter: str  # with any mark below it
    mark: int  # its place among MARKS


def parts_of(shape: str) -> Parts:
    apart = unicodedata.normalize("NFD", shape)
    base, marks = apart[0], apart[1:]
    above = "".join(mark for mark in marks if mark in MARKS)
    below = "".join(mark for mark in marks if mark not in MARKS)
    if base == "i":
        base, above = "ı", above or DOT
    # A Greek capital has its accent beside it, so it is no kin of the Latin one.
    return Parts((SHAPE_OF.get(base, base) if base.islower() else base) + below, MARKS.index(above))


def kinship(shapes: str, allowed: Sequence[int]) -> tuple[NDArray[np.int32], NDArray[np.int32]]:
    """For each shape, its mark, and a number for its letter, or -1 if no other mark may be read on that."""
    parts = list(map(parts_of, shapes))
    counts = Counter(own.letter for own, ok in zip(parts, allowed, strict=True) if ok)
    numbers = {letter: k for k, (letter, count) in enumerate(counts.items()) if count > 1}
    letters = [numbers.get(own.letter, -1) if ok else -1 for own, ok in zip(parts, allowed, strict=True)]
    return np.array([own.mark for own in parts], np.int32), np.array(letters, np.int32)
