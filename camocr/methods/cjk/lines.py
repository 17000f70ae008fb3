"""Reads one line, and reads it again in other ways while it is in doubt."""

from __future__ import annotations

import cmath
from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from camocr._ext.base.mlp import Mlp
from camocr._ext.cjk.line import CellLine
from camocr._ext.cjk.outputs import Kind
from camocr._ext.cjk.shapes import Followed
from camocr._ext.cjk.signs import square_odds
from camocr._ext.ink.pyramid import Pyramid
from camocr._ext.lines.shapes import DOWN, DX, DY, MIDDLE, Track
from camocr.deadline import check_time
from camocr.layout.tracks import rescaled, turned_over
from camocr.methods.cjk.tuning import IN_A_COLUMN, WEIGHTS, Tuning
from camocr.recognize.cjk import CjkModels
from camocr.records import Points

SQUARE_PITCH = 0.5  # of a track whose characters are as wide as high
PROBED = 10  # knots, about half a character apart


class CjkLine(NamedTuple):
    cells: CellLine
    column: bool
    scores: dict[str, float]  # by writing
    choices: NDArray[Any]  # under the best of those
    squares: NDArray[np.bool_]  # which of them are ideographs, kana or syllables

    @property
    def score(self) -> float:
        return max(self.scores.values())

    @property
    def writing(self) -> str:
        return max(self.scores, key=self.scores.__getitem__)

    @property
    def worth(self) -> float:
        return sum(self.choices["confidence"][self.squares].tolist(), 0.0)

    @property
    def confidence(self) -> float:
        own: list[float] = self.choices["confidence"][self.squares].tolist()
        return sum(own) / max(len(own), 1)

    @property
    def is_long_and_sure(self) -> bool:
        return self.worth > Tuning.long_line and self.confidence > Tuning.sure_line

    @property
    def distinct_worth(self) -> float:
        """A row of asterisks or of windows is one character over and over."""
        labels, confidences = (self.choices[name][self.squares].tolist() for name in ("label", "confidence"))
        return sum(dict(zip(labels, confidences, strict=True)).values())

    @property
    def evidence(self) -> float:
        """That these are such characters at all."""
        return self.score * self.distinct_worth / max(len(self.choices), 1)

    @property
    def has_a_hole(self) -> bool:
        """Whether the cutter saw most of a character where none was read."""
        return self.cells.left_out(self.choices["left"].copy(), self.choices["right"].copy()) > Tuning.hole

    @property
    def down(self) -> complex:
        """The direction from its characters' tops to their feet."""
        down = complex(*self.cells.track.knots[:, DOWN].sum(0).tolist()) * (-1j if self.column else 1)
        return down / (abs(down) + 1e-6)

    @property
    def rating(self) -> float:
        """A line that is cut into narrow parts has more of them to score with. And 十 or 口 reads either way up."""
        return (
            self.score * min(self.cells.track.pitch / SQUARE_PITCH, 1) ** Tuning.narrow_power
            + Tuning.upright_worth * self.down.imag
        )

    def or_better(self, other: CjkLine | None) -> CjkLine:
        return other if other is not None and other.rating > self.rating else self

    def only(self, chosen: NDArray[np.bool_]) -> CjkLine:
        return self._replace(choices=self.choices[chosen], squares=self.squares[chosen])

    @property
    def frames(self) -> Points:
        """At the middle of each character."""
        return self.cells.frames_at((self.choices["left"] + self.choices["right"]) / 2)


def _decoded(cells: CellLine, column: bool, scores: dict[str, float], models: CjkModels) -> CjkLine:
    choices = cells.choices(models.priors[max(scores, key=scores.__getitem__)], IN_A_COLUMN if column else WEIGHTS)
    return CjkLine(cells, column, scores, choices, models.kinds[choices["label"]] == Kind.SQUARE)


def read_track(
    pyramid: Pyramid,
    track: Track,
    models: CjkModels,
    column: bool | None = None,
    least_odds: float = -np.inf,
    doubtful: bool = False,
) -> CjkLine | None:
    """None if the cutter does not have these odds of such characters. It also says whether this is a `column`.

    More cells are tried on a line that is known to be `doubtful`.
    """
    check_time()
    cells = CellLine(models.cutter, pyramid, track, Tuning.doubtful_margin if doubtful else Tuning.cut_margin)
    if cells.square_odds < least_odds or not len(cells):
        return None
    cells.classify(models.classifier, column := cells.column_odds > 0 if column is None else column)
    weights = IN_A_COLUMN if column else WEIGHTS
    return _decoded(cells, column, {name: cells.score(own, weights) for name, own in models.priors.items()}, models)


def through(frame: Points, reach: float = 1) -> Track:
    """Along a frame's baseline, so many heights each way."""
    way = np.array([frame[DY], -frame[DX], 0, 0], np.float32) * reach
    return Track(np.array([frame - way, frame + way]), SQUARE_PITCH)


def is_promising(pyramid: Pyramid, signs: Points, spotter: Mlp, models: CjkModels, leeway: float) -> bool:
    """Whether one short reading, through any of these frames, is worth the others."""
    for frame in signs[: Tuning.most_signs]:
        followed = models.scout.follow(pyramid, through(frame, 1.5), Tuning.least_odds, False)
        if followed is None:
            continue
        track = followed.track
        if square_odds(spotter, pyramid, track.knots[::2].copy()).mean() + leeway < Tuning.promising_sign:
            continue
        for turned in (track, turned_over(track))[: 1 + (followed.upright < Tuning.sure_bearing)]:
            line = read_track(pyramid, turned._replace(pitch=SQUARE_PITCH), models, None, Tuning.promising_odds)
            if line is not None and line.evidence > Tuning.promising_evidence:
                return True
    return False


