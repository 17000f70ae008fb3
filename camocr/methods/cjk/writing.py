"""Turns a line's choices into records: masks, spaces and the forms of its marks, with Latin words read as usual."""

from __future__ import annotations

import re
from collections.abc import Iterator
from typing import Any

import numpy as np
from numpy.typing import NDArray

from camocr._ext.cjk.cells import SQUARE_ROWS
from camocr._ext.cjk.outputs import SIDEWAYS, Kind
from camocr._ext.cut.cutting import cut_characters
from camocr._ext.ink.pyramid import Pyramid
from camocr._ext.lines.shapes import DOWN, MIDDLE, Track
from camocr._ext.read.aligning import read_between
from camocr.alphabet import PLAIN_FORMS
from camocr.layout.columns_of_characters import IN_COLUMN
from camocr.methods.cjk.lines import CjkLine
from camocr.methods.cjk.tuning import Tuning
from camocr.methods.fused.second_stage import SecondStage
from camocr.methods.toolkit import Toolkit
from camocr.recognize.cjk import CjkModels
from camocr.records import OPENS_RUN, OPENS_WORD, Records

_WIDE_MARKS = {ord(char): ord(char) + 0xFEE0 for char in ",:;!?()~"}
_FORMS = {"simplified": _WIDE_MARKS, "traditional": _WIDE_MARKS, "japanese": _WIDE_MARKS | {ord("·"): ord("・")}}
# A Latin word goes on through its own marks, and through any other character that is so narrow as to be misread.
_LATIN, _TIGHT = f"[0-9A-Za-z{SIDEWAYS}]", "\1"
_IN_A_ROW = re.compile(f"{_LATIN}(?:[!-~{_TIGHT}]*{_LATIN})?")
_IN_A_COLUMN = re.compile(f"{SIDEWAYS}(?:[!-~{SIDEWAYS}{_TIGHT}]*{SIDEWAYS})?")
_TALL = re.compile("[0-9A-PR-Zbdhkl]")  # from the cap line to the baseline
USUAL_TYPO_LINES = -0.36, 0.42  # of Latin letters, in heights below the middle of the line
TIGHT_ROOM = 34  # columns between its neighbours
KNOT_SPACING = 120  # columns, at most, along a Latin word
SAME_PLACE = 0.25  # heights between the middles of two readings of one mark
FENCE = 8  # columns beyond a Latin word, if its neighbour is no nearer


