"""Realistic text to render: prose, names, addresses, prices, dates, phone numbers, URLs and codes."""

from __future__ import annotations

import gzip
import random
import re
import string
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import Path

from camocr.alphabet import ACCENTED, ALPHABET, SYMBOLS
from camocr.training.simulate import sources

_NOT_PROSE = re.compile(r"\.dat$|/off/|ascii-?art")  # indexes, enciphered text and pictures
_STREETS = ["Street", "St.", "Road", "Rd.", "Avenue", "Ave", "Lane", "Blvd.", "Way", "Drive", "Place", "Square"]
_DOMAINS = ["com", "org", "net", "io", "co.uk", "de", "fr", "es", "it", "edu", "info"]
_MONTHS = ["Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec"]
_UNITS = ["%", "kg", "g", "ml", "°C", "°", "x", "mm", "km", "oz", "st", "th", "L", "V"]


@dataclass(frozen=True)
class Vocabulary:
    """Running text (so words keep their frequency) and word lists, English first."""

    prose: Sequence[Sequence[str]]
    words: Sequence[Sequence[str]]
    names: Sequence[str]


def _tokens(paths: Sequence[Path]) -> list[str]:
    known = re.compile(f"[{re.escape(ALPHABET)}]{{1,18}}")
    tokens = []
    for path in paths:
        raw = gzip.decompress(path.read_bytes()) if path.suffix == ".gz" else path.read_bytes()
        try:
            content = raw.decode("utf-8")
        except UnicodeDecodeError:
            content = raw.decode("latin-1")
        tokens += [word for word in content.split() if known.fullmatch(word) and any(map(str.isalnum, word))]
    return tokens


def debian_vocabulary() -> Vocabulary:
    def files(package: str, folder: str) -> list[Path]:
        paths = (path for path in sources.package_files(package) if folder in str(path))
        return [path for path in paths if not _NOT_PROSE.search(str(path))]

    prose = [_tokens(files(name, "/games/fortunes/")) for name in (sources.ENGLISH_PROSE, *sources.OTHER_PROSE)]
    lists = [_tokens(files(name, "/share/dict/")) for name in (sources.ENGLISH_WORDS, *sources.OTHER_WORDS)]
    words = [[word for word in listed if not word.endswith("'s")] for listed in lists]
    names = _tokens(files(sources.NAMES, "propernames")) + [word for word in words[0] if word.istitle()]
    return Vocabulary(prose, words, names)


def invented_vocabulary(letters: str, seed: int = 0) -> Vocabulary:
    """Random words over `letters`, for alphabets and machines that have no word list."""
    rng = random.Random(seed)
    words = ["".join(rng.choices(letters, k=rng.randint(2, 8))) for _ in range(5000)]
    return Vocabulary([words], [words], [word.title() for word in words])


