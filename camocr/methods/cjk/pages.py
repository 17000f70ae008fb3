"""Finds and reads a photograph's rows and columns, starting from what the Latin reader left."""

from __future__ import annotations

import math

import numpy as np
from numpy.typing import NDArray

from camocr._ext.cjk.cells import SQUARE_ROWS
from camocr._ext.cjk.signs import square_odds
from camocr._ext.ink.pyramid import Pyramid
from camocr._ext.lines.shapes import DOWN, MIDDLE, Track
from camocr.deadline import check_time
from camocr.detect.colour import hue_mix
from camocr.loading.pixels import Pixels
from camocr.methods.cjk.lines import (
    SQUARE_PITCH,
    CjkLine,
    in_one_writing,
    one_way_up,
    read_any_way,
    refitted,
    squared,
    through,
)
from camocr.methods.cjk.merging import MOSTLY, covers, distinct, hides_letters, merged
from camocr.methods.cjk.tuning import Tuning
from camocr.methods.fused.seeds import find_seeds
from camocr.methods.toolkit import Toolkit
from camocr.records import Points, Records

MOST_SPOTTED, MOST_COMPARED = 9, 12  # frames of a line; lines
PARALLEL, LIKE_SIZE = 0.2, 2.2  # a tangent and a ratio


def _crosswise(frame: Points) -> Points:
    return np.array([frame[0], frame[1], -frame[3], frame[2]], np.float32)


def _pitch(line: CjkLine) -> float:
    """From one character to the next, as a share of their width. A Latin word beside one is a neighbour too."""
    gaps = line.choices["left"][1:] - line.choices["right"][:-1]
    beside = gaps[line.squares[1:] | line.squares[:-1]]
    return 1 + float(np.median(beside)) / SQUARE_ROWS if len(beside) else Tuning.lone_pitch


def _fluency(line: CjkLine) -> float:
    costs = Tuning.pitch_cost * math.log(max(_pitch(line), 1)) + Tuning.column_cost * line.column
    return line.score / (len(line.choices) + 1) - costs


