"""Finds the characters of a text that is already known, in a crop or along another engine's line.

A character's `confidence` shares in the doubt of its whole line. Its `probability` is its own fit, until `rated`.
"""

from __future__ import annotations

import math
from collections.abc import Iterable, Iterator
from typing import Any

import numpy as np

from camocr._ext.cut.cutting import cut_characters
from camocr._ext.ink.pyramid import Pyramid
from camocr._ext.lines.shapes import DOWN, MIDDLE, Track
from camocr._ext.read.aligning import read_within
from camocr._ext.read.recognition import Reading
from camocr._ext.read.tracking import read_track
from camocr.deadline import check_time
from camocr.errors import InputTypeError, OptionError
from camocr.layout.columns_of_characters import stand_columns
from camocr.layout.flat import flatten_line
from camocr.layout.tracks import Axis, rescaled, straight_track, turned_over
from camocr.loading.pixels import Pixels
from camocr.methods.aligning.by_cells import read_in_box, read_in_crop
from camocr.methods.aligning.crop_search import CropSearch
from camocr.methods.aligning.text import (
    WIDE_BREADTH,
    Text,
    at_own_pitch,
    best_placed,
    forced,
    plain_polarity,
    prepared_texts,
    shared_doubt,
)
from camocr.methods.aligning.tuning import GOOD_FIT
from camocr.methods.fused.ideographs import counted_row, crop_tracks, cut_row
from camocr.methods.toolkit import Toolkit
from camocr.records import Points, Records

QUAD_FILLS = (0.62, 0.8, 0.45)  # of another engine's box, by the capitals
BOX_ROWS = 24  # at which it is sampled for its polarity
MISREAD = 0.01
TALL = 1.5  # a box this many times as high as wide holds a vertical line


def _cut(readings: list[Reading], toolkit: Toolkit, missing: int = 0) -> Records:
    records = Records(*cut_characters(toolkit.networks, readings))
    leftover = max(sum(reading.junk for reading in readings), missing)
    records.chars["probability"] = records.chars["confidence"]
    records.chars["confidence"] = shared_doubt(records.chars["confidence"], leftover)
    return records


def _evenly(pyramid: Pyramid, ends: Points, count: int, height: float) -> Records:
    """Where nothing can be found, equal cells with no confidence, each marked by one pixel."""
    rows, columns = pyramid.grey.shape
    step = (ends[1] - ends[0]) / count
    down = np.array([-step[1], step[0]]) * height / (np.hypot(*step) + 1e-6)
    centres, records = ends[0] + step * (np.arange(count)[:, None] + 0.5), Records.blank(count)
    pixel = centres.astype(int).clip(0, (columns - 1, rows - 1))
    records.chars["box"], records.chars["frame"] = (
        np.hstack([pixel, pixel + 1]),
        np.hstack([centres, np.tile(down, (count, 1))]),
    )
    records.chars["quad"] = centres[:, None] + np.array([-step - down, step - down, step + down, down - step]) / 2
    return records


def _ideographs(
    read: Records | None, pyramid: Pyramid, tracks: Iterable[Track], text: Text, toolkit: Toolkit
) -> Records:
    """Those that were `read`, or else cells by their number. Those fit badly if the line reads as another text."""
    if read is not None and len(read) == len(text.chars):
        return read
    widths = text.breadths / np.float32(WIDE_BREADTH)
    row = max(
        (counted_row(pyramid, track, toolkit.ideograph_finder, widths) for track in tracks), key=lambda row: row.score
    )
    if not len(row.extents):
        return Records.joined()
    records = cut_row(pyramid, row, keep_blank=True)
    records.chars["confidence"] = records.chars["probability"] = row.belief * (1 if read is None else MISREAD)
    return records


def _stack(pixels: Pixels, text: Text, toolkit: Toolkit) -> list[Reading]:
    """Upright letters under each other, one in each of equal cells."""
    pyramid, width, pitch = Pyramid(pixels), pixels.shape[1], len(pixels) / len(text.chars)
    cells = (Axis(width / 2, (k + 0.5) * pitch, 0, width, min(pitch, 1.4 * width)) for k in range(len(text.chars)))
    readings = (read_within(toolkit.networks, pyramid, straight_track(cell, 0.7)) for cell in cells)
    return [forced(reading, text.part(k), toolkit) for k, reading in enumerate(readings)]


def cells_in_crop(pixels: Pixels, text: Text, toolkit: Toolkit) -> Records:
    """From the left, and not yet labelled."""
    (height, width), count = pixels.shape[:2], len(text.chars)
    read = read_in_crop(pixels, text, toolkit) if text.has_squares else None
    records = (
        _ideographs(read, pyramid := Pyramid(pixels), crop_tracks(pyramid), text, toolkit)
        if text.ideographic
        else read or Records.joined()
    )
    if len(records) != count:
        readings = [(search := CropSearch(pixels, toolkit, text)).run()]
        if height > TALL * width and count > 1 and readings[0].score < GOOD_FIT * count:
            stack = _stack(pixels, text, toolkit)
            better = sum(one.score for one in stack) > readings[0].score or not len(readings[0])
            readings = stack if all(map(len, stack)) and better else readings
        records = _cut(readings, toolkit, search.most_read - count)
    if len(records) != count:
        ends = np.array(
            [[0, height / 2], [width, height / 2]] if width >= height else [[width / 2, 0], [width / 2, height]]
        )
        records = _evenly(Pyramid(pixels), ends, count, min(width, height))
    return records


