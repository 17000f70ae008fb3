"""The characters of Chinese, Japanese and Korean, the text that they are counted in, and lines of them to render."""

from __future__ import annotations

import math
import random
import re
import string
import unicodedata
from collections import Counter
from collections.abc import Iterator
from functools import cache
from itertools import accumulate

from camocr.alphabet import PLAIN_FORMS
from camocr.training.simulate import sources
from camocr.training.simulate.text import Writer
from camocr.training.simulate.vocabulary import translations

ASCII = string.digits + string.ascii_letters + string.punctuation
MARKS = "。、「」『』《》〈〉【】〔〕“”‘’…—·※℃〒●■◆★→①②③④⑤⑥⑦⑧⑨⑩¥°×"
# Each writing's national sets: an encoding, with its first and last row.
_SETS = {
    "simplified": [("gb2312", 0xB0, 0xF7)],
    "traditional": [("big5", 0xA4, 0xC6)],
    "japanese": [("euc_jp", 0xA4, 0xA5), ("euc_jp", 0xB0, 0xCF)],
    "korean": [("euc_kr", 0xB0, 0xC8)],
}
_OWN_SIGNS = {"simplified": "〇", "traditional": "〇", "japanese": "〇々ー", "korean": ""}
_LOCALES = {"simplified": "zh_CN", "traditional": "zh_TW", "japanese": "ja", "korean": "ko"}
FURTHER = {"traditional": 120, "japanese": 150}  # the commonest ideographs that those sets lack
LISTED_SHARE = {"simplified": 8.0, "traditional": 8.0, "japanese": 1.0, "korean": 0.4}  # to the running text
USUAL_COST, COST_SCALE = 7000, 800  # a Japanese word's cost falls by the second for each nat that it is commoner
EVEN, NATURAL = 0.22, 0.9  # powers of its frequency, by which a character is drawn
_IN_TAIWAN = str.maketrans("爲裏着麪牀羣衆峯啓僞", "為裡著麵床群眾峰啟偽")  # the word list has the older forms
_PLACEHOLDER = re.compile(r"%[\w.$]+|\(_?&?\w\)|[_&]|<[^>]*>|\$\w+\|?", re.ASCII)
_IDEOGRAPH = re.compile("[一-鿿]")
_STOPS = {
    "simplified": "，，，，，。。。、、：；！？", "traditional": "，，，，。。、、：；！？",
    "japanese": "、、、、。。。・・：！？，．", "korean": ",,,....:!?·",
}  # fmt: skip
_PAIRS = (
    "“”",
    "“”",
    "（）",
    "（）",
    "()",
    "()",
    "「」",
    "「」",
    "『』",
    "《》",
    "〈〉",
    "【】",
    "〔〕",
    "‘’",
    "[]",
    '""',
)


def _national(encoding: str, first: int, last: int) -> str:
    codes = (bytes([row, cell]).decode(encoding, "ignore") for row in range(first, last + 1) for cell in range(64, 255))
    letters = "".join(char for char in codes if unicodedata.category(char or " ") == "Lo")
    return "".join(_IDEOGRAPH.findall(letters)) if encoding == "big5" else letters


def _listed(writing: str) -> Iterator[tuple[str, float]]:
    """A word list's entries, with numbers that follow their frequencies."""
    paths = sources.package_files(sources.CJK_WORDS[writing])
    for path in (path for path in paths if path.name in ("dict.txt", "essay.txt", "ko.dic") or path.suffix == ".csv"):
        for entry in path.read_text("euc_jp" if path.suffix == ".csv" else "utf-8", "ignore").splitlines():
            word, *fields = re.split("[ \t,/]", entry)
            if writing == "japanese":
                yield word, math.exp(min((USUAL_COST - int(fields[2])) / COST_SCALE, 3))
            else:
                yield unicodedata.normalize("NFC", word), 1 if writing == "korean" else 1 + float(fields[0])


def running_text(writing: str) -> list[str]:
    return [_PLACEHOLDER.sub("", message) for message in translations(_LOCALES[writing])]