class Writer:
    """Draws lines of text from a vocabulary."""

    def __init__(self, vocabulary: Vocabulary, seed: int | str) -> None:
        self.vocabulary, self.rng = vocabulary, random.Random(seed)

    def _language(self, languages: Sequence[Sequence[str]]) -> Sequence[str]:
        return languages[0] if self.rng.random() < 0.62 else self.rng.choice(languages[1:] or languages)

    def _digits(self, pattern: str) -> str:
        return "".join(self.rng.choice(string.digits) if char == "9" else char for char in pattern)

    def word(self) -> str:
        return self.rng.choice(self._language(self.vocabulary.words))

    def words(self) -> str:
        return " ".join(self.word() for _ in range(self.rng.randint(1, 3)))

    def prose(self) -> str:
        tokens = self._language(self.vocabulary.prose)
        start = self.rng.randrange(len(tokens))
        return " ".join(tokens[start : start + self.rng.randint(1, 5)])

    def name(self) -> str:
        return " ".join(self.rng.choices(self.vocabulary.names, k=self.rng.randint(1, 2)))

    def address(self) -> str:
        number, street = self.rng.randint(1, 10 ** self.rng.randint(1, 4)), self.rng.choice(_STREETS)
        return f"{number} {self.name()} {street}" + self.rng.choice(["", ",", f", {self._digits('99999')}"])

    def price(self) -> str:
        whole = int(10 ** self.rng.uniform(-0.4, 3.3))
        cents = self.rng.choice(["00", "00", "50", self._digits("99"), self._digits("99"), self._digits("99")])
        amount = f"{whole:,}.{cents}" if self.rng.random() < 0.75 else f"{whole},{cents}"
        return self.rng.choice(["{}"] * 5 + ["${}", "${}", "$ {}", "£{}", "€{}", "{} €", "¥{}", "-{}"]).format(amount)

    def item(self) -> str:
        count = self.rng.choice(["", "", "1 ", "2 ", f"{self.rng.randint(1, 12)} x ", "1x "])
        return f"{count}{self.word()}{self.rng.choice(['', '', ':'])}{' ' * self.rng.randint(1, 4)}{self.price()}"

    def date(self) -> str:
        day, month, year = self.rng.randint(1, 31), self.rng.randint(1, 12), self.rng.randint(1970, 2040)
        hour, minute = self.rng.randint(0, 23), self.rng.randint(0, 59)
        mark = self.rng.choice("//-.")
        return self.rng.choice(
            [
                f"{day:02}{mark}{month:02}{mark}{year}",
                f"{month}{mark}{day}{mark}{year % 100:02} {hour:02}:{minute:02}",
                f"{year}-{month:02}-{day:02}",
                f"{day} {_MONTHS[month - 1]} {year}",
                f"{hour % 12 + 1}:{minute:02} {self.rng.choice('AP')}M",
                f"{hour:02}:{minute:02}:{self.rng.randint(0, 59):02}",
            ]
        )

    def phone(self) -> str:
        patterns = ["(999) 999-9999", "+99 999 999 9999", "999-999-9999", "09999 999999", "+9 (999) 999.9999"]
        return self.rng.choice(["", "", "Tel: ", "Fax ", "Phone: "]) + self._digits(self.rng.choice(patterns))

    def url(self) -> str:
        first, second = (self.rng.choice(self.vocabulary.words[0]).lower() for _ in range(2))
        host = f"{first}.{self.rng.choice(_DOMAINS)}"
        return self.rng.choice([f"www.{host}", f"https://{host}/{second}", f"{second}@{host}", f"http://www.{host}"])

    def code(self) -> str:
        pool = self.rng.choice([string.digits, string.digits + string.ascii_uppercase, ALPHABET[:62]])
        groups = ("".join(self.rng.choices(pool, k=self.rng.randint(1, 7))) for _ in range(self.rng.randint(1, 3)))
        return self.rng.choice(["", "", "", "#", "No. ", f"{self.word()}: "]) + self.rng.choice("-- /_").join(groups)

    def quantity(self) -> str:
        return f"{int(10 ** self.rng.uniform(0, 3))}{self.rng.choice(_UNITS)} {self.word()}"

    def punctuated(self) -> str:
        forms = ["({})", "[{}]", '"{}"', "'{}'", "¿{}?", "¡{}!", "{}!", "{};", "<{}>", "{{{}}}", "*{}*", "{} &", "{} -"]
        return " ".join(self.rng.choice(forms).format(self.word()) for _ in range(2))

    def rare(self) -> str:
        """Words salted with symbols and accents, which real text holds too seldom to learn from."""
        chars = list(self.words())
        for _ in range(1 + len(chars) // 3):
            chars[self.rng.randrange(len(chars))] = self.rng.choice(self.rng.choice([SYMBOLS, ACCENTED]))
        return "".join(chars)

    def single(self) -> str:
        return self.rng.choice(ALPHABET[:62] + ALPHABET[:36] + "&?")

    def separator(self) -> str:
        marks = self.rng.choice("**--==._#") * self.rng.randint(2, 8)
        return self.rng.choice([marks, f"{marks} {self.word()}", marks + self._digits("9999")])

    def line(self, for_shapes: bool = True) -> str:
        """Any kind of line. `for_shapes` adds rare characters, which a language prior should not see."""
        kinds: dict[Callable[[], str], float] = {
            self.prose: 26 if for_shapes else 60,
            self.words: 16,
            self.name: 8,
            self.address: 3,
            self.price: 5,
            self.item: 6,
            self.date: 5,
            self.phone: 3,
            self.url: 3,
            self.code: 9 if for_shapes else 4,
            self.quantity: 2,
            self.punctuated: 3 * for_shapes,
            self.rare: 6 * for_shapes,
            self.single: 5,
            self.separator: 1.5,
        }
        kind = self.rng.choices(list(kinds), list(kinds.values()))[0]
        text, case = kind(), self.rng.random()
        if kind in (self.url, self.code, self.rare, self.single):
            return text
        return text.upper() if case < 0.42 else string.capwords(text, " ") if case < 0.62 else text
