"""The stages of feature-point voting."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace

import numpy as np
from PIL import Image

from camocr._ext.ink.pyramid import Pyramid
from camocr.explain.document import Stage
from camocr.explain.drawing import BLUE, ORANGE, Sketch, painted, picture_of
from camocr.loading.pixels import Pixels
from camocr.methods.spotting import judged
from camocr.methods.spotting.hits import Search, find_hits, middle_xs, scales_of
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
    pyramid, shown = Pyramid(pixels), list(search.references.values())[:MOST_REFERENCES]
    sheet = np.hstack(shown)
    caption = "The four corners, and then the four curves, of the first references."
    yield Stage("References", caption, list(_points(sheet, feature_points(sheet, search.t1))))

    hits = find_hits(pyramid, search, judged(search, Toolkit(library)))
    xs, shown_hits = middle_xs(hits), hits
    for char in page.chars[:1]:
        shown_hits = np.concatenate(
            [hits[(hits["code"] == ord(char.text)) & (char.box[0] < xs) & (xs < char.box[2])], hits]
        )
    cap = float(shown_hits["cap"][0]) if len(hits) else search.sizes(len(pyramid.grey))[0]
    _, zoom, reduced, ballot = next(scales_of(pyramid, replace(search, height=cap)))
    caption = f"Corners and curves of the image, as it is searched for capitals of {cap:.0f} pixels."
    yield Stage("Feature points", caption, list(_points(reduced, ballot.points)))
    for best in shown_hits[:1]:
        text = chr(best["code"])
        votes = ballot.votes(register(search.references[text], cap * zoom, 1, best["slant"], search.t1), best["light"])
        caption = f"The share of the points of {text!r} that are met at each place; white is all."
        yield Stage("Votes", caption, [picture_of((255 * votes**2).astype(np.uint8))] if votes.size else [])
    sketch = Sketch(pixels).boxes(hits["box"][:2000], ORANGE)
    sketch.boxes(np.array([char.box for char in page.chars]).reshape(-1, 4), BLUE)
    yield Stage("Hits", f"{len(hits)} places passed T2 (orange), and {len(page.chars)} stand (blue).", [sketch.picture])
