"""Greek as older books set it: with breathings, three accents and variant letters. It is read as modern Greek."""

from __future__ import annotations

import random
import re
import unicodedata

ACUTE, GRAVE, CIRCUMFLEX = "\u0301", "\u0300", "\u0342"
SMOOTH, ROUGH, SUBSCRIPT = "\u0313", "\u0314", "\u0345"
VARIANTS = {"ρ": "ϱ", "κ": "ϰ", "θ": "ϑ", "ε": "ϵ", "φ": "ϕ"}
LONG_VOWELS = "αηιυω"  # only these take a circumflex
_FIRST_VOWEL = re.compile(r"(?<!\S)(?:[αεο][ιυ]|[αεηιουω])")
_MODERN = str.maketrans(
    {GRAVE: ACUTE, CIRCUMFLEX: ACUTE, SMOOTH: None, ROUGH: None, SUBSCRIPT: None} | {v: k for k, v in VARIANTS.items()}
)
_POLYTONIC = map(chr, range(0x1F00, 0x1FF8))
# An omicron under a grave is the Latin letter's shape, and that shape must keep one label.
READ_AS = str.maketrans(
    {
        char: unicodedata.normalize("NFC", unicodedata.normalize("NFD", char).translate(_MODERN))
        for char in (*filter(str.islower, _POLYTONIC), *VARIANTS.values())
    }
    | {"ὸ": "ò"}
)


def polytonic(text: str, rng: random.Random) -> str:
    """The marks stand where Greek has such marks, but which of them is left to chance."""

    def accent(found: re.Match[str]) -> str:
        return found[1] + found[2] + rng.choice([ACUTE, ACUTE, GRAVE, *CIRCUMFLEX * 2 * (found[1] in LONG_VOWELS)])

    text = _FIRST_VOWEL.sub(lambda vowel: vowel[0] + rng.choice(2 * SMOOTH + ROUGH), unicodedata.normalize("NFD", text))
    text = re.sub(f"([αεηιουω])([{SMOOTH}{ROUGH}]?){ACUTE}", accent, text)
    text = re.sub(rf"[αηω][{ACUTE}{CIRCUMFLEX}]?(?!\S)", lambda end: end[0] + SUBSCRIPT * (rng.random() < 0.15), text)
    return unicodedata.normalize("NFC", text)


def with_variants(text: str, letters: str) -> str:
    """With the other form of each of these letters."""
    return text.translate({ord(letter): VARIANTS[letter] for letter in letters})
