"""Spots characters by feature-point voting over a range of sizes, and confirms them with the classifier."""

from __future__ import annotations

from dataclasses import replace
from typing import Any

import numpy as np

from camocr._ext.base.otsu import otsu
from camocr._ext.ink.pyramid import Pyramid
from camocr._ext.lines.shapes import DOWN
from camocr.layout.flat import flatten_line
from camocr.loading.pixels import Pixels
from camocr.methods.spotting.confirming import Lines, confirmed, kin
from camocr.methods.spotting.hits import Search, best_at_each_place, find_hits, track_of
from camocr.methods.toolkit import Toolkit
from camocr.recognize.traits import LATIN
from camocr.records import OPENS_RUN, Records

LAST_T2 = 0.5  # for characters that are found nowhere with more
INSIDE = 0.6  # of the smaller of two boxes
SAME_SIZE = 0.7  # ratio of areas


def judged(search: Search, toolkit: Toolkit) -> set[str]:
    """The characters that the classifier can confirm."""
    known = set(search.references) & set(toolkit.classes) if search.confirm else set()
    # A lone shape does not say which script it is in, so the shipped classifiers confirm Latin only.
    return {char for char in known if toolkit.priors.traits["script"][toolkit.classes[char]] <= LATIN}


def _unconfirmed(hit: Any, pyramid: Pyramid) -> Records:
    flat = flatten_line(pyramid, track_of(hit), 30, 0.1)
    top, bottom = np.rint(32 + 30 * (hit["box"][1::2] - hit["middle"]) / hit["cap"] + (-3, 3)).clip(0).astype(int)
    threshold, owners = otsu(flat.grey[top:bottom]), np.zeros(flat.grey.shape, np.uint16)
    owners[top:bottom] = flat.grey[top:bottom] < threshold
    records, _ = flat.lift(pyramid.grey, owners, 1, threshold)
    records.chars["code"], records.chars["confidence"] = hit["code"], hit["share"]
    return records


def _distinct(records: Records, exclusive: bool) -> Records:
    """One hit for each label at each place. If `exclusive`, none inside a better one, but for its look-alikes."""
    boxes, codes = records.chars["box"].astype(float), records.chars["code"]
    areas, alive = (boxes[:, 2:] - boxes[:, :2]).prod(1), np.ones(len(records), bool)
    families = np.array([ord(kin(text)[0]) for text in records.texts], int)
    downwards = np.argsort(boxes[:, 1])
    tops, tallest = boxes[downwards, 1], (boxes[:, 3] - boxes[:, 1]).max(initial=0)
    ranks = records.chars["probability"] * np.sqrt(areas) if exclusive else records.chars["confidence"]
    for k in np.argsort(-ranks, kind="stable").tolist():
        if alive[k]:
            near = downwards[slice(*np.searchsorted(tops, (boxes[k, 1] - tallest, boxes[k, 3])))]
            sides = np.minimum(boxes[near, 2:], boxes[k, 2:]) - np.maximum(boxes[near, :2], boxes[k, :2])
            rivals = (families[near] != families[k]) | (areas[near] < SAME_SIZE * areas[k])
            inside = sides.clip(0).prod(1) >= INSIDE * np.minimum(areas[near], areas[k])
            alive[near[inside & (near != k) & ((codes[near] == codes[k]) | exclusive & rivals)]] = False
    return records.kept(alive)


def _confirmed(hits: Any, pyramid: Pyramid, search: Search, known: set[str], toolkit: Toolkit) -> Records:
    found = _distinct(Records.joined(confirmed(hits, lines := Lines(toolkit.networks, pyramid))), True)
    if search.t2 is None and len(found):
        # Another face's 1 or Q can differ much from the reference. It is looked for again at the commonest size.
        missing = {text: search.references[text] for text in sorted(known - set(found.texts))}
        height = search.height or float(np.median(np.hypot(*found.chars["frame"][:, DOWN].T)))
        again = replace(search, references=missing, height=height, t2=LAST_T2)
        found = _distinct(Records.joined([found, *confirmed(find_hits(pyramid, again, known), lines)]), True)
    return found


def spot(pixels: Pixels, search: Search, toolkit: Toolkit) -> Records:
    pyramid, known = Pyramid(pixels), judged(search, toolkit)
    hits = find_hits(pyramid, search, known)
    is_known = np.isin(hits["code"], list(map(ord, known)))
    sure = _confirmed(hits[is_known], pyramid, search, known, toolkit) if known else Records.joined()
    voted = [_unconfirmed(hit, pyramid) for hit in best_at_each_place(hits[~is_known])]
    records = Records.joined([sure, _distinct(Records.joined(voted), False)])
    records.chars["opens"] = OPENS_RUN
    return records
