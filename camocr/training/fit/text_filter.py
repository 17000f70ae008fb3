"""Fits the network that tells components of text from clutter."""

from __future__ import annotations

from typing import Any

import numpy as np
from numpy.typing import NDArray

from camocr._ext.ink.blobs import describe_blobs
from camocr._ext.ink.pyramid import Pyramid
from camocr.models.store import Arrays
from camocr.training.fit.export import mlp_arrays
from camocr.training.fit.fitting import Schedule, fit_streamed, joined
from camocr.training.fit.windows import Samples
from camocr.training.simulate.corpus import Corpus
from camocr.training.simulate.scenes import Scene, SceneSimulator
from camocr.training.simulate.text import Writer

TEXT, CLUTTER = 0.6, 0.25  # shares of a box that characters fill; components between the two are left out


def text_share(scene: Scene, boxes: NDArray[Any], light: NDArray[np.bool_]) -> NDArray[Any]:
    """How much of each box is spanned by whole characters of its polarity, if they are all from one line."""
    if not scene.chars or not len(boxes):
        return np.zeros(len(boxes))
    truth = np.array([char.box for char in scene.chars], np.float32)
    lines, polarities = np.array([(char.line, char.light) for char in scene.chars]).T
    common = np.minimum(boxes[:, None, 2:], truth[:, 2:]) - np.maximum(boxes[:, None, :2], truth[:, :2])
    inside = common.clip(min=0).prod(2) > 0.6 * (truth[:, 2:] - truth[:, :2]).prod(1)
    inside &= light[:, None] == polarities
    low = np.where(inside[..., None], truth[:, :2], np.inf).min(1)
    high = np.where(inside[..., None], truth[:, 2:], -np.inf).max(1)
    share = (high - low + 2).clip(min=0).prod(1) / (boxes[:, 2:] - boxes[:, :2] + 2).prod(1)
    mixed = np.where(inside, lines, -1).max(1) > np.where(inside, lines, len(scene.lines)).min(1)
    return np.where(mixed, np.minimum(share, 0.4), share)


def _samples(scene: Scene) -> Samples:
    blobs, features = describe_blobs(Pyramid(scene.pixels))
    share = text_share(scene, blobs["box"], blobs["layer"] % 2 == 1)
    clear = (share > TEXT) | (share < CLUTTER)
    return features[clear], share[clear] > TEXT


def fit_text_filter(corpus: Corpus, schedule: Schedule, scenes_a_round: int) -> Arrays:
    def draw(index: int, rng: np.random.Generator) -> Samples:
        simulator = SceneSimulator(
            corpus.fonts.outlines, Writer(corpus.vocabulary, f"{corpus.seed} scene {index}"), rng
        )
        features, labels = joined([_samples(simulator.street(notices=1 + k % 3)) for k in range(scenes_a_round)])
        return np.tile(features, (4, 1)), np.tile(labels, 4)  # rendering costs far more than fitting

    checkpoint = corpus.folder / "text_filter.checkpoint"
    return mlp_arrays(fit_streamed(checkpoint, schedule, np.array([False, True]), draw, corpus.seed))
