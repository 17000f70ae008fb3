"""Fits the network that says what share of a line's glyphs is rightly labelled, and so whether the line is taken."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from camocr._ext.glyphs import insets
from camocr._ext.glyphs.glyph_line import GlyphNetworks
from camocr._ext.ink.pyramid import Pyramid
from camocr.methods.fused.ink_first import search_layers
from camocr.methods.toolkit import Toolkit
from camocr.methods.tuning import EFFORTS, Tuning
from camocr.models.store import Arrays
from camocr.recognize.networks import glyph_network_of
from camocr.training.fit.fitting import Schedule
from camocr.training.fit.mixed import fit_on_mixture
from camocr.training.fit.truths import exact_letters
from camocr.training.fit.windows import Samples
from camocr.training.simulate.corpus import Corpus
from camocr.training.simulate.whole_photo import WholePhoto

LABELS_A_LINE = 3


def fit_glyph_lines(corpus: Corpus, toolkit: Toolkit, schedule: Schedule) -> Arrays:
    """Without the network every line is taken. Its label is that of a glyph, so that the network learns their share."""
    own = GlyphNetworks(glyph_network_of(toolkit.library), insets=toolkit.library.network("insets", insets.FEATURES, 1))
    hasty = replace(toolkit, tuning=Tuning(sure_share=EFFORTS["fast"]["sure_share"]))

    def samples_of(photo: WholePhoto, rng: np.random.Generator) -> Iterator[Samples]:
        for line in search_layers(Pyramid(photo.pixels), hasty if rng.random() < 0.3 else toolkit, own).lines():
            right = exact_letters(photo, toolkit.networks, line)
            yield np.tile(line.features, (LABELS_A_LINE, 1)), rng.choice(right, LABELS_A_LINE)

    return fit_on_mixture("glyph_lines", corpus, schedule, samples_of)
