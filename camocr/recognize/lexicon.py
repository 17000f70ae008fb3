"""Corrects words that were nearly read to the words of a user's list."""

from __future__ import annotations

import os
import unicodedata
from collections import defaultdict
from collections.abc import Iterable
from itertools import pairwise
from typing import Any

import numpy as np
from numpy.typing import NDArray

from camocr.alphabet import distinct_characters
from camocr.errors import InputTypeError, OptionError
from camocr.files import StrPath, read_lines
from camocr.records import OPENS_WORD, Records

# Changing a character costs from CHEAPEST, if it was read as likely, to 1 if it was not considered at all.
CHEAPEST = 0.15
BUDGET = 0.3  # for each character of the word
MOST_COST = 2.5


def _codes(text: str) -> NDArray[np.uint32]:
    return np.array([ord(char.lower()[0]) for char in text], np.uint32)


class Lexicon:
    """Only labels change: a word is corrected to an entry of its own length, so every character keeps its ink."""

    def __init__(self, source: Iterable[str] | StrPath, charset: str | None = None) -> None:
        if isinstance(source, str | os.PathLike):
            source = [text for _, text in read_lines(source)]
        entries: list[Any] = list(source) if isinstance(source, Iterable) else [source]
        if not all(isinstance(entry, str) for entry in entries):
            raise InputTypeError("lexicon must be a list of words, or the path of a file with one on each line")
        words = sorted({word for entry in entries for word in unicodedata.normalize("NFC", entry).split()})
        if not words:
            raise OptionError("the lexicon has no words; leave it out to read without one")
        self._allowed = None if charset is None else frozenset(distinct_characters(charset))
        self._words: dict[int, list[str]] = defaultdict(list)
        for word in words:
            self._words[len(word)].append(word)
        self._tables = {length: np.array([_codes(word) for word in group]) for length, group in self._words.items()}

    def _nearest(self, chars: NDArray[Any]) -> tuple[float, str]:
        if (table := self._tables.get(len(chars))) is None:
            return np.inf, ""
        costs = np.ones(table.shape, np.float32)
        for place, char in enumerate(chars):
            costs[:, place] = 0.5 + 0.5 * char["confidence"]
            for code, chance in zip(char["other_codes"].tolist(), char["other_chances"].tolist(), strict=True):
                likeness = min(chance / max(char["confidence"], 1e-6), 1) ** 0.25
                costs[table[:, place] == _codes(chr(code)), place] = 0.6 - (0.6 - CHEAPEST) * likeness
            costs[table[:, place] == _codes(chr(char["code"])), place] = 0
        totals = costs.sum(1)
        return float(totals.min()), self._words[len(chars)][int(totals.argmin())]

    def _correct(self, chars: NDArray[Any]) -> None:
        text = "".join(map(chr, chars["code"].tolist()))
        inner = [k for k, char in enumerate(text) if char.isalnum()]
        if not inner:
            return
        # Punctuation at either end may be part of the entry, or stand beside it.
        spans = {(start, stop) for start in (0, inner[0]) for stop in (inner[-1] + 1, len(text))}
        (cost, word), start = min((self._nearest(chars[start:stop]), start) for start, stop in spans)
        if not 0 < cost <= min(BUDGET * len(word), MOST_COST):
            return
        capitals = sum(map(str.isupper, text)) > max(sum(map(str.islower, text)), 1)
        changes = {
            place: char.upper()[0] if capitals else char
            for place, char in enumerate(word, start)
            if char.lower() != text[place].lower()
        }
        if self._allowed is None or self._allowed.issuperset(changes.values()):
            for place, char in changes.items():
                _relabel(chars[place], ord(char))

    def corrected(self, records: Records) -> Records:
        for start, stop in pairwise(records.starts(OPENS_WORD)):
            self._correct(records.chars[start:stop])
        return records


def _relabel(char: Any, code: int) -> None:
    """The old label becomes an alternative, and the new one has the probability that the classifier gave it."""
    known = np.flatnonzero(char["other_codes"] == code)
    slot = known[0] if len(known) else char["other_chances"].argmin()
    chance = char["other_chances"][slot] if len(known) else 0
    char["other_codes"][slot], char["other_chances"][slot] = char["code"], char["confidence"]
    char["code"], char["confidence"], char["probability"] = code, chance, -1
