"""Runs of text in the coordinates of the upright page, parted where a gutter crosses them."""

from __future__ import annotations

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from camocr._ext.layout.shapes import Gutter, Stretch
from camocr._ext.layout.upright import UprightWords, upright_groups
from camocr._ext.lines.shapes import DOWN, MIDDLE
from camocr.records import Records

SAME_DIRECTION = 0.8  # cosine
# Its narrowest is about 0.55 em, and its reach five or six lines each way. Fewer lines than these line up by chance.
GUTTER = Gutter(narrowest=0.8, reach=11, slack=0.35, lines=4)

Complexes = NDArray[np.complex128]


class Courses(NamedTuple):
    """Of some stretches in the photograph, as complex numbers."""

    starts: Complexes
    ends: Complexes
    downs: Complexes


def _complex(pairs: NDArray[Any]) -> Complexes:
    return np.ascontiguousarray(pairs, float).view(complex)[:, 0]


def courses_of(records: Records, firsts: NDArray[np.intp], stops: NDArray[np.intp]) -> Courses:
    frames, quads, lasts = records.chars["frame"], records.chars["quad"], stops - 1
    starts = _complex(frames[firsts, MIDDLE] - (quads[firsts, 2] - quads[firsts, 3]) / 2)
    ends = _complex(frames[lasts, MIDDLE] + (quads[lasts, 2] - quads[lasts, 3]) / 2) + 1e-3
    return Courses(starts, ends, _complex(frames[firsts, DOWN] + frames[lasts, DOWN]) / 2 + 1e-3j)


def upright_words(records: Records) -> list[UprightWords]:
    """Those of the commonest direction, then those of the next."""
    return upright_groups(records.chars, SAME_DIRECTION, GUTTER)


def upright_stretches(records: Records, words_apart: bool = False) -> list[list[Stretch]]:
    """The runs of each direction; with `words_apart`, each word of them."""
    return [group.stretches(words_apart) for group in upright_words(records)]
