"""Asks the default method's classifiers about hits: a glance at each place, and then a reading of its line."""

from __future__ import annotations

import math
from collections import defaultdict
from itertools import product
from typing import Any, NamedTuple

import numpy as np

from camocr._ext.cut.cutting import cut_characters
from camocr._ext.ink.pyramid import Pyramid
from camocr._ext.lines.shapes import Track
from camocr._ext.read.labels_at import rate_middles
from camocr._ext.read.recognition import Networks
from camocr._ext.read.tracking import read_track
from camocr.detect.components import label
from camocr.methods.spotting.hits import Hits, best_at_each_place, groups_of, knots_of, middle_xs, track_of
from camocr.recognize.thresholds import T2
from camocr.records import Records
from camocr.result import Char

GLANCE_SURE, PLAUSIBLE = 0.6, 0.15  # probabilities: at which the quick classifier's glance stands, and that a hit needs
SURE = 0.45  # the probability that confirms a hit with T2 of the votes; one with fewer needs more
CLEAR = 0.9  # confidence from which a line's own character stands against a hit
LOWEST, HIGHEST = 0.7, 1.6  # its height over the hit's
ALONE = 0.4  # of its standing is left to a character that no line vouches for
SAME_BOX = 0.55
WHOLE, DOTTED = 0.85, 0.7  # of a letter's ink is in one piece, and of an i's or a j's
SEVERED = 0.65  # and of one that its line vouches for, which the cuts between touching letters may sever
UPRIGHT = 30  # log odds, so that nothing is read upside down
LOOK_ALIKES = ("cC", "oO0", "pP", "sS", "uU", "vV", "wW", "xX", "zZ", "lI")

Box = tuple[float, ...]


def kin(text: str) -> str:
    """The characters that a lone one cannot be told from."""
    return next((group for group in LOOK_ALIKES if text in group), text)


def _overlap(first: Box, second: Box) -> float:
    """The common area over the larger box's, after padding both for the sake of thin characters."""
    pad = 0.1 * (first[3] - first[1])
    sides = [max(min(first[k + 2], second[k + 2]) - max(first[k], second[k]) + pad, 0) for k in (0, 1)]
    return sides[0] * sides[1] / max((box[2] - box[0] + pad) * (box[3] - box[1] + pad) for box in (first, second))


class Read(NamedTuple):
    """One character of a line that was read."""

    line: Records
    place: int
    company: int  # the line's letters and digits
    telling: int  # and those of them that have no look-alike


class Lines:
    """The lines that were read for earlier hits, so that the many hits on one share its reading."""

    def __init__(self, networks: Networks, pyramid: Pyramid) -> None:
        self.networks, self.pyramid = networks, pyramid
        self.cells: dict[tuple[int, ...], list[Read]] = defaultdict(list)

    def read(self, track: Track, follow: bool) -> list[Read]:
        reading = read_track(self.networks, self.pyramid, track, UPRIGHT, follow)
        line = Records(*cut_characters(self.networks, [reading]))
        letters = [text for text in line.texts if text.isalpha() or text.isdecimal()]
        telling = sum(kin(text) == text for text in letters)
        chars = [Read(line, place, len(letters), telling) for place in range(len(line))]
        if follow:
            for char, (x0, y0, x1, y1) in zip(chars, line.boxes, strict=True):
                size = (y1 - y0).bit_length()
                self.cells[track.inverted, size, (x0 + x1) >> size + 1, (y0 + y1) >> size + 1].append(char)
        return chars

    def near(self, box: Box, light: bool) -> list[Read]:
        own, chars = math.ceil(box[3] - box[1]).bit_length(), []
        for size in range(max(own - 1, 0), own + 2):
            xs, ys = (range(int(box[k]) >> size, (int(box[k + 2]) >> size) + 1) for k in (0, 1))
            chars += [char for x, y in product(xs, ys) for char in self.cells.get((light, size, x, y), ())]
        return chars


