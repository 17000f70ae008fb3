"""Counts the language prior's tables and word lists from generated text."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Iterable
from typing import Any

import numpy as np
from numpy.typing import NDArray

from camocr._ext.read.language import HIGHEST_FLUENCY
from camocr._ext.read.word_hash import word_table
from camocr.alphabet import FAMILY_OF, PLAIN_MARKS
from camocr.models.store import Arrays
from camocr.recognize.traits import (
    FAMILIES,
    FOREIGN,
    KINDS,
    LATIN,
    MARK,
    ORDER,
    SCRIPT_OF,
    SYMBOLS,
    kind_of,
    script_of,
    symbol_of,
)
from camocr.training.simulate.text import Writer
from camocr.training.simulate.typeset import THIN_SPACE
from camocr.training.simulate.vocabulary import Vocabulary

BACK_OFF = 12  # counts that the shorter context is worth
COMMON = 12e-6  # of running text, from which a word is common
PROSE_SHARE, FIGURES_SHARE, CODES_SHARE = 0.25, 0.04, 0.2  # of the lines
UNAMBIGUOUS = 0.9  # of the codes
ENGLISH_WORDS = 50_000  # in the text that a Latin family's spelling is counted on
LOWEST = -3.5  # nats; this floor is what lets codes and unknown languages through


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
    return np.log(chances / alone).clip(LOWEST, HIGHEST_FLUENCY)


def _tables(lines: Iterable[str], script: int) -> Arrays:
    text = " ".join(" ".join(lines).replace(THIN_SPACE, "").translate(PLAIN_MARKS).split())
    codes = np.frombuffer(text.encode("utf-32-le"), np.uint32)
    chars = list(map(chr, range(int(codes.max()) + 1)))
    symbols = np.array([symbol_of(char) if script_of(char) in (0, script) else FOREIGN for char in chars], np.uint8)
    spelling = _log_ratios(_contexts(symbols[codes], SYMBOLS, True), SYMBOLS)
    spelling[..., FOREIGN] = spelling[..., FOREIGN, :] = 0  # nothing is known of other alphabets
    # All marks are one symbol, so rows of stars would speak for any sign between two others.
    spelling[..., MARK, MARK] = spelling[..., MARK, MARK].clip(max=0)
    casing = _log_ratios(_contexts(np.array(list(map(kind_of, chars)), np.uint8)[codes], KINDS, False), KINDS)
    # Quarters of a nat are fine enough for the large table, and it packs smaller.
    return {
        "spelling": (2 * np.rint(4 * spelling)).astype("i1").ravel(),
        "casing": np.rint(8 * casing).astype("i1").ravel(),
    }


def _unambiguous(code: str, writer: Writer) -> str:
    """Most schemes of codes leave out the letters that look like digits."""
    return code.replace("O", "0").replace("I", "1") if writer.rng.random() < UNAMBIGUOUS else code


def fit_language(writer: Writer, lines: int) -> Arrays:
    """The Latin script's spelling, and every script's run of capitals, digits and marks."""
    prose = int(PROSE_SHARE * lines)
    texts = [writer.line(for_shapes=False) for _ in range(lines - prose)] + [writer.running(5) for _ in range(prose)]
    texts += [writer.figures() for _ in range(int(FIGURES_SHARE * lines))]
    texts += [_unambiguous(writer.serial(), writer) for _ in range(int(CODES_SHARE * lines))]
    others = (" ".join(words[:: len(words) // 4000 + 1]) for code, words in writer.vocabulary.messages.items()
              if SCRIPT_OF[code] == LATIN)  # fmt: skip
    return _tables([*texts, *others], LATIN)


def _runs_of_letters(tokens: Iterable[str]) -> list[str]:
    return re.findall(r"[^\W\d_]{2,}", " ".join(tokens).replace("İ", "i").lower())


def _word_list(texts: Iterable[Iterable[str]], listed: Iterable[str], least: int) -> Arrays:
    """The `listed` words, and those that one of the texts has `least` times."""
    words, common = set(_runs_of_letters(listed)), set()
    for tokens in texts:
        counts = Counter(_runs_of_letters(tokens))
        often = max(COMMON * counts.total(), 3)
        words |= {word for word, count in counts.items() if count >= least}
        common |= {word for word, count in counts.items() if count >= often}
    table = word_table(words, common)
    return {"words": table, "slots": np.array(len(table))}


def fit_english(vocabulary: Vocabulary, rare: Iterable[str]) -> Arrays:
    return _word_list(vocabulary.prose[:1], [*vocabulary.words[0], *vocabulary.names, *rare], 4)


def fit_family(writer: Writer, family: str) -> Arrays:
    """The words and the spelling of some related languages. A little English comes with them, as it does in print."""
    vocabulary, script = writer.vocabulary, FAMILIES[family]
    texts = [words for code, words in vocabulary.messages.items() if FAMILY_OF[code] == family]
    others = [write() for write in (writer.price, writer.date, writer.amount) for _ in range(3000)]
    others += vocabulary.prose[0][: ENGLISH_WORDS * (script == LATIN)]
    return _word_list(texts, (), 1) | {"spelling": _tables([*map(" ".join, texts), *others], script)["spelling"]}
