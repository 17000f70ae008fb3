"""Assembles the strip networks with what is known about each character's shape."""

from __future__ import annotations

import numpy as np

from camocr._ext.lines.features import WINDOW_SIZE
from camocr._ext.lines.outputs import FINDER_OUTPUTS, NON_CHARACTERS, SCOUT_OUTPUTS
from camocr._ext.read.recognition import Networks
from camocr.alphabet import distinct_characters
from camocr.errors import OptionError
from camocr.models.library import Library
from camocr.models.store import Arrays
from camocr.recognize.language import build_language

# The strip's rows, of 32, that a character's ink may lie in. The cap line is row 7 and the baseline row 25.
_ZONES = {
    "acemnorsuvwxz": (7, 28),
    "gpqy": (7, 32),
    "ABCDEFGHIKLMNOPRSTUVWXYZbdfhiklt012678": (3, 28),
    ".": (17, 29),
    ",_": (17, 32),
    "-=~:": (7, 28),
    "'\"`°^": (2, 19),
}


def _zone(char: str) -> tuple[int, int]:
    if char == "f":  # italics descend
        return 3, 32
    return next((zone for chars, zone in _ZONES.items() if char in chars), (2, 32) if char.isascii() else (0, 32))


def _evidence(char: str) -> float:
    """Bars, rings and specks are everywhere; a K is seldom anything but a K."""
    if not char.isalnum():
        return 0.5 if char in "$£€¥&@%#?" else 0.15
    return 0.35 if char in "Iil1" else 0.7 if char in "Oo0LTjrt" else 1.0


def stored_alphabet(arrays: Arrays) -> str:
    alphabet = "".join(map(chr, arrays["alphabet"].tolist()))
    if not alphabet or len(set(alphabet)) < len(alphabet) or not alphabet.isprintable() or " " in alphabet:
        raise ValueError("its alphabet is empty, or has a repeated or an invisible character")
    return alphabet


def allowed_characters(charset: str | None, alphabet: str) -> list[bool]:
    """Spaces in a charset are ignored: they are gaps, not characters."""
    if charset is None:
        return [True] * len(alphabet)
    wanted = set(distinct_characters(charset))
    if unknown := "".join(sorted(wanted - set(alphabet))):
        raise OptionError(f"charset has {unknown!r}, which the model does not know; leave it out or train a model")
    if not wanted:
        raise OptionError("charset is empty; leave it out to allow every character")
    return [char in wanted for char in alphabet]


def build_networks(
    library: Library, charset: str | None, language_prior: bool, tunables: dict[str, float], blind: bool = False
) -> Networks:
    alphabet = library.build("classifier", stored_alphabet)
    classes, allowed = NON_CHARACTERS + len(alphabet), allowed_characters(charset, alphabet)
    return Networks(
        library.network("scout", WINDOW_SIZE, SCOUT_OUTPUTS),
        library.network("finder", WINDOW_SIZE, FINDER_OUTPUTS),
        library.network("quick", WINDOW_SIZE, classes),
        library.network("classifier", WINDOW_SIZE, classes),
        library.build("language", lambda tables: build_language(tables, alphabet, allowed, language_prior, tunables)),
        np.array([ord(char) for char in alphabet], np.uint32),
        np.array(allowed, np.uint8),
        np.array([_evidence(char) for char in alphabet], np.float32),
        np.array([_zone(char) for char in alphabet], np.uint8),
        blind,
    )
