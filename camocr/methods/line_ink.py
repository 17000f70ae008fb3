"""Lines made level and thresholded on their own, which the papers' methods cut their characters from."""

from __future__ import annotations

from collections.abc import Callable
from itertools import accumulate, pairwise
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from camocr._ext.base.otsu import otsu
from camocr._ext.ink.pyramid import Pyramid
from camocr._ext.lines.shapes import LEFT, RIGHT, USUAL_PITCH, Track
from camocr._ext.read.decoding import SITE
from camocr._ext.read.labels_at import Rater
from camocr._ext.read.recognition import Networks
from camocr.layout.flat import FlatLine, flatten_line
from camocr.layout.typo_lines import leaned, stem_lean
from camocr.layout.words import word_gaps
from camocr.loading.pixels import Pixels
from camocr.recognize.labels import Sites
from camocr.records import OPENS_WORD, Records
from camocr.segment.atoms import Atoms, Indices, find_glyphs


class LevelLine(NamedTuple):
    flat: FlatLine
    threshold: int


class LineInk(NamedTuple):
    """Level lines end to end, so that each stage handles them all in one call. Line k begins at column `starts[k]`."""

    lines: list[LevelLine]
    starts: list[int]
    grey: Pixels
    glyphs: Atoms

    def bounds(self, spans: NDArray[Any]) -> list[int]:
        """Where each line begins among some spans in their order, and then their number."""
        lines = np.searchsorted(self.starts, spans[:, LEFT], "right") - 1
        return np.searchsorted(lines, np.arange(len(self.starts))).tolist()

    def rater(self, networks: Networks, pyramid: Pyramid) -> Callable[[NDArray[Any]], Sites]:
        """A function that tells what the default method's classifiers see at the middle of some spans."""
        boxes, raters = self.glyphs.boxes, []
        all_steps = np.diff(boxes[:, 0] + boxes[:, 2]).tolist()
        for (flat, _), (first, stop) in zip(self.lines, pairwise(self.bounds(boxes)), strict=True):
            steps = sorted(all_steps[first : max(stop - 1, first)])
            pitch = min(max(steps[len(steps) * 2 // 5] / (2 * flat.cap_rows), 0.45), 1.0) if steps else USUAL_PITCH
            pitch = (len(steps) * pitch + 3 * USUAL_PITCH) / (len(steps) + 3)
            raters.append(Rater(networks, pyramid, Track(flat.frames[:: len(flat.frames) - 1].copy(), pitch)))

        def rate(spans: NDArray[Any]) -> Sites:
            middles, sites = (spans[:, LEFT] + spans[:, RIGHT] - 1) / 2, np.empty(len(spans), SITE)
            for rater, (left, right), (a, b) in zip(
                raters, pairwise(self.starts), pairwise(self.bounds(spans)), strict=True
            ):
                if b > a:
                    sites[a:b] = rater.at((middles[a:b] - left) / (right - left - 1))
            return sites

        return rate

    def records(self, photo: Pixels, atoms: Atoms, points: Indices) -> tuple[Records, NDArray[np.bool_]]:
        """The pieces between `points`, a run for each line with its word gaps, and which lie in the photograph."""
        spans, runs, kept = atoms.between(points), [], []
        bounds = self.bounds(spans)
        pieces = np.searchsorted(points, np.arange(len(atoms.boxes) + 1))
        numbers = np.concatenate([np.arange(1, stop - first + 1) for first, stop in pairwise(bounds)])
        owners = atoms.renumbered(np.append(0, numbers)[pieces])
        for (flat, threshold), (left, right), (a, b) in zip(
            self.lines, pairwise(self.starts), pairwise(bounds), strict=True
        ):
            run, lifted = flat.lift(photo, owners[:, left:right], b - a, threshold)
            own = spans[a:b][lifted]
            run.chars["opens"][word_gaps(own[:, LEFT], own[:, RIGHT], flat.cap_rows)] = OPENS_WORD
            runs.append(run)
            kept.append(lifted)
        return Records.joined(runs), np.concatenate(kept)


def _sharpened(grey: Pixels) -> Pixels:
    """Sharpened along the line, which opens the gaps that blur has closed."""
    columns = grey.T.astype(np.int16)
    columns[2:-2] += 2 * columns[2:-2] - columns[:-4] - columns[4:]
    return columns.clip(0, 255).astype(np.uint8).T


def level_line(
    pyramid: Pyramid, track: Track, cap_rows: float, rows: int, margin: float, threshold: int | None = None
) -> LevelLine:
    """Take the lean out of the stems, and find Otsu's threshold within the line unless one is given."""
    flat = flatten_line(pyramid, track, cap_rows, margin, rows)
    body = flat.grey[max(int(rows - 1.2 * cap_rows) // 2, 0) : int(rows + 1.2 * cap_rows) // 2]
    limit = otsu(body[::2]) if threshold is None else threshold
    if lean := stem_lean(body < limit):
        flat = flatten_line(pyramid, leaned(track, lean), cap_rows, margin, rows)
    return LevelLine(flat if threshold is not None else flat._replace(grey=_sharpened(flat.grey)), limit)


def line_ink(*lines: LevelLine) -> LineInk:
    starts = [0, *accumulate(len(line.flat.frames) for line in lines)]
    ink = np.concatenate([flat.grey < threshold for flat, threshold in lines], axis=1)
    ink[:, starts[1:-1]] = False  # so that no component spans two lines
    grey = np.concatenate([line.flat.grey for line in lines], axis=1)
    return LineInk(list(lines), starts, grey, find_glyphs(ink, lines[0].flat.cap_rows))
