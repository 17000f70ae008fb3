"""Joins lines of prose, and decides by the word lists whether a hyphen at a line's end belongs to its word."""

from __future__ import annotations

import re

from camocr._ext.read.word_hash import is_listed
from camocr.alphabet import FAMILY_OF, LANGUAGE_LETTERS
from camocr.lazy import lazy
from camocr.models.library import Library

_BROKEN_END, _START = re.compile(r"([^\W\d_]+)-$"), re.compile(r"[^\W\d_]+")
_CLOSE_DASH = re.compile(r"\S[-–—/]$")

_UNSPACED = re.compile("[\u3001-\u30ff\u4e00-\u9fff\uff01-\uff5e]")  # Chinese and Japanese, with their marks


class Joiner:
    """For the lines of one page, whose letters choose the lists."""

    def __init__(self, page_text: str) -> None:
        self.text = page_text.lower()

    @lazy
    def _lists(self) -> list[str]:
        foreign = {char for char in self.text if not char.isascii()}
        return [
            "english",
            *dict.fromkeys(name for code, name in FAMILY_OF.items() if foreign & {*LANGUAGE_LETTERS[code]}),
        ]

    def _is_word(self, word: str) -> bool:
        return any(is_listed(Library().arrays(name)["words"], word.lower()) for name in self._lists)

    def _keeps_hyphen(self, first: str, second: str) -> bool:
        """The page's own spelling comes first. Two words that make no third are a compound."""
        if f"{first}-{second}".lower() in self.text:
            return True
        if self._is_word(first + second):
            return False
        return (
            (second.istitle() and not first.isupper())
            or (self._is_word(first) and self._is_word(second))
            or len(first) == 1
        )

    def joined(self, text: str, line: str) -> str:
        if _UNSPACED.match(text[-1:]) or _UNSPACED.match(line):
            return text + line
        last_word = text[text.rfind(" ") + 1 :]
        end, start = _BROKEN_END.search(last_word), _START.match(line)
        if end and start and not self._keeps_hyphen(end[1], start[0]):
            return text[:-1] + line
        return text + line if _CLOSE_DASH.search(last_word) else f"{text} {line}"
