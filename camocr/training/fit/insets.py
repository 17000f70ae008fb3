"""Fits the network that says whether some glyphs have a size and a baseline of their own."""

from __future__ import annotations

import string
from collections.abc import Iterator

import numpy as np

from camocr.methods.toolkit import Toolkit
from camocr.models.store import Arrays
from camocr.recognize.networks import glyph_network_of
from camocr.training.fit.export import mlp_arrays
from camocr.training.fit.fitting import Schedule, fit_streamed, joined
from camocr.training.fit.glyphs import lines_in, view_of
from camocr.training.fit.windows import Samples
from camocr.training.simulate.corpus import Corpus
from camocr.training.simulate.text import Writer
from camocr.training.simulate.typeset import LOWERED, RAISED, SMALLER, as_inset, inset_of

WITH_INSETS = 0.3  # of the lines


class InsetWriter(Writer):
    """Adds footnote marks, exponents, indices and small units to some of its lines."""

    def _number(self) -> str:
        return str(self.rng.randint(0, self.rng.choice([9, 9, 99, 99, 300])))

    def _inset(self) -> str:
        rng, kind = self.rng, self.rng.random()
        letters = "".join(rng.choices(string.ascii_lowercase + string.ascii_letters, k=rng.randint(1, 3)))
        if kind < 0.2:
            return as_inset(self._number() if kind < 0.17 else letters[0], LOWERED)
        if kind < 0.35:
            return " " * rng.randint(0, 1) + as_inset(rng.choice([letters, letters, "%", self.word()[:5]]), SMALLER)
        forms = ["{0}"] * 8 + ["[{0}]", "({0})", "{0})", "{0},{1}", "{0}-{1}", "-{0}", "{0}+", "{2}", "{2}"]
        return as_inset(rng.choice(forms).format(self._number(), self._number(), letters[:2]), RAISED)

    def _with_insets(self, text: str) -> str:
        if self.rng.random() > WITH_INSETS or max(text, default="") >= as_inset(" ", RAISED):
            return text
        words = text.split(" ")
        for k in self.rng.sample(range(len(words)), min(len(words), 2)):
            place = self.rng.choice([len(words[k])] * 5 + [self.rng.randint(0, len(words[k]))])
            words[k] = words[k][:place] + self._inset() + words[k][place:]
        return " ".join(words)

    def printed(self, count: int) -> str:
        return self._with_insets(super().printed(count))

    def line(self, for_shapes: bool = True) -> str:
        return self._with_insets(super().line(for_shapes))


def _samples(corpus: Corpus, toolkit: Toolkit, shard: int) -> Iterator[Samples]:
    rng, shapes = np.random.default_rng([corpus.seed, corpus.first_shard + shard]), glyph_network_of(toolkit.library)
    for view in (view_of(photo, rng) for photo in corpus.shard(shard)):
        middles = view.photo.extents.mean(1)
        kinds = np.array([RAISED if char in "²³" else inset_of(char) for char in view.photo.text], int)
        for layer, _ in lines_in(view, rng):
            for left, right, kind, features in layer.insets(toolkit.networks, shapes, view.ruler):
                held = kinds[(left - 1 < middles) & (middles < right + 1)]
                yield features[None], np.array([len(held) > 0 and (held == kind).all()])


def fit_insets(corpus: Corpus, toolkit: Toolkit, schedule: Schedule) -> Arrays:
    samples = joined([one for shard in range(corpus.shards) for one in _samples(corpus, toolkit, shard)])
    checkpoint = corpus.folder / "insets.checkpoint"
    return mlp_arrays(fit_streamed(checkpoint, schedule, np.array([False, True]), lambda *_: samples, corpus.seed))
