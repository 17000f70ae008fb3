"""The tuned numbers of aligning. Merit and odds are as in methods/tuning.py."""

from __future__ import annotations

from typing import NamedTuple

# The search for a track.
GOOD_FIT = 0.75  # merit a character that ends it
FIT_STEP = 0.05  # and by which that falls with each attempt
FAIR_FIT = 0.4  # merit a character, or confidence, with which a track is likely the right one
EMPTY_RATING = -2  # of an empty reading: a crop most likely holds something


class Fits(NamedTuple):
    """How well a character of the text goes with a place on the strip."""

    other_case: float = 0.5  # of a site's probability counts for the same letter in the other case
    unknown: float = 0.6  # and of its being any character, for one that the model does not know
    misread: float = 0.04  # and for one that it reads as something else
    left_out: float = 0.05  # the chance that a sure site is no character of the text
    siteless: float = -5.5  # nats, for a character where the finder saw no centre
    stiffness: float = 5  # for the squared log of the distance between two centres over the usual one
    astray: float = 8  # nats, beside an unknown character, for a space where the finder sees none, or the reverse
