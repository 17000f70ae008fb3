"""Puts together again what was cut too often or printed broken, where the recogniser agrees."""

from __future__ import annotations

from collections.abc import Callable, Sequence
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


def mend(
    atoms: Atoms, points: Indices, cap_rows: float, rate: Callable[[NDArray[Any]], Sites], codes: Sequence[int]
) -> tuple[Indices, Sites]:
    """The points that stay, and a SITE for each piece. `rate` gives the recogniser's view of some spans."""
    spans = atoms.between(points)
    gaps, widths = spans[1:, 0] - spans[:-1, 2], spans[1:, 2] - spans[:-1, 0]
    lefts = np.flatnonzero((gaps < K("CRACK", CRACK) * cap_rows) & (widths < WIDEST * cap_rows))
    rated = rate(np.concatenate([spans, atoms.spans(points[lefts], points[lefts + 2])]))
    sites, unions = rated[: len(spans)], rated[len(spans) :]
    texts = [chr(codes[label]) for label in rated["labels"][:, 0].tolist()]
    whole, apart = best_chances(unions), best_chances(sites)
    gains = whole - np.minimum(apart[lefts], apart[lefts + 1]) * K("APART", 1.5) - K("MEND", 0.4)
    seams = atoms.seams()[points[lefts + 1]]
    for k, left in enumerate(lefts.tolist()):
        if seams[k] and whole[k] > 0.5 and texts[left] + texts[left + 1] in CHECK_TABLE.get(texts[len(spans) + k], ()):
            gains[k] = whole[k]
    standing, joined = np.ones(len(points), bool), np.zeros(len(spans), bool)
    for k in np.argsort(-gains)[: np.count_nonzero(gains > 0)].tolist():
        left = lefts[k]
        if not joined[left : left + 2].any():
            joined[left : left + 2], standing[left + 1] = True, False
    if not joined.any():
        return points, sites
    return mend(atoms, points[standing], cap_rows, rate, codes)  # a character may be in more than two pieces
