"""The places at which enough of a reference's points are met, over a range of sizes."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from itertools import product
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from camocr._ext.ink.pyramid import Pyramid
from camocr._ext.ink.reducing import reduced_to
from camocr._ext.lines.shapes import Track
from camocr.loading.pixels import Pixels
from camocr.recognize.references import CAP
from camocr.recognize.thresholds import RADIUS, T1, T2
from camocr.recognize.voting import OVERHANG, Ballot, feature_points, registered

SMALLEST, SIZE_STEP = 14, 2 ** (1 / 4)  # capital heights that are searched
WORKING = 28  # larger characters are looked for in the image reduced to this capital height
STYLES = ((1.0, 0.0), (1.25, 0.0), (0.8, 0.0), (1.0, 0.2))  # each reference is also stretched and slanted so
LENIENT_T2 = 0.75  # for hits that the classifier will judge

# `middle` is the y of the middle of the capitals.
HIT = np.dtype([("share", "f4"), ("code", "u4"), ("box", "f4", 4), ("middle", "f4"), ("cap", "f4"), ("light", "?"),
                ("slant", "f4")])  # fmt: skip
Hits = NDArray[Any]


@dataclass(frozen=True)
class Search:
    references: Mapping[str, Pixels]
    height: float | None = None
    t1: float = T1
    t2: float | None = None
    radius: float = RADIUS
    confirm: bool = True
    pure: bool = False

    def sizes(self, rows: int) -> list[float]:
        if self.height is not None:
            return [self.height]
        count = int(np.log(max(1.3 * rows / SMALLEST, 1)) / np.log(SIZE_STEP)) + 1
        return [SMALLEST * SIZE_STEP**k for k in range(count)]


class Scale(NamedTuple):
    """The search for one size of character, in the image reduced by `zoom`."""

    cap: float
    zoom: float
    reduced: Pixels
    ballot: Ballot


def _reduced(pyramid: Pyramid, zoom: float) -> Pixels:
    """Made from the smallest level that is large enough, so that all sizes together cost little more than the first."""
    level, (height, width) = min(int(1e-6 - np.log2(zoom)), len(pyramid) - 1), pyramid.grey.shape
    source, shape = pyramid.level(level), (max(round(height * zoom), 1), max(round(width * zoom), 1))
    return source if source.shape == shape else reduced_to(source, *shape)


def scales_of(pyramid: Pyramid, search: Search) -> Iterator[Scale]:
    last, reduced, points = 0.0, pyramid.grey, pyramid.grey
    for cap in search.sizes(len(pyramid.grey)):
        if (zoom := min(WORKING / cap, 1)) != last:
            last, points = zoom, feature_points(reduced := _reduced(pyramid, zoom), search.t1)
        yield Scale(cap, zoom, reduced, Ballot(points, search.radius * cap * zoom / CAP, search.pure))


def _hits_at(scale: Scale, search: Search, known: set[str]) -> Hits:
    styles, kinds, found = STYLES[:1] if search.pure else STYLES, [], []
    for text, image in search.references.items():
        least = search.t2 or (LENIENT_T2 if text in known else T2)
        references = registered(image, scale.cap * scale.zoom, styles, search.t1)
        for (reference, (_, slant)), light in product(zip(references, styles, strict=True), (False, True)):
            x0, y0, x1, y1 = reference.box
            kinds.append((0, ord(text), (0, 0, x1 - x0, y1 - y0), reference.middle, scale.cap, light, slant))
            found.append(scale.ballot.peaks(reference, light, least))
    hits, peaks = np.array(kinds, HIT).repeat(list(map(len, found))), np.concatenate(found)
    hits["box"] = (hits["box"] + peaks[:, [0, 1, 0, 1]] - OVERHANG) / scale.zoom
    hits["middle"], hits["share"] = (hits["middle"] + peaks[:, 1] - OVERHANG) / scale.zoom, peaks[:, 2]
    return hits


def find_hits(pyramid: Pyramid, search: Search, known: set[str]) -> Hits:
    """With the highest share first. The classifier will judge the `known` characters."""
    if not search.references:
        return np.zeros(0, HIT)
    hits = np.concatenate([_hits_at(scale, search, known) for scale in scales_of(pyramid, search)])
    return hits.take(np.argsort(-hits["share"], kind="stable"))


def middle_xs(hits: Hits) -> NDArray[np.float32]:
    return (hits["box"][..., 0] + hits["box"][..., 2]) / 2


def knots_of(hits: Hits) -> NDArray[np.float32]:
    """Two for each hit, at its sides."""
    columns = hits["box"][..., ::2].T, hits["middle"], -hits["slant"] * hits["cap"], hits["cap"]
    return np.ascontiguousarray(np.array(np.broadcast_arrays(*columns), np.float32).T)


def track_of(hit: Any) -> Track:
    return Track(knots_of(hit), inverted=bool(hit["light"]))


def groups_of(*keys: NDArray[Any]) -> tuple[NDArray[np.intp], NDArray[np.intp]]:
    """The first of each group of hits whose keys are all equal, and each hit's group."""
    order = np.lexsort(keys)
    opens = np.any([np.diff(key[order].astype(float), prepend=np.inf) != 0 for key in keys], axis=0)
    groups = np.empty(len(order), np.intp)
    groups[order] = np.cumsum(opens) - 1
    return order[opens], groups


def best_at_each_place(hits: Hits) -> Hits:
    """Of hits in falling order, the first with each label, size, place and polarity."""
    cells = 0.4 * 2 ** ((sizes := np.rint(2 * np.log2(hits["cap"]))) / 2)
    return hits[
        np.sort(groups_of(hits["code"], sizes, middle_xs(hits) // cells, hits["middle"] // cells, hits["light"])[0])
    ]
