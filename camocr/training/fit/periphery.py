"""Fits the periphery SVM on the pieces that the typographic method's own stages cut from simulated lines."""

from __future__ import annotations

import unicodedata
import warnings
from typing import Any

import numpy as np
from numpy.typing import NDArray
from sklearn.cluster import KMeans
from sklearn.exceptions import ConvergenceWarning
from sklearn.kernel_approximation import Nystroem
from sklearn.linear_model import Ridge
from sklearn.svm import LinearSVC
from tqdm import tqdm, trange

from camocr._ext.lines.shapes import LEFT, RIGHT
from camocr.alphabet import PRINTABLE
from camocr.methods.typographic.ligatures import WIDEST, possible_pieces, slice_glyphs
from camocr.methods.typographic.mending import CRACK, MOST_PIECES
from camocr.methods.typographic.periphery import LIGATURE_CAP_ROWS, periphery_inputs
from camocr.models.store import Arrays
from camocr.training.fit.fitting import joined
from camocr.training.fit.pieces import DIFFERENT, SAME, centres_within, levelled_lines, true_pieces
from camocr.training.fit.windows import Samples
from camocr.training.simulate.corpus import Corpus

JUNK = len(PRINTABLE)
GAMMA, PENALTY = 0.3, 8.0
SLICED_SHARE = 0.15  # of single characters, as if the filter had stopped them
MOST_OF_A_CLASS = 3000
RIVALS = 3500  # of the other pieces join a class's machine in each round: those that look most like it
ROUNDS = 2


def _class_of(char: str) -> int:
    """An accented letter counts as its base. Any other character is -1, and is left out."""
    return PRINTABLE.find(unicodedata.normalize("NFD", char)[0])


def gather_pieces(corpus: Corpus, lines: int) -> Samples:
    rng, parts = np.random.default_rng([corpus.seed, 6]), []
    for photo, level, ink in tqdm(levelled_lines(corpus, rng, lines), "pieces", lines):
        if (classes := np.array(list(map(_class_of, photo.text)))).min() < 0:
            continue
        whole = ink.glyphs.whole()
        chosen = (centres_within(photo, level.flat, whole) > 1) | (rng.random(len(whole)) < SLICED_SHARE)
        atoms = slice_glyphs(ink.glyphs, chosen, ink.grey)
        starts, stops = ink.glyphs.runs(WIDEST, MOST_PIECES)
        gaps = np.cumsum(np.append(0, whole[1:, LEFT] - whole[:-1, RIGHT] >= CRACK * LIGATURE_CAP_ROWS))
        close = gaps[starts] == gaps[stops - 1]  # each glyph, and the runs of them that mending may ask about
        runs, pieces = ink.glyphs.spans(starts[close], stops[close]), atoms.spans(*possible_pieces(atoms))
        for labels, spans in ((ink.glyphs.image, runs), (atoms.image, pieces)):
            nearest, misses = true_pieces(photo, level.flat, spans)
            # The ends of a thin character must lie closer, or any sliver would pass for it.
            slack = np.minimum(np.diff(photo.extents)[nearest, 0] / photo.cap / 0.3, 1) * 0.3 + 0.7
            right, clear = misses < SAME * slack, (misses < SAME * slack) | (misses > DIFFERENT * slack)
            parts.append((periphery_inputs(labels, spans[clear]), np.where(right, classes[nearest], JUNK)[clear]))
    return joined(parts)


def _centres(inputs: NDArray[Any], truth: NDArray[Any], vectors: int, seed: int) -> NDArray[Any]:
    """A quarter stand for junk, and the classes share the rest by the root of their sizes."""
    shares = np.sqrt(np.bincount(truth, minlength=JUNK + 1))
    shares[JUNK] = shares[:JUNK].sum() / 3
    counts = np.minimum(shares * vectors / shares.sum(), np.bincount(truth)).astype(int)
    clusterings = (
        KMeans(count, n_init=1, max_iter=8, random_state=seed).fit(inputs[truth == k][: 60 * count])
        for k, count in enumerate(counts.tolist())
        if count
    )
    return np.vstack([clustering.cluster_centers_ for clustering in clusterings])


def fit_machines(samples: Samples, vectors: int, seed: int) -> Arrays:
    """The support vectors are fixed beforehand, which bounds the cost. Least squares finds each class's rivals."""
    rng = np.random.default_rng([seed, 5])
    ranked = [rng.permutation(np.flatnonzero(samples[1] == k)) for k in range(JUNK + 1)]
    rows = np.concatenate([own[:MOST_OF_A_CLASS] for own in ranked[:JUNK]] + [ranked[JUNK][: 60 * MOST_OF_A_CLASS]])
    inputs, truth = samples[0][rows], samples[1][rows]
    centres = _centres(inputs, truth, vectors, seed)
    basis = Nystroem(gamma=GAMMA, n_components=len(centres), random_state=seed).fit(centres.astype(np.float32))
    mapped = np.vstack([basis.transform(part) for part in np.array_split(inputs, 20)])
    rough = Ridge(1.0).fit(mapped[::4], truth[::4, None] == np.arange(JUNK))
    weights, intercepts = rough.coef_.astype(np.float32), rough.intercept_.astype(np.float32)
    chosen = (truth[:, None] == np.arange(JUNK)) | (rng.random((len(truth), 1)) < 500 / len(truth))
    for _ in trange(ROUNDS, desc="machines"):
        margins = np.where(chosen, -np.inf, mapped @ weights.T)
        for k in range(JUNK):
            chosen[np.argsort(-margins[:, k])[:RIVALS], k] = True
            if not (own := truth[chosen[:, k]] == k).any():
                weights[k], intercepts[k] = 0, -10
                continue
            machine = LinearSVC(C=PENALTY, dual=True, tol=0.3, max_iter=25, random_state=seed)
            with warnings.catch_warnings():  # it is stopped early on purpose
                warnings.simplefilter("ignore", ConvergenceWarning)
                machine.fit(mapped[chosen[:, k]], own)
            weights[k], intercepts[k] = machine.coef_[0], machine.intercept_[0]
    return {
        "vectors": basis.components_.astype(np.float32),
        "coefficients": (weights @ basis.normalization_).T.astype(np.float32, order="C"),
        "constants": np.array([GAMMA, *intercepts], np.float32),
        "alphabet": np.array([ord(char) for char in PRINTABLE], np.uint32),
    }


def fit_periphery(corpus: Corpus, lines: int = 20_000, vectors: int = 2090) -> Arrays:
    return fit_machines(gather_pieces(corpus, lines), vectors, corpus.seed)
