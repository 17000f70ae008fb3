"""Fits the seed filter, which says whether following a seed would add to what is read."""

from __future__ import annotations

from collections.abc import Iterator
from functools import partial

import numpy as np
from numpy.typing import NDArray

from camocr._ext.lines.shapes import DOWN, MIDDLE
from camocr._ext.read.sweep import Sweep
from camocr.methods.fused.finding import find_ink
from camocr.methods.toolkit import Toolkit
from camocr.models.store import Arrays
from camocr.training.fit.fitting import Schedule
from camocr.training.fit.mixed import fit_on_mixture
from camocr.training.fit.truths import frames_of, is_text, right_letters
from camocr.training.fit.windows import Samples
from camocr.training.simulate.corpus import Corpus
from camocr.training.simulate.whole_photo import WholePhoto

SEGMENTED = 0.15  # of the photographs are swept without their lines of glyphs, as for `segment`
LEAST_RIGHT = 0.3  # of a reading's letters, or those are right only by chance
LEAST_NEW = 2  # of them, where nothing was read before


def _claimed(done: NDArray[np.bool_], frames: NDArray[np.float32]) -> int:
    """Mark the places of these frames, and return how many were new."""
    new = 0
    for (x, y), height in zip(frames[:, MIDDLE].clip(0).astype(int), np.hypot(*frames[:, DOWN].T), strict=True):
        new, reach = new + (not done[y : y + 1, x : x + 1].all()), int(height / 3) + 1
        done[max(y - reach, 0) : y + reach, max(x - reach, 0) : x + reach] = True
    return new


def _trials(toolkit: Toolkit, photo: WholePhoto, rng: np.random.Generator) -> Iterator[Samples]:
    """A seed is good if it gives new letters, or is the first on some text, which can then be told of as unread."""
    ink, networks = find_ink(photo.pixels, toolkit, by_glyphs=rng.random() > SEGMENTED)[0], toolkit.networks
    (height, width), (_, chains, knots) = photo.pixels.shape, ink.seeds
    sweep = Sweep(networks, None, width, height, sparing=True)
    read, reached = np.zeros((2, *photo.pixels.shape), bool)
    sweep.respect(ink.lines)
    for place, chain in enumerate(chains):
        if (features := sweep.features(chains, knots, place)) is None:
            continue
        own = ink.seeds.knots_of(chain)[1:-1]
        good = len(own) > 1 and bool(is_text(photo, own)) and 2 * _claimed(reached, own) > len(own)
        for reading in filter(len, sweep.read(ink.pyramid, chains[: place + 1], knots, place)[0]):
            right = frames_of(reading)[right_letters(photo, networks, reading)]
            if len(right) > LEAST_RIGHT * len(reading):
                good |= _claimed(read, right) >= min(len(right), LEAST_NEW)
                _claimed(reached, right)
        yield features[None], np.array([good])


def fit_seed_filter(corpus: Corpus, toolkit: Toolkit, schedule: Schedule) -> Arrays:
    return fit_on_mixture("seed_filter", corpus, schedule, partial(_trials, toolkit))
