"""Weighs a second reader's words against ours, by both confidences, by the ink, and by the letters that it lacks."""

from __future__ import annotations

import math
from collections.abc import Set
from difflib import SequenceMatcher
from typing import NamedTuple

import numpy as np

from camocr.alphabet import is_square
from camocr.methods.second_reading.placing import Rivals, characters_of, word_starts
from camocr.records import OPENS_LINE, OPENS_RUN, Records

LEAST_CONFIDENCE = 0.2  # of an answer that is looked at
LEAST_NEW_CONFIDENCE = 0.6  # and of one where nothing was read, which may be no text at all
BELIEF_POWER = 3  # engines give the mean over their characters, which overrates the whole
FIT_FLOOR = 0.6  # of an answer's probability is kept even if our classifiers see nothing of it: they were in doubt

# The log odds that their words are right and ours wrong, in nats.
EVEN_ODDS = 0.5  # where nothing below speaks either way
THEIR_SAY, OUR_SAY = 0.7, 0.55  # for each nat of the odds that a reader gives its own words
LEAST_CHANCE, MOST_CHANCE = 0.03, 0.9999  # beyond which those say no more
MISFIT_COST, WORST_FIT = 0.25, 0.01  # for each nat by which their worst character misses the ink, and its bound
OVERRULING_COST = 1.5  # for the mean confidence of those of our characters that they lack
OMISSION_COST = 3  # for the share by which their words are shorter, since what is left out cannot misfit
UNKNOWN_LETTER_COST = 2.5  # for each sure letter of ours beyond ASCII that is in none of their answers


class Answer(NamedTuple):
    text: str
    confidence: float

    @property
    def belief(self) -> float:
        return self.confidence**BELIEF_POWER


def _log_odds(chance: float) -> float:
    chance = min(max(chance, LEAST_CHANCE), MOST_CHANCE)
    return math.log(chance / (1 - chance))


def odds_of_theirs(rivals: Rivals, answer: Answer, given: Set[str]) -> float:
    """`given` has the characters of all their answers about this image: nothing else says which ones they know."""
    ours, theirs = map(characters_of, rivals)
    confidences = rivals.ours.chars["confidence"]
    overruled = np.ones(len(ours), bool)
    for start, _, length in SequenceMatcher(None, ours, theirs, autojunk=False).get_matching_blocks():
        overruled[start : start + length] = False
    squares = any(map(is_square, given))  # of thousands, an answer can show only that the engine has such
    lacking = (char not in given and not (squares and is_square(char)) for char in ours)
    unknown = np.array(
        [lacks and char.isalpha() and not char.isascii() for char, lacks in zip(ours, lacking, strict=True)]
    )
    return float(
        EVEN_ODDS
        + THEIR_SAY * _log_odds(answer.confidence)
        - OUR_SAY * _log_odds(rivals.ours.chars["probability"][word_starts(rivals.ours)].prod())
        + MISFIT_COST * math.log(rivals.theirs.chars["probability"].min() + WORST_FIT)
        - OVERRULING_COST * (confidences[overruled].mean() if overruled.any() else 0.5)
        - OMISSION_COST * max(1 - len(theirs) / len(ours), 0)
        - UNKNOWN_LETTER_COST * (confidences[unknown] ** 2).sum()
    )


def confirm(ours: Records, words: int, answer: Answer) -> None:
    """Raise our probability, as they read the same letters in so many words. Our spaces stand: theirs are careless."""
    if words == len(word_starts(ours)):
        ours.chars["probability"] += (1 - ours.chars["probability"]) * answer.belief


def adopted(theirs: Records, answer: Answer, chance: float = 1, opens: int = OPENS_RUN) -> Records:
    """Their aligned characters as part of a result. `chance` is that they are right and we were not."""
    chars = theirs.chars
    seen = FIT_FLOOR + (1 - FIT_FLOOR) * chars["probability"].mean()
    chars["confidence"], chars["probability"] = answer.confidence, answer.belief * seen * chance
    chars["opens"][0] = min(opens, OPENS_LINE)
    return theirs


def winner(rivals: Rivals, answer: Answer, given: Set[str]) -> Records:
    """Either reader's words, less probable the closer the contest was."""
    ours, theirs = rivals
    if characters_of(ours) == characters_of(theirs):
        confirm(ours, len(word_starts(theirs)), answer)
        return ours
    chance = (1 + math.tanh(odds_of_theirs(rivals, answer, given) / 2)) / 2
    if chance > 0.5:
        return adopted(theirs, answer, chance, ours.chars["opens"][0])
    ours.chars["probability"] *= 1 - chance
    return ours
