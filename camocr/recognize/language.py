"""Decides a page's scripts and languages from its sure letters and words, and builds the prior that goes with them."""

from __future__ import annotations

import unicodedata
from collections.abc import Iterable
from functools import lru_cache
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from camocr._ext.read.language import TRAITS, Language, Lexis
from camocr._ext.read.showing import Signs
from camocr.alphabet import FAMILY_OF, GREEK_SYMBOLS, LANGUAGE_LETTERS, WRITINGS
from camocr.errors import InputTypeError, OptionError
from camocr.lazy import lazy
from camocr.models.library import Library
from camocr.recognize.traits import (
    CODES,
    CYRILLIC,
    FAMILIES,
    FOREIGN,
    GREEK,
    LATIN,
    LOOKS_LIKE,
    LOOKS_LIKE_SHARE,
    SCRIPT_OF,
    SIGN,
    SMALL_CAPITALS,
    script_of,
)

# Biases in nats. The classifiers saw rare characters far more often than text holds them, to learn their shapes.
RARE, RARE_BIAS = "\\^`{|}~<>[]¡¿;_§©®™÷±×¢₹µ²³¼½¾«»„–Ð≤≥≈†‡→·☐☒", -1.0
WESTERN, WESTERN_BIAS = ("es", "fr", "de", "it", "pt", "sv"), -2.2  # their accents also come in English names
ABSENT_BIAS = -4.0  # for letters of languages that the page shows no sign of
SYMBOL_BIAS = -1.8  # for a Greek letter as a symbol, on a page that is not Greek
# In its own language a letter is far commoner than it was in training, and the more so if it is not Western.
HINTED_BIAS, SHOWN_BIAS, RARE_LETTER_BIAS = -1.0, 0.4, 1.0
STRANGER_BIAS = -0.3  # for Latin letters on a page in another script, so that words of shared shapes go with the page
# Evidence, as the summed probability of sure letters that English lacks.
HINT, PROOF = 0.7, 1.7
HINT_SHARE, PROOF_SHARE = 0.002, 0.01  # of all the letters is needed too, since a long page has a few misread ones
SURE = 0.7  # the probability from which a letter counts
# Evidence from words of three Latin letters or more.
LIKELY = 0.5  # the probability that each of their letters needs
FEWEST_WORDS, WORD_SHARE = 2, 0.25  # of all words, that must be common in a family's list for it to be the page's
STRANGE_SHARE = 0.4  # of all words must be in none of the lists that the letters call for, before the others are loaded
OUTSPOKEN = 3  # times as many words as another family has, from which that one's letters are likely misread
HASH_BYTES = 4
LATIN_FAMILIES = tuple(family for family, script in FAMILIES.items() if script == LATIN)
MOST_PRIORS = 64  # that are remembered


class Profile(NamedTuple):
    """The languages that a page shows, and those that it only hints at."""

    shown: frozenset[str] = frozenset({"en"})
    hinted: frozenset[str] = frozenset()


@lru_cache(maxsize=MOST_PRIORS)
def _profile_of(shown: int, hinted: int) -> Profile:
    """From a bit for each of CODES."""
    own, others = (frozenset(code for k, code in enumerate(CODES) if bits >> k & 1) for bits in (shown, hinted))
    return Profile(own | {"en"}, others)


@lru_cache(maxsize=MOST_PRIORS)
def _latin_families(profile: Profile) -> frozenset[str]:
    return frozenset(FAMILY_OF[code] for code in (profile.shown | profile.hinted) - {"en"} if SCRIPT_OF[code] == LATIN)


def _languages_of(*families: str) -> set[str]:
    return {code for code, family in FAMILY_OF.items() if family in families}


@lru_cache(maxsize=MOST_PRIORS)
def _spoken(profile: Profile, family: str, outspoken: frozenset[str], besides: frozenset[str]) -> Profile:
    """The page's words are of this family, so its letters count for more.

    A language of the `outspoken` families stays as a hint only if letters which this family lacks show it `besides`.
    """
    shown, hinted = profile
    own, doubted = _languages_of(family), _languages_of(*outspoken)
    if not own & (shown | hinted):
        hinted |= own
    elif not own & shown:
        shown, hinted = shown | (own & hinted), hinted - own
    return Profile(shown - doubted, (hinted - doubted) | (besides & doubted))


