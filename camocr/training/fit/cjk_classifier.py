"""Fits the classifier of Chinese, Japanese and Korean cells.

Twelve thousand outputs would cost ten times the rest of the network, and nearly all of them are plainly wrong for any
one cell. So scikit-learn fits a few hundred classes at a time, among them some look-alikes, while the others' weights
wait in a table. Each class in a lesson has as many samples, so the logits are those of equally common classes.
"""

from __future__ import annotations

import math
import pickle
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from types import SimpleNamespace
from typing import Any

import numpy as np
from numpy.typing import NDArray
from tqdm import trange

from camocr._ext.base.mlp import Mlp
from camocr._ext.cjk.cells import SQUARE_ROWS, cell_features
from camocr._ext.cjk.cutting import proposed_cells
from camocr._ext.cjk.outputs import COARSE_DIMENSIONS, COARSE_LEVEL, DIMENSIONS, SIDEWAYS
from camocr.files import write_atomically
from camocr.models.store import Arrays
from camocr.training.fit.cjk_lines import close_strip, other_lines
from camocr.training.fit.export import layer_arrays, mlp_arrays, network_input
from camocr.training.fit.fitting import Schedule, fit_more, flush_denormals, joined
from camocr.training.fit.windows import Samples
from camocr.training.simulate.cjk_lines import CjkPhoto
from camocr.training.simulate.cjk_text import cjk_alphabet
from camocr.training.simulate.corpus import Corpus
from camocr.training.simulate.lines import LinePhoto

SHARDS_A_ROUND = 8
LESSON, EACH, JUNK_SAMPLES = 768, 6, 512  # classes, the samples of each, and those of no character
SEEDS, RIVALS, NEAREST = 112, 3, 8  # so many of a lesson's classes bring so many of their so many nearest
CUT_SHARE, MISREAD_SHARE = 0.3, 0.025  # of the lines are cut by the cutter; are read the wrong way, so that all is junk
MARGIN = 12  # nats, within which the cutter's cells are taken
RIGHT, WRONG = 3.5, 6.5  # columns by which a cell's end may miss its character's; by which it makes the cell junk
MOST_MISTAKEN = 6  # cells of a line
JUNK_ODDS = 0.1  # of a proposed cell, before it is seen
LEVELS_A_DEVIATION = 9.0  # of the coarse stage's inputs


def _samples(photo: CjkPhoto, rng: np.random.Generator, cutter: Mlp, classes: Mapping[str, int], cut: bool) -> Samples:
    """Junk has the class after the last."""
    (laid, strip), column, junk = close_strip(photo, rng), photo.column, len(classes)
    if rng.random() < MISREAD_SHARE:
        strip, column = [(255 - strip, column), (strip[::-1, ::-1].copy(), column), (strip, not column)][
            rng.integers(3)
        ]
        cells = rng.permutation(proposed_cells(cutter, strip, MARGIN))[: 2 * len(photo.text)]
        return cell_features(strip, cells, column), np.full(len(cells), junk)
    widths = np.diff(laid.extents)
    cells = laid.extents + rng.normal(0, rng.uniform(0.5, 1.6), laid.extents.shape) * np.minimum(widths / 20, 1)
    labels = np.array([classes.get(char, junk) for char in photo.text], int)
    if cut:
        proposed = proposed_cells(cutter, strip, MARGIN)
        misses = np.abs(proposed[:, None] - laid.extents).max(2)
        near, own = np.nonzero(misses < RIGHT)
        cells[own], astray = proposed[near], proposed[misses.min(1, initial=np.inf) > WRONG]
        cells, labels = np.vstack([cells, astray]), np.append(labels, [junk] * len(astray)).astype(int)
    return cell_features(strip, cells.astype(np.float32), column), labels


