"""The words and running text that the simulator writes with."""

from __future__ import annotations

import gettext
import gzip
import random
import re
import unicodedata
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path

from camocr.alphabet import ALPHABET, LANGUAGE_LETTERS
from camocr.training.simulate import sources

_NOT_PROSE = re.compile(r"\.dat$|/off/|ascii-?art")  # indexes, enciphered text and pictures
_LOCALES = {"no": "nb"}


@dataclass(frozen=True)
class Vocabulary:
    """Running text (so words keep their frequency) and word lists, English first."""

    prose: Sequence[Sequence[str]]
    words: Sequence[Sequence[str]]
    names: Sequence[str]
    messages: Mapping[str, Sequence[str]] = field(default_factory=dict)  # running text by language code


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


def translations(locale: str) -> list[str]:
    """The messages of the catalogues and the tales. A bare language takes in all its countries."""
    texts = []
    for path in (path for package in (*sources.CATALOGUES, *sources.TALES) for path in sources.package_files(package)):
        if path.suffix == ".mo" and locale in (path.parts[-3], path.parts[-3].partition("_")[0]):
            with path.open("rb") as file:
                catalogue = gettext.GNUTranslations(file)._catalog  # type: ignore[attr-defined]
            texts += [message for key, message in catalogue.items() if key and message != key]
    return texts


def _messages(code: str) -> list[str]:
    """The running text of one language, without the words that hold other letters or placeholders."""
    word = re.compile(f"[„«(]?[{LANGUAGE_LETTERS[code]}'’-]{{1,18}}[“”»).,:;?!]{{0,2}}")
    texts = translations(_LOCALES.get(code, code))
    if code in sources.SAYINGS:
        texts += _tokens(_files(sources.SAYINGS[code], "/games/fortunes/"))
    text = unicodedata.normalize("NFC", " ".join(texts)).translate(str.maketrans("ţŢ", "țȚ", "_&"))
    return list(filter(word.fullmatch, text.split()))


def _files(package: str, folder: str) -> list[Path]:
    paths = (path for path in sources.package_files(package) if folder in str(path))
    return [path for path in paths if not _NOT_PROSE.search(str(path))]


def rare_english() -> list[str]:
    return [word for package in sources.ENGLISH_LISTS for word in _tokens(_files(package, "/share/dict/"))]


def debian_vocabulary() -> Vocabulary:
    prose = [_tokens(_files(name, "/games/fortunes/")) for name in (sources.ENGLISH_PROSE, *sources.OTHER_PROSE)]
    lists = [_tokens(_files(name, "/share/dict/")) for name in (sources.ENGLISH_WORDS, *sources.OTHER_WORDS)]
    words = [[word for word in listed if not word.endswith("'s")] for listed in lists]
    names = _tokens(_files(sources.NAMES, "propernames")) + [word for word in words[0] if word.istitle()]
    return Vocabulary(prose, words, names, {code: _messages(code) for code in LANGUAGE_LETTERS if code != "en"})


def invented_vocabulary(letters: str, seed: int = 0) -> Vocabulary:
    """Random words over `letters`, for alphabets and machines that have no word list."""
    rng = random.Random(seed)
    words = ["".join(rng.choices(letters, k=rng.randint(2, 8))) for _ in range(5000)]
    return Vocabulary([words], [words], [word.title() for word in words])
