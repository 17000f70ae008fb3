"""Puts together again what was cut too often or printed broken, where the recogniser agrees."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from itertools import chain, pairwise
from typing import Any

import numpy as np
from numpy.typing import NDArray

from camocr._ext.lines.shapes import LEFT, RIGHT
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
MOST_PIECES = 3
LISTED = {
    pair: "".join(char for char in CHECK_TABLE if pair in CHECK_TABLE[char]) for pair in chain(*CHECK_TABLE.values())
}
DOUBTFUL, MARGIN = 0.6, 0.4  # one of the pieces is less likely than the first, and their union this much likelier


def _listed(texts: list[str], seams: NDArray[np.bool_]) -> list[str]:
    """For each pair of neighbours that a cut parted, the characters that the check table says it may be."""
    return [
        LISTED.get(first + second, "") * seam
        for (first, second), seam in zip(pairwise(texts), seams.tolist(), strict=True)
    ]


def mend(
    atoms: Atoms, points: Indices, cap_rows: float, rate: Callable[[NDArray[Any]], Sites], codes: Sequence[int]
) -> tuple[Indices, Sites]:
    """The points that stay, and a SITE for each piece. `rate` gives the recogniser's view of some spans."""
    spans = atoms.between(points)
    sites = rate(spans)
    apart, close = best_chances(sites).tolist(), (spans[1:, LEFT] - spans[:-1, RIGHT] < CRACK * cap_rows).tolist()
    listed = _listed([chr(codes[label]) for label in sites["labels"][:, 0].tolist()], atoms.seams()[points[1:-1]])
    lefts, rights = spans[:, LEFT].tolist(), spans[:, RIGHT].tolist()
    groups = [
        (first, stop)
        for first in range(len(spans) - 1)
        if close[first]
        for stop in range(first + 2, min(first + MOST_PIECES, len(spans)) + 1)
        if (listed[first] or min(apart[first:stop]) < DOUBTFUL)
        and all(close[first : stop - 1])
        and rights[stop - 1] - lefts[first] < WIDEST * cap_rows
    ]
    if not groups:
        return points, sites
    unions = rate(atoms.spans(*points[np.array(groups).T]))
    gains = []
    for (first, stop), label, whole in zip(
        groups, unions["labels"][:, 0].tolist(), best_chances(unions).tolist(), strict=True
    ):
        in_table = stop == first + 2 and chr(codes[label]) in listed[first]
        gains.append(whole - MARGIN - (0 if in_table else sorted(apart[first:stop])[-2]))
    standing, joined = np.ones(len(points), bool), np.zeros(len(spans), bool)
    for k in sorted((k for k, gain in enumerate(gains) if gain > 0), key=lambda k: -gains[k]):
        first, stop = groups[k]
        if not joined[first:stop].any():
            joined[first:stop], standing[first + 1 : stop], sites[first] = True, False, unions[k]
    return points[standing], sites[standing[:-1]]
