"""Puts an image into a PDF without loss, in the fewest colours that hold it."""

from __future__ import annotations

import io
from typing import Any

import numpy as np
from pikepdf import Dictionary, Name
from PIL import Image, features
from PIL.TiffImagePlugin import ROWSPERSTRIP, STRIPBYTECOUNTS, STRIPOFFSETS, TiffImageFile

from camocr.export.pdf.file import PdfFile
from camocr.loading.frame import Frame
from camocr.loading.pixels import Pixels

COLOUR_SPACES = {"1": Name.DeviceGray, "L": Name.DeviceGray, "RGB": Name.DeviceRGB, "CMYK": Name.DeviceCMYK}
EFFORT = 3  # zlib's; more saves a tenth in three times as long
GROUP_4, PNG_PREDICTORS = -1, 15


def _fewest_colours(pixels: Pixels) -> Image.Image:
    if pixels.ndim == 3 and all(np.array_equal(pixels[..., 0], pixels[..., k]) for k in (1, 2)):
        pixels = pixels[..., 0]
    image = Image.fromarray(pixels)
    bilevel = image.mode == "L" and not any(image.histogram()[1:255])
    return image.convert("1", dither=Image.Dither.NONE) if bilevel else image


def _group_4(image: Image.Image) -> tuple[bytes, dict[str, Any]]:
    """Black is coded as the fax's black, which is the shorter way for ink on paper."""
    inverted, tiff = image.point([255] + [0] * 255), io.BytesIO()
    inverted.save(tiff, "TIFF", compression="group4", tiffinfo={ROWSPERSTRIP: image.height})
    tags = TiffImageFile(io.BytesIO(content := tiff.getvalue())).tag_v2
    strip = content[tags[STRIPOFFSETS][0] :][: tags[STRIPBYTECOUNTS][0]]
    shape = Dictionary(K=GROUP_4, Columns=image.width, Rows=image.height)
    return strip, {"Filter": Name.CCITTFaxDecode, "DecodeParms": shape, "BitsPerComponent": 1}


def _as_in_png(image: Image.Image) -> tuple[bytes, dict[str, Any]]:
    image.save(png := io.BytesIO(), "PNG", compress_level=EFFORT)
    content, parts, place = png.getbuffer(), [], 8
    while place < len(content):  # a chunk is its length, its type, its data and a checksum
        end = place + 8 + int.from_bytes(content[place : place + 4])
        if bytes(content[place + 4 : place + 8]) == b"IDAT":
            parts.append(content[place + 8 : end])
        place = end + 4
    bits = 1 if image.mode == "1" else 8
    rows = Dictionary(
        Predictor=PNG_PREDICTORS, Columns=image.width, Colors=len(image.getbands()), BitsPerComponent=bits
    )
    return b"".join(parts), {"Filter": Name.FlateDecode, "DecodeParms": rows, "BitsPerComponent": bits}


def add_picture(file: PdfFile, frame: Frame) -> tuple[Any, int]:
    """The picture's object, and the orientation in which it is stored."""
    if frame.jpeg is not None:
        content, (width, height), mode = frame.jpeg
        entries = {"Filter": Name.DCTDecode, "BitsPerComponent": 8}
        if mode == "CMYK":
            entries["Decode"] = [1, 0] * 4  # as Pillow takes it
    else:
        image = _fewest_colours(frame.pixels)
        (width, height), mode = image.size, image.mode
        content, entries = _group_4(image) if mode == "1" and features.check_codec("libtiff") else _as_in_png(image)
    entries |= {"Type": Name.XObject, "Subtype": Name.Image, "ColorSpace": COLOUR_SPACES[mode]}
    return file.stream(content, Width=width, Height=height, **entries), frame.orientation if frame.jpeg else 1
