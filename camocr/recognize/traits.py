"""What is known of each character whatever the page: its place in the prior's tables, its size and its relatives."""

from __future__ import annotations

import unicodedata
from collections.abc import Mapping
from functools import cache
from typing import Any

import numpy as np
from numpy.typing import NDArray

from camocr._ext.read.language import FOREIGN_SYMBOL, TRAITS
from camocr.alphabet import CYRILLIC_LANGUAGES, FAMILY_OF, GREEK_LANGUAGES, LANGUAGE_LETTERS

SYMBOLS, KINDS, ORDER = 32, 8, 4
SIGN = 7  # the kind of any mark that has no other
DIGIT, STOP, MARK, JOINER, FOREIGN = 27, 28, 29, 30, FOREIGN_SYMBOL  # after the space and a script's 26 letters
NO_SCRIPT, LATIN, GREEK, CYRILLIC = range(4)
CODES = tuple(LANGUAGE_LETTERS)  # in the order of their bits
SCRIPT_OF = {
    code: GREEK if code in GREEK_LANGUAGES else CYRILLIC if code in CYRILLIC_LANGUAGES else LATIN for code in CODES
}
FAMILIES = {family: SCRIPT_OF[code] for code, family in FAMILY_OF.items()}  # and the script of each
ANY_LANGUAGE = 2**64 - 1

# Each script's letters in the spelling table. Rare ones share the place of a common one that they do not look like.
_TABLE_LETTERS = "abcdefghijklmnopqrstuvwxyz", "αβγδεζηθικλμνξοπρσςτυφχψω", "оаеинтсрвлкмдпуяызбгчйхжшю"
_TABLE_PLACES = {char: k + 1 for letters in _TABLE_LETTERS for k, char in enumerate(letters)}
_SHARED_PLACES = dict(zip("ьъцщэфіїєґўјљњђћџłđıøæœßðþ", "йюхчюхыйюгййжжжчжldioaosdt", strict=True))

SAME_IN_BOTH_CASES = "cosuvwxzpćśšźżžčóö" + "οκχ" + "вгджзиклмнопстхцчшщъыьэюяєљњџ"
TO_X_LINE = "aegmnqry" + "αγεημνπρσςτυω" + "аеру"
TO_CAP_LINE = "0123456789ABDEFGHIJKLMNQRTYbdfhkl" + "ΑΒΓΔΕΖΗΘΙΛΜΝΞΠΡΣΤΥΦΨΩβδζθλξ" + "АБЕРУФб"
# Shapes that may be another letter in italic, in some faces, at another size or in blur, and how often they are.
LOOKS_LIKE = {
    "m": "т", "u": "иυ", "n": "пη", "g": "д", "3": "З", "v": "ν", "p": "ρ", "a": "α", "k": "кκ", "r": "г", "x": "χκ",
    "y": "γ", "B": "в", "H": "н", "T": "тτ", "M": "м", "K": "кκ", "6": "б", "b": "ь", "Y": "У", "w": "ω", "i": "ι",
    "l": "ι", "в": "B", "н": "H", "т": "Tτm", "м": "M", "и": "u", "п": "nπ", "З": "3", "ν": "v", "α": "a", "ρ": "p",
    "υ": "u", "π": "п", "τ": "т", "к": "k", "У": "Y", "ι": "i", "Λ": "Л", "Л": "ΛЉ", "Δ": "Д", "φ": "ф", "ф": "φ",
    "í": "ί", "ú": "ύű", "á": "ά", "ί": "í", "ş": "ș", "ș": "ş", "Ş": "Ș", "Ș": "Ş", "ă": "ã", "ğ": "ģ",
    "ó": "ő", "ő": "ó", "ű": "ú", "h": "ћ", "¢": "ç", "Î": "ľ", "Ï": "ľ", "Ь": "ЉЊ",
    # In older Greek print, whose grave accent and circumflex are read as the modern accent.
    "s": "ς", "à": "ά", "è": "έ", "ì": "ί", "î": "ί", "ï": "ί", "ϊ": "ί", "ò": "ό", "ù": "ύ",
}  # fmt: skip
LOOKS_LIKE_SHARE = 0.04
SMALL_CAPITALS = dict(zip("вкмнт", "BKMHT", strict=True))  # on a Cyrillic page these Latin shapes say nothing of size
ORDINARY_WIDTH = 9.5  # columns, at the least

# Shapes that the second stage learns about one by one; the rest fall into the classes of `_group`.
_GROUPS = (".", ",", "'", '"', "-", "–", "—", "_", ":", ";", "!", "|", "l", "I", "1", "i", "j", "0", "O", "o", "•°·",
           "/\\", "([{", ")]}", "mw", "MW", "r", "nhu", "tf", "ı", "5S", "8B", "ce")  # fmt: skip
