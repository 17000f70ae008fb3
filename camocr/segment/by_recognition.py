"""Cuts a line at each of six log-Gabor bandwidths, fuses broken pieces, and keeps what reads best."""

from __future__ import annotations

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from camocr.knob import K
from camocr.pixels import Pixels
from camocr.recognize.probe_network import ProbeNetwork
from camocr.segment.atoms import Atoms, Indices
from camocr.segment.candidates import best_cuts, spans_between
from camocr.segment.log_gabor import phase_cuts

CAP_ROWS, ROWS = 20, 32
WIDEST, BAND = 1.7 * CAP_ROWS, 14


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


def possible_pieces(atoms: Atoms) -> tuple[Indices, Indices]:
    starts, lengths = spans_between(np.append(atoms.boxes[:, 0], atoms.boxes[-1:, 2]), WIDEST, BAND)
    return starts, starts + 1 + lengths


def segment_by_recognition(glyphs: Atoms, grey: Pixels, reader: ProbeNetwork) -> Segmentation:
    atoms, offered = slice_by_phase(glyphs, grey)
    starts, stops = possible_pieces(atoms)
    spans = atoms.spans(starts, stops)
    chances = reader.chances(atoms.image, spans)
    seams = atoms.seams()
    gaps = np.concatenate([[0], atoms.boxes[1:, 0] - atoms.boxes[:-1, 2], [0]]).clip(0) / CAP_ROWS
    bridged = np.cumsum(np.where(seams, 0, K("FUSE", 0.05) + K("FGAP", 2) * gaps))
    values = (K("BEST", 0.5) * chances[:, :-1].max(1) + (1 - K("BEST", 0.5)) * (1 - chances[:, -1]) + 0.01) ** K(
        "POW", 0.5
    )
    values -= K("SEAM", 0.1) * (seams[starts] * 1.0 + seams[stops]) + bridged[stops - 1] - bridged[starts]
    values -= K("LOW", 0.3) * (spans[:, 3] - spans[:, 1] < 0.5 * CAP_ROWS) * (seams[starts] | seams[stops])
    table, rows = np.full((len(seams), BAND), -np.inf, np.float32), np.zeros((len(seams), BAND), int)
    rows[starts, stops - starts - 1] = np.arange(len(starts))
    tried: dict[bytes, tuple[float, Indices]] = {}
    for allowed in offered:
        if allowed.tobytes() not in tried:
            # A wide glyph that this bandwidth cannot part must still be crossed, at a price.
            table[starts, stops - starts - 1] = values - ~allowed[stops]
            points = best_cuts(table).astype(np.intp)
            tried[allowed.tobytes()] = (
                float(table[points[:-1], points[1:] - points[:-1] - 1].sum()) / (len(points) - 1),
                points,
            )
    scores, points = (
        [tried[allowed.tobytes()][0] for allowed in offered],
        max(tried.values(), key=lambda pair: pair[0])[1],
    )
    return Segmentation(atoms, offered, scores, points, chances[rows[points[:-1], np.diff(points) - 1]])
