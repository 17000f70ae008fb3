"""Fits the seed filter, which says what following a seed would add to what is read, for its cost."""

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
DIMINISHING = 0.7  # the power of the new letters that a seed gains
FIRST_TEXT, FEW_LETTERS = 1.5, 25  # they count so much more at first: a lone one may be all that its picture says
GLIMPSE, READING, KNOT = 0.4, 1.2, 0.25  # the costs of trying a seed, of reading its line, and of each knot of that


def _claimed(done: NDArray[np.bool_], frames: NDArray[np.float32]) -> int:
    """Mark the places of these frames, and return how many were new."""
    new = 0
    for (x, y), height in zip(frames[:, MIDDLE].clip(0).astype(int), np.hypot(*frames[:, DOWN].T), strict=True):
        new, reach = new + (not done[y : y + 1, x : x + 1].all()), int(height / 3) + 1
        done[max(y - reach, 0) : y + reach, max(x - reach, 0) : x + reach] = True
    return new


def _trials(toolkit: Toolkit, photo: WholePhoto, rng: np.random.Generator) -> Iterator[Samples]:
    """A seed says yes once for each unit of its gain, and no for each of its cost, so that its odds are their ratio.

    The first seed on some text gains even if it cannot be read, since the text can then be told of as unread.
    """
    ink, networks = find_ink(photo.pixels, toolkit, by_glyphs=rng.random() > SEGMENTED)[0], toolkit.networks
    (height, width), (_, chains, knots) = photo.pixels.shape, ink.seeds
    sweep = Sweep(networks, None, width, height, sparing=True)
    read, reached = np.zeros((2, *photo.pixels.shape), bool)
    sweep.respect(ink.lines)
    letters = sum(map(len, ink.lines))
    for place, chain in enumerate(chains):
        if (features := sweep.features(chains, knots, place)) is None:
            continue
        own, before = ink.seeds.knots_of(chain)[1:-1], sweep.followed
        new = int(len(own) > 1 and bool(is_text(photo, own)) and 2 * _claimed(reached, own) > len(own))
        for reading in filter(len, sweep.read(ink.pyramid, chains[: place + 1], knots, place)[0]):
            right = frames_of(reading)[right_letters(photo, networks, reading)]
            if len(right) > LEAST_RIGHT * len(reading):
                new += _claimed(read, right)
                _claimed(reached, right)
        cost = GLIMPSE + (sweep.followed > before) * (READING + KNOT * (sweep.followed - before))
        gain, letters = new**DIMINISHING * (1 + FIRST_TEXT / (1 + letters / FEW_LETTERS)), letters + new
        counts = (np.array([cost, gain]) + rng.random(2)).astype(int)
        yield np.tile(features, (counts.sum(), 1)), np.repeat([False, True], counts)


def fit_seed_filter(corpus: Corpus, toolkit: Toolkit, schedule: Schedule) -> Arrays:
    return fit_on_mixture("seed_filter", corpus, schedule, partial(_trials, toolkit))
