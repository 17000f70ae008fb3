"""The order in which a line's characters are shown, by the rules of Unicode's annex 9 for text without controls."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Iterator
from typing import NamedTuple

# One letter for each class, so that the annex's rules are substitutions. Any other class is neutral.
_CLASSES = {"L": "L", "R": "R", "AL": "A", "EN": "e", "AN": "a", "ES": "+", "ET": "$", "CS": ",", "NSM": "m"}
_CLOSING = {"(": ")", "[": "]", "{": "}"}
_FIRST_RIGHT_TO_LEFT = "\u0590"
_MIRRORED = str.maketrans("()[]{}<>«»", ")(][}{><»«")


class Shown(NamedTuple):
    glyphs: str  # from the left, with brackets as they look
    places: list[int]  # of each in the text


def has_right_to_left(text: str) -> bool:
    return max(text, default="") >= _FIRST_RIGHT_TO_LEFT and "R" in _strong(text)


def _classes(text: str) -> str:
    return "".join(_CLASSES.get(unicodedata.bidirectional(char), "n") for char in text)


def _strong(text: str) -> str:
    return re.sub("[^LR]", "", _classes(text).replace("A", "R"))


def _with_numbers_settled(classes: str, side: str) -> str:
    """Rules W1 to W7: marks follow their letters, and numbers take in their signs and follow the script before them."""
    classes = re.sub("(.)m+", lambda run: run[1] * len(run[0]), side + classes)
    classes = re.sub("A[^LR]*", lambda run: run[0].replace("e", "a").replace("A", "R"), classes)
    classes = re.sub("(?<=a),(?=a)", "a", re.sub("(?<=e)[+,](?=e)", "e", classes))
    classes = re.sub("[$e]+", lambda run: "e" * len(run[0]) if "e" in run[0] else run[0], classes)
    return re.sub("L[^R]*", lambda run: run[0].replace("e", "L"), re.sub("[+$,]", "n", classes))[1:]


def _bracket_pairs(text: str) -> Iterator[tuple[int, int]]:
    opened: list[tuple[str, int]] = []
    for place, char in enumerate(text):
        if char in _CLOSING:
            opened.append((_CLOSING[char], place))
        elif depths := [depth for depth, (closing, _) in enumerate(opened) if closing == char]:
            yield opened[depths[-1]][1], place
            del opened[depths[-1] :]


def _sides(text: str, classes: str, side: str) -> str:
    """Rules N0 to N2: brackets go in pairs, and other neutrals with what is on both sides of them or with the line."""
    sides = list(re.sub("[ea]", "R", classes))
    for first, last in sorted(_bracket_pairs(text)):
        if inside := set(sides[first:last]) - {"n"}:
            before = (side + "".join(sides[:first])).rstrip("n")[-1]
            sides[first] = sides[last] = side if side in inside else before
    between = re.sub("(?<=([LR]))n+(?=\\1)", lambda run: run[1] * len(run[0]), side + "".join(sides) + side)
    return between[1:-1].replace("n", side)


def shown_line(text: str, from_right: bool) -> Shown:
    """`from_right` is the direction of its paragraph."""
    side = "R" if from_right else "L"
    classes = _with_numbers_settled(_classes(text), side)
    levels = [
        2 if kind in "ea" else 1 if own == "R" else 2 * from_right
        for kind, own in zip(classes, _sides(text, classes, side), strict=True)
    ]
    order = list(range(len(text)))
    for least in (2, 1):
        for run in re.finditer("x+", "".join(" x"[level >= least] for level in levels)):
            order[run.start() : run.end()] = order[run.start() : run.end()][::-1]
    return Shown("".join(text[k].translate(_MIRRORED) if levels[k] == 1 else text[k] for k in order), order)


def shown_lines(text: str) -> list[Shown]:
    """The likeliest first. A line that has both directions may come from a paragraph of either."""
    if not has_right_to_left(text):
        return [Shown(text, list(range(len(text))))]
    strong = _strong(text)
    from_right = 2 * strong.count("R") >= len(strong)
    return [shown_line(text, side) for side in ([from_right, not from_right] if "L" in strong else [True])]
