"""Puts a page's rows and columns in place of each other, and of what the Latin reader made of them."""

from __future__ import annotations

from itertools import pairwise

import numpy as np
from numpy.typing import NDArray

from camocr._ext.cjk.outputs import Kind
from camocr._ext.lines.shapes import DOWN, MIDDLE
from camocr.layout.flat import track_through
from camocr.layout.tracks import lengthened, turned_over
from camocr.methods.cjk.lines import CjkLine, usual_down
from camocr.methods.cjk.tuning import Tuning
from camocr.methods.cjk.writing import read_as_latin, records_of, restore_stops
from camocr.methods.toolkit import Toolkit
from camocr.recognize.cjk import CjkModels
from camocr.records import OPENS_RUN, OPENS_WORD, Points, Records

COVERED, WITHIN = 0.62, 0.42  # heights round a character's middle: with its fringe, and surely its own
MOSTLY = 0.6
ALONG_A_QUAD = np.linspace(0.1, 0.9, 5)[:, None]


def covers(frames: Points, points: Points, reach: float = COVERED) -> NDArray[np.bool_]:
    """Which of the points lie on the characters with these frames."""
    if not len(frames):
        return np.zeros(len(points), bool)
    reaches = reach * np.hypot(*frames[:, DOWN].T)
    low, high = frames[:, MIDDLE].min(0) - reaches.max(), frames[:, MIDDLE].max(0) + reaches.max()
    covered = ((low < points) & (points < high)).all(1)
    covered[covered] = (np.square(points[covered, None] - frames[:, MIDDLE]).sum(2) < reaches**2).any(1)
    return covered


def hides_letters(line: CjkLine, read: Points) -> bool:
    """A block of small print looks like one dense ideograph. `read` has the frames of characters that are known."""
    return bool(covers(line.frames[line.squares], read[:, MIDDLE]).sum() > Tuning.most_hidden * line.squares.sum())


def distinct(lines: list[CjkLine]) -> list[CjkLine]:
    """Where two lines overlap, the better one keeps the characters."""
    kept, taken = [], np.zeros((0, 4), np.float32)
    for line in sorted(lines, key=lambda line: -line.score):
        frames = line.frames
        free = ~covers(taken, frames[:, MIDDLE])
        if free.sum() > (1 - MOSTLY) * len(free) and line.squares[free].any() and not hides_letters(line, taken):
            kept.append(line.only(free))
            taken = np.vstack([taken, frames[free]])
    return kept


def _kept_words(latin: Records, line: CjkLine, models: CjkModels) -> tuple[NDArray[np.bool_], NDArray[np.bool_]]:
    """Which Latin characters lie on a line but in words that stand, and which of its own those leave."""
    starts, frames = np.array(latin.starts(OPENS_WORD)), latin.chars["frame"]
    words = np.repeat(np.arange(len(starts) - 1), np.diff(starts))
    squares = line.squares & (line.choices["confidence"] > Tuning.least_confidence)
    disputed, agreed = (
        np.bincount(words, covers(line.frames[own], frames[:, MIDDLE], WITHIN)) > 0
        for own in (squares, models.kinds[line.choices["label"]] == Kind.LATIN)
    )
    along = frames[:, DOWN] @ line.frames[len(line.choices) // 2, DOWN] > 0
    sure = (latin.chars["probability"] > Tuning.kept_latin) & (agreed & ~disputed)[words] & along
    return sure, line.squares | ~covers(frames[sure], line.frames[:, MIDDLE], WITHIN)


def _still_unread(quads: Points, lines: list[CjkLine]) -> Points:
    ends = (quads[:, :2] + quads[:, :1:-1]) / 2
    places = (ends[:, :1] * (1 - ALONG_A_QUAD) + ends[:, 1:] * ALONG_A_QUAD).reshape(-1, 2).astype(np.float32)
    read = np.any([covers(line.frames, places) for line in lines], 0)
    return quads[read.reshape(-1, len(ALONG_A_QUAD)).mean(1) < 1 - MOSTLY]


def _turned_with(latin: Records, lines: list[CjkLine], toolkit: Toolkit) -> Records:
    """A number reads either way up, and the Latin reader had no page to go by. A doubtful run now has one."""
    usual, pyramid, runs = usual_down(lines), lines[0].cells.pyramid, []
    against = latin.chars["frame"][:, DOWN] @ (usual.real, usual.imag) < 0
    if not (against & (latin.chars["probability"] < Tuning.sure_latin)).any():
        return latin
    for first, stop in pairwise(latin.starts(OPENS_RUN)):
        runs.append(run := latin.part(first, stop))
        if against[first] and run.chars["probability"].min() < Tuning.sure_latin:
            track = turned_over(lengthened(track_through(run.chars), 0.2, 0.2))
            for inverted in (False, True):
                other = read_as_latin(pyramid, track._replace(inverted=inverted), toolkit)
                if other.chars["probability"].sum() > runs[-1].chars["probability"].sum():
                    runs[-1] = other
    return Records.joined(runs)


def merged(latin: Records, lines: list[CjkLine], toolkit: Toolkit) -> Records:
    """A Latin word that stands parts its line into runs, which layout joins again."""
    centres, replaced, runs = latin.chars["quad"].mean(1), np.zeros(len(latin), bool), list[Records]()
    for line in lines:
        covered, left = covers(line.frames, centres), np.ones(len(line.choices), bool)
        if (latin.chars["probability"][covered] > Tuning.kept_latin).any():
            kept, left = _kept_words(latin, line, toolkit.cjk)
            covered &= ~kept
            restore_stops(latin.chars, line, toolkit.cjk)
        replaced, parts = replaced | covered, np.cumsum(~left)
        runs += [records_of(line.only(left & (parts == part)), toolkit) for part in np.unique(parts[left])]
    latin.chars["opens"][replaced] = OPENS_RUN  # so that what follows them opens one
    records = Records.joined([_turned_with(latin.kept(~replaced), lines, toolkit), *runs])
    records.unread, records.hunches = _still_unread(latin.unread, lines), _still_unread(latin.hunches, lines)
    return records
