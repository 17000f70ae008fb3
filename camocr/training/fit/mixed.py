"""Fits a network that says yes or no on what it would see in simulated whole photographs."""

from __future__ import annotations

from collections.abc import Callable, Iterable

import numpy as np

from camocr.models.store import Arrays
from camocr.training.fit.export import mlp_arrays
from camocr.training.fit.fitting import NO_AND_YES, Schedule, fit_in_memory, joined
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
    samples, checkpoint = samples_in_mixture(corpus, samples_of), corpus.folder / f"{name}.checkpoint"
    return mlp_arrays(fit_in_memory(checkpoint, schedule, NO_AND_YES, samples, ROWS_A_ROUND, corpus.seed))