@cache
def counted_texts(writing: str) -> list[tuple[str, float]]:
    """Phrases and words in plain forms, each with how often it counts."""
    running = [(message.translate(PLAIN_FORMS), 1.0) for message in dict.fromkeys(running_text(writing))]
    listed = list(_listed(writing))
    if writing == "traditional":
        listed += [(other, 3 * count) for word, count in listed if (other := word.translate(_IN_TAIWAN)) != word]
    scale = LISTED_SHARE[writing] * sum(len(text) for text, _ in running) / sum(len(w) * n for w, n in listed)
    return running + [(word.translate(PLAIN_FORMS), count * scale) for word, count in listed]


@cache
def letter_counts(writing: str) -> dict[str, float]:
    """Of every letter of the writing, seen or not."""
    counts: Counter[str] = Counter()
    for text, count in counted_texts(writing):
        for char in text:
            counts[char] += count  # type: ignore[assignment]
    own = dict.fromkeys("".join(_national(*one) for one in _SETS[writing]) + _OWN_SIGNS[writing])
    others = [char for char, _ in counts.most_common() if char not in own and _IDEOGRAPH.match(char)]
    return {char: counts[char] for char in (*own, *others[: FURTHER.get(writing, 0)])}


def cjk_alphabet() -> str:
    return ASCII + MARKS + "".join(sorted({char for writing in _SETS for char in letter_counts(writing)}))


class CjkWriter:
    """Random letters, with the marks and the Latin words that stand among them in print."""

    def __init__(self, latin: Writer, power: float = EVEN) -> None:
        self.latin, self.power, self.rng = latin, power, random.Random(latin.rng.random())
        self.letters = {writing: self._lot(letter_counts(writing)) for writing in _SETS}
        self.kana = self._lot({char: n for char, n in letter_counts("japanese").items() if not _IDEOGRAPH.match(char)})

    def _lot(self, counts: dict[str, float]) -> tuple[list[str], list[float]]:
        floor = 1e-6 * sum(counts.values())
        return list(counts), list(accumulate((count + floor) ** self.power for count in counts.values()))

    def word(self, writing: str, most: int) -> str:
        letters, weights = self.kana if writing == "japanese" and self.rng.random() < 0.4 else self.letters[writing]
        return "".join(self.rng.choices(letters, cum_weights=weights, k=self.rng.randint(1, most)))

    def _latin(self) -> str:
        rng, writer = self.rng, self.latin
        if rng.random() < 0.5:
            text = f"{10 ** rng.uniform(0, 4):.{rng.choice([0, 0, 0, 1, 2])}f}"[: rng.choice([1, 2, 9, 9])]
        else:
            text = rng.choice([writer.word, writer.code, writer.single, writer.quantity, writer.line])()
        text = "".join(char for char in text[: rng.choice([3, 6, 6, 20])] if char in ASCII + " ").strip()
        return "".join(chr(ord(char) + 0xFEE0) for char in text[:4] if char != " ") if rng.random() < 0.1 else text

    def line(self, writing: str, length: int, plain: bool = False) -> str:
        """Of about that length. A `plain` one has letters only, as most signs do."""
        rng, text, spaced = self.rng, "", writing == "korean"
        while len(text) < length:
            part, kind = self.word(writing, 5 if spaced or writing == "japanese" else 8), 1 if plain else rng.random()
            if kind < 0.12:
                part = self._latin()
            elif kind < 0.2:
                part = (part if kind < 0.18 else self._latin()).join(rng.choice(_PAIRS))
            elif kind < 0.27:
                part += rng.choice(
                    [rng.choice(MARKS + "～／％"), rng.choice(string.punctuation), rng.choice(["……", "——"])]
                )
            if not plain and rng.random() < (0.15 if spaced else 0.4):
                part += rng.choice(_STOPS[writing] if rng.random() < 0.9 else ",.:;")
            text += part + " " * (rng.random() < (0.8 if spaced else 0.04))
        return text[rng.randint(0, 2) * (len(text) > 9) :][: length + 2].strip()
