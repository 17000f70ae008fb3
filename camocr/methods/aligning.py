"""Finds the characters of a text that is already known, in a crop or along another engine's line."""

from __future__ import annotations

import math
import unicodedata
from collections.abc import Iterable, Iterator
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from camocr._ext.cut.cutting import cut_characters
from camocr._ext.ink.pyramid import Pyramid
from camocr._ext.lines.shapes import DOWN, MIDDLE, Track
from camocr._ext.read.aligning import force_text, read_within
from camocr._ext.read.recognition import Reading
from camocr._ext.read.tracking import read_track
from camocr.alphabet import PLAIN_MARKS
from camocr.deadline import check_time
from camocr.errors import InputTypeError, OptionError
from camocr.layout.tracks import Axis, level_track, rescaled, straight_track, turned_over
from camocr.loading.pixels import Pixels
from camocr.methods.fused.crop_search import CropSearch
from camocr.methods.fused.ideographs import counted_row, crop_tracks, cut_row
from camocr.methods.toolkit import Toolkit
from camocr.records import OPENS_LINE, OPENS_WORD, Points, Records

LONGEST_TEXT = 1000  # characters in one line
NARROWEST = 2  # pixels a character
USUAL_BREADTH, WIDE_BREADTH = 10.5, 17.0  # columns, of a character that the model does not know
IDEOGRAPHIC_SHARE = 0.34  # of a text's characters, from which the ideograph finder places them
QUAD_FILLS = (0.62, 0.8, 0.45)  # of another engine's box, by the capitals
TALL = 1.5  # a box this many times as high as wide holds a vertical line
SURELY_UPRIGHT = 30  # log odds
LEFTOVER_COST = 0.7  # of the confidence's logarithm, for each character on the line that the text lacks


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


def _forced(reading: Reading, text: Text, toolkit: Toolkit) -> Reading:
    force_text(toolkit.networks, reading, text.labels, text.known, text.spaces, text.breadths)
    return reading


def _at_own_pitch(track: Track, text: Text) -> Track:
    """The track with the pitch at which the text would just fill it."""
    length = np.hypot(*np.diff(track.knots[:, MIDDLE], axis=0).T).sum() / (
        np.hypot(*track.knots[:, DOWN].T).mean() + 1e-6
    )
    usual = (text.breadths.sum() + 2.5 * len(text.chars) + 7 * int(text.spaces.sum())) / 13
    return track._replace(pitch=float(np.clip(length / usual, 0.06, 3)))


class _CropAlignment(CropSearch):
    """The search of a crop, with each reading judged by how well the text fits it."""

    def __init__(self, pixels: Pixels, toolkit: Toolkit, text: Text) -> None:
        self.text, self.most_read = text, 0  # letters that any attempt read well, whatever the text
        super().__init__(pixels, toolkit, upright=0 if text.legible else SURELY_UPRIGHT)

    def _judged(self, reading: Reading) -> Reading:
        if reading.score > self.tuning.well_read * len(reading):
            self.most_read = max(self.most_read, len(reading))
        return _forced(reading, self.text, self.toolkit)

    def _settled(self, tried: int) -> bool:
        unknown = len(self.text.chars) - int(self.text.known.sum())
        enough = (self.tuning.good_fit - self.tuning.crop_sure_step * tried) * len(self.text.chars) - 0.4 * unknown
        return len(self.best) > 0 and self.best.score - self.best.junk / 2 > enough

    def _attempts(self) -> Iterator[Reading]:
        yield from super()._attempts()
        yield self._read(_at_own_pitch(self.best.track, self.text), self.best.pyramid, False)
        if self.text.legible:
            yield self._read(turned_over(self.best.track), self.best.pyramid, False)
        for inverted in (False, True):
            level = _at_own_pitch(level_track(self.width, self.height), self.text)
            yield self._read(level._replace(inverted=inverted), align=False)


def _cut(readings: list[Reading], toolkit: Toolkit, missing: int = 0) -> Records:
    records = Records(*cut_characters(toolkit.networks, readings))
    leftover = max(sum(reading.junk for reading in readings), missing)
    # A mean would hide one wrong character in a long word, so all share in the worst one's doubt.
    own = records.chars["confidence"]
    own *= math.exp(-LEFTOVER_COST * leftover) * (0.3 + 0.7 * float(own.min(initial=1))) ** 0.75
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


