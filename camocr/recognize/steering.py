"""Lets another engine's recognizer choose among the cuts, and label the pieces."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import pairwise
from typing import Any

import numpy as np
from numpy.typing import NDArray

from camocr._ext.ink.pyramid import Pyramid
from camocr._ext.lines.shapes import Track
from camocr.alphabet import distinct_characters
from camocr.errors import OptionError
from camocr.layout.flat import FlatLine, flatten_line, side_by_side, track_through
from camocr.loading.pixels import Pixels
from camocr.recognize.protocol import Recognizer
from camocr.records import OPENS_WORD, Records
from camocr.result import Line, Page, Word
from camocr.segment.candidates import best_cuts, cut_candidates, spans_between

SIDE, IMAGE_CAP_ROWS = 32, 18  # of a character image
WIDEST, BAND = 30, 10
DEPARTURE = 0.2  # of probability, paid for each end of a piece that is a new cut and for each old cut inside it


class _Stretch:
    """Characters side by side, drawn level from their masks alone."""

    def __init__(self, records: Records, first: int, stop: int) -> None:
        self.chars = records.chars[first:stop]
        boxes = self.chars["box"]
        self.origin = boxes[:, :2].min(0) - 2
        width, height = boxes[:, 2:].max(0) + 2 - self.origin
        self.photo = np.full((height, width), 255, np.uint8)
        self.owners = np.zeros((height, width), np.int32)
        for k, (x0, y0, x1, y1) in enumerate((boxes - np.tile(self.origin, 2)).tolist()):
            self.owners[y0:y1, x0:x1][records.mask(first + k)] = k + 1
        self.photo[self.owners > 0] = 0
        knots = track_through(self.chars).knots - np.array([*self.origin, 0, 0], np.float32)
        self.line: FlatLine = flatten_line(Pyramid(self.photo), Track(knots), IMAGE_CAP_ROWS, 0.3, SIDE)
        self.own = self._nearest_owners()

    def _nearest_owners(self) -> NDArray[np.int32]:
        """For each pixel of the level line, the character that it shows."""
        rows, columns = np.indices(self.line.grey.shape) + 0.5
        own = np.zeros(rows.shape, np.int32)
        for dx, dy in ((0, 0), (-0.6, 0), (0.6, 0), (0, -0.6), (0, 0.6)):
            places = (
                self.line.to_photo(columns + dx, rows + dy).astype(int).clip(0, np.array(self.owners.shape[::-1]) - 1)
            )
            own = np.where(own, own, self.owners[places[..., 1], places[..., 0]])
        return own

    def atoms(self) -> tuple[NDArray[np.int32], NDArray[np.intp], NDArray[np.intp]]:
        """Characters split at their cut candidates: an image of atoms from 1, and each one's character and column."""
        atoms = np.zeros_like(self.own)
        parents: list[int] = []
        columns: list[int] = []
        for k in range(len(self.chars)):
            mine = self.own == k + 1
            used = np.flatnonzero(mine.any(0))
            left, right = (used[0], used[-1] + 1) if len(used) else (columns[-1] if columns else 0, 0)
            cuts = left + cut_candidates(mine[:, left:right], self.line.grey[:, left:right], IMAGE_CAP_ROWS).columns
            atoms += mine * (len(parents) + 1 + np.searchsorted(cuts, np.arange(mine.shape[1]), "right")).astype(
                np.int32
            )
            parents += [k] * (len(cuts) + 1)
            columns += [left, *cuts]
        return atoms, np.array(parents), np.array([*columns, np.flatnonzero(self.own.any(0)).max(initial=0) + 1])

    def image(self, chosen: NDArray[np.bool_]) -> Pixels:
        """The chosen pixels, centred in a white square, and squeezed if they are wider."""
        image, used = np.full((SIDE, SIDE), 255, np.uint8), np.flatnonzero(chosen.any(0))
        if len(used):
            width = min(used[-1] + 1 - used[0], SIDE)
            columns = np.linspace(used[0], used[-1], width).round().astype(int)
            image[:, (SIDE - width) // 2 :][:, :width] = np.where(chosen[:, columns], self.line.grey[:, columns], 255)
        return image


def _stretches(records: Records, start: int, stop: int) -> Iterator[_Stretch]:
    bounds = [k for k in records.starts(OPENS_WORD) if start <= k <= stop]
    for first, last in pairwise(bounds):
        for a, b in pairwise(side_by_side(records.chars[first:last])):
            yield _Stretch(records, first + a, first + b)


def character_images(result: Page | Line | Word) -> Pixels:
    """What a recognizer is shown, for each of a result's `chars`: uint8 of shape (n, 32, 32).

    Each is upright, dark on white and centred, with the cap line on row 7 and the baseline on row 25.
    """
    stretches = _stretches(result._records, result._start, result._stop)
    images = [part.image(part.own == k + 1) for part in stretches for k in range(len(part.chars))]
    return np.array(images, np.uint8).reshape(-1, SIDE, SIDE)


def _probabilities(recognizer: Recognizer, images: Pixels, allowed: NDArray[np.bool_]) -> NDArray[Any]:
    chances = np.asarray(recognizer(images), float)
    if chances.shape != (len(images), len(allowed)) or not ((chances >= 0) & (chances <= 1.001)).all():
        raise OptionError(
            f"the recognizer must return probabilities of shape {len(images), len(allowed)} from 0 to 1, "
            f"and returned shape {chances.shape} from {chances.min(initial=0):g} to {chances.max(initial=0):g}"
        )
    return np.where(allowed, np.minimum(chances, 1), -1)


def _steer_stretch(part: _Stretch, recognizer: Recognizer, codes: NDArray[Any], allowed: NDArray[np.bool_]) -> Records:
    atoms, parents, columns = part.atoms()
    old = np.array([True, *(np.diff(parents) > 0), True])
    starts, lengths = spans_between(columns, WIDEST, BAND)
    whole = np.flatnonzero(old)  # the method's own characters are always among the pieces
    starts, stops = np.unique([[*starts, *whole[:-1]], [*(starts + 1 + lengths), *whole[1:]]], axis=1)
    images = np.array([part.image((atoms > a) & (atoms <= b)) for a, b in zip(starts, stops, strict=True)])
    chances = _probabilities(recognizer, images, allowed)
    swallowed = np.cumsum(old)[stops - 1] - np.cumsum(old)[starts]
    table = np.full((len(columns), (stops - starts).max()), -np.inf)
    rows = np.zeros(table.shape, int)
    table[starts, stops - starts - 1] = chances.max(1) - DEPARTURE * (2 - old[starts] - old[stops] + 2 * swallowed)
    rows[starts, stops - starts - 1] = np.arange(len(starts))
    points = best_cuts(table)
    records, kept = part.line.lift(part.photo, np.searchsorted(points, atoms), len(points) - 1, 128)
    chances = chances[rows[points[:-1], np.diff(points) - 1]][kept]
    ranks = np.argsort(-chances, axis=1, kind="stable")[:, : min(4, allowed.sum())]
    chars, ranked = records.chars, np.take_along_axis(chances, ranks, 1)
    chars["code"], chars["confidence"] = codes[ranks[:, 0]], ranked[:, 0]
    chars["other_codes"][:, : ranks.shape[1] - 1] = codes[ranks[:, 1:]] * (ranked[:, 1:] > 0)
    chars["other_chances"][:, : ranks.shape[1] - 1] = ranked[:, 1:]
    records.shifted(*part.origin.tolist())
    chars["opens"][:1] = part.chars["opens"][0]
    return records


def steer(records: Records, recognizer: Recognizer, charset: str | None) -> Records:
    """Cut and label each word again. A piece's score is its best probability, less the cost of departing."""
    wanted = None if charset is None else distinct_characters(charset)
    codes = np.array([ord(label or "\0") for label in recognizer.classes], np.uint32)
    allowed = np.array([bool(label) and (wanted is None or label in wanted) for label in recognizer.classes])
    stretches = list(_stretches(records, 0, len(records)))
    parts = [_steer_stretch(stretch, recognizer, codes, allowed) for stretch in stretches]
    steered = Records.joined(parts)
    olds, news = np.cumsum([[0, *(len(one.chars) for one in own)] for own in (stretches, parts)], 1)
    steered.grids = [grid.renumbered(lambda places: news[olds.searchsorted(places)]) for grid in records.grids]
    steered.chars["opens"][:1] = records.chars["opens"][:1][: len(steered)]
    return steered
