"""Asks another engine about what is doubtful or unread, and aligns its more credible answers to the ink."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator, Sequence
from itertools import pairwise
from numbers import Real
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from camocr._ext.ink.pyramid import Pyramid
from camocr._ext.lines.shapes import DOWN, MIDDLE, Track
from camocr.detect.colour import CHANNELS
from camocr.errors import OptionError
from camocr.layout.flat import flatten_line, side_by_side, track_through
from camocr.layout.tracks import lengthened, rescaled
from camocr.loading.pixels import Pixels
from camocr.methods.aligning import align_along, align_crop
from camocr.methods.aligning.text import Text, prepared_texts, visible_words
from camocr.methods.fused.any_script import crop_ideographs
from camocr.methods.toolkit import Toolkit
from camocr.records import OPENS_LINE, OPENS_RUN, OPENS_WORD, Records

SecondReader = Callable[[list[Pixels]], Sequence[tuple[str, float]]]

SENT_ROWS, SENT_CAP_ROWS = 48, 30  # of a strip; most line recognisers take 48 rows
# In capital heights.
MARGIN = 0.25  # beyond a stretch's ink, where a word stands next to it
OPEN_MARGIN = 0.6  # and at the end of a run, where a letter may have been missed
LEVEL = math.radians(12)  # a crop whose text is turned less than this is sent as it is
STRAIGHT = 0.35  # and bent less than this
SURROUNDINGS = 2  # heights of a strip, round it, that aligning may look at
BLUR = 2  # pixels round a character's box that its ink may reach
LEAST_CONFIDENCE = 0.2  # of an answer that replaces doubtful text
LEAST_NEW_CONFIDENCE = 0.6  # and of one where nothing was read, which may be no text at all
LIKELY, LEAST_SHARE = 0.8, 0.5  # words so probable are not replaced by an answer with less than this of their length
BELIEF_POWER = 3  # engines give the mean over their characters, which overrates the whole
FIT_FLOOR = 0.6  # of an answer's probability is kept even if our classifiers see nothing of it: they were in doubt


class Question(NamedTuple):
    first: int  # the characters that an answer would replace; none for text that was not read
    stop: int
    box: Track | None  # as high as the strip; None for the whole crop
    strip: Pixels


class Cutout(NamedTuple):
    pixels: Pixels
    box: Track  # in those pixels
    low: NDArray[np.intp]  # its corners in the photograph
    high: NDArray[np.intp]


def _cutout(pixels: Pixels, box: Track, heights: float, margin: float = 0) -> Cutout:
    """What lies within so many of a box's heights of its middle line, and a margin in pixels."""
    reach, size = heights * np.abs(box.knots[:, DOWN]).max() + margin, np.array(pixels.shape[1::-1])
    low = (box.knots[:, MIDDLE].min(0) - reach).astype(int).clip(0, size - 1)
    high = (box.knots[:, MIDDLE].max(0) + reach).astype(int).clip(low + 1, size)
    region = np.ascontiguousarray(pixels[low[1] : high[1], low[0] : high[0]])
    return Cutout(region, Track(box.knots - np.array([*low, 0, 0], np.float32)), low, high)


def _colour_strip(pixels: Pixels, box: Track) -> Pixels:
    region, local, _, _ = _cutout(pixels, box, 1, 2)
    planes = [Pyramid(region, mix) for mix in CHANNELS] if region.ndim == 3 else [Pyramid(region)] * 3
    return np.ascontiguousarray(
        np.dstack([flatten_line(plane, local, SENT_ROWS, 0, SENT_ROWS).grey for plane in planes])
    )


def _box(track: Track, before: float, after: float) -> Track:
    return rescaled(lengthened(track, before, after), SENT_ROWS / SENT_CAP_ROWS)


