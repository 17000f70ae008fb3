"""Fits the networks that judge the gaps and words of a line of glyphs, on lines that the glyph network never saw."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import pairwise
from typing import Any

import numpy as np
from numpy.typing import NDArray

from camocr._ext.base.mlp import Mlp
from camocr._ext.glyphs.glyph_line import GlyphLine, GlyphNetworks
from camocr._ext.glyphs.words import FEATURES, USED_WORD_FEATURES, rows_to_fit
from camocr.methods.toolkit import Toolkit
from camocr.models.store import Arrays, mlp_layers
from camocr.recognize.networks import glyph_network_of
from camocr.training.fit.export import mlp_arrays
from camocr.training.fit.fitting import NO_AND_YES, Schedule, fit_in_memory, joined
from camocr.training.fit.glyphs import View, lines_in, view_of
from camocr.training.fit.settler import shapes_of
from camocr.training.fit.windows import Samples
from camocr.training.simulate.corpus import Corpus
from camocr.training.simulate.text import Writer

ROWS_A_ROUND = 150_000
Indices = NDArray[np.int32]

# Chances of a space between two letters or digits, and beside any other character.
PARTED_LETTERS, PARTED_MARKS = 0.04, 0.25
ROWS = 0.08  # of the printed lines, and four times that of the others
SUMS, OPERATORS = 0.08, "+-×÷±=<>≤≥≈•·→*/&"  # their share of the lines, and what stands between their terms


class SpacingWriter(Writer):
    """Puts spaces where text seldom has them, so that a gap is judged by its width and not by habit."""

    def _sum(self, count: int) -> str:
        """Lone characters, which only their kinds tell from a word with much air in it."""
        terms = self.rng.choices("0123456789" * 2 + "abnxy", k=self.rng.randint(2, max(count // 2, 2) + 1))
        text = " ".join(f"{self.rng.choice(OPERATORS)} {term}" for term in terms)
        return text if self.rng.random() < 0.3 else text[2:]

    def _row(self, count: int) -> str:
        """A table's short cells, which may be several spaces apart."""
        cells = self.single, self.single, lambda: self.rng.choice("0123456789"), self.price, self.word
        spaces = (self.rng.choice([1, 2, 2, 3, 4]) for _ in range(count))
        return "".join(self.rng.choice(cells)() + " " * width for width in spaces).strip()

    def line(self, for_shapes: bool = True) -> str:
        return self._row(self.rng.randint(2, 4)) if self.rng.random() < 4 * ROWS else super().line(for_shapes)

    def printed(self, count: int) -> str:
        if self.rng.random() < ROWS:
            return self._row(self.rng.randint(2, 5))
        if self.rng.random() < SUMS:
            return self._sum(count)
        text = super().printed(count)
        chances = [PARTED_LETTERS if (a + b).isalnum() else PARTED_MARKS for a, b in pairwise(text)]
        parted = (char + " " * (self.rng.random() < chance) for char, chance in zip(text, [*chances, 0], strict=True))
        return " ".join(filter(None, "".join(parted).split(" ")))


def _true_words(line: GlyphLine, view: View) -> NDArray[Any]:
    """For each glyph, the number of the true word that it lies nearest to."""
    places, extents = line.quads.mean(1) @ view.ruler[:2] + view.ruler[2], view.photo.extents
    distances = np.maximum(extents[:, 0] - places[:, None], places[:, None] - extents[:, 1])
    return np.cumsum(view.photo.after_space)[distances.argmin(1)]


def _right_words(line: GlyphLine, view: View, toolkit: Toolkit, firsts: Indices, stops: Indices) -> NDArray[np.bool_]:
    words, own = np.cumsum(view.photo.after_space), _true_words(line, view)
    truth, read = shapes_of(view.photo, toolkit), toolkit.priors.traits["shape"][line.letters["label"]]
    spans = zip(firsts.tolist(), stops.tolist(), strict=True)
    return np.array([np.array_equal(read[a:b], truth[words == own[(a + b) // 2]]) for a, b in spans], bool)


def _samples(toolkit: Toolkit, judges: Sequence[Mlp], corpus: Corpus, shard: int) -> Samples:
    rng = np.random.default_rng([corpus.seed, len(judges), corpus.first_shard + shard])
    own, parts = GlyphNetworks(glyph_network_of(toolkit.library), *judges), []
    for view in (view_of(photo, rng) for photo in corpus.shard(shard) if photo.text):
        for layer, _ in lines_in(view, rng):
            line = layer.read(toolkit.networks, own)
            if line is None or line.sure_share < toolkit.tuning.sure_share / 2:
                continue
            networks = toolkit.networks_for([line])
            features, firsts, seconds = rows_to_fit(networks, own, line)
            if judges:
                parts.append((features, _right_words(line, view, toolkit, firsts, seconds)))
            else:
                parts.append((features, np.diff(_true_words(line, view)) != 0))
    return joined(parts)


def fit_glyph_words(corpus: Corpus, spaced: Corpus, toolkit: Toolkit, schedules: Sequence[Schedule]) -> Arrays:
    """`schedules` are for the gaps and the words. Only the gaps learn from `spaced`, whose words are not real ones."""
    arrays: Arrays = {"words_features": np.array(USED_WORD_FEATURES)}
    judges: list[Mlp] = []
    for name, schedule, own in zip(FEATURES, schedules, [(corpus, spaced), (corpus,)], strict=True):
        samples = joined([_samples(toolkit, judges, one, shard) for one in own for shard in range(one.shards)])
        checkpoint = corpus.folder / f"glyph-{name}.checkpoint"
        fitted = fit_in_memory(checkpoint, schedule, NO_AND_YES, samples, ROWS_A_ROUND, corpus.seed)
        arrays |= mlp_arrays(fitted, f"{name}_")
        judges.append(Mlp(mlp_layers(arrays, f"{name}_")))
    return arrays