def checked_languages(languages: Iterable[str] | str | None) -> tuple[str, ...] | None:
    if languages is None:
        return None
    codes: list[Any] = (
        list(languages) if isinstance(languages, Iterable) and not isinstance(languages, str) else [languages]
    )
    if not all(isinstance(code, str) for code in codes):
        raise InputTypeError('languages must be a list of ISO 639-1 codes, such as ["pl", "uk"]')
    codes = [{"nb": "no", "nn": "no"}.get(code.lower(), code.lower()) for code in codes]
    known = {*CODES, *WRITINGS.values()}
    if unknown := [code for code in codes if code not in known] if codes else ["nothing"]:
        raise OptionError(f"languages has {unknown[0]!r}; choose from {', '.join(sorted(known))}")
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
        silent = dict.fromkeys(("spelling_weight", "casing_weight", "closing_bracket"), 0.0)
        self.enabled, self.tunables, self.named = enabled, tunables if enabled else tunables | silent, set(named)
        self.usual = Profile(frozenset(languages)) if languages else Profile()
        self.decides = languages is None and bool(traits["script"].any())
        self._priors: dict[Profile, Language] = {}
        self._lists: dict[str, Lexis] = {}
        self._letters: dict[str, NDArray[np.bool_]] = {}
        self._related: dict[tuple[frozenset[int], bool], NDArray[Any]] = {}

    def for_tally(self, tally: NDArray[Any], words: bytes = b"") -> Language:
        """The prior for a page, from each class's summed probability of sure letters, and from its words' hashes."""
        if not self.decides:
            return self.of(self.usual)
        tally = np.asarray(tally, np.float32)
        return self.of(self._by_words(tally, words) if words and self.enabled else self._by_letters(tally))

    def _by_letters(self, tally: NDArray[np.float32]) -> Profile:
        return _profile_of(*self._signs.languages(tally, HINT, HINT_SHARE, PROOF, PROOF_SHARE))

    def _lexis(self, name: str) -> Lexis:
        if name not in self._lists:
            self._lists[name] = self.library.build(name, lambda arrays: Lexis(_word_list(arrays)))
        return self._lists[name]

    def _by_words(self, tally: NDArray[np.float32], words: bytes) -> Profile:
        """One misread mark speaks for the wrong language, and a line may have no marks at all."""
        profile, english, total = self._by_letters(tally), self._lexis("english"), len(words) // HASH_BYTES
        unlisted, needed = english.count(words, english)[0], max(FEWEST_WORDS, WORD_SHARE * total)
        if unlisted < needed:
            return profile
        families = _latin_families(profile)
        counts = {family: self._lexis(family).count(words, english) for family in families}
        if min([unlisted, *(own for own, _ in counts.values())]) >= max(FEWEST_WORDS, STRANGE_SHARE * total):
            counts = {family: self._lexis(family).count(words, english) for family in LATIN_FAMILIES}
        most, best = max(((telling, family) for family, (_, telling) in counts.items()), default=(0, ""))
        if most < needed:
            return profile
        outspoken = frozenset(own for own in families if OUTSPOKEN * counts[own][1] <= most)
        besides = self._by_letters(tally * self._lacking[best]).shown if outspoken else frozenset()
        return _spoken(profile, best, outspoken, besides)

    @lazy
    def _lacking(self) -> dict[str, NDArray[np.float32]]:
        """For each Latin family, 1 for the classes that none of its languages has."""
        return {own: (~self._letters_of(_languages_of(own))).astype(np.float32) for own in LATIN_FAMILIES}

    def for_sites(self, sites: NDArray[Any]) -> Language:
        chances = sites["chances"][:, 0]
        return self.for_tally(np.bincount(sites["labels"][:, 0], chances * (chances > SURE), len(self.alphabet)))

    @lazy
    def _signs(self) -> Signs:
        shapes, having = self.traits["shape"], np.zeros(len(self.alphabet), np.uint64)
        np.bitwise_or.at(having, shapes, self.traits["languages"] * (self.traits["script"] > 0))
        foreign = (
            (self.traits["script"] > 0) & (self.traits["folded"] > ord("z")) & (having[shapes] & np.uint64(1) == 0)
        )
        having, scripts = having[shapes] * foreign, np.array([SCRIPT_OF[code] for code in CODES], np.uint8)
        # A Latin shape such as ë or ó is no sign of another script, though it may belong to one.
        latin = np.uint64(sum(1 << k for k, code in enumerate(CODES) if SCRIPT_OF[code] == LATIN))
        return Signs(having, np.where(self.traits["script"][shapes] == LATIN, having & latin, having), scripts)

    def of(self, profile: Profile) -> Language:
        if (prior := self._priors.get(profile)) is None:
            if len(self._priors) >= MOST_PRIORS:
                self._priors.clear()
            prior = self._priors[profile] = self._built(profile)
        return prior

    @lazy
    def _scripts(self) -> NDArray[np.intp]:
        return np.array([script_of(char) for char in self.alphabet])

    @lazy
    def _places(self) -> dict[str, int]:
        return {char: k for k, char in enumerate(self.alphabet)}

    @lazy
    def _unmarked(self) -> list[tuple[int, int]]:
        """Each Latin letter with a mark, and the same without. A Cyrillic word can only have the latter's twin."""
        bare = {k: unicodedata.normalize("NFD", char)[0] for k, char in enumerate(self.alphabet)}
        places = self._places
        return [(k, places[char]) for k, char in bare.items() if char.isascii() and places.get(char, k) != k]

    def _among(self, chars: Iterable[str]) -> NDArray[np.bool_]:
        among, places = np.zeros(len(self.alphabet), bool), self._places
        among[[places[char] for char in chars if char in places]] = True
        return among

    def _letters_of(self, codes: Iterable[str]) -> NDArray[np.bool_]:
        letters = np.zeros(len(self.alphabet), bool)
        for code in codes:
            if code not in self._letters:
                self._letters[code] = self._among(LANGUAGE_LETTERS[code])
            letters |= self._letters[code]
        return letters

    @lazy
    def _everyday(self) -> NDArray[np.bool_]:
        return (self._scripts == 0) | self._among([*map(chr, range(128)), "µ"])

    @lazy
    def _western(self) -> NDArray[np.bool_]:
        return self._letters_of(WESTERN)

    @lazy
    def _rarities(self) -> NDArray[Any]:
        return RARE_BIAS * self.enabled * self._among(set(RARE) - self.named)

    def _biases(self, profile: Profile) -> NDArray[np.float64]:
        latin, rare = self._scripts == LATIN, self._rarities
        stranger = STRANGER_BIAS * any(SCRIPT_OF[code] != LATIN for code in profile.shown)
        if not self.traits["script"].any():  # a user's own alphabet
            return np.where(self._everyday, rare + stranger * latin, HINTED_BIAS * self.enabled * latin)
        scarce, familiar = RARE_LETTER_BIAS * (latin & ~self._western), self._western
        for script in {SCRIPT_OF[code] for code in profile.shown - {"en"}}:
            familiar = familiar | (self._scripts == script)
        biases = np.where(familiar, WESTERN_BIAS, ABSENT_BIAS)
        biases = np.where(self._letters_of(profile.hinted), HINTED_BIAS + scarce, biases)
        shown = self._letters_of(profile.shown) | self._among(self.named)
        biases = rare + np.where(shown, (SHOWN_BIAS + scarce + stranger) * latin, biases)
        if not self.enabled:
            biases[latin] = stranger
        return np.where(self._everyday, rare + stranger * latin, biases)

    def _suspects(self, profile: Profile) -> NDArray[np.bool_]:
        """The letters that the page's languages put marks on, and all of them beside another script."""
        codes = profile.shown | profile.hinted
        if any(SCRIPT_OF[code] != LATIN for code in codes):
            return np.ones(len(self.alphabet), bool)
        marked = self._letters_of(codes) & ~self._everyday
        return np.isin(self.traits["symbol"], self.traits["symbol"][marked])

    def _with_cousins(self, scripts: frozenset[int], loosely: bool) -> NDArray[Any]:
        """A shape stands for itself, and for the letters of the page's scripts that are drawn like it."""
        if (known := self._related.get((scripts, loosely))) is not None:
            return known
        traits, places = self.traits.copy(), self._places
        own = traits["script"].tolist()
        allowed = self.allowed.tolist()
        relatives: dict[int, list[tuple[int, float]]] = {}
        for k, shape in enumerate(traits["shape"].tolist()):
            if k != shape and (own[k] in scripts or not allowed[shape]):
                relatives.setdefault(shape, []).append((k, 1.0))
        if loosely:
            for char, others in LOOKS_LIKE.items():
                alike = [(places[c], LOOKS_LIKE_SHARE) for c in others if own[places[c]] in (0, *scripts)]
                relatives.setdefault(places[char], []).extend(alike)
        if loosely and CYRILLIC in scripts:
            for marked, bare in self._unmarked:
                twins = [k for k, share in relatives.get(bare, ()) if share == 1 and own[k] == CYRILLIC]
                relatives.setdefault(marked, []).extend((k, LOOKS_LIKE_SHARE) for k in twins)
        cousins, shares = traits["cousins"], traits["shares"]
        cousins[:] = -1
        cousins[self.allowed, 0], shares[self.allowed, 0] = np.flatnonzero(self.allowed), 1
        for k, pairs in relatives.items():
            kept = [pair for pair in pairs if allowed[pair[0]]]
            for rank, pair in zip(range(allowed[k], cousins.shape[1]), kept, strict=False):
                cousins[k, rank], shares[k, rank] = pair
        self._related[scripts, loosely] = traits
        return traits

    def _built(self, profile: Profile) -> Language:
        multilingual = bool(self.traits["script"].any())
        scripts = frozenset(SCRIPT_OF[code] for code in profile.shown | profile.hinted)
        spelt = {SCRIPT_OF[code] for code in profile.shown if multilingual and code != "en"}
        traits = self._with_cousins(scripts, multilingual and profile != Profile()).view("u1").copy().view(TRAITS)
        traits["bias"], traits["suspect"] = self._biases(profile), multilingual and self._suspects(profile)
        if CYRILLIC in spelt:
            for pair in SMALL_CAPITALS.items():
                if self.allowed[places := list(map(self.alphabet.index, pair))].all():
                    traits["twin"][places] = places[::-1]
        for script in {GREEK, CYRILLIC} - spelt:
            traits["symbol"][self._scripts == script] = FOREIGN
        if multilingual and GREEK not in scripts:
            symbols = self._among(GREEK_SYMBOLS)
            traits["kind"][symbols], traits["bias"][symbols & ~self._among(self.named)] = SIGN, SYMBOL_BIAS
        shown, hinted = (sorted({FAMILY_OF[code] for code in codes - {"en"} if multilingual}) for codes in profile)
        names = ["english"] * ("en" in profile.shown) + list(dict.fromkeys(shown + hinted))
        lists = [self.library.build(name, _word_list) for name in names if self.enabled]

        def build(tables: dict[str, NDArray[Any]]) -> Language:
            spellings = [None, self._spelling(LATIN, shown, tables["spelling"])]
            spellings += [self._spelling(script, shown, None) for script in (GREEK, CYRILLIC)]
            return Language(
                spellings, tables["casing"], traits, lists, self.tunables, multilingual and profile != Profile()
            )

        return self.library.build("language", build)

    def _spelling(self, script: int, families: list[str], usual: NDArray[Any] | None) -> NDArray[Any] | None:
        """That of a page's only family in this script. An older `latin` model has words alone."""
        own = [family for family in families if FAMILIES[family] == script]
        if len(own) != 1 or (own == ["latin"] and "spelling" not in self.library.arrays("latin")):
            return usual
        return self.library.build(own[0], _spelling)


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
