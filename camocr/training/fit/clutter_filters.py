"""Fits the two networks that pass over clutter early: the sieve of components, and the chain filter."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

import numpy as np
from numpy.typing import NDArray

from camocr._ext.ink.blobs import describe_blobs, sieve_features
from camocr._ext.ink.pyramid import Pyramid
from camocr._ext.lines.chain_filter import ChainFilter
from camocr.methods.fused.seeds import harvest
from camocr.methods.toolkit import Toolkit
from camocr.models.store import Arrays
from camocr.training.fit.fitting import Schedule
from camocr.training.fit.mixed import fit_on_mixture
from camocr.training.fit.windows import Samples
from camocr.training.simulate.corpus import Corpus
from camocr.training.simulate.whole_photo import WholePhoto

CLUTTER_KEPT = 0.3  # of the components, most of which are alike
MOST_LETTERS, MOST_CHAINS = 70, 30  # of one photograph
# In capital heights: a letter or a word, the ground of a plate, and what is too small to start a line from.
SMALLEST_LETTER, THICKEST_WORD, THICKEST_PANEL, SHORTEST_PANEL, FRAGMENT = 0.5, 2, 3, 2, 0.3


def kinds_of(photo: WholePhoto, blobs: NDArray[Any]) -> tuple[NDArray[np.bool_], NDArray[np.bool_]]:
    """Which blobs lead to text, and which surely do not. Other ink on a poster is neither."""
    x, y = np.minimum(blobs["centre"].astype(int), np.array(photo.caps.shape[::-1]) - 1).T
    cap, sides = np.abs(photo.caps[y, x]), blobs["box"][:, 2:] - blobs["box"][:, :2]
    long, thick = sides.max(1), sides.min(1)
    letters = (long > SMALLEST_LETTER * cap) & (thick < THICKEST_WORD * cap)
    panel = (cap < thick) & (thick < THICKEST_PANEL * cap) & (long > SHORTEST_PANEL * cap)
    text = photo.lines[y, x] & np.where((photo.caps[y, x] < 0) == (blobs["layer"] % 2 == 1), letters, panel)
    return text, (cap == 0) | (long < FRAGMENT * cap)


def _few(text: NDArray[np.bool_], most: int, rng: np.random.Generator) -> NDArray[np.bool_]:
    """About so many at most, or the pages' plain print would outweigh the streets' words."""
    return text & (rng.random(len(text)) * text.sum() < most)


def fit_sieve(corpus: Corpus, schedule: Schedule) -> Arrays:
    def samples_of(photo: WholePhoto, rng: np.random.Generator) -> Iterator[Samples]:
        pyramid = Pyramid(photo.pixels)
        text, clutter = kinds_of(photo, describe_blobs(pyramid)[0])
        kept = _few(text, MOST_LETTERS, rng) | (clutter & (rng.random(len(text)) < CLUTTER_KEPT))
        yield sieve_features(pyramid)[kept], text[kept]

    return fit_on_mixture("sieve", corpus, schedule, samples_of)


def fit_chain_filter(corpus: Corpus, toolkit: Toolkit, schedule: Schedule) -> Arrays:
    """On the chains of the blobs that the toolkit's sieve and text filter pass."""
    linker = ChainFilter(None, vars(toolkit.tuning))

    def samples_of(photo: WholePhoto, rng: np.random.Generator) -> Iterator[Samples]:
        blobs = harvest(pyramid := Pyramid(photo.pixels), toolkit)
        features, chains = linker.features(pyramid, blobs)
        text, clutter = kinds_of(photo, blobs)
        led = np.array([2 * text[members].sum() >= len(members) for members in chains], bool)
        kept = _few(led, MOST_CHAINS, rng) | np.array([clutter[members].all() for members in chains], bool)
        yield features[kept], led[kept]

    return fit_on_mixture("chain_filter", corpus, schedule, samples_of)
