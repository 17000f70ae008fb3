"""The language prior: how spelling and case usually run on, over several languages, numbers and codes."""

from __future__ import annotations

import unicodedata
from collections.abc import Mapping
from typing import Any

import numpy as np
from numpy.typing import NDArray

from camocr._ext.read.decoding import TRAITS, Language

SYMBOLS, KINDS, ORDER = 32, 8, 4
DIGIT, STOP, MARK, JOINER, FOREIGN = 27, 28, 29, 30, 31  # after the space and a to z

# The classifiers saw rare characters far more often than text holds them, in order to learn their shapes.
ACCENT_BIAS, RARE_BIAS = -0.9, -1.2
SAME_IN_BOTH_CASES = "cosuvwxzp" + "οκχ" + "вгджзиклмнопстхцчшщъыьэюя"
TO_X_LINE = "aegmnqry" + "αγεημνπρσςτυω" + "аеру"
TO_CAP_LINE = "0123456789ABDEFGHIJKLMNQRTYbdfhkl" + "ΑΒΓΔΕΖΗΘΙΛΜΝΞΠΡΣΤΥΦΨΩβδζθλξ" + "АБЕРУФб"
RARE = frozenset("\\^`{|}~<>[]¡¿;_")


def symbol_of(char: str) -> int:
    """The character's place in the spelling table, which ignores case and accents."""
    base = unicodedata.normalize("NFD", char)[0].lower()
    if "a" <= base <= "z":
        return ord(base) - ord("a") + 1
    if char.isalnum():
        return DIGIT if char.isdigit() else FOREIGN
    return 0 if char == " " else STOP if char in ".," else JOINER if char in "-'" else MARK


def kind_of(char: str) -> int:
    """The character's place in the casing table."""
    if char.isalnum():
        return 3 if char.isdigit() else 2 if char.isupper() else 1
    return 0 if char == " " else 4 if char in ".," else 5 if char in "-/:" else 6 if char in "$£€¥#(+" else 7


def _bias(char: str) -> float:
    return RARE_BIAS if char in RARE else ACCENT_BIAS if not char.isascii() and symbol_of(char) < DIGIT else 0.0


def _width(char: str) -> float:
    """The fewest columns that the character usually takes, where an ordinary one gets 13."""
    base = unicodedata.normalize("NFD", char)[0]
    if base in "mwMWÆŒæœ@%":
        return 14
    return 4.5 if base in "iljI.,:;'!|¡`" else 6.5 if base in 'tfrJ1()[]{}-/\\"*°' else 9.5


def _reach(char: str) -> int:
    if char.lower() in SAME_IN_BOTH_CASES:
        return 1 + char.isupper()
    return 1 if char in TO_X_LINE else 2 if char in TO_CAP_LINE else 0


def build_language(
    tables: Mapping[str, NDArray[Any]], alphabet: str, allowed: list[bool], enabled: bool, tunables: dict[str, float]
) -> Language:
    def twin(char: str) -> int:
        other = alphabet.find(char.swapcase()) if char.lower() in SAME_IN_BOTH_CASES else -1
        return other if other >= 0 and allowed[other] else -1

    traits = [(symbol_of(c), kind_of(c), _bias(c) * enabled, _width(c), _reach(c), twin(c)) for c in alphabet]
    tunables = tunables if enabled else tunables | {"spelling_weight": 0, "casing_weight": 0}
    return Language(tables["spelling"], tables["casing"], np.array(traits, TRAITS), tunables)
