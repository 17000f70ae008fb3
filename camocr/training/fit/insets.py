"""Fits the two networks that say whether some glyphs, or some columns of a strip, have typo lines of their own."""

from __future__ import annotations

import re
import string
from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from camocr._ext.lines.shapes import X
from camocr._ext.read.settling import Settler, insets_to_fit
from camocr.methods.toolkit import Toolkit
from camocr.models.store import Arrays
from camocr.recognize.networks import glyph_network_of, settling_networks_of
from camocr.training.fit.export import mlp_arrays
from camocr.training.fit.fitting import Schedule, fit_streamed, joined
from camocr.training.fit.glyphs import lines_in, view_of
from camocr.training.fit.settler import roughly_read
from camocr.training.fit.windows import Samples
from camocr.training.simulate.corpus import Corpus
from camocr.training.simulate.lines import LinePhoto
from camocr.training.simulate.text import Writer
from camocr.training.simulate.typeset import LOWERED, RAISED, SMALLER, as_inset, inset_of

WITH_INSETS = 0.3  # of the lines
RARER = 4.0  # log of how much rarer insets are in real strips than in these
OTHERS_READ = 0.25  # of the runs of a strip that are no inset, are read too
_READING = re.compile(r"-?[\d.:]+")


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


def _held(photo: LinePhoto, left: float, right: float) -> NDArray[np.intp]:
    """The characters between two places of a line."""
    middles = photo.extents.mean(1)
    return np.flatnonzero((left - 1 < middles) & (middles < right + 1))


def _kind_of(photo: LinePhoto, held: NDArray[np.intp]) -> int:
    """That all of them have, or else 0."""
    kinds = {RAISED if photo.text[k] in "²³" else inset_of(photo.text[k]) for k in held}
    return kinds.pop() if len(kinds) == 1 else 0


def _glyph_samples(corpus: Corpus, toolkit: Toolkit, shard: int) -> Iterator[Samples]:
    rng, shapes = np.random.default_rng([corpus.seed, corpus.first_shard + shard]), glyph_network_of(toolkit.library)
    for view in (view_of(photo, rng) for photo in corpus.shard(shard)):
        for layer, _ in lines_in(view, rng):
            for left, right, kind, features in layer.insets(toolkit.networks, shapes, view.ruler):
                yield features[None], np.array([_kind_of(view.photo, _held(view.photo, left, right)) == kind])


def _runs_of(photo: LinePhoto, toolkit: Toolkit, settler: Settler, rng: np.random.Generator) -> Iterator[Samples]:
    reading, spaces = roughly_read(photo, toolkit, rng), np.append(photo.after_space, True)

    def truth_of(left: int, right: int, low: bool) -> tuple[int, NDArray[np.intp]]:
        held = _held(photo, *reading.frames[[left, right - 1], X])
        return kind if (kind := _kind_of(photo, held)) and low != (kind == RAISED) else 0, held

    def kind_to_read(left: int, right: int, low: bool) -> int:
        other = (int(rng.choice([LOWERED, SMALLER])) if low else RAISED) if rng.random() < OTHERS_READ else 0
        return truth_of(left, right, low)[0] or other

    for left, right, low, rows in insets_to_fit(toolkit.networks, settler, reading, kind_to_read):
        kind, held = truth_of(left, right, low)
        if not len(held) and _READING.fullmatch(photo.text):
            continue  # a display's legend, which has no label, and looks just like a small unit
        ends = [spaces[held[0]], spaces[held[-1] + 1]] if len(held) else [False, False]
        labels = [kind > 0, kind == SMALLER, *(spaced or kind == SMALLER for spaced in ends)]
        rows += rows[1:] * (0 if kind else round(1 / OTHERS_READ) - 1)
        yield np.array(rows), np.tile(labels, (len(rows), 1))


def _strip_samples(corpus: Corpus, toolkit: Toolkit, shard: int) -> Iterator[Samples]:
    rng = np.random.default_rng([corpus.seed, corpus.first_shard + shard])
    settler = Settler(*toolkit.library.build("settler", settling_networks_of))
    for photo in corpus.shard(shard):
        yield from _runs_of(photo, toolkit, settler, rng)


def _fit(name: str, corpus: Corpus, schedule: Schedule, samples: Samples) -> Any:
    classes = np.array([False, True]) if samples[1].ndim == 1 else np.arange(samples[1].shape[1])
    return fit_streamed(corpus.folder / f"{name}.checkpoint", schedule, classes, lambda *_: samples, corpus.seed)


def fit_insets(corpus: Corpus, toolkit: Toolkit, schedule: Schedule) -> Arrays:
    samples = [one for shard in range(corpus.shards) for one in _glyph_samples(corpus, toolkit, shard)]
    return mlp_arrays(_fit("insets", corpus, schedule, joined(samples)))


def fit_strip_insets(corpora: Sequence[Corpus], toolkit: Toolkit, schedule: Schedule) -> Arrays:
    samples = [one for own in corpora for shard in range(own.shards) for one in _strip_samples(own, toolkit, shard)]
    network = _fit("strip_insets", corpora[0], schedule, joined(samples))
    network.intercepts_[-1][0] -= RARER
    return mlp_arrays(network)
