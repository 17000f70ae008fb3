"""The ways in which a crop can be read, and what the two networks that choose among them answer.

Training and inference both follow this layout, so a change needs a new `crops` model.
"""

from __future__ import annotations

from typing import NamedTuple


class Attempt(NamedTuple):
    start: str  # the track that it begins with; "best" is that of the best reading so far
    cost: float  # in plain readings of the same text
    followed: bool = True  # by the scout, before it is read
    height: float = 1  # of the crop, or of that track
    pitch: float = 1  # of the usual one, or of that track's
    rise: float = 0  # of an arc in its middle, in heights of the crop


# "axis" is that of the crop's edges, "sloping" the same with upright stems, and "across" at right angles to it.
STARTS = ("level", "axis", "sloping", "across", "arc", "chain", "best", "turned over", "inverted", "stood up", "colour",
          "hue")  # fmt: skip
ATTEMPTS = (
    Attempt("level", 1.3, height=0.66),
    Attempt("level", 1.4, height=0.45),
    Attempt("level", 1.3, height=0.8, pitch=0.6),
    Attempt("level", 1.1, height=0.62, pitch=1.8),
    Attempt("axis", 1.3, height=0.85),
    Attempt("sloping", 1.3, height=0.75, pitch=0.75),
    Attempt("across", 1.0, height=0.85),
    Attempt("arc", 1.3, rise=0.3),
    Attempt("arc", 1.3, rise=0.55),
    Attempt("arc", 1.3, rise=-0.35),
    Attempt("chain", 2.0),
    Attempt("best", 1.2),
    Attempt("colour", 1.3),
    Attempt("hue", 1.3),
    Attempt("turned over", 1.2),
    Attempt("inverted", 1, False),
    Attempt("stood up", 1, False),
    Attempt("best", 1.4, False, pitch=0.65),
    Attempt("best", 1.2, False, pitch=0.82),
    Attempt("best", 0.9, False, pitch=1.2),
    Attempt("best", 1, False, height=0.88),
    Attempt("best", 1, False, height=1.13),
    Attempt("best", 1, False, height=1.3),
)

# The judge says whether a reading's text is at least this like the true one, and then whether it is exactly that, first
# apart from case and marks and then with them. The mean of those chances is the reading's value.
LIKENESSES = (0.5, 0.75, 0.9)
JUDGE_OUTPUTS = len(LIKENESSES) + 2

# The planner says by how much each attempt will raise the winner's value, and then by how much it will lower it.
PLANNER_OUTPUTS = 2 * len(ATTEMPTS)
