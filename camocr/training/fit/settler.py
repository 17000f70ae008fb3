"""Fits the second stage's three networks, each on the real output of all that comes before it.

Its lines are ones that the strip networks never saw, followed by the scout as in a photograph.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import partial
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from camocr._ext.base.mlp import Mlp
from camocr._ext.ink.pyramid import Pyramid
from camocr._ext.lines.shapes import Track, X
from camocr._ext.read.recognition import Reading, relabel_foreign
from camocr._ext.read.settling import FEATURES, Settler, rows_to_fit
from camocr._ext.read.tracking import read_track
from camocr.methods.toolkit import Toolkit
from camocr.models.store import Arrays, mlp_layers
from camocr.training.fit.export import mlp_arrays
from camocr.training.fit.fitting import NO_AND_YES, Schedule, fit_in_memory, joined
from camocr.training.fit.windows import Samples
from camocr.training.simulate.corpus import Corpus
from camocr.training.simulate.lines import LinePhoto

UPRIGHT = 30  # log odds
SAME_PLACE = 4.0  # columns between a site and a true centre
ROWS_A_ROUND = 150_000
Indices = NDArray[np.intp]


class Settled(NamedTuple):
    """A reading beside its truth. Places are in the strip's columns."""

    reading: Reading
    photo: LinePhoto
    centres: NDArray[Any]
    shapes: Indices  # each true character's class, or -1 if it has none
    shape_of: Indices  # each class's shape


def roughly_read(photo: LinePhoto, toolkit: Toolkit, rng: np.random.Generator) -> Reading:
    """From a track that is as rough as a chain of components gives."""
    ends = (photo.extents[0, 0], photo.extents[-1, 1]) if photo.text else (0, photo.pixels.shape[1])
    height, middle = photo.cap * np.exp(rng.normal(-0.1, 0.12)), photo.middle + photo.cap * rng.normal(0.05, 0.05)
    knots = np.array([[x, middle + photo.cap * rng.normal(0, 0.04), 0, height] for x in ends], np.float32)
    return read_track(toolkit.networks, Pyramid(photo.pixels), Track(knots), UPRIGHT)


def shapes_of(photo: LinePhoto, toolkit: Toolkit) -> Indices:
    """Each true character's, or -1 if it has none."""
    shape_of, classes = toolkit.priors.traits["shape"], toolkit.classes
    return np.array([shape_of[classes[char]] if char in classes else -1 for char in photo.text], int)


def _nearest(truth: Settled, columns: NDArray[Any]) -> tuple[Indices, NDArray[Any]]:
    if not len(truth.centres):
        return np.zeros(len(columns), np.intp), np.full(len(columns), np.inf)
    distances = np.abs(columns[:, None] - truth.centres)
    return distances.argmin(1), distances.min(1)


def _option_labels(truth: Settled, sites: Indices, labels: Indices) -> NDArray[np.bool_]:
    """An option is right if it names the nearest true character, and no nearer site has that option too."""
    nearest, distances = _nearest(truth, truth.reading.sites["column"][sites])
    right = (distances < SAME_PLACE) & (np.append(truth.shapes, -1)[nearest] == truth.shape_of[labels])
    candidates = np.flatnonzero(right)[np.argsort(distances[right], kind="stable")]
    right[:] = False
    right[candidates[np.unique(nearest[candidates], return_index=True)[1]]] = True
    return right


def _gap_labels(truth: Settled, lefts: Indices, rights: Indices) -> NDArray[np.bool_]:
    words = np.cumsum(np.append(truth.photo.after_space, 0))[_nearest(truth, truth.reading.sites["column"])[0]]
    return words[lefts] != words[rights]


def _word_labels(truth: Settled, firsts: Indices, stops: Indices) -> NDArray[np.bool_]:
    letters, right = truth.reading.letters, np.zeros(len(firsts), bool)
    bounds = [0, *np.flatnonzero(truth.photo.after_space).tolist(), len(truth.shapes)]
    words = np.cumsum(np.append(truth.photo.after_space, 0))[_nearest(truth, letters["column"])[0]]
    for k, (first, stop) in enumerate(zip(firsts.tolist(), stops.tolist(), strict=True)):
        word = words[(first + stop) // 2]
        right[k] = np.array_equal(
            truth.shape_of[letters["label"][first:stop]], truth.shapes[bounds[word] : bounds[word + 1]]
        )
    return right


Labeller = Callable[[Settled, Indices, Indices], NDArray[np.bool_]]


def _samples(toolkit: Toolkit, settler: Settler, label: Labeller, stage: int, corpus: Corpus, shard: int) -> Samples:
    rng = np.random.default_rng([corpus.seed, stage, corpus.first_shard + shard])
    parts, shape_of = [], toolkit.priors.traits["shape"]
    for photo in corpus.shard(shard):
        reading = roughly_read(photo, toolkit, rng)
        if not len(reading) or reading.score < toolkit.tuning.hopeless * len(reading):
            continue
        networks = toolkit.networks_for([reading])
        relabel_foreign(networks, [reading])
        if not len(reading):
            continue
        features, firsts, seconds = rows_to_fit(networks, settler, reading)
        xs = reading.frames[:, X]
        if len(features) and (np.diff(xs) > 0).all():
            centres = np.interp(photo.extents.mean(1), xs, np.arange(len(xs)) + 0.5, -99, len(xs) + 99)
            truth = Settled(reading, photo, centres, shapes_of(photo, toolkit), shape_of)
            parts.append((features, label(truth, firsts, seconds)))
    return joined(parts)


def fit_settler(corpora: Sequence[Corpus], spaced: Corpus, toolkit: Toolkit, schedules: Sequence[Schedule]) -> Arrays:
    """`schedules` are for the options, the gaps and the words. Only the gaps learn from `spaced`."""
    arrays: Arrays = {}
    fitted: list[Mlp] = []
    for name, label, schedule in zip(FEATURES, (_option_labels, _gap_labels, _word_labels), schedules, strict=True):
        sample = partial(_samples, toolkit, Settler(*fitted), label, len(fitted))
        own = [*corpora, spaced] if label is _gap_labels else corpora
        samples = joined([one for each in own for one in each.in_threads(partial(sample, each), range(each.shards))])
        checkpoint = spaced.folder / f"{name}.checkpoint"
        arrays |= mlp_arrays(
            fit_in_memory(checkpoint, schedule, NO_AND_YES, samples, ROWS_A_ROUND, spaced.seed), f"{name}_"
        )
        fitted.append(Mlp(mlp_layers(arrays, f"{name}_")))
    return arrays
