"""A line made level and thresholded on its own, which the papers' methods cut their characters from."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from camocr._ext.labels_at import Rater
from camocr._ext.otsu import otsu
from camocr._ext.pyramid import Pyramid
from camocr._ext.recognition import Networks
from camocr.layout.flat import FlatLine, flatten_line
from camocr.layout.tracks import USUAL_PITCH, Track
from camocr.layout.typo_lines import leaned, stem_lean
from camocr.layout.words import word_gaps
from camocr.pixels import Pixels
from camocr.recognize.labels import Sites
from camocr.records import OPENS_WORD, Records
from camocr.segment.atoms import Atoms, Indices, find_glyphs


class LineInk(NamedTuple):
    flat: FlatLine
    threshold: int
    glyphs: Atoms

    def rater(self, networks: Networks, pyramid: Pyramid) -> Callable[[NDArray[Any]], Sites]:
        """A function that tells what the default method's classifiers see at the middle of some spans."""
        boxes, frames = self.glyphs.boxes, self.flat.frames
        steps = np.sort(np.diff(boxes[:, 0] + boxes[:, 2])).tolist()
        pitch = min(max(steps[len(steps) * 2 // 5] / (2 * self.flat.cap_rows), 0.45), 1.0) if steps else USUAL_PITCH
        pitch = (len(steps) * pitch + 3 * USUAL_PITCH) / (len(steps) + 3)
        rater = Rater(networks, pyramid, Track(frames[[0, -1]], pitch, self.flat.inverted))
        return lambda spans: rater.at((spans[:, 0] + spans[:, 2] - 1) / (2 * len(frames) - 2))

    def records(self, photo: Pixels, atoms: Atoms, points: Indices) -> tuple[Records, NDArray[np.bool_]]:
        """The pieces between `points` as one run with its word gaps, and which of them lie in the photograph."""
        records, kept = self.flat.lift(photo, atoms.owners(points), len(points) - 1, self.threshold)
        spans = atoms.between(points)[kept]
        records.chars["opens"][word_gaps(spans[:, 0], spans[:, 2], self.flat.cap_rows)] = OPENS_WORD
        return records, kept


def _sharpened(grey: Pixels) -> Pixels:
    """Sharpened along the line, which opens the gaps that blur has closed."""
    columns = grey.T.astype(np.int16)
    columns[2:-2] += 2 * columns[2:-2] - columns[:-4] - columns[4:]
    return columns.clip(0, 255).astype(np.uint8).T


def threshold_line(
    pyramid: Pyramid, track: Track, cap_rows: float, rows: int, margin: float, threshold: int | None = None
) -> LineInk:
    """Take the lean out of the stems, and find the glyphs by Otsu's threshold within the line, or the one given."""
    flat = flatten_line(pyramid, track, cap_rows, margin, rows)
    body = flat.grey[max(int(rows - 1.2 * cap_rows) // 2, 0) : int(rows + 1.2 * cap_rows) // 2]
    limit = otsu(body[::2]) if threshold is None else threshold
    if lean := stem_lean(body < limit):
        flat = flatten_line(pyramid, leaned(track, lean), cap_rows, margin, rows)
    if threshold is None:
        flat = flat._replace(grey=_sharpened(flat.grey))
    return LineInk(flat, limit, find_glyphs(flat.grey < limit, cap_rows))
