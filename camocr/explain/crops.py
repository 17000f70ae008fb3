"""The stages of the two methods that work on crops."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from camocr._ext.plsl.word_ink import text_cluster
from camocr.detect.colour import clearest_grey
from camocr.detect.smc import HYPOTHESES, extract_text
from camocr.detect.strokes import Spectrum, stroke_thickness
from camocr.explain.document import Stage
from camocr.explain.drawing import BLUE, GREEN, GREY, MOST_LINES, ORANGE, RED, Sketch, painted
from camocr.loading.pixels import Pixels
from camocr.methods import plsl, smc
from camocr.methods.by_crops import word_crops
from camocr.methods.fused import contest_of
from camocr.methods.toolkit import Toolkit
from camocr.segment.log_gabor import BANDWIDTHS
from camocr.segment.plsl import separate_word

MOST_WORDS = 6


def _plsl_stages(pixels: Pixels, toolkit: Toolkit) -> Iterator[Stage]:
    word, (ink, light) = separate_word(grey := clearest_grey(pixels)), text_cluster(grey)
    rows, columns = word.shape
    outline = [word.point(*corner) for corner in ((0, 0), (columns, 0), (columns, rows), (0, rows), (0, 0))]
    caption = f"The {'light' if light else 'dark'} cluster is text. PCA lays it at {-np.degrees(word.angle) + 0:.0f}°."
    yield Stage("Text cluster", caption, [Sketch(pixels, 0).picture, Sketch(ink, 0).paths([outline], BLUE).picture])
    sketch = Sketch(ink, 0.7)
    for depths, colour in ((word.profiles[0], BLUE), (rows - word.profiles[1], ORANGE)):
        sketch.paths([[word.point(column + 0.5, depth) for column, depth in enumerate(depths.tolist())]], colour)
    yield Stage(
        "Profiles",
        "The top (blue) and bottom (orange) distance profiles. Paths start at their peaks.",
        [sketch.picture],
    )
    sketch = Sketch(ink, 0.6)
    for index, kind in enumerate(word.kinds.tolist()):
        sketch.paths([word.polyline(index)], (GREY, GREEN, RED, BLUE)[kind])
    caption = "Stage I in green, stage II in red, cuts between ideographs in blue, and rejected paths in grey."
    yield Stage("Paths", caption, [sketch.picture])
    if not toolkit.pure and len(reading := contest_of(pixels, toolkit)[1]):
        sketch = Sketch(pixels).paths(plsl.checked(reading, toolkit).cuts.values(), RED)
        yield Stage("Cuts", "The paths that the recogniser kept or added.", [sketch.picture])


def _smc_stages(pixels: Pixels, toolkit: Toolkit) -> Iterator[Stage]:
    extraction = extract_text(pixels)
    chosen, lines = smc.best_reading(pixels, toolkit)
    caption = ", ".join(f"{name} {value:.2f}" for name, value in zip(HYPOTHESES, extraction.responses, strict=True))
    pictures = [Sketch(image, 0).picture for image in (pixels, *extraction.masks)]
    yield Stage(
        "Clusters",
        f"Three hypotheses, with log-Gabor responses {caption}. Chosen: {chosen.name}.",
        pictures,
    )
    for ink, grey, (atoms, offered, scores, points, _) in lines[:MOST_LINES]:
        spectrum, thickness = Spectrum(grey), stroke_thickness(ink.glyphs.image > 0)
        pictures = []
        phases = np.abs(np.angle(spectrum.filtered(spectrum.vertical, thickness, BANDWIDTHS))) * 255 / np.pi
        for phase, allowed in zip(phases, offered, strict=True):
            sketch = Sketch(np.where(atoms.image > 0, phase, 255).astype(np.uint8), 0, 2)
            pictures.append(sketch.columns(atoms.boxes[(allowed & atoms.seams())[:-1], 0], RED).picture)
        caption = ", ".join(f"{bandwidth}: {score:.2f}" for bandwidth, score in zip(BANDWIDTHS, scores, strict=True))
        yield Stage(
            "Phase", f"A deskewed line's phase and cuts at each bandwidth, and how well it reads. {caption}.", pictures
        )
        picture = Sketch(painted(atoms.owners(points)), 0, 2).picture
        yield Stage("Cuts", "The best bandwidth's characters, with broken pieces fused.", [picture])


def stages(pixels: Pixels, toolkit: Toolkit, crop: bool, method: str) -> Iterator[Stage]:
    draw = _plsl_stages if method == "plsl" else _smc_stages
    if crop:
        yield from draw(pixels, toolkit)
        return
    words = list(word_crops(pixels, toolkit, True))
    sketch = Sketch(pixels).paths(
        (word.flat.to_photo([0, word.image.shape[1]], len(word.image) / 2) for word in words), BLUE
    )
    yield Stage("Words", f"The detector found {len(words)}. The longest follow.", [sketch.picture])
    for number, word in enumerate(sorted(words, key=lambda word: -word.image.size)[:MOST_WORDS], 1):
        yield from (
            stage._replace(title=f"Word {number}: {stage.title.lower()}") for stage in draw(word.image, toolkit)
        )
