"""The stages of the typographic method."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import islice

import numpy as np
from PIL import Image

from camocr.detect.global_ink import size_filter
from camocr.explain.document import Stage
from camocr.explain.drawing import BLUE, GREEN, MOST_LINES, ORANGE, RED, Sketch, painted, picture_of, under_profiles
from camocr.loading.pixels import Pixels
from camocr.methods.toolkit import Toolkit
from camocr.methods.typographic import CutLines, cut_lines, find_layout
from camocr.segment.candidates import cut_candidates


def _ligatures(line: CutLines) -> Image.Image:
    glyphs = line.ink.glyphs
    return Sketch(glyphs.image > 0, 0.2, 2).boxes(glyphs.boxes[line.ligatures], RED).picture


def _profiles(line: CutLines) -> Image.Image:
    ink, grey = line.atoms.image > 0, line.ink.grey
    sketch = Sketch(under_profiles(grey, list(cut_candidates(ink, grey).profiles)), 0, 2)
    return sketch.columns(line.atoms.boxes[line.atoms.seams()[:-1], 0], ORANGE).picture


def stages(pixels: Pixels, toolkit: Toolkit, crop: bool) -> Iterator[Stage]:
    layout = find_layout(pixels, toolkit, crop)
    found, parts, text, lines = layout[:4]
    yield Stage(
        "Ink",
        "The image, evenly lit and dark on light, and its global threshold.",
        [picture_of(found.grey), picture_of(found.ink)],
    )

    sized = size_filter(parts.boxes)
    sketch = Sketch(found.ink, 0.6).boxes(parts.boxes[~sized], ORANGE).boxes(parts.boxes[sized & ~text], RED)
    caption = f"{text.sum()} are text (green). The size filter dropped the orange ones, and the network the red."
    yield Stage("Components", caption, [sketch.boxes(parts.boxes[text], GREEN).picture])

    caption = (
        f"Links to the two nearest neighbours that lie near the commonest direction, {-np.degrees(lines.angle):.0f}°."
    )
    yield Stage("Neighbour links", caption, [Sketch(found.ink, 0.7).paths(parts.centroids[lines.links], BLUE).picture])

    sketch, turn = Sketch(found.ink, 0.6), np.exp(1j * lines.angle)
    for line in layout.typo_lines:
        for ys, colour in zip(line[2:6], (BLUE, GREEN, RED, ORANGE), strict=True):
            sketch.paths([((np.array(line[:2]) + 1j * np.array(ys)) * turn).view(float)], colour)
    high, deep = (
        sum(counts) for counts in zip((0, 0), *((line.high, line.deep) for line in layout.typo_lines), strict=True)
    )
    caption = f"Top, upper, base and bottom line. As it lies, the text has {high} High and {deep} Deep characters."
    yield Stage("Typo lines", caption, [sketch.picture])

    shown = list(islice(cut_lines(layout, toolkit, 1), MOST_LINES))
    caption = "The longest lines after their own threshold. Red boxes did not pass as single characters."
    yield Stage("Ligature filter", caption, list(map(_ligatures, shown)))
    caption = "The projection, caliper and grey profiles, with the candidates that they propose inside ligatures."
    yield Stage("Profiles", caption, list(map(_profiles, shown)))
    pieces = [Sketch(painted(line.atoms.owners(line.points)), 0, 2).picture for line in shown]
    yield Stage("Cuts", "What the table chose, before the check table and the mending of broken characters.", pieces)
