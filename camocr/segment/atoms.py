"""A level line's ink as atoms: glyphs, or the slices of glyphs, from which characters are put together."""

from __future__ import annotations

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from camocr._ext.ink import labelling
from camocr._ext.ink.relabel import relabel
from camocr._ext.lines.shapes import BOTTOM_RIGHT, FIRST_LABEL, LAST_LABEL, LEFT, RIGHT, TOP_LEFT
from camocr.segment.candidates import spans_between

Indices = NDArray[np.intp]
Labels = NDArray[np.int32]

NEVER = 2**31 - 1
SPECK = 0.004  # of the capitals' height squared: less ink is noise
MARK = 0.42  # of the capitals' height: a dot or an accent is lower than this


class Atoms(NamedTuple):
    """Atom k is k + 1 in `image`. They run left to right, and `glyphs` says which glyph each is a slice of."""

    image: Labels
    boxes: Labels
    glyphs: Indices

    def spans(self, starts: Indices, stops: Indices) -> Labels:
        """The pieces that atoms `starts` up to `stops` make, as the feature kernels take them."""
        spans = np.empty((len(starts), 6), np.int32)
        if len(starts):
            members = self.boxes[np.minimum(starts[:, None] + np.arange((stops - starts).max()), stops[:, None] - 1)]
            spans[:, TOP_LEFT], spans[:, BOTTOM_RIGHT] = (
                members[..., TOP_LEFT].min(1),
                members[..., BOTTOM_RIGHT].max(1),
            )
            spans[:, FIRST_LABEL], spans[:, LAST_LABEL] = starts + 1, stops
        return spans

    def between(self, points: Indices) -> Labels:
        """The spans from each point to the next, where the last point is the end."""
        spans = np.empty((len(points) - 1, 6), np.int32)
        spans[:, TOP_LEFT], spans[:, BOTTOM_RIGHT] = (
            np.minimum.reduceat(self.boxes[:, :2], points[:-1]),
            np.maximum.reduceat(self.boxes[:, 2:], points[:-1]),
        )
        spans[:, FIRST_LABEL], spans[:, LAST_LABEL] = points[:-1] + 1, points[1:]
        return spans

    def whole(self) -> Labels:
        """Each atom as a span."""
        return self.between(np.arange(len(self.boxes) + 1))

    def runs(self, widest: float, band: int) -> tuple[Indices, Indices]:
        """The first atom, and the one after the last, of each run of up to `band` within `widest` pixels."""
        starts, lengths = spans_between(np.append(self.boxes[:, LEFT], self.boxes[-1:, RIGHT]), widest, band)
        return starts, starts + 1 + lengths

    def seams(self) -> NDArray[np.bool_]:
        """For each point before, between and after the atoms, whether it is a cut through a glyph."""
        return np.concatenate([[False], np.diff(self.glyphs) == 0, [False]])[: len(self.glyphs) + 1]

    def owners(self, points: Indices) -> Labels:
        """An image that is k + 1 on the piece between points k and k + 1."""
        return self.renumbered(np.searchsorted(points, np.arange(len(self.boxes) + 1)))

    def renumbered(self, numbers: NDArray[Any]) -> Labels:
        return _renumbered(self.image, numbers)[0]

    def split(self, cuts: dict[int, Any]) -> Atoms:
        """Slice some atoms before the given columns, which rise."""
        counts = np.ones(len(self.boxes), np.int32)
        stops: list[int] = []
        for atom in range(len(counts)):
            stops += [*cuts[atom].tolist(), NEVER] if atom in cuts else [NEVER]
        counts[list(cuts)] += np.array([len(columns) for columns in cuts.values()], np.int32)
        numbers = np.concatenate([[0], 1 + np.cumsum(counts) - counts]).astype(np.int32)
        image, boxes = relabel(self.image, numbers, np.array(stops, np.int32))
        if not (used := boxes[:, 2] > 0).all():
            image, boxes = _renumbered(image, np.append(0, np.cumsum(used)))
        return Atoms(image, boxes, self.glyphs.repeat(counts)[used])


def _renumbered(labels: Labels, numbers: NDArray[Any]) -> tuple[Labels, Labels]:
    return relabel(labels, numbers.astype(np.int32), np.full(numbers.max(), NEVER, np.int32))


def atoms_of(labels: Labels) -> Atoms:
    """Each label of an image, as it is."""
    image, boxes = _renumbered(labels, np.arange(labels.max(initial=0) + 1))
    return Atoms(image, boxes, np.arange(len(boxes)))


def _carrier(labels: Labels, boxes: Labels, mark: int, reach: int) -> int:
    """The component straight below a mark, or else wholly above it; the mark itself if there is none."""
    x0, y0, x1, y1 = boxes[mark].tolist()
    below = labels[y1 : y1 + reach, x0:x1]
    if below.any():
        return int(below[below > 0][0]) - 1
    above = labels[max(y0 - reach, 0) : y0, x0:x1]
    other = int(above[above > 0][-1]) - 1 if above.any() else mark
    return other if boxes[other, 3] <= y0 else mark


def find_glyphs(ink: NDArray[np.bool_], cap_rows: float) -> Atoms:
    """The components that reach into the capitals' rows, in the middle of `ink`, each with its dots and accents."""
    labels, parts = labelling.label(np.ascontiguousarray(ink).view(np.uint8))
    boxes, middle = parts["box"], len(ink) / 2
    heights = boxes[:, 3] - boxes[:, 1]
    solid = parts["area"] >= SPECK * cap_rows**2
    inside = solid & (boxes[:, 3] > middle - 0.4 * cap_rows) & (boxes[:, 1] < middle + 0.55 * cap_rows)
    inside &= (boxes[:, 1] > 0) | (boxes[:, 3] > middle)
    homes = np.arange(len(boxes))
    marks = solid & (heights < MARK * cap_rows) & (boxes[:, 2] - boxes[:, 0] < cap_rows)
    marks &= (boxes[:, 1] > middle - cap_rows) & (boxes[:, 1] < middle + 0.5 * cap_rows)
    for mark in np.flatnonzero(marks).tolist():
        carrier = _carrier(labels, boxes, mark, int(0.6 * cap_rows))
        if inside[carrier] and homes[carrier] != mark:
            homes[homes == mark] = homes[carrier]
    roots = np.flatnonzero(inside & (homes == np.arange(len(boxes))))
    numbers = np.zeros(len(boxes), np.int32)
    numbers[roots[np.argsort(boxes[roots, 0] + boxes[roots, 2], kind="stable")]] = 1 + np.arange(len(roots))
    return Atoms(*_renumbered(labels, np.append(0, numbers[homes])), np.arange(len(roots)))
