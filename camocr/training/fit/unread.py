"""Fits the network that says which of the places that gave no character look like text."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from camocr._ext.read.leads import Leads
from camocr._ext.read.unread import Leftovers
from camocr.methods.fused import outlined
from camocr.methods.fused.finding import find_ink, read_lines
from camocr.methods.toolkit import Toolkit
from camocr.models.store import Arrays
from camocr.records import Records
from camocr.training.fit.export import mlp_arrays
from camocr.training.fit.fitting import Schedule, fit_on_rows, joined
from camocr.training.fit.truths import is_text
from camocr.training.fit.windows import Samples
from camocr.training.simulate.corpus import Corpus
from camocr.training.simulate.mixture import mixture_of
from camocr.training.simulate.whole_photo import WholePhoto

READ_SHARE = 0.15  # of the streets give all their leads, so that the network knows plain text too


def _samples(photo: WholePhoto, toolkit: Toolkit, rng: np.random.Generator) -> Iterator[Samples]:
    inks, leads = find_ink(photo.pixels, toolkit, by_glyphs=True), Leads()
    records = outlined(inks[0].lines, read_lines(inks, toolkit, True, leads), toolkit, True)
    standing = Records.joined() if rng.random() < READ_SHARE else records
    for knots, windows in Leftovers(leads, standing.chars, *photo.pixels.shape[::-1]).parts():
        if (label := is_text(photo, knots)) is not None:
            yield windows, np.full(len(windows), label)


def fit_unread(corpus: Corpus, toolkit: Toolkit, schedule: Schedule) -> Arrays:
    rng, parts = np.random.default_rng(corpus.seed), []
    for shard in range(corpus.shards):
        parts += [one for photo in mixture_of(corpus, shard) for one in _samples(photo, toolkit, rng)]
    return mlp_arrays(fit_on_rows(corpus.folder / "unread.checkpoint", schedule, joined(parts), corpus.seed))
