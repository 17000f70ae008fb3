"""Fits the typographic method's text/noise network, its filter's two SVMs and its templates."""

from __future__ import annotations

from collections import defaultdict
from typing import Any

import numpy as np
from numpy.typing import NDArray
from sklearn.cluster import KMeans
from sklearn.svm import SVC
from tqdm import tqdm, trange

from camocr._ext.ink.pyramid import Pyramid
from camocr._ext.typographic.periphery import describe_pieces
from camocr.detect.components import label
from camocr.detect.global_ink import global_ink, noise_features, size_filter
from camocr.methods.typographic import ligatures
from camocr.models.store import Arrays
from camocr.training.fit.export import mlp_arrays, svm_arrays
from camocr.training.fit.fitting import Schedule, fit_streamed, joined
from camocr.training.fit.pieces import SAME, centres_within, levelled_lines, true_pieces
from camocr.training.fit.windows import Samples
from camocr.training.simulate.corpus import Corpus
from camocr.training.simulate.scenes import Scene, SceneSimulator
from camocr.training.simulate.text import Writer


def _component_samples(scene: Scene) -> Samples:
    parts = label((found := global_ink(Pyramid(scene.pixels))).ink)
    chosen = np.flatnonzero(size_filter(parts.boxes))
    shares = np.bincount(parts.labels[scene.owners > 0], minlength=len(parts) + 1)[chosen + 1] / parts.areas[chosen]
    clear = (shares > 0.5) | (shares == 0)
    return noise_features(found, parts, chosen[clear]), shares[clear] > 0


def fit_noise_filter(corpus: Corpus, scenes: int) -> Arrays:
    rng = np.random.default_rng([corpus.seed, 1])
    simulator = SceneSimulator(corpus.fonts.outlines, Writer(corpus.vocabulary, f"{corpus.seed} noise"), rng)
    drawn = (
        simulator.street() if k % 2 else simulator.card((700 + 3 * k, 600 + 2 * k), tracking=-0.04, grain=0.1)
        for k in trange(scenes, desc="scenes")
    )
    features, text = joined([_component_samples(scene) for scene in drawn])
    # Losing a character costs more than keeping a speck, so text is shown half as often again as noise.
    chances = np.where(text, 1.5 / text.sum(), 1 / (~text).sum())

    def draw(_: int, rng: np.random.Generator) -> Samples:
        rows = rng.choice(len(text), 30_000, p=chances / chances.sum())
        return features[rows], text[rows]

    checkpoint, schedule = corpus.folder / "noise_filter.checkpoint", Schedule((64,), 40, rate=5e-3, batch=256)
    return mlp_arrays(fit_streamed(checkpoint, schedule, np.array([False, True]), draw, corpus.seed), "noise_")


def _gather(corpus: Corpus, lines: int) -> dict[str, NDArray[Any]]:
    """Features and truth of whole glyphs, from the method's own stages."""
    found: dict[str, list[NDArray[Any]]] = defaultdict(list)
    for photo, level, ink in tqdm(
        levelled_lines(corpus, np.random.default_rng([corpus.seed, 2]), lines), "glyphs", lines
    ):
        spans = ink.glyphs.whole()
        counts = centres_within(photo, level.flat, spans)
        clear = (true_pieces(photo, level.flat, spans)[1] < SAME) | (counts > 1)
        columns = *describe_pieces(ink.glyphs.image, spans), counts < 2, ligatures.is_high(spans)
        for name, values in zip(("intrinsic", "periphery", "single", "high"), columns, strict=True):
            found[name].append(values[clear])
    return {name: np.concatenate(parts) for name, parts in found.items()}


def _fit_svm(name: str, inputs: Any, truth: Any, counts: tuple[int, int], gamma: float, seed: int) -> Arrays:
    """`counts` are the examples drawn of each class, false first."""
    rng = np.random.default_rng([seed, 3])
    rows = np.concatenate([rng.permutation(np.flatnonzero(truth == k))[:count] for k, count in enumerate(counts)])
    return svm_arrays(SVC(C=3, gamma=gamma, cache_size=1000).fit(inputs[rows], truth[rows]), f"{name}_")


def fit_typographic(corpus: Corpus, scenes: int = 120, lines: int = 5000, templates: int = 1000) -> Arrays:
    found, seed = _gather(corpus, lines), corpus.seed
    first, second = (ligatures.intrinsic_inputs(found["intrinsic"], c) for c in (ligatures.FIRST, ligatures.SECOND))
    single, high = found["single"], found["high"]
    shapes = KMeans(templates, n_init=1, max_iter=20, random_state=seed).fit(found["periphery"][single][:25_000])
    return {
        **fit_noise_filter(corpus, scenes),
        **_fit_svm("first", first, single, (2000, 1000), 6, seed),
        **_fit_svm("second", second[high], single[high], (1200, 800), 6, seed),
        "templates": shapes.cluster_centers_.astype(np.float32),
    }