def _labelled(records: Records, text: Text) -> Records:
    chars = records.chars
    chars["code"], chars["opens"], chars["probability"] = list(map(ord, text.chars)), OPENS_WORD * text.spaces, -1
    chars["opens"][0] = OPENS_LINE
    return records


def _ideographs(pyramid: Pyramid, tracks: list[Track], text: Text, toolkit: Toolkit) -> Records:
    widths = text.breadths / np.float32(WIDE_BREADTH)
    row = max(
        (counted_row(pyramid, track, toolkit.ideograph_finder, widths) for track in tracks), key=lambda row: row.score
    )
    if not len(row.extents):
        return Records.joined()
    records = cut_row(pyramid, row, keep_blank=True)
    records.chars["confidence"] = row.belief
    return records


def _stack(pixels: Pixels, text: Text, toolkit: Toolkit) -> list[Reading]:
    """Upright letters under each other, one in each of equal cells."""
    pyramid, width, pitch = Pyramid(pixels), pixels.shape[1], len(pixels) / len(text.chars)
    cells = (Axis(width / 2, (k + 0.5) * pitch, 0, width, min(pitch, 1.4 * width)) for k in range(len(text.chars)))
    readings = (read_within(toolkit.networks, pyramid, straight_track(cell, 0.7)) for cell in cells)
    return [_forced(reading, text.part(k), toolkit) for k, reading in enumerate(readings)]


def align_crop(pixels: Pixels, text: Text, toolkit: Toolkit) -> Records:
    (height, width), count, records = pixels.shape[:2], len(text.chars), Records.joined()
    if text.ideographic:
        records = _ideographs(pyramid := Pyramid(pixels), list(crop_tracks(pyramid)), text, toolkit)
    if len(records) != count:
        readings = [(search := _CropAlignment(pixels, toolkit, text)).run()]
        if height > TALL * width and count > 1 and readings[0].score < toolkit.tuning.good_fit * count:
            stack = _stack(pixels, text, toolkit)
            better = sum(one.score for one in stack) > readings[0].score or not len(readings[0])
            readings = stack if all(map(len, stack)) and better else readings
        records = _cut(readings, toolkit, search.most_read - count)
    if len(records) != count:
        ends = np.array(
            [[0, height / 2], [width, height / 2]] if width >= height else [[width / 2, 0], [width / 2, height]]
        )
        records = _evenly(Pyramid(pixels), ends, count, min(width, height))
    return _labelled(records, text)


def _along(pyramid: Pyramid, box: Track, text: Text, toolkit: Toolkit) -> Iterator[Reading]:
    tracks = [_at_own_pitch(rescaled(box, fill), text) for fill in QUAD_FILLS]
    for track in (*tracks, *[turned_over(tracks[0])] * text.legible):
        yield read_within(toolkit.networks, pyramid, track)
    for inverted in (False, True):
        yield read_track(toolkit.networks, pyramid, tracks[0]._replace(inverted=inverted), align=False)


def align_along(pyramid: Pyramid, box: Track, text: Text, toolkit: Toolkit) -> Records:
    """`box` runs along the text, and is as high as a detector's box round it."""
    count, records = len(text.chars), Records.joined()
    if text.ideographic:
        records = _ideographs(pyramid, [rescaled(box, fill) for fill in (0.9, 0.72, 0.55)], text, toolkit)
    if len(records) != count:
        best, rating = None, -math.inf
        for reading in _along(pyramid, box, text, toolkit):
            if len(_forced(reading, text, toolkit)) and reading.score - reading.junk / 2 > rating:
                best, rating = reading, reading.score - reading.junk / 2
            if rating > toolkit.tuning.good_fit * count:
                break
        records = records if best is None else _cut([best], toolkit)
    if len(records) != count:
        records = _evenly(pyramid, box.knots[[0, -1], MIDDLE], count, float(np.hypot(*box.knots[0, DOWN])))
    return _labelled(records, text)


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
    wanted = prepared_text(text, toolkit, max(across, down))
    if down > TALL * across and len(wanted.chars) > 2:  # engines give these with the page's top left first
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
