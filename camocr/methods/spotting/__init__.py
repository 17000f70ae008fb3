"""Spots characters by feature-point voting over a range of sizes, and confirms them with the classifier."""

from __future__ import annotations

import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np
from PIL import Image

from camocr._ext.base.otsu import otsu
from camocr._ext.cut.cutting import cut_characters
from camocr._ext.ink.pyramid import Pyramid
from camocr._ext.lines.shapes import DOWN, Track
from camocr._ext.read.labels_at import Rater
from camocr._ext.read.recognition import Reading
from camocr._ext.read.tracking import read_track
from camocr.detect.components import label
from camocr.layout.flat import flatten_line
from camocr.loading.pixels import Pixels
from camocr.methods.toolkit import Toolkit
from camocr.recognize.references import CAP
from camocr.recognize.thresholds import RADIUS, T1, T2
from camocr.recognize.traits import LATIN
from camocr.recognize.voting import Ballot, Reference, register
from camocr.records import OPENS_RUN, Records
from camocr.result import Char

SMALLEST, SIZE_STEP = 14, 2 ** (1 / 4)  # capital heights that are searched
WORKING = 28  # larger characters are looked for in the image reduced to this capital height
STYLES = ((1.0, 0.0), (1.25, 0.0), (0.8, 0.0), (1.0, 0.2))  # each reference is also stretched and slanted so
LENIENT_T2, LAST_T2 = 0.75, 0.5  # for hits that the classifier will judge, and for characters not found so
SURE = 0.45  # the probability that confirms a hit with T2 of the votes; one with fewer needs more
SAME_BOX = 0.55
WHOLE = 0.75  # of a letter's ink is in one piece
UPRIGHT = 30  # log odds, so that nothing is read upside down
LOOK_ALIKES = ("cC", "oO0", "pP", "sS", "uU", "vV", "wW", "xX", "zZ", "lI")


class Hit(NamedTuple):
    share: float
    text: str
    box: tuple[float, float, float, float]
    middle: float  # y of the middle of the capitals
    cap: float
    light: bool
    slant: float

    @property
    def x(self) -> float:
        return (self.box[0] + self.box[2]) / 2

    def track(self) -> Track:
        knots = [[x, self.middle, -self.slant * self.cap, self.cap] for x in self.box[::2]]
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
        return [
            SMALLEST * SIZE_STEP**k for k in range(int(np.log(max(1.3 * rows / SMALLEST, 1)) / np.log(SIZE_STEP)) + 1)
        ]


def judged(search: Search, toolkit: Toolkit) -> set[str]:
    """The characters that the classifier can confirm."""
    known = set(search.references) & set(toolkit.classes) if search.confirm else set()
    # A lone shape does not say which script it is in, so the shipped classifiers confirm Latin only.
    return {char for char in known if toolkit.priors.traits["script"][toolkit.classes[char]] <= LATIN}


def ballot_at(grey: Pixels, cap: float, search: Search) -> tuple[Ballot, Pixels, float]:
    """The feature points for one size of character, the reduced image that they lie in, and its scale."""
    zoom = min(WORKING / cap, 1)
    size = max(round(grey.shape[1] * zoom), 1), max(round(grey.shape[0] * zoom), 1)
    reduced = np.asarray(Image.fromarray(grey).resize(size, Image.Resampling.HAMMING))
    return Ballot(reduced, search.radius * cap * zoom / CAP, search.t1), reduced, zoom


def find_hits(grey: Pixels, search: Search, known: set[str]) -> Iterator[Hit]:
    registered: dict[tuple[str, float, float, float], Reference] = {}
    for cap in search.sizes(len(grey)):
        ballot, _, zoom = ballot_at(grey, cap, search)
        working = round(cap * zoom, 3)
        for text, image in search.references.items():
            least = search.t2 if search.t2 is not None else LENIENT_T2 if text in known else T2
            for stretch, slant in STYLES:
                if (text, working, stretch, slant) not in registered:
                    registered[text, working, stretch, slant] = register(image, working, stretch, slant, search.t1)
                reference = registered[text, working, stretch, slant]
                width, height = reference.box[2] - reference.box[0], reference.box[3] - reference.box[1]
                for light in (False, True):
                    for x, y, share in ballot.peaks(reference, light, least).tolist():
                        box = x / zoom, y / zoom, (x + width) / zoom, (y + height) / zoom
                        yield Hit(share, text, box, (y + reference.middle) / zoom, cap, light, slant)


def _overlap(first: tuple[float, ...], second: tuple[float, ...]) -> float:
    """The common area over the larger box's, after padding both for the sake of thin characters."""
    pad = 0.1 * (first[3] - first[1])
    sides = [max(min(first[k + 2], second[k + 2]) - max(first[k], second[k]) + pad, 0) for k in (0, 1)]
    return sides[0] * sides[1] / max((box[2] - box[0] + pad) * (box[3] - box[1] + pad) for box in (first, second))


def _unconfirmed(hit: Hit, pyramid: Pyramid) -> Records:
    flat = flatten_line(pyramid, hit.track(), 30, 0.1)
    top, bottom = (
        max(round(32 + 30 * (y - hit.middle) / hit.cap) + pad, 0) for y, pad in zip(hit.box[1::2], (-3, 3), strict=True)
    )
    threshold, owners = otsu(flat.grey[top:bottom]), np.zeros(flat.grey.shape, np.uint16)
    owners[top:bottom] = flat.grey[top:bottom] < threshold
    records, _ = flat.lift(pyramid.grey, owners, 1, threshold)
    records.chars["code"], records.chars["confidence"] = ord(hit.text), hit.share
    return records


