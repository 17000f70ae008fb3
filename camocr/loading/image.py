"""Loads whatever a caller passes as an image into upright 8-bit pixels."""

from __future__ import annotations

import contextlib
import os
from collections.abc import Iterator
from typing import IO, Any

import numpy as np
from numpy.typing import NDArray
from PIL import Image

from camocr._ext.ink.pyramid import Pyramid
from camocr.errors import CamocrError, ImageError, InputTypeError
from camocr.files import StrPath, access_error, read_bytes
from camocr.loading.pixels import MAX_PIXELS, Pixels, array_pixels, check_size

ImageLike = NDArray[Any] | Image.Image | StrPath | bytes | bytearray | memoryview | IO[bytes]

ORIENTATION_TAG, TIFF_SUBFILE_TAG, TIFF_WIDTH_TAG, TIFF_HEIGHT_TAG = 274, 254, 256, 257
_UPRIGHTING = {
    2: Image.Transpose.FLIP_LEFT_RIGHT,
    3: Image.Transpose.ROTATE_180,
    4: Image.Transpose.FLIP_TOP_BOTTOM,
    5: Image.Transpose.TRANSPOSE,
    6: Image.Transpose.ROTATE_270,
    7: Image.Transpose.TRANSVERSE,
    8: Image.Transpose.ROTATE_90,
}


@contextlib.contextmanager
def _decoding(name: str) -> Iterator[None]:
    """Decoders raise all kinds of errors on bad files."""
    try:
        yield
    except (CamocrError, MemoryError):
        raise
    except Image.DecompressionBombError:
        raise ImageError(
            f"{name} is over the limit that Pillow sets for its format; convert it to JPEG or PNG"
        ) from None
    except Exception as error:
        raise ImageError(f"{name} is damaged or truncated ({error}); get a complete copy") from None


def _content(source: Any) -> tuple[bytes, str]:
    if isinstance(source, str | os.PathLike):
        return read_bytes(source), os.fsdecode(source)
    if isinstance(source, bytes | bytearray | memoryview):
        return bytes(source), "the image data"
    if not hasattr(source, "read"):
        raise InputTypeError(
            f"an image is a NumPy array, a Pillow image, a path, bytes or a binary file, not {type(source).__name__}"
        )
    name = source.name if isinstance(getattr(source, "name", None), str) else "the file"
    try:
        content = source.read()
    except UnicodeDecodeError:
        content = None
    except (OSError, ValueError) as error:
        raise access_error(name, error, "read") from None
    if not isinstance(content, bytes | bytearray):
        raise InputTypeError(f"{name} is open as text; open it with mode 'rb'")
    return bytes(content), name


def _open(source: Any, max_pixels: int, name: str | None = None) -> tuple[Image.Image, str]:
    if isinstance(source, Image.Image):
        return source, "the image"
    from camocr.loading.decoders import open_encoded

    content, own_name = _content(source)
    name = name or own_name
    with _decoding(name):
        return open_encoded(content, name, max_pixels), name


def _page_numbers(image: Image.Image) -> list[int]:
    """The frames that are pages, which thumbnails and a phone's extra pictures are not."""
    count = 1 if image.format == "MPO" else getattr(image, "n_frames", 1)
    if count == 1 or image.format != "TIFF":
        return list(range(count)) if count > 1 else [image.tell()]
    current, pages = image.tell(), []
    for number in range(count):
        image.seek(number)
        if not image.getexif().get(TIFF_SUBFILE_TAG, 0) & 1:
            pages.append(number)
    image.seek(current)
    return pages or [current]


def _frame_pixels(image: Image.Image, name: str, max_pixels: int) -> Pixels:
    check_size(*image.size, max_pixels, name)
    if image.format == "TIFF" and getattr(image, "tile", None):
        # Given its memory, the TIFF decoder does not apply Pillow's own, lower limit.
        tags = image.getexif()
        image.im = Image.new(image.mode, (tags[TIFF_WIDTH_TAG], tags[TIFF_HEIGHT_TAG]), None).im
    image.load()
    try:
        turn = _UPRIGHTING.get(image.getexif().get(ORIENTATION_TAG, 1))
    except (OSError, SyntaxError, TypeError, ValueError):  # a viewer would show the picture as it is stored
        turn = None
    if image.mode == "LAB":
        image = image.getchannel("L")
    elif image.mode in ("La", "RGBa"):
        image = image.convert(image.mode.upper())
    elif image.mode[0] not in "IF":
        grey = image.mode in ("1", "L", "LA")
        mode = ("L" if grey else "RGB") + "A" * image.has_transparency_data
        image = image if image.mode == mode else image.convert(mode)
    return array_pixels(np.asarray(image if turn is None else image.transpose(turn)), max_pixels)


def load_image(source: ImageLike, max_pixels: int = MAX_PIXELS, bgr: bool = False) -> Pixels:
    """Contiguous grey or RGB pixels, after EXIF orientation. `bgr` applies to arrays only."""
    if isinstance(source, np.ndarray):
        return array_pixels(source, max_pixels, bgr)
    image, name = _open(source, max_pixels)
    with _decoding(name):
        check_size(*image.size, max_pixels, name)
        if len(pages := _page_numbers(image)) > 1:
            remedy = ", or pass image.copy() for the current frame" if image is source else ""
            raise ImageError(f"{name} has {len(pages)} pages or frames; read them all with read_pages{remedy}")
        if image is not source and pages[0] != image.tell():
            image.seek(pages[0])
        return _frame_pixels(image, name, max_pixels)


def load_pages(
    source: ImageLike, max_pixels: int = MAX_PIXELS, bgr: bool = False, name: str | None = None
) -> Iterator[Pixels]:
    """Every page or frame in turn. Errors call the source `name`."""
    if isinstance(source, np.ndarray):
        yield array_pixels(source, max_pixels, bgr)
        return
    image, name = _open(source, max_pixels, name)
    with _decoding(name):
        check_size(*image.size, max_pixels, name)
        current, pages = image.tell(), _page_numbers(image)
    for number in pages:
        with _decoding(name):
            if number != image.tell():
                image.seek(number)
            pixels = _frame_pixels(image, name, max_pixels)
        yield pixels
    if image is source and current != image.tell():
        image.seek(current)


def load_grey(source: ImageLike) -> Pixels:
    return Pyramid(load_image(source)).grey
