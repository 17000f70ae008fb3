"""Fits the word filter, which says how much of a word that was read is really there."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from camocr._ext.read.word_filter import candidate_rows
from camocr.methods.fused.finding import candidates_of, find_ink
from camocr.methods.toolkit import Toolkit
from camocr.models.store import Arrays
from camocr.training.fit.fitting import Schedule
from camocr.training.fit.mixed import fit_on_mixture
from camocr.training.fit.truths import letters_on_text, right_letters
from camocr.training.fit.windows import Samples
from camocr.training.simulate.corpus import Corpus
from camocr.training.simulate.whole_photo import WholePhoto

EASY_KEPT = 0.25  # of the words in lines of glyphs, which are many and nearly all text
# How often a photograph is also read without the prior, without the second stage, and only segmented.
OTHER_WAYS = {"plain": 0.1, "unsettled": 0.15, "blind": 0.2}


def _samples(photo: WholePhoto, toolkit: Toolkit, blind: bool, rng: np.random.Generator) -> Iterator[Samples]:
    """A word's label is that of one of its letters, so that the network learns their share.

    In a line of print even a misread word is better than a gap, and `segment` gives no labels at all.
    """
    found = candidates_of(find_ink(photo.pixels, toolkit, by_glyphs=not blind), toolkit, not blind)
    easy = set(map(id, found.stretches))
    for reading, rows in zip(found.every, candidate_rows(found.networks, found.every), strict=True):
        if len(rows) and (id(reading) not in easy or rng.random() < EASY_KEPT):
            firsts = np.flatnonzero(np.r_[True, reading.letters["after_space"][1:]])
            chosen = rng.integers(firsts, np.r_[firsts[1:], len(reading)], (2, len(firsts))).ravel()
            if blind or id(reading) in easy:
                there = letters_on_text(photo, reading, any_script=blind)
            else:
                there = right_letters(photo, found.networks, reading)
            yield np.tile(rows, (2, 1)), there[chosen]


def fit_word_filter(corpus: Corpus, toolkit: Toolkit, schedule: Schedule) -> Arrays:
    toolkits = {"plain": replace(toolkit, language_prior=False), "unsettled": replace(toolkit)}
    vars(toolkits["unsettled"]).update(settler=None, glyph_networks=None)  # as with a model of format 1

    def samples_of(photo: WholePhoto, rng: np.random.Generator) -> Iterator[Samples]:
        for way in ["usual", *(way for way, share in OTHER_WAYS.items() if rng.random() < share)]:
            yield from _samples(photo, toolkits.get(way, toolkit), way == "blind", rng)

    return fit_on_mixture("word_filter", corpus, schedule, samples_of)
