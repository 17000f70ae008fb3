"""Fits the network that says which of the places that gave no character look like text."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from functools import partial

import numpy as np

from camocr._ext.read.leads import Leads
from camocr._ext.read.unread import UNREAD_FEATURES, Leftovers
from camocr.methods.fused import outlined
from camocr.methods.fused.finding import find_ink, read_lines
from camocr.methods.toolkit import Toolkit
from camocr.methods.tuning import SECOND_READER_CHANGES, Tuning
from camocr.models.store import Arrays
from camocr.records import Records
from camocr.training.fit.export import float_layers
from camocr.training.fit.fitting import Schedule
from camocr.training.fit.mixed import fit_on_mixture
from camocr.training.fit.truths import is_text
from camocr.training.fit.windows import Samples
from camocr.training.simulate.corpus import Corpus
from camocr.training.simulate.whole_photo import WholePhoto

READ_SHARE = 0.15  # of the photographs give all their leads, so that the network knows plain text too


def _samples(toolkit: Toolkit, photo: WholePhoto, rng: np.random.Generator) -> Iterator[Samples]:
    inks, leads = find_ink(photo.pixels, toolkit, by_glyphs=True), Leads()
    records = outlined(inks[0].lines, read_lines(inks, toolkit, True, leads), toolkit, True)
    standing = Records.joined() if rng.random() < READ_SHARE else records
    for knots, windows in Leftovers(leads, standing.chars, *photo.pixels.shape[::-1]).parts():
        if (label := is_text(photo, knots)) is not None:
            yield windows, np.full(len(windows), label)


def fit_unread(corpus: Corpus, toolkit: Toolkit, schedule: Schedule) -> Arrays:
    """It starts from the scout's hidden layers, which have seen far more windows, and learns from weak seeds too."""
    (weights, biases), *later, _ = float_layers(toolkit.library.arrays("scout"))
    start = [(np.pad(weights, ((0, UNREAD_FEATURES - len(weights)), (0, 0))), biases), *later]
    eager = replace(toolkit, tuning=Tuning(**SECOND_READER_CHANGES))
    schedule = replace(schedule, hidden=tuple(len(own) for _, own in start), start=start)
    return fit_on_mixture("unread", corpus, schedule, partial(_samples, eager))