def _korean_spaces(choices: NDArray[Any], hangul: NDArray[np.bool_], spare: NDArray[np.float32]) -> NDArray[np.bool_]:
    """Syllables are set at one pitch, which the cutter's window is too narrow to see."""
    steps, between = np.diff(choices["left"] + choices["right"]), hangul[1:] & hangul[:-1]
    odds = Tuning.gap_weight * (spare - Tuning.korean_space)
    if between.sum() > 1:
        ordered = np.sort(steps[between])
        pitch = ordered[ordered < Tuning.spaced_step * ordered[len(ordered) // 4]].mean()
        odds[between] = Tuning.step_weight * (steps[between] / pitch - Tuning.spaced_step)
    return choices["space"][1:] + odds > 0


def _room(before: Kind, after: Kind) -> float:
    """The spare columns that make a space, or 0 where the cutter decides."""
    latin = (before, after).count(Kind.LATIN)
    marks = 2 - latin - (before, after).count(Kind.SQUARE)
    return 0 if latin == 2 else (Tuning.narrow_space if latin else Tuning.wide_space) + Tuning.mark_room * marks


_ROOMS = np.array([[_room(before, after) for after in Kind] for before in Kind], np.float32)


def _spaces(line: CjkLine, models: CjkModels) -> NDArray[np.bool_]:
    """Before each character but the first. Only Korean and Latin words have them as a rule."""
    choices, kinds = line.choices, models.kinds[line.choices["label"]]
    gaps = choices["left"][1:] - choices["right"][:-1]
    between = sorted(gaps[line.squares[1:] & line.squares[:-1]].tolist())
    spare = gaps - (between[(len(between) - 1) // 2] if between else 0)
    if "korean" in models.priors and (hangul := line.squares & (models.codes[choices["label"]] >= ord("가"))).any():
        return _korean_spaces(choices, hangul, spare)
    rooms = _ROOMS[kinds[:-1], kinds[1:]]
    return np.where(rooms, spare > rooms, choices["space"][1:] > 0)


def _forms(writing: str, charset: str | None) -> dict[int, int]:
    """Of the marks beside wide characters. A charset has the last word."""
    forms = _FORMS.get(writing, {})
    if charset is None:
        return forms
    others = {ord(plain): ord(char) for char in charset if (plain := char.translate(PLAIN_FORMS)) not in charset}
    return {plain: wide for plain, wide in forms.items() if chr(wide) in charset} | others


def _codes(text: str) -> NDArray[np.uint32]:
    return np.frombuffer(text.encode("utf-32-le"), np.uint32)


def _typo_lines(chars: NDArray[Any], text: str) -> tuple[float, float]:
    tall = chars[[found.start() for found in _TALL.finditer(text)]]
    if not len(tall):
        return USUAL_TYPO_LINES
    downs = tall["frame"][:, DOWN]
    depths = ((tall["quad"][:, [0, 3]] - tall["frame"][:, None, MIDDLE]) * downs[:, None]).sum(2)
    top, bottom = np.sort(depths / (downs * downs).sum(1, keepdims=True), 0)[len(tall) // 2].tolist()
    return (top, bottom) if bottom - top > 0.45 else USUAL_TYPO_LINES


def read_as_latin(pyramid: Pyramid, track: Track, toolkit: Toolkit) -> Records:
    """Along a track as it is, and no further."""
    readings = [read_between(toolkit.networks, pyramid, track, track.knots[[0, -1]])]
    (stage := SecondStage(toolkit, readings)).settle(readings)
    return Records(*cut_characters(stage.networks, readings))


def _as_latin(
    line: CjkLine, ends: NDArray[np.float32], start: int, stop: int, own: Records, toolkit: Toolkit
) -> Records:
    """What the usual reader makes of the cells from `start` to `stop`, whose `own` reading gives its typo lines."""
    left, right = float(ends[start, 0]), float(ends[stop - 1, 1])
    before = max((ends[start - 1, 1] + left) / 2 if start else 0, left - FENCE)
    after = min((ends[stop, 0] + right) / 2 if stop < len(ends) else np.inf, right + FENCE)
    steps = 1 + int(after - before) // KNOT_SPACING
    columns = [before + (after - before) * k / steps for k in range(steps + 1)]
    knots = line.cells.frames_at(np.array(columns, np.float32))
    top, bottom = _typo_lines(own.chars, "".join(map(chr, own.chars["code"].tolist())))
    knots[:, MIDDLE] += (top + bottom) / 2 * knots[:, DOWN]
    knots[:, DOWN] *= bottom - top
    pitch = min(max((right - left + 4) / (stop - start), 17), 30) * 2 * line.cells.track.pitch / SQUARE_ROWS
    track = Track(knots, min(max(pitch / (bottom - top), 0.1), 10), line.cells.track.inverted)
    return read_as_latin(line.cells.pyramid, track, toolkit)


def _is_better(usual: Records, own: Records) -> bool:
    """The cells' classifier sees one character at a time, and no marks over letters."""
    if (own.chars["code"] == ord(SIDEWAYS)).any():
        return True
    usual_sum, own_sum = (sum(one.chars["confidence"].tolist(), 0.0) for one in (usual, own))
    return bool(usual_sum * len(own) > Tuning.own_latin * own_sum * len(usual))


def restore_stops(chars: NDArray[Any], line: CjkLine, models: CjkModels) -> None:
    """In place. Korean faces hang their full stop below the Latin baseline, where the usual reader sees a comma."""
    commas = np.flatnonzero(chars["code"] == ord(","))
    stops = (models.codes[line.choices["label"]] == ord(".")) & (line.choices["confidence"] > Tuning.fair_line)
    if not (len(commas) and stops.any()):
        return
    frames = line.frames[stops]
    gaps = np.linalg.norm(chars["frame"][commas, None, MIDDLE] - frames[:, MIDDLE], axis=2)
    misread = commas[(gaps < SAME_PLACE * np.hypot(*frames[:, DOWN].T)).any(1)]
    others = chars["other_codes"][misread]
    chars["code"][misread], chars["other_codes"][misread] = ord("."), np.where(others == ord("."), ord(","), others)


def _latin_words(line: CjkLine, text: str, ends: NDArray[np.float32]) -> Iterator[tuple[int, int]]:
    """Where each stretch of them starts and stops."""
    if (pattern := _IN_A_COLUMN if line.column else _IN_A_ROW).search(text):
        rooms = ends[2:, 0] - ends[:-2, 1]
        inner = (
            _TIGHT if room < TIGHT_ROOM and "~" < char != SIDEWAYS else char
            for char, room in zip(text[1:], rooms, strict=False)
        )
        yield from (word.span() for word in pattern.finditer("".join([text[0], *inner, text[1:][-1:]])))


def records_of(line: CjkLine, toolkit: Toolkit) -> Records:
    """One run. The characters of a column lie along it, and are marked IN_COLUMN."""
    models, choices = toolkit.cjk, line.choices
    ends = np.array([choices["left"], choices["right"]]).T.copy()
    records = Records(*line.cells.outline(ends))
    chars, kept = records.chars, records.chars["code"].astype(np.intp)
    opens = np.zeros(len(ends), np.uint8)
    opens[1:][_spaces(line, models)] = OPENS_WORD
    chars["opens"] = opens[kept]
    if len(kept) < len(choices):
        choices, ends = choices[kept], ends[kept]
    forms = _forms(line.writing, models.options.charset)
    text = models.codes[choices["label"]].tobytes().decode("utf-32-le")
    others = (models.codes[choices["other_labels"]] * (choices["other_labels"] >= 0)).tobytes().decode("utf-32-le")
    chars["code"], chars["confidence"] = _codes(text.translate(forms)), choices["confidence"]
    chars["other_codes"] = _codes(others.translate(forms | {ord(SIDEWAYS): 0})).reshape(-1, 3)
    chars["other_chances"] = choices["other_chances"] * (chars["other_codes"] > 0)
    if line.column:
        chars["typo_class"] = IN_COLUMN
    parts, done = [], 0
    for start, stop in () if models.options.alone else _latin_words(line, text, ends):
        if models.options.charset is None:
            chars["code"][start:stop] = _codes(text[start:stop])
        own = Records(chars[start:stop], records.masks)
        if _is_better(usual := _as_latin(line, ends, start, stop, own, toolkit), own):
            restore_stops(usual.chars, line, models)
            usual.chars["opens"] = np.minimum(usual.chars["opens"], OPENS_WORD)
            usual.chars["opens"][:1] = chars["opens"][start]
            parts += [records.part(done, start), usual]
            done = stop
    records = Records.joined([*parts, records.part(done, len(records))]) if parts else records
    records.chars["opens"][:1] = OPENS_RUN
    return records