def _doubtful(records: Records, below: float) -> Iterator[tuple[int, int]]:
    """Stretches of doubtful words that stand side by side."""
    chances = records.chars["probability"]
    doubtful = (chances < below) | (below >= 1)
    opens = (records.chars["opens"] >= OPENS_RUN) | np.append(True, doubtful[1:] != doubtful[:-1])
    for first, stop in pairwise([*opens.nonzero()[0].tolist(), len(records)]):
        if stop > first and doubtful[first]:
            yield from pairwise(first + k for k in side_by_side(records.chars[first:stop]))


def _page_questions(records: Records, pixels: Pixels, below: float) -> Iterator[Question]:
    opens = np.append(records.chars["opens"], OPENS_RUN)
    for first, stop in _doubtful(records, below):
        margins = (OPEN_MARGIN if opens[end] >= OPENS_RUN else MARGIN for end in (first, stop))
        box = _box(track_through(records.chars[first:stop]), *margins)
        yield Question(first, stop, box, _colour_strip(pixels, box))
    for quad in (*records.hunches, *records.unread):
        tops, bottoms = quad[:2], quad[:1:-1]
        box = Track(np.hstack([(tops + bottoms) / 2, bottoms - tops]))
        yield Question(len(records), len(records), box, _colour_strip(pixels, box))


def _aligned_alone(texts: list[Text], box: Track, others: Any, own: Any, pixels: Pixels, toolkit: Toolkit) -> Records:
    """With the other characters nearby painted out, or an answer that is hard to see would take their ink.

    `others` and `own` are the boxes of the characters that stay, and of those that it replaces.
    """
    region, local, low, high = _cutout(pixels, box, SURROUNDINGS)
    whole = Pyramid(region).grey
    grey, near = whole.copy(), ((others[:, 2:] > low) & (others[:, :2] < high)).all(1)
    for x0, y0, x1, y1 in (others[near] - [*(low + BLUR), *(low - BLUR)]).clip(0).tolist():
        place = grey[y0:y1, x0:x1]
        place[:] = np.median(np.concatenate([place[0], place[-1], place[:, 0], place[:, -1]]))
    for x0, y0, x1, y1 in (own - [*low, *low]).clip(0).tolist():
        grey[y0:y1, x0:x1] = whole[y0:y1, x0:x1]
    return align_along(Pyramid(grey), local, texts, toolkit).shifted(*low.tolist())


def _is_level(chars: Any) -> bool:
    middles, heights = chars["frame"][:, MIDDLE], np.hypot(*chars["frame"][:, DOWN].T)
    (x, y), offsets = (chars["quad"][:, 2] - chars["quad"][:, 3]).sum(0), middles - middles[0]
    bend = np.ptp(offsets[:, 1] * offsets[-1, 0] - offsets[:, 0] * offsets[-1, 1]) / (np.hypot(*offsets[-1]) + 1e-6)
    return abs(math.atan2(y, x)) < LEVEL and bend < STRAIGHT * heights.mean() and x > 0


def _crop_strip(records: Records, pixels: Pixels, toolkit: Toolkit) -> Pixels:
    """The crop itself loses nothing, so it is set again only where its text is turned, bent or stacked."""
    height, width = pixels.shape[:2]
    legible = len(records) > 1 and records.chars["confidence"].mean() > 0.75
    if not legible and height > 1.2 * width:
        records, legible = (row, True) if (row := crop_ideographs(Pyramid(pixels), 0, toolkit)) else (records, False)
    parts = list(pairwise(side_by_side(records.chars))) if legible else []
    if not parts or (_is_level(records.chars) and len(parts) < 3):
        return np.ascontiguousarray(pixels.copy() if pixels.ndim == 3 else np.dstack([pixels] * 3))
    margin = OPEN_MARGIN if len(parts) == 1 else 0.08
    return np.hstack([_colour_strip(pixels, _box(track_through(records.chars[a:b]), margin, margin)) for a, b in parts])


