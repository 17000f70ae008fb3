"""What the default method adds when it only segments: ideographs, which the strip reader would cut in pieces."""

from __future__ import annotations

import math

import numpy as np
from numpy.typing import NDArray

from camocr._ext.ink.pyramid import Pyramid
from camocr._ext.lines.shapes import DOWN, MIDDLE, Track
from camocr.deadline import check_time
from camocr.layout.tracks import rescaled
from camocr.methods.fused.finding import Ink
from camocr.methods.fused.ideographs import Row, crop_tracks, cut_row, find_row
from camocr.methods.toolkit import Toolkit
from camocr.records import Points, Records

LEGIBLE = 0.9  # confidence of Latin characters that nothing else competes with
REACH = 2.5  # heights beyond its ends that a chain is searched
LOWEST = 9  # pixels; smaller ideographs are blots
BELIEF_WEIGHT = 1.5
SURE_SCRIPT = 1.5  # log odds of ideographs that a crop needs
LATIN_WEIGHT = 6  # and this much more for each unit of merit a character of its Latin reading
SURE_ROW = 2  # log odds that a row in a photograph needs
ROW_SCORE = 2  # and its score for each character
MOST_PARTS = 4  # of an ideograph, that may pass for legible letters


def crop_ideographs(pyramid: Pyramid, latin: float, toolkit: Toolkit) -> Records | None:
    """The crop's ideographs, if they explain it better than a Latin reading with this merit a character."""
    rows = [find_row(pyramid, track, toolkit.ideograph_finder) for track in crop_tracks(pyramid)]
    best = max(rows, key=lambda row: row.score / math.sqrt(len(row.extents) + 1) + BELIEF_WEIGHT * row.belief)
    return cut_row(pyramid, best) if len(best.extents) and best.belief > SURE_SCRIPT + LATIN_WEIGHT * latin else None


def _follow(pyramid: Pyramid, track: Track, toolkit: Toolkit) -> Row:
    """A chain may hold only parts of the characters, so larger sizes are tried too."""
    rows = [find_row(pyramid, rescaled(track, zoom), toolkit.ideograph_finder, REACH) for zoom in (1.05, 1.4)]
    return max(rows, key=lambda row: row.score)


def _frames_text(row: Records, legible: Records) -> bool:
    """From afar, the rules of a table look like the strokes of a few huge characters."""
    boxes, centres = row.chars["box"][:, None], legible.chars["quad"].mean(1)
    return bool(((boxes[..., :2] <= centres) & (centres < boxes[..., 2:])).all(2).sum() > MOST_PARTS * len(row))


def with_ideographs(letters: Records, ink: Ink, toolkit: Toolkit) -> Records:
    """A photograph's letters, and the rows of ideographs that start from seeds outside legible text."""
    pyramid, seeds = ink.pyramid, ink.seeds
    height, width = pyramid.grey.shape
    taken, rows = np.zeros((height // 4 + 1, width // 4 + 1), bool), []

    def claim(records: Records) -> None:
        for x0, y0, x1, y1 in (records.chars["box"] // 4).tolist():
            taken[y0 : y1 + 1, x0 : x1 + 1] = True

    def claimed(points: Points) -> NDArray[np.bool_]:
        xs, ys = (points[:, :2].clip(0, (width, height)) // 4).astype(int).T
        return taken[ys, xs]

    claim(legible := letters.kept(letters.chars["confidence"] > LEGIBLE))
    for chain in seeds.chains[seeds.chains["height"] >= LOWEST]:
        check_time()
        knots = seeds.knots_of(chain)
        if claimed(knots[1:-1]).mean() < 0.6:
            step = knots[-1, MIDDLE] - knots[0, MIDDLE]
            ends = knots[[0, -1]] if step.sum() > 0 else knots[[-1, 0]]
            ends[:, DOWN] = (
                (ends[1, MIDDLE] - ends[0, MIDDLE])[::-1] * (-1, 1) * chain["height"] / (np.hypot(*step) + 1e-6)
            )
            row = _follow(pyramid, Track(ends), toolkit)
            sure = len(row.extents) > 1 and row.belief > SURE_ROW and row.score > ROW_SCORE * len(row.extents) + 3
            if sure and not _frames_text(found := cut_row(pyramid, row), legible):
                claim(found)
                rows.append((row.score, found))
    if not rows:
        return letters
    ideographs = Records.joined([found for _, found in sorted(rows, key=lambda pair: -pair[0])]).without_repeats()
    taken[:] = False
    claim(ideographs)
    return Records.joined([ideographs, letters.kept(~claimed(letters.chars["quad"].mean(1)))])
