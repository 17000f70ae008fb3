"""Fits the judge and the planner of retries, on lines of simulated photographs that are read again in every way."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from camocr._ext.base.mlp import Mlp
from camocr._ext.glyphs.stretches import read_stretches
from camocr._ext.glyphs.words import rate_words
from camocr._ext.read.recognition import Networks, Reading, relabel_foreign
from camocr._ext.read.retries import FIRST_ON_INK, RETRIES, retried
from camocr._ext.read.retry_features import FEATURES
from camocr._ext.read.sweep import Sweep
from camocr.methods.fused.finding import Ink, find_ink
from camocr.methods.toolkit import Toolkit
from camocr.methods.tuning import Tuning
from camocr.models.store import Arrays, mlp_layers
from camocr.training.fit.export import mlp_arrays
from camocr.training.fit.fitting import Schedule, fit_streamed
from camocr.training.fit.mixed import ROWS_A_ROUND, samples_in_mixture
from camocr.training.fit.truths import exact_letters, right_letters
from camocr.training.fit.windows import Samples
from camocr.training.simulate.corpus import Corpus
from camocr.training.simulate.whole_photo import WholePhoto

# How often a photograph is read in each way. Strips alone are read as with a model that has no glyph network.
WAYS = {"usual": 0.68, "strips": 0.12, "plain": 0.08, "blind": 0.12}
MOST_LINES = 60  # of a photograph, of each origin
LEAST_LETTERS = 4  # that a reading costs, however short it is
# What a letter is worth. A right one is worth up to SURENESS less if it is in doubt.
TWIN, WRONG, SURENESS = 0.4, -0.5, 0.2
DECISIVE = 2  # letters' worth, from which a difference is always learnt from


def _worth(photo: WholePhoto, networks: Networks, reading: Reading) -> float:
    """What is mostly wrong is worth nothing, since it will be dropped."""
    if not len(reading):
        return 0.0
    sure = 1 - SURENESS * (1 - reading.letters["exact"])
    others = np.where(right_letters(photo, networks, reading), TWIN, WRONG)
    return max(float(np.where(exact_letters(photo, networks, reading), sure, others).sum()), 0.0)


def _swept(ink: Ink, networks: Networks, sparing: bool) -> Iterator[Reading]:
    """Before any retry, and with those that the sweep gives up."""
    (height, width), (_, chains, knots) = ink.pyramid.grey.shape, ink.seeds
    sweep = Sweep(networks, None, width, height, sparing)
    sweep.respect(ink.lines)
    for place in range(len(chains)):
        if sweep.features(chains, knots, place) is not None:
            reading = sweep.attempt(ink.pyramid, chains, knots, place).reading(ink.pyramid)
            sweep.read(ink.pyramid, chains[: place + 1], knots, place)
            yield from () if reading is None else (reading,)


def _stretches(ink: Ink, toolkit: Toolkit) -> list[Reading]:
    if toolkit.glyph_networks is not None:
        rate_words(toolkit.networks, toolkit.glyph_networks, ink.lines)
    return read_stretches(toolkit.networks, ink.lines)


def _trials(photo: WholePhoto, toolkit: Toolkit, way: str, rng: np.random.Generator) -> Iterator[Samples]:
    """Each retry's features, with what it gains and costs in letters. A better reading is gone on from."""
    usual = toolkit.blind_networks if way == "blind" else toolkit.networks
    ink = find_ink(photo.pixels, toolkit, by_glyphs=way in ("usual", "plain"))[0]
    for first, readings in ((0, list(_swept(ink, usual, way != "blind"))), (FIRST_ON_INK, _stretches(ink, toolkit))):
        for place in rng.permutation(len(readings))[:MOST_LINES]:
            reading, networks = readings[place], usual
            worth = _worth(photo, networks, reading)
            for kind in range(first, FIRST_ON_INK if way == "blind" else RETRIES):
                if kind == FIRST_ON_INK:
                    relabel_foreign(networks := toolkit.networks_for([reading]), [reading])
                    if not len(reading) or reading.score < toolkit.tuning.hopeless * len(reading):
                        break
                    worth = _worth(photo, networks, reading)
                if trial := retried(networks, reading, kind):
                    features, rival = trial
                    gain = _worth(photo, networks, rival) - worth
                    yield features[None], np.array([[gain, len(rival.sites) + LEAST_LETTERS]], np.float32)
                    if gain > 1 and rival.score > reading.score:
                        reading, worth = rival, worth + gain


def _fit_judge(corpus: Corpus, schedule: Schedule, features: NDArray[np.uint8], gains: NDArray[np.float32]) -> Arrays:
    """A retry is drawn as often as it matters, and one that changes nothing is seldom drawn, and is refused."""
    weights = np.abs(gains.astype(float)).clip(0.01 * DECISIVE, DECISIVE)

    def draw(index: int, rng: np.random.Generator) -> Samples:
        rows = rng.choice(len(gains), min(ROWS_A_ROUND, len(gains)) // 2, p=weights / weights.sum())
        return features[rows], gains[rows] > 0

    checkpoint = corpus.folder / "retries-judge.checkpoint"
    return mlp_arrays(fit_streamed(checkpoint, schedule, np.array([False, True]), draw, corpus.seed), "judge_")


def _fit_planner(corpus: Corpus, schedule: Schedule, features: NDArray[np.uint8], rates: NDArray[np.float32]) -> Arrays:
    """Its two answers are true with the chance of a rate of gain, and of one of loss."""

    def draw(index: int, rng: np.random.Generator) -> Samples:
        rows = rng.permutation(len(rates))[:ROWS_A_ROUND]
        return features[rows, : FEATURES["planner"]], np.c_[rates[rows], -rates[rows]] > rng.random((len(rows), 1))

    checkpoint = corpus.folder / "retries-planner.checkpoint"
    return mlp_arrays(fit_streamed(checkpoint, schedule, np.arange(2), draw, corpus.seed), "planner_")


def fit_retries(corpus: Corpus, toolkit: Toolkit, schedule: Schedule) -> Arrays:
    once = replace(toolkit, tuning=Tuning(retry_price=1))
    plain = replace(once, language_prior=False)

    def samples_of(photo: WholePhoto, rng: np.random.Generator) -> Iterator[Samples]:
        way = rng.choice(list(WAYS), p=list(WAYS.values()))
        return _trials(photo, plain if way == "plain" else once, way, rng)

    features, outcomes = samples_in_mixture(corpus, samples_of)
    gains, costs = outcomes.T
    arrays = _fit_judge(corpus, schedule, features, gains)
    taken = Mlp(mlp_layers(arrays, "judge_")).logits(features)[:, 0] > 0
    return arrays | _fit_planner(corpus, schedule, features, taken * gains / costs)
