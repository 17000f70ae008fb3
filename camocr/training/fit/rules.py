"""Fits the network that says what of the text lies under a rule."""

from __future__ import annotations

from functools import partial

import numpy as np

from camocr._ext.ink.pyramid import Pyramid
from camocr._ext.rules.clearing import OUTPUTS, rule_samples
from camocr.models.store import Arrays
from camocr.training.fit.export import mlp_arrays
from camocr.training.fit.fitting import Schedule, fit_streamed, joined
from camocr.training.fit.windows import Samples
from camocr.training.simulate.corpus import Corpus
from camocr.training.simulate.ruled import ruled_pair

SHARDS_A_ROUND = 4


def _shard(corpus: Corpus, number: int) -> Samples:
    rng, writer = (
        np.random.default_rng([corpus.seed, number]),
        corpus.writer(corpus.vocabulary, f"{corpus.seed} {number}"),
    )
    pairs = (ruled_pair(corpus.fonts, writer, rng) for _ in range(corpus.lines_a_shard))
    return joined([rule_samples(Pyramid(pair.ruled), Pyramid(pair.text_alone)) for pair in pairs])


def fit_rules(corpus: Corpus, schedule: Schedule) -> Arrays:
    """A darkness is the chance of a true answer."""

    def draw(index: int, rng: np.random.Generator) -> Samples:
        numbers = corpus.first_shard + (index * SHARDS_A_ROUND + np.arange(SHARDS_A_ROUND)) % corpus.shards
        features, darkness = joined(
            [corpus.kept(f"rules-{k:04}", partial(_shard, corpus, k)) for k in numbers.tolist()]
        )
        return features, darkness > rng.random(darkness.shape, np.float32)

    return mlp_arrays(fit_streamed(corpus.folder / "rules.checkpoint", schedule, np.arange(OUTPUTS), draw, corpus.seed))
