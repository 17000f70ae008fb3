"""Fits the network that tells a doubtful character from a picture in its line."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from functools import partial

import numpy as np
from scipy import ndimage

from camocr._ext.ink.pyramid import Pyramid
from camocr._ext.read.emblems import emblem_rows
from camocr.methods.fused.crops import letters_in
from camocr.methods.toolkit import Toolkit
from camocr.models.store import Arrays
from camocr.training.fit.export import mlp_arrays
from camocr.training.fit.fitting import Schedule, fit_streamed, joined
from camocr.training.fit.windows import Samples
from camocr.training.simulate.corpus import Corpus
from camocr.training.simulate.emblems import EMBLEM
from camocr.training.simulate.lines import LinePhoto

SMUDGED = 0.15  # of the lines
RARER = 4.0  # nats by which a picture is less likely in a real line than in these


def _smudged(photo: LinePhoto, rng: np.random.Generator) -> LinePhoto:
    """Letters that are blurred or pale beside sharp ones are still letters."""
    pixels, left = photo.pixels.astype(np.float32), int(max(rng.choice(photo.extents[:, 0]) - 1, 0))
    part = pixels[:, left : left + int(photo.cap * rng.uniform(0.8, 5))]
    if part.size:
        part[:] = ndimage.gaussian_filter(part, photo.cap * rng.uniform(0.04, 0.15))
        part += (np.percentile(pixels, 80) - part) * max(rng.uniform(-0.6, 0.6), 0)
    return replace(photo, pixels=pixels.astype(np.uint8))


def _samples(photo: LinePhoto, toolkit: Toolkit) -> Samples:
    """What was read beside the line's characters is left out: it may be either."""
    records = letters_in(photo.pixels, toolkit)
    records.rate_words()
    places, rows = emblem_rows(Pyramid(photo.pixels), records.chars, toolkit.tuning.standing_word)
    middles = records.chars["frame"][places, :2]
    within = (photo.extents[:, 0] < middles[:, :1]) & (middles[:, :1] < photo.extents[:, 1])
    known = within.any(1) & (np.abs(middles[:, 1] - photo.middle) < photo.cap / 2)
    return rows[known], (within & np.array([char == EMBLEM for char in photo.text]))[known].any(1)


def _shard(corpus: Corpus, index: int, toolkit: Toolkit) -> Samples:
    rng, photos = np.random.default_rng([corpus.seed, index]), [photo for photo in corpus.shard(index) if photo.text]
    return joined([_samples(_smudged(photo, rng) if rng.random() < SMUDGED else photo, toolkit) for photo in photos])


def fit_emblems(corpora: Sequence[Corpus], toolkit: Toolkit, schedule: Schedule) -> Arrays:
    samples = joined([
        corpus.kept(f"emblems-{corpus.first_shard + index:04}", partial(_shard, corpus, index, toolkit))
        for corpus in corpora for index in range(corpus.shards)
    ])  # fmt: skip
    checkpoint = corpora[0].folder / "emblems.checkpoint"
    arrays = mlp_arrays(fit_streamed(checkpoint, schedule, np.arange(2), lambda index, rng: samples, corpora[0].seed))
    arrays[f"biases{len(schedule.hidden)}"] -= RARER
    return arrays