def _checked(answers: Any, count: int) -> list[tuple[str, float]]:
    form = f"the second reader must return a (text, confidence from 0 to 1) for each of the {count} crops"
    if isinstance(answers, str | bytes | dict) or not hasattr(answers, "__iter__"):
        raise OptionError(f"{form}, and returned {type(answers).__name__}")
    if len(answers := list(answers)) != count:
        raise OptionError(f"{form}, and returned {len(answers)} answers")
    for answer in answers:
        paired = isinstance(answer, tuple | list) and len(answer) == 2 and isinstance(answer[0], str)
        if not paired or not isinstance(answer[1], Real) or not 0 <= float(answer[1]) <= 1.001:
            raise OptionError(f"{form}, and returned {answer!r:.80}")
    return [(text, min(float(confidence), 1)) for text, confidence in answers]


def _replacement(
    question: Question, text: str, confidence: float, records: Records, pixels: Pixels, toolkit: Toolkit
) -> Records | None:
    """The answer's characters, if it is more credible than ours."""
    own = records.chars[question.first : question.stop]
    chance = float(np.prod(own["probability"][np.append(True, own["opens"][1:] > 0)])) if len(own) else 0.0
    if confidence < max(chance, LEAST_CONFIDENCE if len(own) or question.box is None else LEAST_NEW_CONFIDENCE):
        return None
    if len(text) < LEAST_SHARE * len(own) and own["probability"].mean() > LIKELY:
        return None
    room = math.hypot(*pixels.shape[:2]) if question.box is None else question.strip.shape[1] / 2
    try:
        wanted = prepared_texts(text, toolkit, room)
    except OptionError:  # empty, or far more than the strip holds, as a recogniser that stutters gives
        return None
    if question.box is None:
        found = align_crop(pixels, wanted, toolkit)
    else:
        others = np.delete(records.chars["box"], slice(question.first, question.stop), 0)
        found = _aligned_alone(wanted, question.box, others, own["box"], pixels, toolkit)
    fit = float(found.chars["confidence"].mean())
    credit = confidence**BELIEF_POWER * (FIT_FLOOR + (1 - FIT_FLOOR) * fit)
    found.chars["confidence"], found.chars["probability"] = confidence, credit * (1 - chance * (1 - fit))
    found.chars["opens"][0] = min(own["opens"][0], OPENS_LINE) if len(own) else OPENS_RUN
    return found


def read_again(
    records: Records,
    pixels: Pixels,
    crop: bool,
    toolkit: Toolkit,
    ask: SecondReader,
    below: float,
    allowed: Callable[[str], bool],
) -> Records:
    """`records` have their words' probabilities, and their runs in any order. `ask` is called at most once."""
    if not crop:
        questions = list(_page_questions(records, pixels, below)) if below > 0 else []
    elif (records.chars["probability"].min() if len(records) else 0) < below or below >= 1:
        questions = [Question(0, len(records), None, _crop_strip(records, pixels, toolkit))]
    else:
        questions = []
    if not questions:
        return records
    parts, done, replaced = [], 0, np.zeros(len(questions), bool)
    answers = _checked(ask([question.strip for question in questions]), len(questions))
    for k, (question, (text, confidence)) in enumerate(zip(questions, answers, strict=True)):
        own, letters = records.chars[question.first : question.stop], "".join(visible_words(text))
        if letters == "".join(map(chr, own["code"].tolist())):  # engines are careless of spaces, so ours stand
            same = len(visible_words(text)) == 1 + np.count_nonzero(own["opens"][1:] >= OPENS_WORD)
            own["probability"] += (1 - own["probability"]) * confidence**BELIEF_POWER * same
        elif all(map(allowed, letters)) and (
            found := _replacement(question, text, confidence, records, pixels, toolkit)
        ):
            parts += [records.part(done, question.first), found]
            done, replaced[k] = question.stop, True
    if not parts:
        return records
    merged = Records.joined([*parts, records.part(done, len(records))])
    merged.unread = records.unread[~replaced[len(questions) - len(records.unread) :]]  # their questions come last
    return merged
