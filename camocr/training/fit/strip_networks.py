"""Fits the networks that slide along a strip: the scout, the finder and the two classifiers."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

import numpy as np

from camocr._ext.base.mlp import Mlp
from camocr._ext.lines.outputs import FINDER_OUTPUTS, NON_CHARACTERS, SCOUT_OUTPUTS
from camocr.models.store import Arrays
from camocr.training.fit import windows
from camocr.training.fit.export import mlp_arrays
from camocr.training.fit.fitting import Schedule, fit_streamed, joined
from camocr.training.simulate.corpus import Corpus
from camocr.training.simulate.lines import LinePhoto

Sampler = Callable[[LinePhoto, np.random.Generator], windows.Samples]


def _fit(name: str, corpus: Corpus, schedule: Schedule, outputs: int, sampler: Sampler, first_shard: int = 0) -> Any:
    """Each round takes fresh windows from two shards."""

    def draw(index: int, rng: np.random.Generator) -> windows.Samples:
        photos = corpus.shard(first_shard + 2 * index) + corpus.shard(first_shard + 2 * index + 1)
        return joined([sampler(photo, rng) for photo in photos])

    return fit_streamed(corpus.folder / f"{name}.checkpoint", schedule, np.arange(outputs), draw, corpus.seed)


def fit_scout(corpus: Corpus, schedule: Schedule) -> Arrays:
    # Starting half way lets a second process train it while the first renders the other shards.
    return mlp_arrays(_fit("scout", corpus, schedule, SCOUT_OUTPUTS, windows.scout_samples, corpus.shards // 2))


def fit_finder(corpus: Corpus, schedule: Schedule) -> Arrays:
    return mlp_arrays(_fit("finder", corpus, schedule, FINDER_OUTPUTS, windows.finder_samples))


def fit_classifier(name: str, corpus: Corpus, schedule: Schedule, finder: Mlp, alphabet: str) -> Arrays:
    classes = {char: k for k, char in enumerate(alphabet)}

    def sampler(photo: LinePhoto, rng: np.random.Generator) -> windows.Samples:
        return windows.classifier_samples(photo, rng, finder, classes)

    estimator = _fit(name, corpus, schedule, NON_CHARACTERS + len(alphabet), sampler)
    return {**mlp_arrays(estimator), "alphabet": np.array([ord(char) for char in alphabet], np.uint32)}