class _Finder:
    """The lines of one pyramid, which join those that are known."""

    def __init__(self, pyramid: Pyramid, lines: list[CjkLine], toolkit: Toolkit) -> None:
        self.pyramid, self.lines, self.toolkit, self.models = pyramid, lines, toolkit, toolkit.cjk

    def spotted(self, frames: Points) -> NDArray[np.float32]:
        """The spotter's odds at a few of the frames."""
        return square_odds(self.toolkit.cjk_spotter, self.pyramid, frames[:: 1 + len(frames) // MOST_SPOTTED].copy())

    def _company(self, frame: Points) -> float:
        """What it is worth to lie as a known line does."""
        for other in self.lines[:MOST_COMPARED]:
            ratio = complex(*frame[DOWN]) / complex(*other.cells.track.knots[0, DOWN] + 1e-6)
            if abs(ratio.imag) < PARALLEL * abs(ratio.real) and 1 / LIKE_SIZE < abs(ratio) < LIKE_SIZE:
                return Tuning.company_worth
        return 0

    def _belief(self, line: CjkLine) -> float:
        """Among thousands of classes, some fit any patch of foliage. So the spotter and the cutter have a say."""
        if line.distinct_worth < max(Tuning.least_variety * line.worth, Tuning.least_worth):
            return -math.inf
        frames = line.frames[line.squares]
        belief = line.score / len(line.choices) + Tuning.length_weight * math.log(line.distinct_worth)
        belief += (
            Tuning.spotter_weight * float(self.spotted(frames).mean()) + Tuning.cutter_weight * line.cells.square_odds
        )
        return belief + self._company(frames[0])

    def _read_from(self, start: Track) -> CjkLine | None:
        """A line that stands. Each step costs more than the last, and most starts on other things end early."""
        pyramid, models = self.pyramid, self.models
        if (near := models.scout.follow(pyramid, start, Tuning.least_odds, False)) is None:
            return None
        if self.spotted(near.track.knots).max() + self._company(near.track.knots[0]) < Tuning.track_sign:
            return None
        if (followed := models.scout.follow(pyramid, near.track, Tuning.least_odds)) is None:
            return None
        if (line := read_any_way(pyramid, followed, models, Tuning.square_odds)) is None:
            return None
        if self._belief(line) < Tuning.hopeless_belief:
            return None
        return line if self._belief(line := refitted(squared(line, models), models)) > Tuning.least_belief else None

    def _crosses_others(self, line: CjkLine) -> bool:
        middles = line.frames[:, MIDDLE]
        crossed = sum(covers(other.frames, middles).sum() == 1 for other in self.lines)
        return bool(crossed > Tuning.crossed_share * len(middles))

    def take(self, start: Track) -> CjkLine | None:
        """Characters stand on a grid, so a line across several rows reads as well as they do, but more loosely."""
        if (line := self._read_from(start)) is None:
            return None
        if _pitch(line) > Tuning.loose_pitch or line.squares.sum() < Tuning.short_line:
            middle = _crosswise(line.frames[line.squares][line.squares.sum() // 2])
            across = self._read_from(through(middle, 1.5)._replace(inverted=line.cells.track.inverted))
            line = max([line, across], key=_fluency) if across else line
        if _pitch(line) > Tuning.loose_pitch and self._crosses_others(line):
            return None
        self.lines.append(line)
        return line

    def take_at(self, frames: Points) -> None:
        while len(frames):
            line, frames = self.take(through(frames[0])), frames[1:]
            frames = frames[~covers(line.frames, frames[:, MIDDLE])] if line else frames


class _Search:
    """Tries the seeds that no line covers, strongest first."""

    def __init__(self, finder: _Finder, read: Points) -> None:
        """`read` has the frames of sure Latin letters."""
        self.finder, self.lines = finder, finder.lines
        self.seeds = seeds = find_seeds(finder.pyramid, finder.toolkit)
        self.taken, self.spent = np.zeros(len(seeds.knots), bool), np.zeros(len(seeds.blobs), bool)
        for frames in (*np.split(read, range(32, len(read), 32)), *(line.frames for line in self.lines)):
            self._claim(frames)

    def _claim(self, frames: Points) -> None:
        self.taken |= covers(frames, self.seeds.knots[:, MIDDLE])
        self.spent |= covers(frames, self.seeds.blobs["centre"])

    def _try(self, start: Track, least_sign: float = Tuning.seed_sign) -> bool:
        """If the spotter sees a character at it, or a part of one."""
        check_time()
        frames = start.knots[1:-1] if len(start.knots) > 2 else start.knots.mean(0)[None]
        frames = np.vstack([frames * np.array([1, 1, zoom, zoom], np.float32) for zoom in Tuning.seed_zooms])
        if self.finder.spotted(frames).max() < least_sign:
            return False
        if (line := self.finder.take(start)) is not None:
            self._claim(line.frames)
        return line is not None

    def follow_chains(self) -> None:
        for chain in self.seeds.chains[self.seeds.chains["height"] >= Tuning.lowest]:
            own = slice(chain["first"] + 1, chain["first"] + chain["count"] - 1)
            if self.taken[own].mean() < MOSTLY:
                self._try(Track(self.seeds.knots_of(chain), SQUARE_PITCH, bool(chain["layer"] % 2)))

    def glean(self) -> None:
        """A short word forms no chain, or one of its strokes. It is tried in the frame of the nearest line."""
        frames, blobs = np.array([line.frames[len(line.choices) // 2] for line in self.lines]), self.seeds.blobs
        sizes = (blobs["box"][:, 2:] - blobs["box"][:, :2]).max(1)
        for k in np.argsort(-sizes * blobs["score"])[: Tuning.most_gleaned * len(frames)].tolist():
            if self.spent[k] or blobs["score"][k] < Tuning.gleaned_blob:
                continue
            frame = frames[np.square(frames[:, MIDDLE] - blobs["centre"][k]).sum(1).argmin()].copy()
            if (ratio := sizes[k] / math.hypot(*frame[DOWN])) > Tuning.least_part:
                frame[MIDDLE], frame[DOWN] = blobs["centre"][k], frame[DOWN] * max(ratio, 1)
                start = through(frame, 0.5)._replace(inverted=bool(blobs["layer"][k] % 2))
                if not self._try(start, Tuning.gleaned_sign):
                    self.spent |= covers(frame[None], blobs["centre"]) & (sizes > Tuning.least_part * sizes[k])


def find_lines(pixels: Pixels, pyramid: Pyramid, lines: list[CjkLine], read: Points, toolkit: Toolkit) -> list[CjkLine]:
    """Those `lines` and all others, but for any that start at the frames of Latin letters that are `read`."""
    mix = hue_mix(pixels) if toolkit.tuning.looks_further else None
    for own in (pyramid, *([Pyramid(pixels, mix)] if mix else ())):
        (search := _Search(_Finder(own, lines, toolkit), read)).follow_chains()
        if lines and own is pyramid:
            search.glean()
    lines = [line for line in lines if not hides_letters(line, read)]
    return distinct(in_one_writing(list(one_way_up(lines, toolkit.cjk)), toolkit.cjk)) if lines else lines


def with_cjk_lines(latin: Records, pixels: Pixels, signs: Points | None, toolkit: Toolkit) -> Records:
    """Unless an option names these scripts, the lines at the `signs` must first show that the page has them."""
    pyramid = Pyramid(pixels)  # with its rules, since 口 is much like a frame
    lines: list[CjkLine] = []
    if signs is not None:
        _Finder(pyramid, lines, toolkit).take_at(signs)
    if not toolkit.cjk_options.named and max((line.evidence for line in lines), default=0) < Tuning.first_evidence:
        return latin
    sure = latin.chars["frame"][latin.chars["probability"] > Tuning.sure_latin]
    lines = find_lines(pixels, pyramid, lines, sure, toolkit)
    return merged(latin, lines, toolkit) if lines else latin