def _on(box: Box, chars: list[Read]) -> Read | None:
    """The surest of the characters that have about this box."""
    there = (char for char in chars if _overlap(box, char.line.boxes[char.place]) >= SAME_BOX)
    return max(there, key=lambda char: char.line.chars["confidence"][char.place], default=None)


def _as_read(text: str, share: float, read: Read | None) -> Records | None:
    """The character that was read, with the hit's label, if the classifier allows that."""
    if read is None:
        return None
    char = Char(read.line, read.place)
    # Neighbours without look-alikes settle a character's size, and so its case.
    vouched = read.telling > 2 and char.confidence > CLEAR
    texts = text if vouched else kin(text)
    chance = sum(chance for own, chance in [(char.text, char.confidence), *char.alternatives] if own in texts)
    if chance <= SURE + (T2 - share):
        return None
    whole = SEVERED if vouched else DOTTED if text in "ij" else WHOLE
    if text.isalnum() and (areas := label(char.mask).areas).max() < whole * areas.sum():
        return None  # several small characters that line up as a large one
    records = read.line.part(read.place, read.place + 1)
    if char.text != text:
        records.chars["other_codes"], records.chars["other_chances"] = (ord(char.text), 0, 0), (char.confidence, 0, 0)
    records.chars["code"], records.chars["confidence"] = ord(text), min(chance, 1)
    records.chars["probability"] = min(chance, 1) * (1 if read.telling > 2 else ALONE)  # which decides among rivals
    return records


def _judged(hit: Any, lines: Lines) -> Records | None:
    text, share, box = chr(hit["code"]), float(hit["share"]), tuple(hit["box"].tolist())
    near = lines.near(box, bool(hit["light"]))
    if (read := _on(box, near)) is None and not any(char.company > 2 and _is_clear(char, box) for char in near):
        read = _on(box, near := lines.read(track_of(hit), True))
    in_a_line = [char for char in near if char.company > 2]
    # In a line, a hit's box often takes in parts of its neighbours.
    found = _as_read(text, share, read or next((char for char in in_a_line if _is_clear(char, box)), None))
    if found is not None and (in_a_line or found.chars["confidence"][0] > CLEAR):
        return found
    if in_a_line and (kin(text) != text or any(_is_clear(char, box) for char in in_a_line)):
        return None
    # A lone character gives the scout little to go by, so the hit's own frame may be the better one.
    rivals = filter(None, (found, _as_read(text, share, _on(box, lines.read(track_of(hit), False)))))
    return max(rivals, key=lambda own: own.chars["confidence"][0], default=None)


def _is_clear(char: Read, box: Box) -> bool:
    """Whether a sure character of about the hit's height takes up the hit's middle."""
    x0, y0, x1, y1 = char.line.boxes[char.place]
    inside = x0 <= (box[0] + box[2]) / 2 <= x1 and y0 <= (box[1] + box[3]) / 2 <= y1
    alike = LOWEST < (y1 - y0) / (box[3] - box[1]) < HIGHEST
    return inside and alike and char.line.chars["confidence"][char.place] > CLEAR


def _plausible(hits: Hits, networks: Networks, pyramid: Pyramid) -> Hits:
    caps = hits["cap"]
    firsts, places = groups_of(caps, middle_xs(hits) // (caps / 6), hits["middle"] // (caps / 4), hits["light"])
    sites = rate_middles(networks, pyramid, knots_of(hits[firsts]), hits["light"][firsts].view(np.uint8), GLANCE_SURE)
    families = np.array([ord(kin(chr(code))[0]) for code in networks.codes])
    seen = families[sites["labels"]] * (sites["chances"] > PLAUSIBLE)
    codes, which = np.unique(hits["code"], return_inverse=True)
    wanted = np.array([ord(kin(chr(code))[0]) for code in codes.tolist()], int)[which]
    return hits[(seen[places] == wanted[:, None]).any(1)]


def confirmed(hits: Hits, lines: Lines) -> list[Records]:
    found = (_judged(hit, lines) for hit in best_at_each_place(_plausible(hits, lines.networks, lines.pyramid)))
    return [records for records in found if records is not None]
