"""The stages of feature-point voting."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np
from PIL import Image

from camocr._ext.ink.pyramid import Pyramid
from camocr.explain.document import Stage
from camocr.explain.drawing import BLUE, ORANGE, Sketch, painted, picture_of
from camocr.loading.pixels import Pixels
from camocr.methods.spotting import Search, ballot_at, find_hits, judged
from camocr.methods.toolkit import Toolkit
from camocr.models.library import Library
from camocr.recognize.voting import feature_points, register
from camocr.result import Page

MOST_REFERENCES = 12


def _points(grey: Pixels, points: Pixels) -> Iterator[Image.Image]:
    """Corners, and then curves."""
    for bits in (points & 15, points >> 4):
        kinds = np.frexp(bits)[1]
        yield picture_of(np.where(kinds[..., None] > 0, painted(kinds), 160 + grey[..., None] // 3).astype(np.uint8))


def stages(pixels: Pixels, search: Search, library: Library, page: Page) -> Iterator[Stage]:
    grey, shown = Pyramid(pixels).grey, list(search.references.values())[:MOST_REFERENCES]
    sheet = np.hstack(shown)
    caption = "The four corners, and then the four curves, of the first references."
    yield Stage("References", caption, list(_points(sheet, feature_points(sheet, search.t1))))

    hits = sorted(find_hits(grey, search, judged(search, Toolkit(library))), reverse=True)
    found = [
        hit for hit in hits for char in page.chars[:1] if hit.text == char.text and char.box[0] < hit.x < char.box[2]
    ]
    best = next(iter(found or hits), None)
    cap = best.cap if best else search.sizes(len(grey))[0]
    ballot, reduced, zoom = ballot_at(grey, cap, search)
    caption = f"Corners and curves of the image, as it is searched for capitals of {cap:.0f} pixels."
    yield Stage("Feature points", caption, list(_points(reduced, ballot.points)))
    if best is not None:
        votes = ballot.votes(register(search.references[best.text], cap * zoom, 1, best.slant, search.t1), best.light)
        caption = f"The share of the points of {best.text!r} that are met at each place; white is all."
        yield Stage("Votes", caption, [picture_of((255 * votes**2).astype(np.uint8))] if votes.size else [])
    sketch = Sketch(pixels).boxes(np.array([hit.box for hit in hits[:2000]]).reshape(-1, 4), ORANGE)
    sketch.boxes(np.array([char.box for char in page.chars]).reshape(-1, 4), BLUE)
    yield Stage("Hits", f"{len(hits)} places passed T2 (orange), and {len(page.chars)} stand (blue).", [sketch.picture])
