"""Puts together again what was cut too often or printed broken, where the recogniser agrees."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from itertools import pairwise
from typing import Any

import numpy as np
from numpy.typing import NDArray

from camocr.knob import K
from camocr.recognize.labels import Sites, best_chances
from camocr.segment.atoms import Atoms, Indices

# Table 2 of Yu et al.: a character, and the pairs that it is read as when it is cut in two.
CHECK_TABLE = {
    "m": ("rn", "n7", "n1"),
    "n": ("r1", "r7"),
    "w": ("vv",),
    "c": ("c:",),
    "W": ("VV",),
    "H": ("I7", "t1", "t7"),
    "C": ("C:",),
    "B": ("I3",),
    "D": ("I3",),
}
CRACK = 0.12  # of the capitals' height: pieces closer than this may be one broken character
WIDEST = 1.5
LISTED = {pair for pairs in CHECK_TABLE.values() for pair in pairs}
DOUBTFUL, MARGIN = 0.4, 0.45  # one of the pieces is less likely than the first, and their union this much likelier


def mend(
    atoms: Atoms, points: Indices, cap_rows: float, rate: Callable[[NDArray[Any]], Sites], codes: Sequence[int]
) -> tuple[Indices, Sites]:
    """The points that stay, and a SITE for each piece. `rate` gives the recogniser's view of some spans."""
    spans = atoms.between(points)
    sites = rate(spans)
    while True:
        texts, apart = [chr(codes[label]) for label in sites["labels"][:, 0].tolist()], best_chances(sites)
        weaker, seams = np.minimum(apart[:-1], apart[1:]), atoms.seams()[points[1:-1]]
        listed = seams & np.array([first + second in LISTED for first, second in pairwise(texts)], bool)
        close = (spans[1:, 0] - spans[:-1, 2] < K("CRACK", CRACK) * cap_rows) & (spans[1:, 2] - spans[:-1, 0] < WIDEST * cap_rows)
        lefts = np.flatnonzero(close & (listed | (weaker < K("MEND", DOUBTFUL))))
        if not len(lefts):
            return points, sites
        unions = rate(atoms.spans(points[lefts], points[lefts + 2]))
        whole = best_chances(unions)
        gains = whole - weaker[lefts] - MARGIN
        for k in np.flatnonzero(listed[lefts]).tolist():
            if texts[lefts[k]] + texts[lefts[k] + 1] in CHECK_TABLE.get(chr(codes[unions["labels"][k, 0]]), ()):
                gains[k] = whole[k] - MARGIN
        standing, joined = np.ones(len(points), bool), np.zeros(len(spans), bool)
        for k in np.argsort(-gains)[: np.count_nonzero(gains > 0)].tolist():
            if not joined[(left := lefts[k]) : left + 2].any():
                joined[left : left + 2], standing[left + 1], sites[left] = True, False, unions[k]
        if standing.all():
            return points, sites
        points, sites = points[standing], sites[standing[:-1]]
        spans = atoms.between(points)  # a character may be in more than two pieces
