"""Reference images for `spot`: built in, drawn from a font file, or the user's own."""

from __future__ import annotations

import io
import os
from collections.abc import Mapping

import numpy as np
from PIL import Image, ImageDraw, ImageFont

from camocr._ext.plsl.word_ink import text_cluster
from camocr.errors import OptionError
from camocr.files import StrPath, read_bytes
from camocr.loading.image import ImageLike, load_grey
from camocr.loading.pixels import Pixels
from camocr.models.store import Arrays
from camocr.recognize.networks import stored_alphabet

# A reference is dark on white, with the capitals' rows in its middle and a margin at each side.
CAP, REFERENCE_ROWS, MARGIN = 64, 128, 12


def draw_characters(font: StrPath, characters: str) -> dict[str, Pixels]:
    content = read_bytes(font)
    try:
        size = 100 * CAP / (-ImageFont.truetype(io.BytesIO(content), 100).getbbox("H", anchor="ls")[1] or 70)
        face = ImageFont.truetype(io.BytesIO(content), size)
    except OSError as error:
        raise OptionError(f"{os.fspath(font)} is not a font that can be opened ({error})") from None

    def draw(char: str) -> Pixels:
        left, _, right, _ = face.getbbox(char, anchor="ls")
        canvas = Image.new("L", (int(right - left) + 2 * MARGIN, REFERENCE_ROWS), 255)
        ImageDraw.Draw(canvas).text((MARGIN - left, (REFERENCE_ROWS + CAP) // 2), char, 0, face, "ls")
        return np.asarray(canvas)

    drawn, missing = {char: draw(char) for char in characters}, draw("\U0010fffd")
    if absent := "".join(char for char, image in drawn.items() if image.min() == 255 or np.array_equal(image, missing)):
        raise OptionError(f"{os.fspath(font)} has no shape for {absent!r}; choose another font")
    return drawn


def stored_references(arrays: Arrays) -> dict[str, Pixels]:
    images, widths = arrays["images"], arrays["widths"]
    if images.dtype != np.uint8 or images.shape != (REFERENCE_ROWS, widths.sum()) or widths.min() < 1:
        raise ValueError("the images and their widths do not agree")
    return dict(zip(stored_alphabet(arrays), np.split(images, np.cumsum(widths)[:-1], axis=1), strict=True))


def own_references(images: Mapping[str, ImageLike], characters: str) -> dict[str, Pixels]:
    """Each image shows one character, of either polarity, whose ink is taken to be as high as a capital."""
    references = {}
    for char in characters:
        if char not in images:
            raise OptionError(f"references has no image for {char!r}")
        ink, _ = text_cluster(np.pad(load_grey(images[char]), 2, "edge"))
        if (box := (shape := Image.fromarray(ink).convert("L")).getbbox()) is None:
            raise OptionError(f"the reference image for {char!r} is blank")
        width = min(max(round(CAP * (box[2] - box[0]) / (box[3] - box[1])), 1), 4 * CAP)
        scaled = np.asarray(shape.resize((width, CAP), Image.Resampling.BILINEAR, box))
        references[char] = ~np.pad(scaled, (((REFERENCE_ROWS - CAP) // 2,) * 2, (MARGIN,) * 2))
    return references
