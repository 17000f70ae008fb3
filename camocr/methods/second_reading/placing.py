"""Lays a second reader's answer on the ink, and pairs its words with ours."""

from __future__ import annotations

import math
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from camocr._ext.ink.pyramid import Pyramid
from camocr._ext.lines.shapes import DOWN, Track
from camocr.bidi import has_right_to_left
from camocr.errors import OptionError
from camocr.loading.pixels import Pixels
from camocr.methods.aligning import align_along, align_crop
from camocr.methods.aligning.text import Text, prepared_texts
from camocr.methods.second_reading.questions import Question, cutout
from camocr.methods.toolkit import Toolkit
from camocr.records import OPENS_WORD, Records

SURROUNDINGS = 2  # heights of a strip, round it, that aligning may look at
BLUR = 2  # pixels round a character's box that its ink may reach
SAME_START = 0.3  # capital heights between the left sides of two words that begin at one place


class Rivals(NamedTuple):
    """Whole words of both readers that lie on the same ink."""

    ours: Records
    theirs: Records


def characters_of(records: Records) -> str:
    return "".join(map(chr, records.chars["code"].tolist()))


def word_starts(records: Records) -> NDArray[np.intp]:
    """The first character is one of them, even where a stretch begins inside a word."""
    return np.append(0, np.flatnonzero(records.chars["opens"][1:] >= OPENS_WORD) + 1)


def _aligned_alone(texts: list[Text], box: Track, others: Any, own: Any, pixels: Pixels, toolkit: Toolkit) -> Records:
    """With the other characters nearby painted out, or an answer that is hard to see would take their ink.

    `others` and `own` are the boxes of the characters that stay, and of those that it replaces.
    """
    region, local, low, high = cutout(pixels, box, SURROUNDINGS)
    whole = Pyramid(region).grey
    grey, near = whole.copy(), ((others[:, 2:] > low) & (others[:, :2] < high)).all(1)
    for x0, y0, x1, y1 in (others[near] - [*(low + BLUR), *(low - BLUR)]).clip(0).tolist():
        place = grey[y0:y1, x0:x1]
        place[:] = np.median(np.concatenate([place[0], place[-1], place[:, 0], place[:, -1]]))
    for x0, y0, x1, y1 in (own - [*low, *low]).clip(0).tolist():
        grey[y0:y1, x0:x1] = whole[y0:y1, x0:x1]
    return align_along(Pyramid(grey), local, texts, toolkit).shifted(*low.tolist())


def placed(text: str, question: Question, records: Records, pixels: Pixels, toolkit: Toolkit) -> Records | None:
    """The answer's characters, or None if it is empty or far more than the strip holds, as a stutter is."""
    room = math.hypot(*pixels.shape[:2]) if question.box is None else question.strip.shape[1] / 2
    try:
        wanted = prepared_texts(text, toolkit, room)
    except OptionError:
        return None
    if question.box is None:
        return align_crop(pixels, wanted, toolkit)
    own, boxes = slice(question.first, question.stop), records.chars["box"]
    return _aligned_alone(wanted, question.box, np.delete(boxes, own, 0), boxes[own], pixels, toolkit)


def _shared_starts(ours: Records, theirs: Records) -> list[tuple[int, int]]:
    """The places in each reading where both begin a further word at the same ink."""
    own, other = word_starts(ours)[1:], word_starts(theirs)[1:]
    own_sides, other_sides = (chars["quad"][:, [0, 3]].mean(1) for chars in (ours.chars[own], theirs.chars[other]))
    downs = ours.chars["frame"][own, DOWN]
    near = ((own_sides[:, None] - other_sides) ** 2).sum(2) < SAME_START**2 * (downs**2).sum(1)[:, None]
    starts = [(0, 0)]
    for row, column in np.argwhere(near & (downs @ theirs.chars["frame"][other, DOWN].T > 0)).tolist():
        if own[row] > starts[-1][0] and other[column] > starts[-1][1]:
            starts.append((int(own[row]), int(other[column])))
    return starts[1:]


def rivals_of(ours: Records, theirs: Records) -> list[Rivals]:
    """As many pairs as the readings allow, so that a wrong word of theirs does not come with a right one."""
    in_step = not has_right_to_left(characters_of(theirs))
    starts = [(0, 0), *(_shared_starts(ours, theirs) if in_step else []), (len(ours), len(theirs))]
    return [Rivals(ours.part(a, b), theirs.part(c, d)) for (a, c), (b, d) in pairwise(starts)]