def align_crop(pixels: Pixels, texts: list[Text], toolkit: Toolkit) -> Records:
    return best_placed(texts, lambda text: cells_in_crop(pixels, text, toolkit))


def _along(pyramid: Pyramid, box: Track, text: Text, toolkit: Toolkit) -> Iterator[Reading]:
    tracks = [at_own_pitch(rescaled(box, fill), text) for fill in QUAD_FILLS]
    for track in (*tracks, *[turned_over(tracks[0])] * text.legible):
        yield read_within(toolkit.networks, pyramid, track)
    for inverted in (False, True):
        yield read_track(toolkit.networks, pyramid, tracks[0]._replace(inverted=inverted), align=False)


def _in_box(pyramid: Pyramid, box: Track, text: Text, toolkit: Toolkit) -> Records:
    count, read = len(text.chars), read_in_box(pyramid, box, text, toolkit) if text.has_squares else None
    tracks = (rescaled(box, fill) for fill in (0.9, 0.72, 0.55))
    records = _ideographs(read, pyramid, tracks, text, toolkit) if text.ideographic else read or Records.joined()
    if len(records) != count:
        best, rating = None, -math.inf
        light = (
            None if text.legible else plain_polarity(flatten_line(pyramid, box, BOX_ROWS, 0, BOX_ROWS + 4).grey, text)
        )
        for reading in _along(pyramid, box, text, toolkit):
            if light not in (None, reading.track.inverted):
                continue
            if len(forced(reading, text, toolkit)) and reading.score - reading.junk / 2 > rating:
                best, rating = reading, reading.score - reading.junk / 2
            if rating > GOOD_FIT * count:
                break
        records = records if best is None else _cut([best], toolkit)
    if len(records) != count:
        records = _evenly(pyramid, box.knots[[0, -1], MIDDLE], count, float(np.hypot(*box.knots[0, DOWN])))
    return records


def align_along(pyramid: Pyramid, box: Track, texts: list[Text], toolkit: Toolkit) -> Records:
    """`box` runs along the text, and is as high as a detector's box round it."""
    return best_placed(texts, lambda text: _in_box(pyramid, box, text, toolkit))


def rated(records: Records) -> Records:
    """Give each word the product of its characters' confidences, as a result has it."""
    records.chars["probability"] = -1
    records.rate_words()
    stand_columns(records)
    return records


def _checked_quad(quad: Any, size: tuple[int, ...]) -> Points:
    """Four corners, clockwise from the text's top left, from those or from x0, y0, x1, y1."""
    try:
        corners = np.asarray(quad, np.float32)
    except (OverflowError, TypeError, ValueError):
        corners = np.zeros(0, np.float32)
    corners = corners[[[0, 1], [2, 1], [2, 3], [0, 3]]] if corners.shape == (4,) else corners
    if corners.shape not in ((4, 2), (8,)) or not (np.abs(corners := corners.reshape(4, 2)) < 4 * max(*size, 16)).all():
        raise OptionError(f"a line's place is four (x, y) corners or x0, y0, x1, y1 near the image, not {quad!r:.80}")
    if (corners.max(0) <= 0).any() or (corners.min(0) >= size).any():
        raise OptionError(f"the line at {corners.round().tolist()} lies outside the image of {size[0]}×{size[1]}")
    (ax, ay), (bx, by) = corners[2] - corners[0], corners[3] - corners[1]
    if abs(area := float(ax * by - ay * bx) / 2) < 1:
        raise OptionError(f"the line at {corners.round().tolist()} has no area")
    return corners if area > 0 else corners[[0, 3, 2, 1]]


def _align_quad(pixels: Pixels, pyramid: Pyramid, quad: Points, text: str, toolkit: Toolkit) -> Records:
    across, down = (float(np.hypot(*side)) for side in (quad[1] - quad[0], quad[3] - quad[0]))
    wanted = prepared_texts(text, toolkit, max(across, down))
    if down > TALL * across and len(wanted[0].chars) > 2:  # engines give these with the page's top left first
        (x0, y0), (x1, y1) = np.floor(quad.min(0)).clip(0).astype(int), np.ceil(quad.max(0)).astype(int)
        return align_crop(np.ascontiguousarray(pixels[y0:y1, x0:x1]), wanted, toolkit).shifted(int(x0), int(y0))
    knots = [[*(top + bottom) / 2, *(bottom - top)] for top, bottom in (quad[[0, 3]], quad[[1, 2]])]
    return align_along(pyramid, Track(np.array(knots, np.float32)), wanted, toolkit)


def align_quads(pixels: Pixels, lines: Any, toolkit: Toolkit) -> Records:
    if isinstance(lines, str | bytes) or not isinstance(lines, Iterable):
        raise InputTypeError(f"lines must be a list of (quad, text), not {type(lines).__name__}")
    pyramid, parts = Pyramid(pixels), []
    for number, line in enumerate(lines, 1):
        check_time()
        if not isinstance(line, tuple | list) or len(line) != 2:
            raise InputTypeError(f"line {number} must be a (quad, text), not {line!r:.80}")
        try:
            parts.append(_align_quad(pixels, pyramid, _checked_quad(line[0], pixels.shape[1::-1]), line[1], toolkit))
        except (InputTypeError, OptionError) as error:
            raise type(error)(f"line {number}: {error}") from None
    return Records.joined(parts)