def _mistaken(photo: LinePhoto, rng: np.random.Generator, cutter: Mlp, junk: int) -> Samples:
    """The cells that might pass for full characters in a line of another kind."""
    strip = close_strip(photo, rng)[1]
    cells = proposed_cells(cutter, strip, MARGIN)
    cells = rng.permutation(cells[np.diff(cells)[:, 0] > SQUARE_ROWS / 2])[:MOST_MISTAKEN]
    return cell_features(strip, cells, rng.random() < 0.3), np.full(len(cells), junk)


def _round(lines: Corpus, others: Corpus, index: int, cutter: Mlp, classes: Mapping[str, int]) -> Samples:
    rng, shards = (
        np.random.default_rng([lines.seed, index]),
        range(index * SHARDS_A_ROUND, (index + 1) * SHARDS_A_ROUND),
    )
    own = (photo for shard in shards for photo in lines.shard(shard) if isinstance(photo, CjkPhoto))
    parts = [_samples(photo, rng, cutter, classes, rng.random() < CUT_SHARE) for photo in own]
    return joined(parts + [_mistaken(photo, rng, cutter, len(classes)) for photo in other_lines(others, index, rng)])


def _lessons(labels: NDArray[Any], table: NDArray[np.float32], rng: np.random.Generator) -> Iterator[Samples]:
    """Each one's classes, the last of which is junk, and its samples' places."""
    order, counts = np.argsort(labels, kind="stable"), np.bincount(labels, minlength=len(table))
    starts, turns, junk = np.cumsum(counts) - counts, np.zeros(len(table), int), len(table) - 1
    seen = np.flatnonzero(counts[:junk])
    ways = table[seen, :-1] - table[seen, :-1].mean(0)
    ways /= np.linalg.norm(ways, axis=1, keepdims=True)
    for _ in range(counts[:junk].sum() // (LESSON * EACH)):
        drawn = np.argsort(rng.exponential(size=len(seen)) / counts[seen])[:LESSON]
        nearest = np.argpartition(-ways[drawn[:SEEDS]] @ ways.T, NEAREST, 1)[:, : NEAREST + 1]
        rivals = rng.permuted(nearest, axis=1)[:, :RIVALS].ravel()
        classes = np.append(seen[list(dict.fromkeys([*rivals, *drawn]))[:LESSON]], junk)
        sizes = np.append([EACH] * LESSON, JUNK_SAMPLES)
        own = np.repeat(classes, sizes)
        within = turns[own] + np.arange(len(own)) - np.repeat(np.cumsum(sizes) - sizes, sizes)
        turns[classes] += sizes
        yield classes, order[starts[own] + within * 7919 % counts[own]]  # a prime takes them from all over the round


@dataclass
class Student:
    """An estimator for one lesson, with a row of weights and then a bias for every class."""

    estimator: Any
    table: NDArray[np.float32]
    squares: NDArray[np.float32]  # Adam's mean squares of their gradients
    rounds: int = 0

    def _learn(self, classes: NDArray[np.intp], samples: Samples, rate: float) -> None:
        """The samples' labels are places in `classes`."""
        estimator, outputs = self.estimator, np.arange(len(classes))
        if not hasattr(estimator, "coefs_"):  # scikit-learn makes its layers in the first call
            fit_more(estimator, samples, outputs)
        optimizer, last = estimator._optimizer, len(estimator.coefs_) - 1
        pairs = (
            (self.table, estimator.coefs_[-1], estimator.intercepts_[-1]),
            (self.squares, optimizer.vs[last], optimizer.vs[-1]),
        )
        for table, weights, biases in pairs:
            weights[:], biases[:] = table[classes, :-1].T, table[classes, -1]
        optimizer.ms[last][:], optimizer.ms[-1][:], optimizer.learning_rate_init = 0, 0, rate
        fit_more(estimator, samples, outputs)
        flush_denormals(estimator)
        for table, weights, biases in pairs:
            table[classes, :-1], table[classes, -1] = weights.T, biases

    def take_round(self, samples: Samples, rate_at: Callable[[float], float], rng: np.random.Generator) -> float:
        """Returns the mean loss."""
        (features, labels), outputs, losses = samples, np.zeros(len(self.table), int), []
        lessons = list(_lessons(labels, self.table, rng))
        for k, (classes, places) in enumerate(lessons):
            places, outputs[classes] = rng.permutation(places), np.arange(len(classes))
            self._learn(classes, (features[places], outputs[labels[places]]), rate_at(self.rounds + k / len(lessons)))
            losses.append(self.estimator.loss_)
        self.rounds += 1
        return float(np.mean(losses))


def exported(student: Student, features: NDArray[np.uint8]) -> Arrays:
    """The network gives a cell's place along the principal axes of the logits, and each class is a prototype there."""
    estimator, hidden = student.estimator, network_input(features)
    for weights, biases in zip(estimator.coefs_[:-1], estimator.intercepts_[:-1], strict=True):
        hidden = np.maximum(hidden @ weights + biases, 0)
    table, mean = student.table - student.table[:-1].mean(0), hidden.mean(0)
    weights, biases, count = table[:, :-1], table[:, -1] + table[:, :-1] @ mean, len(table) - 1
    variances, axes = np.linalg.eigh(np.cov(hidden.T))
    prototypes = np.linalg.svd(weights[:-1] @ axes * np.sqrt(variances.clip(0)), False)[0][:, :DIMENSIONS] * math.sqrt(
        count
    )
    projection = np.column_stack([weights[:-1].T @ prototypes / count, weights[-1]])
    offsets = -mean @ projection
    offsets[-1] += biases[-1] + math.log(JUNK_ODDS * count * EACH / JUNK_SAMPLES)
    layers = SimpleNamespace(
        coefs_=[*estimator.coefs_[:-1], projection], intercepts_=[*estimator.intercepts_[:-1], offsets]
    )
    gains = LEVELS_A_DEVIATION / (hidden @ projection[:, :COARSE_DIMENSIONS]).std(0)
    scales = np.abs(prototypes).max(1) / 127
    return {
        **mlp_arrays(layers),
        **layer_arrays((prototypes[:, :COARSE_DIMENSIONS] / gains).T, biases[:-1], "coarse_", 0, COARSE_LEVEL),
        "coarse_gains": gains.astype(np.float32),
        "prototypes": np.rint(prototypes / scales[:, None]).astype(np.int8),
        "prototype_scales": scales.astype(np.float32),
        "prototype_biases": biases[:-1].astype(np.float32),
    }


def classifier_alphabet() -> str:
    return cjk_alphabet() + SIDEWAYS


def fit_cjk_classifier(lines: Corpus, others: Corpus, cutter: Mlp, schedule: Schedule) -> Arrays:
    alphabet, checkpoint = classifier_alphabet(), lines.folder / "cjk_classifier.checkpoint"
    classes = {char: k for k, char in enumerate(alphabet)}
    if checkpoint.exists():
        student = pickle.loads(checkpoint.read_bytes())
    else:
        table = np.random.default_rng(lines.seed).normal(0, 0.02, (len(alphabet) + 1, schedule.hidden[-1] + 1))
        student = Student(
            schedule.estimator(lines.seed), table.astype(np.float32), np.full(table.shape, 1e-7, np.float32)
        )
    for index in (progress := trange(student.rounds, schedule.rounds, desc=checkpoint.stem, mininterval=5)):
        rng = np.random.default_rng([index, lines.seed])
        loss = student.take_round(_round(lines, others, index, cutter, classes), schedule.rate_at, rng)
        progress.set_postfix(loss=f"{loss:.4f}", refresh=False)
        write_atomically(checkpoint, pickle.dumps(student))
    arrays = exported(student, _round(lines, others, 0, cutter, classes)[0][::8])
    return arrays | {"alphabet": np.array([ord(char) for char in alphabet], np.uint32)}