def _kin(text: str) -> str:
    """The characters that a lone one cannot be told from."""
    return next((group for group in LOOK_ALIKES if text in group), text)


def _chance(char: Char, texts: str) -> float:
    return sum(chance for text, chance in [(char.text, char.confidence), *char.alternatives] if text in texts)


def _as_read(hit: Hit, reading: Reading, toolkit: Toolkit) -> Records:
    """The character of a reading that lies on the hit, with the hit's label, if the classifier allows that."""
    records = Records(*cut_characters(toolkit.networks, [reading]))
    overlaps = [_overlap(hit.box, box) for box in records.boxes]
    if max(overlaps, default=0) < SAME_BOX:
        return Records.joined()
    char = Char(records, index := int(np.argmax(overlaps)))
    areas = label(char.mask).areas
    if hit.text.isalnum() and areas.max() < WHOLE * areas.sum():  # several small characters that line up as a large one
        return Records.joined()
    # Neighbours without look-alikes settle a character's size, and so its case.
    settled = sum(_kin(text) == text for text in records.texts) > 2 and char.confidence > 0.9
    chance = _chance(char, hit.text if settled else _kin(hit.text))
    records = records.taken(np.array([index] if chance > SURE + (T2 - hit.share) else [], np.intp))
    if char.text != hit.text:
        records.chars["other_codes"], records.chars["other_chances"] = (ord(char.text), 0, 0), (char.confidence, 0, 0)
    records.chars["code"], records.chars["confidence"] = ord(hit.text), min(chance, 1)
    return records


def _confirmed(hits: list[Hit], pyramid: Pyramid, toolkit: Toolkit) -> list[Records]:
    """The hits that the classifier agrees with. One window first rules out most of them."""
    networks, seen, plausible = toolkit.networks, {}, []
    for hit in hits:
        if (place := (hit.cap, hit.x // (hit.cap / 6), hit.middle // (hit.cap / 4), hit.light)) not in seen:
            site = Rater(networks, pyramid, hit.track()).at(np.array([0.5]))[0]
            seen[place] = "".join(_kin(chr(networks.codes[k])) for k in site["labels"][site["chances"] > 0.15].tolist())
        if hit.text in seen[place]:
            plausible.append(hit)
    found = []
    for hit in _best_at_each_place(plausible):
        line = read_track(networks, pyramid, hit.track(), UPRIGHT)
        found.append(_as_read(hit, line, toolkit))
        if not len(found[-1]) and (len(line) < 3 or _kin(hit.text) == hit.text):
            found.append(_as_read(hit, read_track(networks, pyramid, hit.track(), align=False), toolkit))
    return [records for records in found if len(records)]


def _best_at_each_place(hits: list[Hit]) -> list[Hit]:
    """Of hits in falling order, the first with each label, size, place and polarity."""
    best: dict[tuple[object, ...], Hit] = {}
    for hit in hits:
        cell = 0.4 * 2 ** ((size := round(2 * math.log2(hit.cap))) / 2)
        best.setdefault((hit.text, size, hit.x // cell, hit.middle // cell, hit.light), hit)
    return list(best.values())


def _distinct(records: Records, whole_only: bool) -> Records:
    """One hit for each label at each place. With `whole_only`, none that is a part of a larger one."""
    boxes, codes = records.chars["box"].astype(float), records.chars["code"]
    areas, alive = (boxes[:, 2:] - boxes[:, :2]).prod(1), np.ones(len(records), bool)
    for k in np.argsort(-records.chars["confidence"] * areas ** (0.5 * whole_only), kind="stable").tolist():
        if alive[k]:
            common = (np.minimum(boxes[:, 2:], boxes[k, 2:]) - np.maximum(boxes[:, :2], boxes[k, :2])).clip(0).prod(1)
            alive &= (common < 0.6 * np.minimum(areas, areas[k])) | ~(
                (codes == codes[k]) | whole_only & (areas < 0.7 * areas[k])
            )
            alive[k] = True
    return records.kept(alive)


def spot(pixels: Pixels, search: Search, toolkit: Toolkit) -> Records:
    pyramid, known = Pyramid(pixels), judged(search, toolkit)
    hits = sorted(find_hits(pyramid.grey, search, known), reverse=True)
    confirmed = _confirmed([hit for hit in hits if hit.text in known], pyramid, toolkit)
    if search.t2 is None and confirmed:
        # Another face's 1 or Q can differ much from the reference. It is looked for again at the commonest size.
        missing = known - {found.texts[0] for found in confirmed}
        height = search.height or float(np.median([np.hypot(*found.chars["frame"][0, DOWN]) for found in confirmed]))
        again = replace(
            search, references={text: search.references[text] for text in sorted(missing)}, height=height, t2=LAST_T2
        )
        confirmed += _confirmed(sorted(find_hits(pyramid.grey, again, known), reverse=True), pyramid, toolkit)
    voted = [_unconfirmed(hit, pyramid) for hit in _best_at_each_place([hit for hit in hits if hit.text not in known])]
    records = Records.joined([_distinct(Records.joined(confirmed), True), _distinct(Records.joined(voted), False)])
    records.chars["opens"] = OPENS_RUN
    return records
