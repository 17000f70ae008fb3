"""Decides a page's scripts and languages from its sure letters, and builds the prior that goes with them."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from camocr._ext.read.language import Language
from camocr.alphabet import LANGUAGE_LETTERS
from camocr.errors import InputTypeError, OptionError
from camocr.models.library import Library
from camocr.recognize.traits import (
    CODES,
    CYRILLIC,
    FOREIGN,
    GREEK,
    LATIN,
    LOOKS_LIKE,
    LOOKS_LIKE_SHARE,
    SCRIPT_NAMES,
    SCRIPT_OF,
    SMALL_CAPITALS,
    script_of,
)

# Biases in nats. The classifiers saw rare characters far more often than text holds them, to learn their shapes.
RARE, RARE_BIAS = "\\^`{|}~<>[]¡¿;_§©®™÷±×¢₹µ²³¼½¾«»„–Ð", -1.0
WESTERN, WESTERN_BIAS = ("es", "fr", "de", "it", "pt", "sv"), -2.2  # their accents also come in English names
ABSENT_BIAS = -4.0  # for letters of languages that the page shows no sign of
# In its own language a letter is far commoner than it was in training, and the more so if it is not Western.
HINTED_BIAS, SHOWN_BIAS, RARE_LETTER_BIAS = -1.0, 0.4, 1.0
STRANGER_BIAS = -0.3  # for Latin letters on a page in another script, so that words of shared shapes go with the page
# Evidence, as the summed probability of sure letters that English lacks.
HINT, PROOF = 0.7, 1.7
HINT_SHARE, PROOF_SHARE = 0.002, 0.01  # of all the letters is needed too, since a long page has a few misread ones
SURE = 0.7  # the probability from which a letter counts
MOST_PRIORS = 64  # that are remembered


class Profile(NamedTuple):
    """The languages that a page shows, and those that it only hints at."""

    shown: frozenset[str] = frozenset({"en"})
    hinted: frozenset[str] = frozenset()


def checked_languages(languages: Iterable[str] | str | None) -> tuple[str, ...] | None:
    if languages is None:
        return None
    codes: list[Any] = (
        list(languages) if isinstance(languages, Iterable) and not isinstance(languages, str) else [languages]
    )
    if not all(isinstance(code, str) for code in codes):
        raise InputTypeError('languages must be a list of ISO 639-1 codes, such as ["pl", "uk"]')
    codes = [{"nb": "no", "nn": "no"}.get(code.lower(), code.lower()) for code in codes]
    if unknown := [code for code in codes if code not in CODES] if codes else ["nothing"]:
        raise OptionError(f"languages has {unknown[0]!r}; choose from {', '.join(sorted(CODES))}")
    return tuple(sorted(set(codes)))


def letters_of(codes: Iterable[str]) -> set[str]:
    return {char for code in codes for char in LANGUAGE_LETTERS[code]}


class Priors:
    """The priors over one alphabet. Each script's tables are loaded when a page first needs them."""

    def __init__(
        self,
        library: Library,
        alphabet: str,
        traits: NDArray[Any],
        allowed: list[bool],
        tunables: dict[str, float],
        enabled: bool = True,
        named: Iterable[str] = (),
        languages: tuple[str, ...] | None = None,
    ) -> None:
        """`named` are the characters that the user asked for by name, which are never unlikely."""
        self.library, self.alphabet, self.traits, self.allowed = library, alphabet, traits, np.array(allowed)
        silent = dict.fromkeys(("spelling_weight", "casing_weight", "common_word", "rare_word", "mixed_languages"), 0.0)
        self.enabled, self.tunables, self.named = enabled, tunables if enabled else tunables | silent, set(named)
        self.usual = Profile(frozenset(languages)) if languages else Profile()
        self.decides = languages is None and bool(traits["script"].any())
        self._priors: dict[Profile, Language] = {}
        self._telling = np.flatnonzero((traits["script"] > 0) & (traits["folded"] > ord("z")))

    def for_tally(self, tally: NDArray[Any]) -> Language:
        """The prior for a page, from the summed probability of its sure letters in each class."""
        if not self.decides or tally[self._telling].sum() < HINT + HINT_SHARE * tally.sum():
            return self.of(self.usual)
        return self.of(self._profile(tally))

    def for_sites(self, sites: NDArray[Any]) -> Language:
        chances = sites["chances"][:, 0]
        return self.for_tally(np.bincount(sites["labels"][:, 0], chances * (chances > SURE), len(self.alphabet)))

    def _profile(self, tally: NDArray[Any]) -> Profile:
        """Take the languages that have most of the telling shapes, and go on with the shapes that are left."""
        shapes, having = self.traits["shape"], np.zeros(len(self.alphabet), np.uint64)
        np.bitwise_or.at(having, shapes, self.traits["languages"] * (self.traits["script"] > 0))
        seen = self._telling[(tally[self._telling] > 0) & (having[shapes[self._telling]] & np.uint64(1) == 0)]
        has = (having[shapes[seen], None] >> np.arange(len(CODES), dtype=np.uint64) & np.uint64(1)).astype(bool)
        # A Latin shape such as ë or ó is no sign of another script, though it may belong to one.
        other_script = np.array([SCRIPT_OF[code] != LATIN for code in CODES])
        telling = has & ~((self.traits["script"][shapes[seen]] == LATIN)[:, None] & other_script)
        left, proof = tally[seen].astype(float), PROOF + PROOF_SHARE * float(tally.sum())
        shown = {"en"}
        hinted: set[str] = set()
        while (scores := left @ telling).max(initial=0) >= HINT:
            best = scores > scores.max() - HINT / 2
            best &= [SCRIPT_OF[code] == SCRIPT_OF[CODES[len(CODES) - 1 - int(best[::-1].argmax())]] for code in CODES]
            (shown if scores.max() >= proof else hinted).update(np.array(CODES)[best].tolist())
            left[has[:, best].any(1)] = 0
        return Profile(frozenset(shown), frozenset(hinted))

    def of(self, profile: Profile) -> Language:
        if (prior := self._priors.get(profile)) is None:
            if len(self._priors) >= MOST_PRIORS:
                self._priors.clear()
            prior = self._priors[profile] = self._built(profile)
        return prior

    def _biases(self, profile: Profile) -> list[float]:
        shown, hinted, western = letters_of(profile.shown), letters_of(profile.hinted), letters_of(WESTERN)
        stranger = STRANGER_BIAS * any(SCRIPT_OF[code] != LATIN for code in profile.shown)
        scripts, multilingual = {SCRIPT_OF[code] for code in profile.shown - {"en"}}, self.traits["script"].any()

        def bias(char: str) -> float:
            script, rare = script_of(char), RARE_BIAS * (char in RARE and char not in self.named) * self.enabled
            if not script or char.isascii() or char == "µ":
                return rare + stranger * (script == LATIN)
            if not multilingual:  # a user's own alphabet
                return HINTED_BIAS * (script == LATIN) * self.enabled
            if script == LATIN and not self.enabled:
                return stranger
            scarce = RARE_LETTER_BIAS * (script == LATIN and char not in western)
            if char in shown or char in self.named:
                return rare + (SHOWN_BIAS + scarce + stranger) * (script == LATIN)
            if char in hinted:
                return rare + HINTED_BIAS + scarce
            return rare + (WESTERN_BIAS if char in western or script in scripts else ABSENT_BIAS)

        return list(map(bias, self.alphabet))

    def _add_cousins(self, traits: NDArray[Any], scripts: set[int], loosely: bool) -> None:
        """A shape stands for itself, and for the letters of the page's scripts that are drawn like it."""
        places, own = {char: k for k, char in enumerate(self.alphabet)}, traits["script"].tolist()
        allowed = self.allowed.tolist()
        relatives: list[list[tuple[int, float]]] = [[(k, 1.0)] for k in range(len(traits))]
        for k, shape in enumerate(traits["shape"].tolist()):
            if k != shape and (own[k] in scripts or not allowed[shape]):
                relatives[shape].append((k, 1.0))
        if loosely:
            for char, others in LOOKS_LIKE.items():
                relatives[places[char]] += [
                    (places[c], LOOKS_LIKE_SHARE) for c in others if own[places[c]] in (0, *scripts)
                ]
        room = traits["cousins"].shape[1]
        kept = ([pair for pair in pairs if allowed[pair[0]]][:room] for pairs in relatives)
        table = np.array([(k, rank, *pair) for k, pairs in enumerate(kept) for rank, pair in enumerate(pairs)])
        cells, traits["cousins"] = tuple(table[:, :2].astype(int).T), -1
        traits["cousins"][cells], traits["shares"][cells] = table[:, 2:].T

    def _built(self, profile: Profile) -> Language:
        traits, multilingual = self.traits.copy(), bool(self.traits["script"].any())
        scripts = {SCRIPT_OF[code] for code in profile.shown | profile.hinted}
        spelt = {SCRIPT_OF[code] for code in profile.shown if multilingual and code != "en"}
        traits["bias"] = self._biases(profile)
        self._add_cousins(traits, scripts, multilingual and profile != Profile())
        if CYRILLIC in spelt:
            for pair in SMALL_CAPITALS.items():
                if self.allowed[places := list(map(self.alphabet.index, pair))].all():
                    traits["twin"][places] = places[::-1]
        traits["symbol"][[script_of(char) in {GREEK, CYRILLIC} - spelt for char in self.alphabet]] = FOREIGN
        own = {script: self.library.build(SCRIPT_NAMES[script], _spelling) for script in spelt - {LATIN}}

        def build(tables: dict[str, NDArray[Any]]) -> Language:
            spellings = [None, tables["spelling"], own.get(GREEK), own.get(CYRILLIC)]
            return Language(
                spellings, tables["casing"], traits, lists, self.tunables, multilingual and profile != Profile()
            )

        names = ["english"] * ("en" in profile.shown) + [SCRIPT_NAMES[script] for script in sorted(spelt)]
        lists = [self.library.build(name, _word_list) for name in names if self.enabled]
        return self.library.build("language", build)


def _word_list(arrays: dict[str, NDArray[Any]]) -> NDArray[Any]:
    words = arrays["words"]
    if words.dtype != np.uint16 or words.shape != (int(arrays["slots"]),) or words[-1]:
        raise ValueError("its word list is not a table of so many 16-bit slots, with an empty one at the end")
    return words


def _spelling(arrays: dict[str, NDArray[Any]]) -> NDArray[Any]:
    spelling = arrays["spelling"]
    if spelling.dtype != np.int8 or spelling.shape != (32**4,):
        raise ValueError("its spelling table does not have 32 ** 4 bytes")
    return spelling
