"""Fits the seed filter, which says whether following a seed would add to what is read."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray

from camocr._ext.base.mlp import Mlp
from camocr._ext.lines.shapes import DOWN, MIDDLE
from camocr._ext.read.sweep import Sweep
from camocr.methods.fused.finding import find_ink
from camocr.methods.toolkit import Toolkit
from camocr.models.store import Arrays
from camocr.training.fit.export import compiled_mlp, mlp_arrays
from camocr.training.fit.fitting import Schedule, fit_on_rows
from camocr.training.fit.truths import frames_of, is_text, right_letters
from camocr.training.fit.windows import Samples
from camocr.training.simulate.corpus import Corpus
from camocr.training.simulate.mixture import mixture_of
from camocr.training.simulate.whole_photo import WholePhoto

SEGMENTED = 0.15  # of the photographs are swept without their lines of glyphs, as for `segment`
LEAST_GAIN = 0.3  # of a reading's letters must be new and right, or it is right only by chance
EXPLORING = 2  # odds below the usual, down to which the second round tries seeds
UNLIKELY_TRIED = 0.1  # of those below that


def _claimed(done: NDArray[np.bool_], frames: NDArray[np.float32]) -> int:
    """Mark the places of these frames, and return how many were new."""
    new = 0
    for (x, y), height in zip(frames[:, MIDDLE].clip(0).astype(int), np.hypot(*frames[:, DOWN].T), strict=True):
        new, reach = new + (not done[y : y + 1, x : x + 1].all()), int(height / 3) + 1
        done[max(y - reach, 0) : y + reach, max(x - reach, 0) : x + reach] = True
    return new


def _trials(photo: WholePhoto, toolkit: Toolkit, guide: Mlp | None, rng: np.random.Generator) -> Iterator[Samples]:
    """A seed is good if it gives new letters, or is the first on some text, which can then be told of as unread."""
    ink, networks = find_ink(photo.pixels, toolkit, by_glyphs=rng.random() > SEGMENTED)[0], toolkit.networks
    sweep, (_, chains, knots) = Sweep(networks, None, *photo.pixels.shape[::-1], sparing=True), ink.seeds
    read, reached = np.zeros((2, *photo.pixels.shape), bool)
    sweep.respect(ink.lines)
    for place, chain in enumerate(chains):
        if (features := sweep.features(chains, knots, place)) is None:
            continue
        unlikely = guide is not None and guide.logits(features[None])[0, 0] < toolkit.tuning.seed_odds - EXPLORING
        if unlikely and rng.random() > UNLIKELY_TRIED:
            continue
        own = ink.seeds.knots_of(chain)[1:-1]
        good = len(own) > 1 and bool(is_text(photo, own)) and 2 * _claimed(reached, own) > len(own)
        for reading in filter(len, sweep.read(ink.pyramid, chains[: place + 1], knots, place)[0]):
            right = frames_of(reading)[right_letters(photo, networks, reading)]
            good |= _claimed(read, right) > LEAST_GAIN * min(len(reading), 4) if len(right) > LEAST_GAIN * len(reading) else False
            _claimed(reached, right)
        yield features[None], np.array([good])


def seed_samples(corpus: Corpus, toolkit: Toolkit, guide: Mlp | None, shard: int) -> list[Samples]:
    rng = np.random.default_rng([corpus.seed, shard])
    return [one for photo in mixture_of(corpus, shard) for one in _trials(photo, toolkit, guide, rng)]
