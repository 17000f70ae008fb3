"""Fits a network that says yes or no on what it would see in simulated whole photographs."""

from __future__ import annotations

from collections.abc import Callable, Iterable

import numpy as np

from camocr.models.store import Arrays
from camocr.training.fit.export import mlp_arrays
from camocr.training.fit.fitting import Schedule, fit_streamed, joined
from camocr.training.fit.windows import Samples
from camocr.training.simulate.corpus import Corpus
from camocr.training.simulate.mixture import mixture_of
from camocr.training.simulate.whole_photo import WholePhoto

ROWS_A_ROUND = 400_000

Sampler = Callable[[WholePhoto, np.random.Generator], Iterable[Samples]]


def samples_in_mixture(corpus: Corpus, samples_of: Sampler) -> Samples:
    def of_shard(shard: int) -> Samples:
        rng = np.random.default_rng([corpus.seed, shard])
        return joined([one for photo in mixture_of(corpus, shard) for one in samples_of(photo, rng)])

    return joined(list(map(of_shard, range(corpus.shards))))


def fit_on_mixture(name: str, corpus: Corpus, schedule: Schedule, samples_of: Sampler) -> Arrays:
    def draw(index: int, rng: np.random.Generator) -> Samples:
        rows = rng.permutation(len(labels))[:ROWS_A_ROUND]
        return features[rows], labels[rows]

    features, labels = samples_in_mixture(corpus, samples_of)
    checkpoint = corpus.folder / f"{name}.checkpoint"
    return mlp_arrays(fit_streamed(checkpoint, schedule, np.array([False, True]), draw, corpus.seed))
