"""Puts a large initial at the start of the line that it opens."""

from __future__ import annotations

from camocr._ext.layout.shapes import Stretch
from camocr._ext.lines.shapes import MIDDLE
from camocr.records import Records

# In heights of the line.
SMALLEST = 1.6
WIDEST_GAP, OVERLAP, SPACE = 1.5, 0.5, 0.45
ALIGNED = 0.6  # between the two tops, or the two baselines
WORDS = "AI"  # these may be a whole word


def _opened_by(initial: Stretch, stretches: list[Stretch]) -> Stretch | None:
    """The first of several lines beside it, or the only one if that stands close on its baseline."""
    beside = [
        one
        for one in stretches
        if -OVERLAP < (one.left - initial.right) / one.height < WIDEST_GAP
        and 2 * abs(one.start_y - initial.y) < initial.height
        and initial.height > SMALLEST * one.height
    ]
    if not beside:
        return None
    first, slack = min(beside, key=lambda one: one.start_y), (initial.height - beside[0].height) / 2
    if len(beside) > 1:
        return first if abs(initial.y - slack - first.start_y) < ALIGNED * first.height else None
    close = first.left - initial.right < SPACE * first.height
    return first if close and abs(initial.y + slack - first.start_y) < ALIGNED * first.height else None


def _made_letter(records: Records, place: int) -> bool:
    """A ring on its own is as likely a zero as an O. Returns whether O was among its alternatives."""
    char = records.chars[place]
    if ord("O") not in (others := char["other_codes"].tolist()):
        return False
    slot = others.index(ord("O"))
    char["code"], char["other_codes"][slot] = ord("O"), ord("0")
    return True


def with_initials(stretches: list[Stretch], records: Records) -> list[Stretch]:
    """Of one direction. An initial takes the typo lines of its line, in the records too."""
    codes, frames = records.chars["code"], records.chars["frame"]
    for k, initial in enumerate(stretches):
        if initial.length > 1 or not ((letter := chr(codes[initial.first])).isupper() or letter == "0"):
            continue
        if (line := _opened_by(initial, stretches)) is None or not chr(codes[line.first]).isalpha():
            continue
        if letter == "0" and not (chr(codes[line.first]).islower() and _made_letter(records, initial.first)):
            continue
        spaced = letter in WORDS and line.left - initial.right > SPACE * line.height
        right = initial.right if spaced else line.left
        stretches[k] = initial._replace(right=right, start_y=line.start_y, end_y=line.start_y, height=line.height)
        _, _, dx, dy = frame = frames[line.first].copy()
        frame[MIDDLE] -= (line.left - initial.left) / line.height * dy, (initial.left - line.left) / line.height * dx
        frames[initial.first] = frame
    return stretches
