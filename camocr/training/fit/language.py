"""Counts the language prior's tables from generated text."""

from __future__ import annotations

from typing import Any

import numpy as np
from numpy.typing import NDArray

from camocr.models.store import Arrays
from camocr.recognize.language import FOREIGN, KINDS, ORDER, SYMBOLS, kind_of, symbol_of
from camocr.training.simulate.text import Writer

BACK_OFF = 12  # counts that the shorter context is worth
LOWEST, HIGHEST = -3.5, 2.0  # nats; the floor is what lets codes and unknown languages through


def _contexts(codes: NDArray[Any], radix: int, reset_at_space: bool) -> NDArray[np.int64]:
    """Each code with the three before it, as one number."""
    packed, alive = codes.astype(np.int64), np.ones(len(codes), bool)
    for back in range(1, ORDER):
        earlier = np.roll(codes, back).astype(np.int64)
        alive &= (earlier != 0) | (not reset_at_space)
        packed += earlier * alive * radix**back
    return packed


def _log_ratios(contexts: NDArray[np.int64], radix: int) -> NDArray[Any]:
    """log(P(next | context) / P(next)), each order smoothed towards the one below."""
    counts = np.bincount(contexts, minlength=radix**ORDER).reshape((radix,) * ORDER).astype(float)
    alone = chances = (counts.sum(tuple(range(ORDER - 1))) + 1) / (counts.sum() + radix)
    for dropped in range(ORDER - 2, -1, -1):
        seen = counts.sum(tuple(range(dropped)))
        chances = (seen + BACK_OFF * chances) / (seen.sum(-1, keepdims=True) + BACK_OFF)
    return np.log(chances / alone).clip(LOWEST, HIGHEST)


def fit_language(writer: Writer, lines: int) -> Arrays:
    text = " ".join(" ".join(writer.line(for_shapes=False) for _ in range(lines)).split())
    chars, indices = np.unique(np.frombuffer(text.encode("utf-32-le"), np.uint32), return_inverse=True)
    symbols, kinds = (np.array([code(chr(char)) for char in chars])[indices] for code in (symbol_of, kind_of))
    spelling = _log_ratios(_contexts(symbols, SYMBOLS, True), SYMBOLS)
    spelling[..., FOREIGN] = spelling[..., FOREIGN, :] = 0  # nothing is known of other alphabets
    casing = _log_ratios(_contexts(kinds, KINDS, False), KINDS)
    # Quarters of a nat are fine enough for the large table, and it packs smaller.
    return {
        "spelling": (2 * np.rint(4 * spelling)).astype("i1").ravel(),
        "casing": np.rint(8 * casing).astype("i1").ravel(),
    }
