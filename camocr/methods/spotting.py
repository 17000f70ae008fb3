"""Spots characters by feature-point voting over a range of sizes, and confirms them with the classifier."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from PIL import Image

from camocr._ext.cutting import cut_characters
from camocr._ext.otsu import otsu
from camocr._ext.pyramid import Pyramid
from camocr._ext.tracking import read_track
from camocr.knob import K
from camocr.layout.flat import flatten_line
from camocr.layout.tracks import Track
from camocr.pixels import Pixels
from camocr.recognize.references import CAP
from camocr.recognize.voting import RADIUS, T1, T2, Ballot, Reference, register
from camocr.records import OPENS_RUN, Records
from camocr.toolkit import Toolkit

SMALLEST, SIZE_STEP = 14, 2 ** (1 / 4)  # capital heights that are searched
WORKING = 28  # larger characters are looked for in the image reduced to this capital height
STRETCHES = (1.0, 1.25, 0.8)
LENIENT_T2 = 0.7  # for hits that the classifier will judge
SURE = 0.7


class Hit(NamedTuple):
    share: float
    text: str
    box: tuple[float, float, float, float]
    middle: float  # y of the middle of the capitals
    cap: float
    light: bool

    @property
    def x(self) -> float:
        return (self.box[0] + self.box[2]) / 2

    def track(self) -> Track:
        knots = [[x, self.middle, 0, self.cap] for x in self.box[::2]]
        return Track(np.array(knots, np.float32), inverted=self.light)


@dataclass(frozen=True)
class Search:
    references: Mapping[str, Pixels]
    height: float | None = None
    t1: float = T1
    t2: float | None = None
    radius: float = RADIUS
    confirm: bool = True

    def sizes(self, rows: int) -> list[float]:
        if self.height is not None:
            return [self.height]
        return [SMALLEST * SIZE_STEP**k for k in range(int(np.log(max(1.3 * rows / SMALLEST, 1)) / np.log(SIZE_STEP)) + 1)]


def judged(search: Search, toolkit: Toolkit) -> set[str]:
    """The characters that the classifier can confirm."""
    return set(search.references) & set(map(chr, toolkit.networks.codes)) if search.confirm else set()


def ballot_at(grey: Pixels, cap: float, search: Search) -> tuple[Ballot, Pixels, float]:
    """The feature points for one size of character, the reduced image that they lie in, and its scale."""
    zoom = min(K("WORK", WORKING) / cap, 1)
    size = max(round(grey.shape[1] * zoom), 1), max(round(grey.shape[0] * zoom), 1)
    reduced = np.asarray(Image.fromarray(grey).resize(size, Image.Resampling.HAMMING))
    return Ballot(reduced, search.radius * cap * zoom / CAP, search.t1), reduced, zoom


def find_hits(grey: Pixels, search: Search, known: set[str]) -> Iterator[Hit]:
    registered: dict[tuple[str, float, float], Reference] = {}
    for cap in search.sizes(len(grey)):
        ballot, _, zoom = ballot_at(grey, cap, search)
        working = round(cap * zoom, 3)
        for text, image in search.references.items():
            least = search.t2 if search.t2 is not None else K("LEN", LENIENT_T2) if text in known else T2
            for stretch in STRETCHES:
                if (text, working, stretch) not in registered:
                    registered[text, working, stretch] = register(image, working, stretch, search.t1)
                reference = registered[text, working, stretch]
                width, height = reference.box[2] - reference.box[0], reference.box[3] - reference.box[1]
                for light in (False, True):
                    for x, y, share in ballot.peaks(reference, light, least).tolist():
                        box = x / zoom, y / zoom, (x + width) / zoom, (y + height) / zoom
                        yield Hit(share, text, box, (y + reference.middle) / zoom, cap, light)


def _overlap(first: tuple[float, ...], second: tuple[float, ...]) -> tuple[float, float]:
    """The common area over the larger box's, and over the smaller's."""
    sides = [min(first[k + 2], second[k + 2]) - max(first[k], second[k]) for k in (0, 1)]
    areas = [(box[2] - box[0]) * (box[3] - box[1]) for box in (first, second)]
    common = max(sides[0], 0) * max(sides[1], 0)
    return common / max(areas), common / min(areas)


def _unconfirmed(hit: Hit, pyramid: Pyramid) -> Records:
    flat = flatten_line(pyramid, hit.track(), 30, 0.1)
    top, bottom = (max(round(32 + 30 * (y - hit.middle) / hit.cap) + pad, 0) for y, pad in zip(hit.box[1::2], (-3, 3), strict=True))
    threshold, owners = otsu(flat.grey[top:bottom]), np.zeros(flat.grey.shape, np.uint16)
    owners[top:bottom] = flat.grey[top:bottom] < threshold
    records, _ = flat.lift(pyramid.grey, owners, 1, threshold)
    records.chars["code"], records.chars["confidence"] = ord(hit.text), hit.share
    return records


def _confirmed(hits: list[Hit], pyramid: Pyramid, toolkit: Toolkit) -> Records:
    """What the classifier reads at one place, if that is one of the characters that were voted there."""
    networks = toolkit.networks
    reading = read_track(networks, pyramid, hits[0].track(), align=False)
    voted = {ord(hit.text.lower()[0]) for hit in hits}
    letters = reading.letters
    if not any(ord(chr(networks.codes[k]).lower()[0]) in voted for k in letters["label"][letters["sight"] > 0.3].tolist()):
        return Records.joined()
    # The text round it settles its size, and so its case.
    records = Records(*cut_characters(networks, [read_track(networks, pyramid, reading.track, 20)]))
    matches = [
        char["confidence"] > K("SSURE", SURE) - 0.3 * (hits[0].share > T2) and any(ord(hit.text) == char["code"] and _overlap(hit.box, box)[0] > 0.45 for hit in hits)
        for char, box in zip(records.chars, records.boxes, strict=True)
    ]
    return records.kept(np.array(matches, bool))


def _places(hits: list[Hit]) -> list[list[Hit]]:
    """Hits of about one size, place and polarity, best first."""
    places: dict[tuple[float, ...], list[Hit]] = defaultdict(list)
    for hit in hits:
        size = round(2 * np.log2(hit.cap))
        cell = 0.4 * 2 ** (size / 2)
        places[size, hit.x // cell, hit.middle // cell, hit.light].append(hit)
    return list(places.values())


def _distinct(records: Records, rivals: bool) -> Records:
    """The best of the characters that share their ink. Without `rivals`, only those with the same label compete."""
    boxes, codes = records.chars["box"].astype(float), records.chars["code"]
    areas, alive = (boxes[:, 2:] - boxes[:, :2]).prod(1), np.ones(len(records), bool)
    for k in np.argsort(-records.chars["confidence"] * areas ** (0.3 * rivals), kind="stable").tolist():
        if alive[k]:
            common = (np.minimum(boxes[:, 2:], boxes[k, 2:]) - np.maximum(boxes[:, :2], boxes[k, :2])).clip(0).prod(1)
            alive &= (common < 0.6 * np.minimum(areas, areas[k])) | ((codes != codes[k]) & (not rivals))
            alive[k] = True
    return records.kept(alive)


def spot(pixels: Pixels, search: Search, toolkit: Toolkit) -> Records:
    pyramid, known = Pyramid(pixels), judged(search, toolkit)
    hits = sorted(find_hits(pyramid.grey, search, known), reverse=True)
    confirmed = [_confirmed(place, pyramid, toolkit) for place in _places([hit for hit in hits if hit.text in known])]
    others = [hit for hit in hits if hit.text not in known]
    voted = [_unconfirmed(hit, pyramid) for place in _places(others) for hit in {h.text: h for h in place[::-1]}.values()]
    records = Records.joined([_distinct(Records.joined(confirmed), True), _distinct(Records.joined(voted), False)])
    records.chars["opens"] = OPENS_RUN
    return records
