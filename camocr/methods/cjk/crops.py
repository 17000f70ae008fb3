"""Reads a crop of one row or column, from ever less likely starts while it is in doubt."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator

import numpy as np

from camocr._ext.cjk.shapes import Followed
from camocr._ext.ink.pyramid import Pyramid
from camocr._ext.lines.shapes import DOWN, MIDDLE, Track
from camocr.detect.colour import crop_mixes
from camocr.layout.tracks import lengthened
from camocr.loading.pixels import Pixels
from camocr.methods.cjk.lines import SQUARE_PITCH, CjkLine, read_any_way, read_track, refitted
from camocr.methods.cjk.tuning import Tuning
from camocr.methods.cjk.writing import records_of
from camocr.methods.fused.ideographs import crop_tracks
from camocr.methods.toolkit import Toolkit
from camocr.recognize.cjk import CjkModels
from camocr.records import Records

SAME_COURSE = 0.05  # heights
SLOPES, SLOPING_FILL = (0.45, -0.45), 0.36
FILLED = 1.6  # heights that a line may leave blank at its crop's ends, before other starts are tried


def _is_settled(line: CjkLine) -> bool:
    """Sure enough, and about as long as its crop."""
    if line.confidence < Tuning.sure_line - Tuning.long_leave * min(len(line.choices) / Tuning.long_line, 1):
        return False
    frames = line.frames
    (x, y, dx, dy), (last_x, last_y, _, _) = frames[0].tolist(), frames[-1].tolist()
    height, width = line.cells.pyramid.grey.shape
    blank = height - abs(last_y - y) if abs(dx) > abs(dy) else width - abs(last_x - x)
    return bool(blank < (FILLED + 1) * math.hypot(dx, dy))


def _is_like(track: Track, other: Track) -> bool:
    ends, others = track.knots[[0, -1]], other.knots[[0, -1]]
    height = math.hypot(*ends[0, DOWN]) + 1e-6
    gaps = ends - others
    off = np.abs((gaps[:, MIDDLE] * ends[:, DOWN]).sum(1)).max() / height + np.abs(gaps[:, DOWN]).max()
    return track.inverted == other.inverted and off < SAME_COURSE * height and np.abs(gaps).max() < height


def _starts(pyramid: Pyramid) -> Iterator[Track]:
    """Last come lines that climb or fall across the crop with their stems upright, as a sign's do from the side."""
    yield from crop_tracks(pyramid)
    height, width = pyramid.grey.shape
    for slope in SLOPES if max(width / height, height / width) < 2.5 else ():
        side, rise = min(SLOPING_FILL * height, 0.6 * width), slope * width / 2
        yield Track(np.array([[0, height / 2 - rise, 0, side], [width, height / 2 + rise, 0, side]], np.float32))


def _courses(pyramid: Pyramid, models: CjkModels) -> Iterator[Followed]:
    tried: list[Track] = []
    for start in _starts(pyramid):
        followed = models.scout.follow(pyramid, start._replace(pitch=SQUARE_PITCH), Tuning.least_odds)
        if followed is not None and not any(_is_like(followed.track, other) for other in tried):
            tried.append(followed.track)
            yield followed._replace(track=lengthened(followed.track, 0.3, 0.3))


def best_line(pixels: Pixels, pyramid: Pyramid, models: CjkModels) -> CjkLine | None:
    best: CjkLine | None = None
    for followed in _courses(pyramid, models):
        line = read_any_way(pyramid, followed, models, Tuning.square_odds)
        if (best := best.or_better(line) if best else line) and _is_settled(best):
            return refitted(best, models)
    if best is None:
        return None
    for mix in crop_mixes(pixels):
        mixed = Pyramid(pixels, mix)
        if followed_there := models.scout.follow(mixed, best.cells.track, Tuning.least_odds):
            best = best.or_better(read_track(mixed, followed_there.track, models, best.column))
    return refitted(best, models)


def read_crop(pixels: Pixels, pyramid: Pyramid, read_latin: Callable[[], Records], toolkit: Toolkit) -> Records:
    """The crop's line in these scripts, unless more of what `read_latin` gives is likely right."""
    line, options = best_line(pixels, pyramid, toolkit.cjk), toolkit.cjk_options
    if line is None or not line.worth or (not options.named and line.evidence < Tuning.first_evidence):
        return read_latin()
    if line.confidence < Tuning.sure_line or line.worth < Tuning.short_line:
        latin = read_latin()
        letters = line.choices["confidence"][~line.squares].sum() + Tuning.letters_a_square * line.worth
        if latin.chars["probability"].sum() > letters:
            return latin
    return records_of(line, toolkit)
