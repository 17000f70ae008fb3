"""Decodes a JPEG straight into an array, and leaves out its colours where brightness shows every edge."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

import numpy as np
from PIL import Image, ImageFile

from camocr._ext.ink.preview import lone_hue_edges
from camocr._ext.ink.turning import upright
from camocr.loading.orientation import Orientation
from camocr.loading.pixels import Pixels

LARGE = 2_500_000  # pixels; in fewer, a stroke is too thin to show in the preview
REDUCTION = 8  # of the preview
# The preview blurs strokes into their ground, so it asks for a third of the step that the photograph itself does.
PREVIEW_STEP, FEWEST_EDGES = 16, 8
FEWEST_RIDGES = 3  # a word of small print is a ridge of a few pixels, and has hardly any edges


def _decoded(image: Any) -> Pixels:
    """Rows, columns and the channels that Pillow keeps: one, or four for RGB."""
    mode, channels = ("L", 1) if image.mode == "L" else ("RGBX", 4)
    blank = np.zeros if ImageFile.LOAD_TRUNCATED_IMAGES else np.empty  # otherwise every row is written, or it fails
    array = blank((image.height, image.width, channels), np.uint8)
    image.im = memory = Image.frombuffer(mode, image.size, array, "raw", mode, 0, 1).im
    image.load()
    return array if image.im is memory else np.atleast_3d(np.asarray(image))


def _has_hue_edges(content: bytes, reopen: Callable[[], Image.Image]) -> bool:
    from camocr.loading.jpeg_scan import quick_thumbnail  # a small file should not wait for it to load

    if (preview := quick_thumbnail(content)) is None:
        image = reopen()
        image.draft("RGB", (max(image.width // REDUCTION, 1), max(image.height // REDUCTION, 1)))
        preview = _decoded(image)
    steps, ridges = lone_hue_edges(preview, PREVIEW_STEP, FEWEST_EDGES)
    return steps >= FEWEST_EDGES or ridges >= FEWEST_RIDGES


def jpeg_pixels(
    content: bytes, reopen: Callable[[], Image.Image], orientation: Orientation, grey_will_do: bool
) -> Pixels:
    """Of a grey or RGB file."""
    image = reopen()
    large = image.mode == "RGB" and image.width * image.height >= LARGE
    if grey_will_do and large and not _has_hue_edges(content, reopen):
        image.draft("L", None)
    stored = _decoded(image)
    pixels = upright(stored, *orientation) if stored.shape[2] > 1 or any(orientation) else stored
    return pixels if pixels.shape[2] > 1 else pixels[..., 0]
