"""The stages of the default method."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

import numpy as np
from numpy.typing import NDArray
from PIL import Image, ImageFont

from camocr._ext.cut.cutting import inspect_cuts
from camocr._ext.glyphs.glyph_line import GlyphLine
from camocr._ext.ink.blobs import find_blobs
from camocr._ext.ink.pyramid import Pyramid
from camocr._ext.ink.threshold import candidate_ink
from camocr._ext.lines.shapes import DOWN, MIDDLE
from camocr._ext.lines.strip import STRIP_CAP_ROWS, STRIP_ROWS
from camocr._ext.read.recognition import Networks, Reading
from camocr.explain import cjk
from camocr.explain.document import Stage
from camocr.explain.drawing import (
    BLUE,
    GREEN,
    GREY,
    MOST_LINES,
    ORANGE,
    RED,
    Sketch,
    painted,
    picture_of,
    under_profiles,
)
from camocr.loading.pixels import Pixels
from camocr.methods.fused.crops import contest_of, without_rules
from camocr.methods.fused.finding import find_ink, read_lines
from camocr.methods.fused.seeds import find_seeds
from camocr.methods.toolkit import Toolkit
from camocr.segment.candidates import cut_candidates

LETTER_REACH = 5  # columns each side of its centre
CORNERS = (0, -0.5), (1, -0.5), (1, 0.5), (0, 0.5)


def _labelled_strip(reading: Reading, networks: Networks) -> Image.Image:
    picture = np.dstack([np.pad(reading.strip.T, ((0, 12), (0, 0)), constant_values=255)] * 3)
    picture[(reading.unexplained >> np.arange(STRIP_ROWS, dtype=np.uint32)[:, None] & 1).nonzero()] = ORANGE
    sketch = Sketch(picture, 0, 2)
    for letter in reading.letters:
        colour = GREY if letter["dropped"] else GREEN if letter["confidence"] > 0.8 else RED
        text, font = chr(networks.codes[letter["label"]]), ImageFont.load_default(18)
        sketch.pen.text((2 * letter["column"], 83), text, colour, font, "ms")
    return sketch.picture


def _cuts(reading: Reading, networks: Networks) -> Image.Image:
    ink, owners, paths = inspect_cuts(networks, reading)
    candidates = cut_candidates(ink.T, reading.strip.T, STRIP_CAP_ROWS)
    sketch = Sketch(under_profiles(painted(owners.T), list(candidates.profiles), 16), 0, 2)
    sketch.paths(([x, 32, x, 80] for x in candidates.columns), ORANGE)
    return sketch.paths((np.column_stack([path, np.arange(32) + 0.5]) for path in paths), (0, 0, 0)).picture


def _letter_quads(reading: Reading) -> NDArray[Any]:
    """Round each letter of a strip that stands."""
    frames, columns = reading.frames, reading.letters["column"][reading.letters["dropped"] == 0].astype(int)
    ends = [frames[(columns + shift).clip(0, len(frames) - 1)] for shift in (-LETTER_REACH, LETTER_REACH)]
    return np.stack([ends[end][:, MIDDLE] + side * ends[end][:, DOWN] for end, side in CORNERS], 1)


def _paths(pixels: Pixels, lines: list[GlyphLine], readings: list[Reading]) -> Stage:
    paths = {
        GREEN: [line.quads[line.letters["dropped"] == 0] for line in lines],
        ORANGE: [_letter_quads(stretch) for line in lines for stretch in line.stretches if len(stretch)],
        BLUE: [_letter_quads(reading) for reading in readings if len(reading)],
    }
    sketch = Sketch(pixels)
    for colour, parts in paths.items():
        sketch.paths((quad[[0, 1, 2, 3, 0]] for quads in parts for quad in quads), colour)
    own, doubted, swept = (sum(map(len, parts)) for parts in paths.values())
    caption = f"{own} characters stand as glyphs (green). The strip networks gave {doubted} in doubtful stretches of"
    caption += f" those lines (orange), and {swept} in lines that the scout followed (blue)."
    return Stage("Paths", caption, [sketch.picture])


def stages(pixels: Pixels, toolkit: Toolkit, crop: bool) -> Iterator[Stage]:
    pyramid, networks = Pyramid(pixels), toolkit.networks
    levels = [pyramid.level(level) for level in range(min(len(pyramid), 3))]
    masks = [np.dstack([~(dark := candidate_ink(grey)), ~dark & ~candidate_ink(grey, True), ~dark]) for grey in levels]
    caption = "Candidates on the three finest levels of the pyramid: dark ink in black, light ink in magenta."
    yield Stage("Ink", caption, [picture_of(mask * np.uint8(255)) for mask in masks])

    seeds, every = find_seeds(pyramid, toolkit), find_blobs(pyramid, toolkit.text_filter, 0)
    sketch = Sketch(pixels).boxes(every["box"], RED).boxes(seeds.blobs["box"], GREEN)
    caption = f"The sieve and the text filter kept {len(seeds.blobs)} (green)"
    yield Stage("Components", f"{caption} and dropped {len(every) - len(seeds.blobs)} (red).", [sketch.picture])

    chains = (seeds.knots_of(chain)[:, MIDDLE] for chain in seeds.chains)
    caption = f"Out-length neighbours form {len(seeds.chains)} likely chains. Regular ones start lines of glyphs, and"
    links = Sketch(pixels).paths(chains, BLUE).picture
    yield Stage("Neighbour links", f"{caption} the scout starts from the rest.", [links])

    if crop:
        contest, _ = without_rules(contest_of(pixels, toolkit)[0], toolkit)
        winner = contest.readings[contest.winner]
        attempts = [_labelled_strip(reading, networks) for reading in contest.readings]
        caption = f"The crop was read in {len(attempts)} ways, and the judge chose number {contest.winner + 1}."
        yield Stage("Attempts", caption, attempts)
        lines, readings = [], [winner]
    else:
        inks = find_ink(pixels, toolkit, by_glyphs=True)
        lines, readings = inks[0].lines, read_lines(inks, toolkit)
        yield _paths(pixels, lines, readings)
    readings = list(filter(len, [*readings, *(stretch for line in lines for stretch in line.stretches)]))
    sketch = Sketch(pixels)
    for reading in [*lines, *readings]:
        knots, standing = reading.track.knots, not reading.letters["dropped"].all()
        sketch.paths([knots[:, MIDDLE] - knots[:, DOWN] / 2], BLUE if standing else GREY)
        sketch.paths([knots[:, MIDDLE] + knots[:, DOWN] / 2], RED if standing else GREY)
    yield Stage(
        "Typo lines", "Cap lines in blue and baselines in red; lines that were rejected in grey.", [sketch.picture]
    )

    weakest = sorted(readings, key=lambda one: (one.letters["dropped"].all(), one.weakest))[:MOST_LINES]
    caption = f"The {len(weakest)} least certain lines, made level. Doubtful labels are red, and dropped ones grey."
    caption += " Ink that no character explains is orange."
    yield Stage("Strips", caption, [_labelled_strip(reading, networks) for reading in weakest])
    caption = "Ink and chosen cuts, over the projection, caliper and grey profiles with their candidates."
    yield Stage("Profiles and cuts", caption, [_cuts(reading, networks) for reading in weakest])
    yield from cjk.stages(pixels, toolkit, crop)
