"""The ligature filter, and the cutting of what it stops (Yu et al., Section 3.4)."""

from __future__ import annotations

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from camocr._ext.base.mlp import Mlp
from camocr._ext.base.svm import Svm
from camocr._ext.cut.cut_table import choose_points
from camocr._ext.lines.shapes import LEFT, RIGHT
from camocr._ext.typographic.periphery import describe_pieces, vote_templates
from camocr.detect.global_ink import NOISE_FEATURES
from camocr.loading.pixels import Pixels
from camocr.methods.typographic.periphery import LIGATURE_CAP_ROWS, LIGATURE_ROWS, PeripherySvm
from camocr.models.library import checked_network
from camocr.models.store import Arrays
from camocr.segment.atoms import Atoms, Indices
from camocr.segment.candidates import propose

FIRST, SECOND = [0, 1, 2, 3, 4], [0, 5, 6]  # each SVM's share of c1 to c7
NEAR, FAR, SHAPE = 0.07, 0.2, 0.13  # th1, th2 and th3 of Equation 8
FEWEST_MATCHES, MOST_MISMATCHES = 28, 0
WIDEST, BAND = 1.6 * LIGATURE_CAP_ROWS, 14
LONGEST_SLICE = 7  # columns
SURE_SINGLE = 0.5  # probability that the periphery SVM must give to what the paper's filter passes,
VERY_SURE = 0.8  # and from which it passes a glyph itself
LEAST_CHANCE = 1e-7  # so that a hopeless piece still has a logarithm
WIDTH_SHARE, USUAL_WIDTH = 0.6, 12  # a wide piece's score counts for more, or one bad piece would beat two poor ones


class Models(NamedTuple):
    noise_filter: Mlp
    first: Svm
    second: Svm
    templates: NDArray[np.float32]

    @staticmethod
    def from_arrays(arrays: Arrays) -> Models:
        parts = ("vectors", "coefficients", "constants")
        svms = [Svm(*(arrays[f"{name}_{part}"] for part in parts)) for name in ("first", "second")]
        templates = arrays["templates"].astype(np.float32, "C", "same_kind")
        if [svm.inputs for svm in svms] != [len(FIRST), len(SECOND)] or templates.shape[1:] != (33,):
            raise ValueError("an SVM or the templates have the wrong number of features")
        return Models(checked_network(arrays, NOISE_FEATURES, 1, "noise_"), svms[0], svms[1], templates)


def intrinsic_inputs(features: NDArray[Any], chosen: list[int]) -> NDArray[np.float32]:
    """The ratio enters as its logarithm, so that thin characters do not swamp the other features."""
    inputs = np.ascontiguousarray(features[:, chosen])
    inputs[:, 0] = np.log(inputs[:, 0])
    return inputs


def is_high(boxes: NDArray[Any]) -> NDArray[np.bool_]:
    return (boxes[:, 1] < LIGATURE_ROWS / 2 - 0.36 * LIGATURE_CAP_ROWS) & (
        boxes[:, 3] < LIGATURE_ROWS / 2 + 0.64 * LIGATURE_CAP_ROWS
    )


def looks_single(glyphs: Atoms, models: Models) -> NDArray[np.bool_]:
    """The paper's filter: true for the glyphs that the two SVMs, or else the templates, take for one character."""
    intrinsic, periphery = describe_pieces(glyphs.image, glyphs.whole())
    single = models.first.margins(intrinsic_inputs(intrinsic, FIRST)) > 0
    single &= ~is_high(glyphs.boxes) | (models.second.margins(intrinsic_inputs(intrinsic, SECOND)) > 0)
    matches, mismatches = vote_templates(periphery[~single], models.templates, NEAR, FAR, SHAPE).T
    single[~single] = (matches >= FEWEST_MATCHES) & (mismatches <= MOST_MISMATCHES)
    return single


def find_ligatures(glyphs: Atoms, models: Models, svm: PeripherySvm) -> NDArray[np.bool_]:
    """A thin letter hardly changes its neighbour's outline, so the filter only sets how sure the SVM must be."""
    needed = np.where(looks_single(glyphs, models), SURE_SINGLE, VERY_SURE)
    return svm.chances(glyphs.image, glyphs.whole()).sum(1) < needed


def _without_long_gaps(columns: Indices, width: int) -> Indices:
    """Letters that meet along a bar or a whole stem leave no valley."""
    ends = np.concatenate([[0], columns, [width]])
    parts = -(-np.diff(ends) // LONGEST_SLICE)
    return np.interp(np.arange(1, parts.sum()), np.append(0, np.cumsum(parts)), ends).round().astype(np.intp)


def slice_glyphs(glyphs: Atoms, chosen: NDArray[np.bool_], grey: Pixels) -> Atoms:
    """Slice the chosen glyphs at the candidates of the three profiles."""
    cuts = {}
    for index in np.flatnonzero(chosen).tolist():
        x0, y0, x1, y1 = glyphs.boxes[index].tolist()
        valleys = propose((glyphs.image[y0:y1, x0:x1] == index + 1).view("u1"), grey[y0:y1, x0:x1], LIGATURE_CAP_ROWS)
        cuts[index] = x0 + _without_long_gaps(valleys[2], x1 - x0)
    return glyphs.split(cuts) if cuts else glyphs


def possible_pieces(atoms: Atoms) -> tuple[Indices, Indices]:
    """The first atom of each run of one sliced glyph's atoms that might be a character, and the one after its last."""
    starts, stops = atoms.runs(WIDEST, BAND)
    sliced = np.bincount(atoms.glyphs)[atoms.glyphs] > 1
    inside = sliced[starts] & (atoms.glyphs[starts] == atoms.glyphs[stops - 1])
    return starts[inside], stops[inside]


def piece_scores(chances: NDArray[Any], widths: NDArray[Any]) -> NDArray[Any]:
    return np.log(chances + LEAST_CHANCE) * (1 - WIDTH_SHARE + WIDTH_SHARE * widths / USUAL_WIDTH)


def cut_ligatures(atoms: Atoms, svm: PeripherySvm, by_sum: bool = True) -> Indices:
    """The points between atoms that make each glyph's pieces likeliest together, both ends included.

    Equation 12 takes the mean, by which one sure piece excuses a hopeless neighbour.
    """
    starts, stops = possible_pieces(atoms)
    spans = atoms.spans(starts, stops)
    table = np.full((len(atoms.boxes) + 1, BAND), -np.inf, np.float32)
    table[starts, stops - starts - 1] = piece_scores(
        svm.chances(atoms.image, spans).sum(1), spans[:, RIGHT] - spans[:, LEFT]
    )
    whole = np.flatnonzero(~atoms.seams())
    sliced = np.flatnonzero(np.diff(whole) > 1).tolist()
    inner = [whole[k] + choose_points(table[whole[k] : whole[k + 1] + 1], by_sum)[1:-1] for k in sliced]
    return np.sort(np.concatenate([whole, *inner]))
