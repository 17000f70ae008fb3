"""Divides a reader's `languages` and `charset` between the Latin reader and that of Chinese, Japanese and Korean."""

from __future__ import annotations

from typing import NamedTuple

from camocr.alphabet import PLAIN_FORMS, WRITINGS, distinct_characters
from camocr.models.library import Library
from camocr.recognize.networks import stored_alphabet

FIRST_WIDE = "⺀"  # no earlier character is theirs alone


class CjkOptions(NamedTuple):
    writings: tuple[str, ...] = tuple(WRITINGS)  # none, if these scripts are not to be read
    named: bool = False  # by the user, so that they are looked for without a sign of them
    charset: str | None = None
    alone: bool = False  # the charset leaves the Latin reader nothing


class Divided(NamedTuple):
    cjk: CjkOptions
    languages: tuple[str, ...] | None  # the Latin reader's
    charset: str | None


def cjk_alphabet_of(library: Library) -> str:
    return library.build("cjk_priors", lambda arrays: "".join(map(chr, arrays["alphabet"].tolist())))


def _latin_part(charset: str, library: Library) -> str:
    """What neither model knows is left in, for the Latin reader to refuse."""
    latin = library.build("classifier", stored_alphabet)
    if all(char < FIRST_WIDE or char in latin for char in charset):
        return charset
    theirs = cjk_alphabet_of(library)
    return "".join(char for char in charset if char in latin or char.translate(PLAIN_FORMS) not in theirs)


def divided(library: Library, languages: tuple[str, ...] | None, charset: str | None) -> Divided:
    """Those three bring English letters with them. A user's own alphabet goes without them unless they are named."""
    writings = tuple(name for name, code in WRITINGS.items() if languages is None or code in languages)
    named = languages is not None and bool(writings)
    if languages is not None and named:
        languages = tuple(sorted({"en", *languages} - {*WRITINGS.values()}))
    if charset is None or not writings:
        return Divided(
            CjkOptions(writings if named or library.offers("cjk_classifier") else (), named), languages, charset
        )
    own = _latin_part(charset := distinct_characters(charset), library)
    if own == charset:
        return Divided(CjkOptions(()), languages, charset)
    return Divided(CjkOptions(writings, True, charset, not own), languages, own or None)
