"""Counts which character follows which, in each writing of Chinese, Japanese and Korean."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from camocr._ext.cjk.outputs import COST_STEPS, SIDEWAYS
from camocr.alphabet import WRITINGS, is_square
from camocr.models.store import Arrays
from camocr.training.fit.cjk_classifier import classifier_alphabet
from camocr.training.simulate.cjk_text import counted_texts, letter_counts
from camocr.training.simulate.text import Writer

PAIRS = {"simplified": 200_000, "traditional": 200_000, "japanese": 110_000, "korean": 50_000}  # that are kept
# The shares of all text. Word lists have no marks, and catalogues too few numbers.
LETTER_SHARE, MARK_SHARE, DIGIT_SHARE, LATIN_SHARE = 0.84, 0.1, 0.04, 0.02
RAREST_LETTER, RAREST_OTHER = 4e-7, 2e-3  # shares of the letters, and of another kind
BORROWED = {  # the share of a writing's letters that are another's
    "simplified": ("traditional", 0.003), "traditional": ("simplified", 0.01), "japanese": ("traditional", 0.003),
    "korean": ("traditional", 0.003),
}  # fmt: skip
LEAST_BACKOFF = 0.25  # of what follows a character is not foreseen: names, and other subjects than those counted
LATIN_ITEMS, LATIN_WEIGHT = 20_000, 0.5

Floats = NDArray[Any]


def _letter_shares(writing: str, alphabet: str) -> Floats:
    own = letter_counts(writing)
    counts = np.array([own.get(char, 0) for char in alphabet], float)
    return counts / counts.sum() + RAREST_LETTER * np.array([char in own for char in alphabet])


def _singles(writing: str, alphabet: str, counts: Floats) -> Floats:
    lender, share = BORROWED[writing]
    singles = LETTER_SHARE * (_letter_shares(writing, alphabet) + share * _letter_shares(lender, alphabet))
    kinds = np.array([
        LETTER_SHARE if is_square(char) or char in "々ー〇" else DIGIT_SHARE if char.isdecimal()
        else LATIN_SHARE if char.isalpha() or char == SIDEWAYS else MARK_SHARE for char in alphabet
    ])  # fmt: skip
    for kind in (MARK_SHARE, DIGIT_SHARE, LATIN_SHARE):
        singles[kinds == kind] = kind * (counts[kinds == kind] / counts[kinds == kind].sum() + RAREST_OTHER)
    return singles + 1e-12


def _costs(chances: Floats) -> NDArray[np.uint8]:
    return np.rint(-COST_STEPS * np.log(chances + 1e-30)).clip(0, 255).astype(np.uint8)


def _tables(writing: str, alphabet: str, texts: Sequence[tuple[str, float]]) -> Arrays:
    size, classes = len(alphabet), np.full(0x110000, -1)
    classes[[ord(char) for char in alphabet]] = np.arange(size)
    unspaced = [text.replace(" ", "") + "\n" for text, _ in texts]
    labels = classes[np.frombuffer("".join(unspaced).encode("utf-32-le"), np.uint32)]
    weights = np.repeat([count for _, count in texts], [len(text) for text in unspaced])
    counts, paired = (
        np.bincount(labels[labels >= 0], weights[labels >= 0], size),
        (labels[:-1] >= 0) & (labels[1:] >= 0),
    )
    pairs, places = np.unique((labels[:-1] * size + labels[1:])[paired], return_inverse=True)
    together, (firsts, seconds) = np.bincount(places, weights[:-1][paired]), np.divmod(pairs, size)
    singles, chances = _singles(writing, alphabet, counts), (1 - LEAST_BACKOFF) * together / counts[firsts]
    # A rare character is the more often in doubt, so its pairs are worth more than their counts.
    kept = np.sort(
        np.argsort(-np.sqrt(together) * np.log1p(chances / singles[seconds]), kind="stable")[: PAIRS[writing]]
    )
    firsts, seconds, chances = firsts[kept], seconds[kept], chances[kept]
    backoffs = 1 - np.bincount(firsts, chances, size)
    return {
        "singles": _costs(singles),
        "backoffs": _costs(backoffs),
        "followers": np.bincount(firsts, minlength=size).astype(np.uint16),
        "seconds": seconds.astype(np.uint16),
        "costs": _costs(chances + backoffs[firsts] * singles[seconds]),
    }


def fit_cjk_priors(writer: Writer) -> Arrays:
    """`writer` gives the numbers and the Latin words that stand among these characters."""
    kinds = writer.price, writer.date, writer.phone, writer.quantity, writer.url, writer.code, writer.name, writer.word
    latin = [(kinds[k % len(kinds)](), LATIN_WEIGHT) for k in range(LATIN_ITEMS)] + [(SIDEWAYS * 6, LATIN_ITEMS / 10)]
    alphabet = classifier_alphabet()
    tables = {writing: _tables(writing, alphabet, counted_texts(writing) + latin) for writing in WRITINGS}
    arrays = {f"{writing}_{name}": array for writing, own in tables.items() for name, array in own.items()}
    return arrays | {"alphabet": np.array([ord(char) for char in alphabet], np.uint32)}
