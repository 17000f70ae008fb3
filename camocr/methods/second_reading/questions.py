"""What a second reader is shown: upright strips of what is doubtful or unread."""

from __future__ import annotations

import math
from collections.abc import Iterator
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from camocr._ext.ink.pyramid import Pyramid
from camocr._ext.lines.shapes import DOWN, MIDDLE, Track
from camocr.detect.colour import CHANNELS
from camocr.layout.flat import flatten_line, side_by_side, track_through
from camocr.layout.tracks import lengthened, rescaled
from camocr.loading.pixels import Pixels
from camocr.methods.fused.any_script import crop_ideographs
from camocr.methods.toolkit import Toolkit
from camocr.records import OPENS_RUN, Records

SENT_ROWS, SENT_CAP_ROWS = 48, 30  # of a strip; most line recognisers take 48 rows
BRIDGED = 8  # sure characters between doubtful ones that go along, since they cost less than another strip
# In capital heights.
MARGIN = 0.25  # beyond a stretch's ink, where a word stands next to it
OPEN_MARGIN = 0.6  # and at the end of a run, where a letter may have been missed
LEVEL = math.radians(12)  # a crop whose text is turned less than this is sent as it is
STRAIGHT = 0.35  # and bent less than this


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


def cutout(pixels: Pixels, box: Track, heights: float, margin: float = 0) -> Cutout:
    """What lies within so many of a box's heights of its middle line, and a margin in pixels."""
    reach, size = heights * np.abs(box.knots[:, DOWN]).max() + margin, np.array(pixels.shape[1::-1])
    low = (box.knots[:, MIDDLE].min(0) - reach).astype(int).clip(0, size - 1)
    high = (box.knots[:, MIDDLE].max(0) + reach).astype(int).clip(low + 1, size)
    region = np.ascontiguousarray(pixels[low[1] : high[1], low[0] : high[0]])
    return Cutout(region, Track(box.knots - np.array([*low, 0, 0], np.float32)), low, high)


def _colour_strip(pixels: Pixels, box: Track) -> Pixels:
    region, local, _, _ = cutout(pixels, box, 1, 2)
    planes = [Pyramid(region, mix) for mix in CHANNELS] if region.ndim == 3 else [Pyramid(region)] * 3
    return np.ascontiguousarray(
        np.dstack([flatten_line(plane, local, SENT_ROWS, 0, SENT_ROWS).grey for plane in planes])
    )


def _box(track: Track, before: float, after: float) -> Track:
    return rescaled(lengthened(track, before, after), SENT_ROWS / SENT_CAP_ROWS)


def _doubtful(records: Records, below: float) -> Iterator[tuple[int, int]]:
    """Stretches of doubtful words that stand side by side. Marks alone are left out: engines read those no better."""
    doubtful = (records.chars["probability"] < below) | (below >= 1)
    worth_asking = doubtful & np.char.isalnum(records.chars["code"].copy().view("U1")) | (below >= 1)
    places, runs = np.flatnonzero(doubtful), np.cumsum(records.chars["opens"] >= OPENS_RUN)
    apart = (np.diff(places) > BRIDGED + 1) | (np.diff(runs[places]) > 0)
    for group in np.split(places, np.flatnonzero(apart) + 1) if len(places) else ():
        first, stop = int(group[0]), int(group[-1]) + 1
        parts = pairwise(first + k for k in side_by_side(records.chars[first:stop]))
        yield from ((start, end) for start, end in parts if worth_asking[start:end].any())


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


def questions_about(records: Records, pixels: Pixels, crop: bool, toolkit: Toolkit, below: float) -> list[Question]:
    """In the order of the characters, and then those about unread places."""
    if not crop:
        return list(_page_questions(records, pixels, below)) if below > 0 else []
    if (records.chars["probability"].min() if len(records) else 0) < below or below >= 1:
        return [Question(0, len(records), None, _crop_strip(records, pixels, toolkit))]
    return []
