"""The stages of the reader of Chinese, Japanese and Korean."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np
from PIL import Image

from camocr._ext.cjk.cells import STRIP_ROWS
from camocr._ext.ink.pyramid import Pyramid
from camocr._ext.lines.shapes import MIDDLE
from camocr.alphabet import is_square
from camocr.explain.document import Stage
from camocr.explain.drawing import BLUE, GREEN, GREY, MOST_LINES, ORANGE, RED, Sketch
from camocr.loading.pixels import Pixels
from camocr.methods import fused
from camocr.methods.cjk.crops import best_line
from camocr.methods.cjk.lines import CjkLine
from camocr.methods.cjk.pages import find_lines
from camocr.methods.toolkit import Toolkit

TIERS = 5  # rows of proposed cells under a strip
SURE = 0.8


def _cells(line: CjkLine) -> Image.Image:
    sketch = Sketch(np.pad(line.cells.pixels.T, ((0, 4 * TIERS), (0, 0)), constant_values=255), 0, 1)
    rows = STRIP_ROWS + 2 + 4 * (np.arange(len(line.cells)) % TIERS)
    sketch.paths(([left, y, right, y] for (left, right), y in zip(line.cells.ends.tolist(), rows, strict=True)), GREY)
    boxes = np.array([(one["left"], 0, one["right"], STRIP_ROWS) for one in line.choices]).reshape(-1, 4)
    return sketch.boxes(boxes[(sure := line.choices["confidence"] > SURE)], GREEN).boxes(boxes[~sure], RED).picture


def stages(pixels: Pixels, toolkit: Toolkit, crop: bool) -> Iterator[Stage]:
    """None, unless the picture has such characters."""
    if not any(map(is_square, (fused.line if crop else fused.page)(pixels, toolkit, True).texts)):
        return
    pyramid, sketch = Pyramid(pixels), Sketch(pixels)
    found = (
        [best_line(pixels, pyramid, toolkit.cjk)]
        if crop
        else find_lines(pixels, pyramid, [], np.zeros((0, 4), "f"), toolkit)
    )
    lines = sorted(filter(None, found), key=lambda line: line.confidence)
    for line in lines:
        sketch.paths([line.cells.track.knots[:, MIDDLE]], ORANGE if line.column else BLUE)
    writings = ", ".join(sorted({line.writing for line in lines}))
    yield Stage("Rows and columns", f"Rows in blue and columns in orange, read as {writings}.", [sketch.picture])
    caption = "The least certain of those, over the cells that the cutter proposed. Doubtful characters are red."
    yield Stage("Cells", caption, [_cells(line) for line in lines[:MOST_LINES]])
