"""Fits the two networks that pass over clutter early: the sieve of components, and the chain filter."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import NDArray

from camocr._ext.ink.blobs import describe_blobs, sieve_features
from camocr._ext.ink.pyramid import Pyramid
from camocr._ext.lines.chain_filter import ChainFilter
from camocr.methods.fused.seeds import harvest
from camocr.methods.toolkit import Toolkit
from camocr.models.store import Arrays
from camocr.training.fit.export import mlp_arrays
from camocr.training.fit.fitting import Schedule, fit_on_rows, joined
from camocr.training.fit.windows import Samples
from camocr.training.simulate.corpus import Corpus
from camocr.training.simulate.mixture import mixture_of
from camocr.training.simulate.whole_photo import WholePhoto

CLUTTER_KEPT = 0.3  # of the components, most of which are alike
# In capital heights: a letter or a word, the ground of a plate, and what is too small to start a line from.
SMALLEST_LETTER, THICKEST_WORD, THICKEST_PANEL, SHORTEST_PANEL, FRAGMENT = 0.5, 2, 3, 2, 0.3


def kinds_of(street: WholePhoto, blobs: NDArray[Any]) -> tuple[NDArray[np.bool_], NDArray[np.bool_]]:
    """Which blobs lead to text, and which surely do not. Other ink on a poster is neither."""
    x, y = np.minimum(blobs["centre"].astype(int), np.array(street.caps.shape[::-1]) - 1).T
    cap, sides = np.abs(street.caps[y, x]), blobs["box"][:, 2:] - blobs["box"][:, :2]
    long, thick = sides.max(1), sides.min(1)
    letters = (long > SMALLEST_LETTER * cap) & (thick < THICKEST_WORD * cap)
    panel = (cap < thick) & (thick < THICKEST_PANEL * cap) & (long > SHORTEST_PANEL * cap)
    text = street.lines[y, x] & np.where((street.caps[y, x] < 0) == (blobs["layer"] % 2 == 1), letters, panel)
    return text, (cap == 0) | (long < FRAGMENT * cap)


def _fit(name: str, corpus: Corpus, schedule: Schedule, samples_of: Callable[[WholePhoto], Samples]) -> Arrays:
    streets = (street for shard in range(corpus.shards) for street in mixture_of(corpus, shard))
    samples = joined([samples_of(street) for street in streets])
    return mlp_arrays(fit_on_rows(corpus.folder / f"{name}.checkpoint", schedule, samples, corpus.seed))


def fit_sieve(corpus: Corpus, schedule: Schedule) -> Arrays:
    rng = np.random.default_rng(corpus.seed)

    def samples_of(street: WholePhoto) -> Samples:
        pyramid = Pyramid(street.pixels)
        text, clutter = kinds_of(street, describe_blobs(pyramid)[0])
        kept = text | (clutter & (rng.random(len(text)) < CLUTTER_KEPT))
        return sieve_features(pyramid)[kept], text[kept]

    return _fit("sieve", corpus, schedule, samples_of)


def fit_chain_filter(corpus: Corpus, toolkit: Toolkit, schedule: Schedule) -> Arrays:
    """On the chains of the blobs that the toolkit's sieve and text filter pass."""
    linker = ChainFilter(None, vars(toolkit.tuning))

    def samples_of(street: WholePhoto) -> Samples:
        blobs = harvest(pyramid := Pyramid(street.pixels), toolkit)
        features, chains = linker.features(pyramid, blobs)
        text, clutter = kinds_of(street, blobs)
        led = np.array([2 * text[members].sum() >= len(members) for members in chains], bool)
        kept = led | np.array([clutter[members].all() for members in chains], bool)
        return features[kept], led[kept]

    return _fit("chain_filter", corpus, schedule, samples_of)
