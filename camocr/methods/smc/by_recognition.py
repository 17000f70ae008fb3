"""Cuts a line at each of six log-Gabor bandwidths, fuses broken pieces, and keeps what reads best."""

from __future__ import annotations

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from camocr._ext.lines.shapes import BOTTOM, TOP
from camocr.loading.pixels import Pixels
from camocr.methods.smc.probe_network import ProbeNetwork
from camocr.segment.atoms import Atoms, Indices
from camocr.segment.candidates import best_cuts
from camocr.segment.log_gabor import phase_cuts

SMC_CAP_ROWS, SMC_ROWS = 20, 32
WIDEST, BAND = 1.7 * SMC_CAP_ROWS, 14
# What a piece pays, against a confidence of at most 1.
FUSING, GAP = 0.05, 2.0  # for each glyph that it joins, and for each capital height of gap
CUTTING, SLIVER = 0.15, 0.6  # for each end that cuts a glyph, and more if it is also low


class Segmentation(NamedTuple):
    atoms: Atoms
    offered: NDArray[np.bool_]  # for each bandwidth, the points between atoms that it may cut at
    scores: list[float]
    points: Indices  # those that the best bandwidth chose
    chances: NDArray[Any]  # of each piece between them


def slice_by_phase(glyphs: Atoms, grey: Pixels) -> tuple[Atoms, NDArray[np.bool_]]:
    """The glyphs sliced wherever any bandwidth parts them, and the points that each bandwidth offers."""
    cuts = phase_cuts(grey, glyphs.image > 0)
    marked = np.flatnonzero(cuts.any(0))
    lefts, rights = np.searchsorted(marked, glyphs.boxes[:, 0] + 2), np.searchsorted(marked, glyphs.boxes[:, 2] - 2)
    atoms = glyphs.split({k: marked[lefts[k] : rights[k]] for k in np.flatnonzero(rights > lefts).tolist()})
    return atoms, ~atoms.seams() | cuts[:, np.append(atoms.boxes[:, 0], 0)]


def _piece_values(atoms: Atoms, starts: Indices, stops: Indices, spans: Any, chances: NDArray[Any]) -> NDArray[Any]:
    seams = atoms.seams()
    gaps = np.concatenate([[0], atoms.boxes[1:, 0] - atoms.boxes[:-1, 2], [0]]).clip(0) / SMC_CAP_ROWS
    fusing = np.cumsum(np.where(seams, 0, FUSING + GAP * gaps))
    cut_ends = seams[starts] * 1.0 + seams[stops]
    slivers = (spans[:, BOTTOM] - spans[:, TOP] < SMC_CAP_ROWS / 2) & (cut_ends > 0)
    confidence = np.sqrt((chances[:, :-1].max(1) + 1.02 - chances[:, -1]) / 2)
    return confidence - CUTTING * cut_ends - SLIVER * slivers - (fusing[stops - 1] - fusing[starts])


def segment_by_recognition(glyphs: Atoms, grey: Pixels, reader: ProbeNetwork) -> Segmentation:
    atoms, offered = slice_by_phase(glyphs, grey)
    starts, stops = atoms.runs(WIDEST, BAND)
    spans, cells = atoms.spans(starts, stops), (starts, stops - starts - 1)
    chances = reader.chances(atoms.image, spans)
    values = _piece_values(atoms, starts, stops, spans, chances)
    table = np.full((len(atoms.boxes) + 1, BAND), -np.inf, np.float32)
    tried: dict[bytes, tuple[float, Indices]] = {}
    for allowed in offered:
        if allowed.tobytes() not in tried:
            table[cells] = values - ~allowed[stops]  # a wide glyph that this bandwidth cannot part must be crossed
            points = best_cuts(table).astype(np.intp)
            tried[allowed.tobytes()] = float(table[points[:-1], np.diff(points) - 1].mean()), points
    _, points = max(tried.values(), key=lambda pair: pair[0])
    rows = np.zeros(table.shape, int)
    rows[cells] = np.arange(len(starts))
    scores = [tried[allowed.tobytes()][0] for allowed in offered]
    return Segmentation(atoms, offered, scores, points, chances[rows[points[:-1], np.diff(points) - 1]])
