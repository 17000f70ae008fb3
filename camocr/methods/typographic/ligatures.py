"""The ligature filter, and the cutting of what it stops (Yu et al., Section 3.4)."""

from __future__ import annotations

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from camocr._ext.base.mlp import Mlp
from camocr._ext.base.svm import Svm
from camocr._ext.cut.cut_table import choose_points
from camocr._ext.lines.shapes import TOP_AND_BOTTOM
from camocr._ext.typographic.periphery import describe_pieces, vote_templates
from camocr.detect.global_ink import NOISE_FEATURES
from camocr.loading.pixels import Pixels
from camocr.models.library import checked_network
from camocr.models.store import Arrays
from camocr.segment.atoms import Atoms, Indices
from camocr.segment.candidates import propose

LIGATURE_CAP_ROWS, LIGATURE_ROWS = 20, 32  # of the level lines that these models were fitted on
FIRST, SECOND = [0, 1, 2, 3, 4], [0, 5, 6]  # each SVM's share of c1 to c7
NEAR, FAR, SHAPE = 0.07, 0.2, 0.13  # th1, th2 and th3 of Equation 8
FEWEST_MATCHES, MOST_MISMATCHES = 28, 0
WIDEST, BAND = 1.6 * LIGATURE_CAP_ROWS, 12
SUREST = 2.5  # margin; one very sure piece must not pay for a bad one


class Models(NamedTuple):
    noise_filter: Mlp
    first: Svm
    second: Svm
    periphery: Svm
    templates: NDArray[np.float32]

    @staticmethod
    def from_arrays(arrays: Arrays) -> Models:
        parts = ("vectors", "coefficients", "constants")
        svms = [Svm(*(arrays[f"{name}_{part}"] for part in parts)) for name in ("first", "second", "periphery")]
        templates = arrays["templates"].astype(np.float32, "C", "same_kind")
        if [svm.inputs for svm in svms] != [len(FIRST), len(SECOND), 35] or templates.shape[1:] != (33,):
            raise ValueError("an SVM or the templates have the wrong number of features")
        return Models(checked_network(arrays, NOISE_FEATURES, 1, "noise_"), svms[0], svms[1], svms[2], templates)


def intrinsic_inputs(features: NDArray[Any], chosen: list[int]) -> NDArray[np.float32]:
    """The ratio enters as its logarithm, so that thin characters do not swamp the other features."""
    inputs = np.ascontiguousarray(features[:, chosen])
    inputs[:, 0] = np.log(inputs[:, 0])
    return inputs


def periphery_inputs(features: NDArray[Any], spans: NDArray[Any]) -> NDArray[np.float32]:
    """The 33 features, and where the piece lies between the typo lines."""
    places = (spans[:, TOP_AND_BOTTOM] - LIGATURE_ROWS / 2) * (2 / LIGATURE_CAP_ROWS)
    return np.column_stack([features[:, :32], 1.5 * np.log(features[:, 32]), places]).astype(np.float32)


def is_high(boxes: NDArray[Any]) -> NDArray[np.bool_]:
    return (boxes[:, 1] < LIGATURE_ROWS / 2 - 0.36 * LIGATURE_CAP_ROWS) & (
        boxes[:, 3] < LIGATURE_ROWS / 2 + 0.64 * LIGATURE_CAP_ROWS
    )


def find_ligatures(glyphs: Atoms, models: Models) -> NDArray[np.bool_]:
    """True for the glyphs that neither the two SVMs nor the templates take for one character."""
    intrinsic, periphery = describe_pieces(glyphs.image, glyphs.between(np.arange(len(glyphs.boxes) + 1)))
    single = models.first.margins(intrinsic_inputs(intrinsic, FIRST)) > 0
    single &= ~is_high(glyphs.boxes) | (models.second.margins(intrinsic_inputs(intrinsic, SECOND)) > 0)
    matches, mismatches = vote_templates(periphery[~single], models.templates, NEAR, FAR, SHAPE).T
    single[~single] = (matches >= FEWEST_MATCHES) & (mismatches <= MOST_MISMATCHES)
    return ~single


def slice_glyphs(glyphs: Atoms, chosen: NDArray[np.bool_], grey: Pixels) -> Atoms:
    """Slice the chosen glyphs at the candidates of the three profiles."""
    cuts = {}
    for index in np.flatnonzero(chosen).tolist():
        x0, y0, x1, y1 = glyphs.boxes[index].tolist()
        cuts[index] = (
            x0 + propose((glyphs.image[y0:y1, x0:x1] == index + 1).view("u1"), grey[y0:y1, x0:x1], LIGATURE_CAP_ROWS)[2]
        )
    return glyphs.split(cuts) if cuts else glyphs


def possible_pieces(atoms: Atoms) -> tuple[Indices, Indices]:
    """The first atom of each run of one sliced glyph's atoms that might be a character, and the one after its last."""
    starts, stops = atoms.runs(WIDEST, BAND)
    sliced = np.bincount(atoms.glyphs)[atoms.glyphs] > 1
    inside = sliced[starts] & (atoms.glyphs[starts] == atoms.glyphs[stops - 1])
    return starts[inside], stops[inside]


def cut_ligatures(atoms: Atoms, periphery: Svm) -> Indices:
    """The points between atoms that give each glyph's pieces the highest mean confidence, both ends included."""
    starts, stops = possible_pieces(atoms)
    spans = atoms.spans(starts, stops)
    margins = periphery.margins(periphery_inputs(describe_pieces(atoms.image, spans)[1], spans))
    table = np.full((len(atoms.boxes) + 1, BAND), -np.inf, np.float32)
    table[starts, stops - starts - 1] = np.minimum(margins, SUREST)
    whole = np.flatnonzero(~atoms.seams())
    sliced = np.flatnonzero(np.diff(whole) > 1)
    inner = [whole[k] + choose_points(table[whole[k] : whole[k + 1] + 1])[1:-1] for k in sliced.tolist()]
    return np.sort(np.concatenate([whole, *inner]))