def usual_down(lines: Sequence[CjkLine]) -> complex:
    return sum(line.score * line.down for line in lines)


def one_way_up(lines: Sequence[CjkLine], models: CjkModels) -> Iterator[CjkLine]:
    """A line whose characters do not stand as those of its page must read clearly better so.

    One that is in doubt, and may have been cut into parts, is also read at the pitch of the page's best.
    """
    usual, pitch = usual_down(lines), max(lines, key=lambda line: line.score).cells.track.pitch
    for line in lines:
        turns, track = round(cmath.phase(usual * line.down.conjugate()) / (cmath.pi / 2)) % 4, line.cells.track
        pyramid, column = line.cells.pyramid, line.column != (turns % 2 == 1)
        if turns == 2 or turns == (3 if line.column else 1):
            track = turned_over(track)
        other = read_track(pyramid, track, models, column) if turns else line
        parted = turns > 0 or track.pitch < Tuning.like_pitch * pitch
        if parted and (other is None or other.confidence < Tuning.sure_line):
            paced = read_track(pyramid, track._replace(pitch=pitch), models, column, doubtful=True)
            other = refitted(paced, models).or_better(other) if paced else other
        stands = other and other.squares.any() and other.rating + Tuning.page_worth * (turns > 0) > line.rating
        yield other if other and stands else line


def in_one_writing(lines: Sequence[CjkLine], models: CjkModels) -> list[CjkLine]:
    """A page's lines in the writing that suits most of them, but for those that are plainly in another."""
    totals = {name: sum(line.scores[name] for line in lines) for name in models.priors}
    usual, own = max(totals, key=totals.__getitem__), []
    for line in lines:
        strays = line.writing != usual and line.score - line.scores[usual] < Tuning.other_writing
        own.append(_decoded(line.cells, line.column, {usual: line.scores[usual]}, models) if strays else line)
    return own


def _shifted(track: Track, heights: float) -> Track:
    knots = track.knots.copy()
    knots[:, MIDDLE] += heights * knots[:, DOWN]
    return track._replace(knots=knots)


def _other_bearings(line: CjkLine, followed: Followed) -> Iterator[tuple[Track, bool]]:
    """Each with whether it is a column. While a line hardly reads, its scout and its cutter are believed less."""
    track, sure = line.cells.track, Tuning.sure_bearing * (4 if line.confidence < Tuning.fair_line else 1)
    if followed.upright < sure:  # the cutter knows a column only the right way up
        yield from ((turned_over(track), column) for column in (line.column, not line.column))
    if abs(line.cells.column_odds) < sure:
        yield track, not line.column
    if followed.polarity < sure:
        yield track._replace(inverted=not track.inverted), line.column


def read_any_way(pyramid: Pyramid, followed: Followed, models: CjkModels, least_odds: float) -> CjkLine | None:
    """As it was followed, and while that is in doubt or short, in the other bearings."""
    if (first := read_track(pyramid, followed.track, models, None, least_odds)) is None:
        return None
    if first.cells.track.pitch < Tuning.narrow_pitch and not first.is_long_and_sure:  # it may be cut into halves
        first = first.or_better(read_track(pyramid, followed.track._replace(pitch=SQUARE_PITCH), models, first.column))
    best, knots = first, followed.track.knots
    if len(knots) > 2 * PROBED and first.confidence < Tuning.fair_line:  # a part shows whether any way reads
        part = followed.track._replace(knots=knots[(len(knots) - PROBED) // 2 :][:PROBED])
        probe = read_any_way(pyramid, followed._replace(track=part), models, least_odds)
        if probe is None or probe.confidence < Tuning.probed_confidence:
            return first
    for track, column in _other_bearings(first, followed):
        if best.confidence > Tuning.sure_line and best.worth > Tuning.short_line:
            break
        best = best.or_better(read_track(pyramid, track, models, column))
    if best is not first and best.cells.track.pitch < Tuning.narrow_pitch:
        best = best.or_better(read_track(pyramid, best.cells.track._replace(pitch=SQUARE_PITCH), models, best.column))
    return best


def squared(line: CjkLine, models: CjkModels) -> CjkLine:
    """Without its lean, unless it reads clearly better with it. The sweeps of kana look like leaning stems."""
    knots = line.cells.track.knots.copy()
    downs = knots[:, DOWN] @ np.array([1, 1j])
    across = np.gradient(knots[:, MIDDLE] @ np.array([1, 1j])) * 1j
    across /= np.abs(across) + 1e-6
    turns = downs * across.conj()
    if abs(np.angle(turns.sum())) < Tuning.slight_lean:
        return line
    knots[:, DX], knots[:, DY] = turns.real * across.real, turns.real * across.imag
    other = read_track(line.cells.pyramid, line.cells.track._replace(knots=knots), models, line.column)
    return other if other and other.squares.any() and other.score + Tuning.upright_worth > line.score else line


def refitted(line: CjkLine, models: CjkModels) -> CjkLine:
    """The best of some tracks near its own. Each that wins is the start for the next."""
    for height, pitch, shift in Tuning.refits if models.tunables["looks_further"] else ():
        if line.confidence > Tuning.sure_line and not line.has_a_hole:
            break
        track = _shifted(rescaled(line.cells.track, height, pitch), shift)
        line = line.or_better(read_track(line.cells.pyramid, track, models, line.column, doubtful=True))
        if line.confidence > Tuning.sure_line:
            break
    return line