_SIDES = ("1", ".,", ":;!?", "([{$£€¥₹#«¿¡@", ")]}%°®™»²³†‡", "-–", "—_/\\", "'\"„", "fjyTVWYA")
_GROUP_OF, _SIDE_OF = ({char: k for k, chars in enumerate(table) for char in chars} for table in (_GROUPS, _SIDES))


@cache
def script_of(char: str) -> int:
    if not char.isalpha():
        return NO_SCRIPT
    if char < "ɐ" or "Ạ" <= char <= "ỹ":
        return LATIN
    return CYRILLIC if "Ѐ" <= char <= "ӿ" else GREEK if "Ͱ" <= char <= "Ͽ" else NO_SCRIPT


def symbol_of(char: str) -> int:
    """The character's place in its own script's spelling table, which ignores case and accents."""
    small = char.lower()[0]
    for base in (_SHARED_PLACES.get(small, small), unicodedata.normalize("NFD", small)[0]):
        if base in _TABLE_PLACES:
            return _TABLE_PLACES[base]
    if char.isalpha() or char.isdecimal():
        return DIGIT if char.isdecimal() else FOREIGN
    return 0 if char == " " else STOP if char in ".," else JOINER if char in "-'–" else MARK


def kind_of(char: str) -> int:
    """The character's place in the casing table."""
    if char.isalpha() or char.isdecimal():
        return 3 if char.isdecimal() else 2 if char.isupper() else 1
    return 0 if char == " " else 4 if char in ".," else 5 if char in "-/:–_" else 6 if char in "$£€¥₹#(+" else SIGN


def _narrowest(char: str) -> float:
    """The fewest columns that the character usually takes, where an ordinary one gets 13."""
    base = unicodedata.normalize("NFD", char)[0]
    if base in "mwMWÆŒæœ@%—™→☐☒ΜМЖШЩЮЫЉЊжшщюыљњω":
        return 14
    return 4.5 if base in "iljI.,:;'!|¡`·ıłіІјιΙ" else 6.5 if base in 'tfrJ1()[]{}-/\\"*°•²³„Ј' else ORDINARY_WIDTH


def _reach(char: str) -> int:
    if char.lower() in SAME_IN_BOTH_CASES:
        return 1 + char.isupper()
    return 1 if char in TO_X_LINE else 2 if char in TO_CAP_LINE else 0


def _group(char: str) -> int:
    if char in _GROUP_OF:
        return _GROUP_OF[char]
    if not char.isalpha():
        return len(_GROUPS) + (0 if char.isdecimal() else 1 if char.isascii() else 2)
    family = 0 if char.isascii() else 2 if len(unicodedata.normalize("NFD", char)) > 1 else 4
    return len(_GROUPS) + 3 + family + char.isupper()


def _side(char: str) -> int:
    return _SIDE_OF[char] if char in _SIDE_OF else len(_SIDES) + min(kind_of(char) - 1, 3)


@cache
def _language_bits() -> dict[str, int]:
    bits: dict[str, int] = {}
    for bit, letters in enumerate(LANGUAGE_LETTERS.values()):
        for char in letters:
            bits[char] = bits.get(char, 0) | 1 << bit
    return bits


def plain_traits(
    alphabet: str, allowed: list[bool], shapes: Mapping[str, str], metrics: NDArray[Any] | None
) -> NDArray[Any]:
    """A TRAITS record for each character, with no bias and no cousins.

    `shapes` maps letters to those they are drawn like; a model without any has no scripts or languages either.
    `metrics` has the top, bottom and breadth of each shape, or is None for a model of format 1.
    """
    places, traits = {char: k for k, char in enumerate(alphabet)}, np.zeros(len(alphabet), TRAITS)

    def twin(char: str) -> int:
        other = places.get(char.swapcase(), -1) if char.lower() in SAME_IN_BOTH_CASES else -1
        return other if other >= 0 and allowed[other] else -1

    columns = {"narrowest": _narrowest, "twin": twin, "symbol": symbol_of, "kind": kind_of, "reach": _reach}
    for name, column in (columns | {"group": _group, "side": _side}).items():
        traits[name] = list(map(column, alphabet))
    traits["shape"] = [places[shapes.get(char, char)] for char in alphabet]
    traits["folded"] = [ord(char.lower()[0]) for char in alphabet]
    traits["script"] = [script_of(char) if shapes else NO_SCRIPT for char in alphabet]
    traits["languages"] = np.array(
        [_language_bits().get(c, ANY_LANGUAGE) if shapes else ANY_LANGUAGE for c in alphabet], "u8"
    )
    if metrics is not None:
        traits["top"], traits["bottom"], traits["breadth"] = metrics[traits["shape"]].T
    else:  # such a model was tuned to letters of other scripts having one width
        traits["narrowest"][[script_of(char) > LATIN for char in alphabet]] = ORDINARY_WIDTH
    return traits
