"""Fits the network that tells a small letter, its capital and a digit apart by their size beside their neighbours."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from camocr._ext.glyphs.glyph_line import GlyphNetworks, proportions_of_glyphs
from camocr._ext.read.proportions import CASE_ODDS, OUTPUTS
from camocr._ext.read.settling import proportions_of_strip
from camocr.methods.toolkit import Toolkit
from camocr.methods.tuning import Tuning
from camocr.models.store import Arrays
from camocr.recognize.networks import glyph_network_of
from camocr.recognize.traits import SAME_IN_BOTH_CASES
from camocr.training.fit.export import mlp_arrays
from camocr.training.fit.fitting import Schedule, fit_in_memory, joined
from camocr.training.fit.glyphs import lines_in, view_of
from camocr.training.fit.settler import roughly_read, shapes_of
from camocr.training.fit.windows import Samples
from camocr.training.simulate.corpus import Corpus
from camocr.training.simulate.lines import LinePhoto
from camocr.training.simulate.text import Writer

ROWS_A_ROUND = 200_000
SAME_PLACE = 0.25  # capital heights between a site and a true centre
MUDDLED = 0.15  # of the lines of glyphs
SWAPPED = 0.2  # of the characters that have a look-alike


class LookAlikeWriter(Writer):
    """Puts look-alikes in each other's places, so that only their ink tells them apart."""

    def _swapped(self, char: str, in_a_code: bool) -> str:
        if char in "-–—":
            return self.rng.choice("-–—")
        if self.rng.random() > SWAPPED:
            return char
        if in_a_code and (char.isupper() or char.isdigit()):
            return self.rng.choice("O0")
        return char.swapcase() if char.lower() in SAME_IN_BOTH_CASES else char

    def line(self, for_shapes: bool = True) -> str:
        codes = self.plate, self.code, self.serial, self.date, lambda: self.words().upper()
        write = self.rng.choice(
            [*codes, self.figures, self.prose, self.prose, self.foreign, self.foreign, self.foreign]
        )
        return "".join(self._swapped(char, write in codes) for char in write())

    def printed(self, count: int) -> str:
        return " ".join(self.line() for _ in range(self.rng.randint(1, 2)))


def _labelled(
    photo: LinePhoto, toolkit: Toolkit, xs: NDArray[Any], features: NDArray[np.uint8], alikes: NDArray[np.int32]
) -> Samples:
    """The rows at whose place the true character is one of the look-alikes."""
    distances = np.abs(xs[:, None] - photo.extents.mean(1))
    hits = (alikes >= 0) & (alikes == shapes_of(photo, toolkit)[distances.argmin(1), None])
    kept = hits.any(1) & (distances.min(1) < SAME_PLACE * photo.cap)
    return features[kept], hits.argmax(1)[kept]


def _muddle_cases(features: NDArray[np.uint8], rng: np.random.Generator) -> None:
    """The glyph network errs in case far more on real faces than on these, so some rows must do without it."""
    small, capital = CASE_ODDS
    both = (features[:, small + 1].astype(int) + features[:, capital + 1]) / 63
    for place, share in zip(CASE_ODDS, rng.dirichlet((1, 1), len(features)).T * both.clip(0.01, 0.99), strict=True):
        features[:, place] = (32 + 4 * np.log(share / (1 - share))).clip(0, 63)
        features[:, place + 1] = 63 * share


def _of_glyphs(photo: LinePhoto, toolkit: Toolkit, own: GlyphNetworks, rng: np.random.Generator) -> Iterator[Samples]:
    view = view_of(photo, rng)
    for layer, _ in lines_in(view, rng):
        if (line := layer.read(toolkit.networks, own)) is not None:
            features, places, alikes = proportions_of_glyphs(toolkit.networks, line)
            if rng.random() < MUDDLED:
                letters = alikes[:, 0] != toolkit.classes["-"]
                features, places, alikes = features[letters], places[letters], alikes[letters]
                _muddle_cases(features, rng)
            xs = line.quads[places].mean(1) @ view.ruler[:2] + view.ruler[2]
            yield _labelled(photo, toolkit, xs, features, alikes)


def _of_strip(photo: LinePhoto, toolkit: Toolkit, rng: np.random.Generator) -> Iterator[Samples]:
    if len(reading := roughly_read(photo, toolkit, rng)):
        features, places, alikes = proportions_of_strip(toolkit.networks, reading)
        columns = reading.sites["column"][places].astype(int).clip(0, len(reading.frames) - 1)
        yield _labelled(photo, toolkit, reading.frames[columns, 0], features, alikes)


def fit_proportions(
    separable: Sequence[Corpus], others: Sequence[Corpus], toolkit: Toolkit, schedule: Schedule
) -> Arrays:
    """The `separable` lines are read by both readers, and the `others` as strips."""
    toolkit = replace(toolkit, tuning=Tuning(retry_price=1))  # their networks are fitted later
    toolkit.networks.compare_with(None)
    own, parts = GlyphNetworks(glyph_network_of(toolkit.library)), list[Samples]()
    for corpus in (*separable, *others):
        for shard in range(corpus.shards):
            rng = np.random.default_rng([corpus.seed, corpus.first_shard + shard])
            for photo in (photo for photo in corpus.shard(shard) if photo.text):
                parts += _of_glyphs(photo, toolkit, own, rng) if any(corpus is one for one in separable) else ()
                parts += _of_strip(photo, toolkit, rng)
    checkpoint = corpus.folder / "proportions.checkpoint"
    return mlp_arrays(fit_in_memory(checkpoint, schedule, np.arange(OUTPUTS), joined(parts), ROWS_A_ROUND, corpus.seed))
