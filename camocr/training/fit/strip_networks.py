"""Fits the networks that slide along a strip: the scout, the finder and the classifiers."""

from __future__ import annotations

import unicodedata
from collections.abc import Callable, Mapping, Sequence

import numpy as np
from scipy.special import softmax

from camocr._ext.base.mlp import Mlp
from camocr._ext.lines.outputs import FINDER_OUTPUTS, JUNK, NON_CHARACTERS, SCOUT_OUTPUTS
from camocr.models.store import Arrays
from camocr.recognize.networks import stored_alphabet
from camocr.training.fit import windows
from camocr.training.fit.export import Layer, float_layers, mlp_arrays
from camocr.training.fit.fitting import Schedule, fit_streamed, joined
from camocr.training.simulate.corpus import Corpus
from camocr.training.simulate.lines import LinePhoto

Sampler = Callable[[LinePhoto, np.random.Generator], windows.Samples]
Keep = Callable[[windows.Samples, np.random.Generator], windows.Samples]

EASY = 0.97  # the quick classifier's probability of the truth, above which the deep one is seldom asked
EASY_SHARE, RARE_SHARE = 0.14, 0.6  # of such samples, which keep it from forgetting
NEW_CLASS_HANDICAP = 4.0  # nats


def fit_on_lines(
    name: str, corpus: Corpus, schedule: Schedule, outputs: int, sampler: Sampler, keep: Keep | None = None
) -> Arrays:
    """Each round takes fresh windows from two shards."""

    def draw(index: int, rng: np.random.Generator) -> windows.Samples:
        samples = joined([sampler(photo, rng) for photo in corpus.shard(2 * index) + corpus.shard(2 * index + 1)])
        return keep(samples, rng) if keep else samples

    return mlp_arrays(
        fit_streamed(corpus.folder / f"{name}.checkpoint", schedule, np.arange(outputs), draw, corpus.seed)
    )


def fit_scout(corpus: Corpus, schedule: Schedule) -> Arrays:
    return fit_on_lines("scout", corpus, schedule, SCOUT_OUTPUTS, windows.scout_samples)


def fit_finder(corpus: Corpus, schedule: Schedule, name: str = "finder") -> Arrays:
    return fit_on_lines(name, corpus, schedule, FINDER_OUTPUTS, windows.finder_samples)


def mistakes_of(quick: Mlp) -> Keep:
    """Keeps the samples that the quick classifier doubts, gets wrong or calls rare, and some of the others."""

    def keep(samples: windows.Samples, rng: np.random.Generator) -> windows.Samples:
        (features, labels), rare = samples, quick.outputs - 1
        chances = softmax(quick.logits(features), 1)[np.arange(len(labels)), np.minimum(labels, rare)]
        kept = (chances < EASY) | (rng.random(len(labels)) < np.where(labels >= rare, RARE_SHARE, EASY_SHARE))
        return features[kept], labels[kept]

    return keep


def fit_classifier(
    name: str,
    corpus: Corpus,
    schedule: Schedule,
    finder: Mlp,
    alphabet: str,
    classes: Mapping[str, int] | None = None,
    keep: Keep | None = None,
) -> Arrays:
    """`classes` gives each character's place in `alphabet`, where that is not its own; one past its end means rare."""
    known = dict(classes or {char: k for k, char in enumerate(alphabet)})

    def sampler(photo: LinePhoto, rng: np.random.Generator) -> windows.Samples:
        return windows.classifier_samples(photo, rng, finder, known)

    arrays = fit_on_lines(name, corpus, schedule, NON_CHARACTERS + max(known.values()) + 1, sampler, keep)
    return {**arrays, "alphabet": np.array([ord(char) for char in alphabet], np.uint32)}


def widened(arrays: Arrays, hidden: Sequence[int], seed: int) -> list[Layer]:
    """A stored network's layers with more units. Nothing listens to those at first, so it answers as it did."""
    rng, layers, rows = np.random.default_rng(seed), list[Layer](), 0
    for (weights, biases), units in zip(float_layers(arrays), (*hidden, 0), strict=True):
        more = max(units - len(biases), 0)
        fresh = rng.normal(0, weights.std() / 2, (max(rows, len(weights)), more))
        weights = np.hstack([np.pad(weights, ((0, len(fresh) - len(weights)), (0, 0))), fresh])
        layers.append((weights, np.pad(biases, (0, more))))
        rows = units
    return layers


def with_classes(arrays: Arrays, alphabet: str) -> list[Layer]:
    """A stored classifier's layers, for another alphabet. A new class starts as an unlikely copy of a related one."""
    *hidden, (weights, biases) = float_layers(arrays)
    old = stored_alphabet(arrays)
    related = [old.find(char if char in old else unicodedata.normalize("NFKD", char)[0]) for char in alphabet]
    columns = [*range(NON_CHARACTERS), *(NON_CHARACTERS + k if k >= 0 else JUNK for k in related)]
    handicaps = np.array([0] * NON_CHARACTERS + [NEW_CLASS_HANDICAP * (char not in old) for char in alphabet])
    return [*hidden, (weights[:, columns], biases[columns] - handicaps)]
