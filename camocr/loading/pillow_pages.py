"""The pages of an image that Pillow has opened."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import NDArray
from PIL import Image

from camocr.loading.frame import Frame, Jpeg, Loading
from camocr.loading.jpeg import jpeg_pixels
from camocr.loading.orientation import ORIENTATION_TAG, ORIENTATIONS, known_orientation, orientation_in
from camocr.loading.pixels import array_pixels
from camocr.loading.resolution import resolution_in

SUBFILE_TAG, WIDTH_TAG, HEIGHT_TAG, BITS_TAG, COMPRESSION_TAG, PLANAR_TAG, SUB_IFDS_TAG = (
    254,
    256,
    257,
    258,
    259,
    284,
    330,
)
THUMBNAIL_OR_MASK = 0b101
# The raw modes in which Pillow keeps the high byte of a 16-bit sample, and those that give the low one.
_LOW_BYTES = {f"{bands};16{order}": f"{bands};16{other}" for bands in ("RGB", "RGBA", "RGBX")
              for order, other in ("LB", "BL", "NB")} | {"LA;16B": "RGBA"}  # fmt: skip

Pages = list[Callable[[], Frame]]
Reopen = Callable[[], Image.Image]


class MisreadError(Exception):
    """Pillow would open this TIFF, but not give its picture."""


def _tiff_pages(image: Any, count: int) -> list[int]:
    current, pages = image.tell(), []
    for number in range(count):
        image.seek(number)
        tags = image.tag_v2
        if tags.get(SUBFILE_TAG, 0) & THUMBNAIL_OR_MASK:
            if SUB_IFDS_TAG in tags:
                raise MisreadError("its picture follows a thumbnail")
            continue
        if tags.get(PLANAR_TAG) == 2 and tags.get(COMPRESSION_TAG, 1) == 1 and tags.get(BITS_TAG, ())[1:2] > (8,):
            raise MisreadError("its 16-bit colours lie in planes")
        pages.append(number)
    image.seek(current)
    return pages or [current]


def page_numbers(image: Image.Image) -> list[int]:
    """The frames that are pages, which thumbnails, masks and a phone's extra pictures are not."""
    count = 1 if image.format == "MPO" else getattr(image, "n_frames", 1)
    if image.format == "TIFF" and (count > 1 or getattr(image, "tile", None)):
        return _tiff_pages(image, count)
    return list(range(count)) if count > 1 else [image.tell()]


def _raw_mode(tile: Any) -> Any:
    return tile.args[0] if isinstance(tile.args, tuple) and tile.args else tile.args


def _load(image: Any) -> None:
    if image.format == "TIFF" and getattr(image, "tile", None):
        # Given its memory, the TIFF decoder does not apply Pillow's own, lower limit.
        image.im = Image.new(image.mode, (image.tag_v2[WIDTH_TAG], image.tag_v2[HEIGHT_TAG]), None).im
    image.load()


def _with_low_bytes(high: NDArray[Any], again: Any, raw_mode: str) -> NDArray[np.uint16]:
    """Sensors put 10 or 12 bits in 16, and of a colour sample Pillow keeps the high 8 only."""
    mode = _LOW_BYTES[raw_mode]
    again.tile = [t._replace(args=(mode, *t.args[1:]) if isinstance(t.args, tuple) else mode) for t in again.tile]
    _load(again)
    low = np.asarray(again)
    if raw_mode == "LA;16B":
        high, low = low[..., ::2], low[..., 1::2]
    return high.astype(np.uint16) << 8 | low


def _plain_array(image: Image.Image) -> NDArray[Any]:
    if image.mode == "LAB":
        image = image.getchannel("L")
    elif image.mode in ("La", "RGBa"):
        image = image.convert(image.mode.upper())
    elif image.mode[0] not in "IF":
        mode = ("L" if image.mode in ("1", "L", "LA") else "RGB") + "A" * image.has_transparency_data
        image = image if image.mode == mode else image.convert(mode)
    return np.asarray(image)


def _orientation(image: Any) -> int:
    if image.format == "TIFF" or getattr(image, "_exif", None):  # the caller may have changed what Pillow parsed
        return known_orientation(image.getexif().get(ORIENTATION_TAG))
    return orientation_in(image.info)


def _frame(image: Any, number: int, name: str, loading: Loading, reopen: Reopen | None, jpeg: bytes | None) -> Frame:
    if number != image.tell():
        image.seek(number)
    loading.check(image.width, image.height, name)
    original = Jpeg(jpeg, image.size, image.mode) if jpeg else None
    if jpeg and reopen and image.mode in ("L", "RGB"):
        orientation = _orientation(image)
        pixels = jpeg_pixels(jpeg, reopen, ORIENTATIONS[orientation], loading.grey_will_do)
        return Frame(pixels, orientation, resolution_in(image, orientation), original)
    tiles = getattr(image, "tile", None)
    raw_mode, turned = _raw_mode(tiles[0]) if tiles else None, _orientation(image) if image.format == "TIFF" else 1
    _load(image)  # which turns a TIFF upright, and then takes its tag out
    array, orientation = _plain_array(image), _orientation(image)
    if reopen and isinstance(raw_mode, str) and raw_mode in _LOW_BYTES and array[..., :3].max() < 128:
        (again := reopen()).seek(number)
        array = _with_low_bytes(array, again, raw_mode)
    pixels = array_pixels(ORIENTATIONS[orientation].shown(array), loading.max_pixels)
    orientation = max(orientation, turned)
    return Frame(pixels, orientation, resolution_in(image, orientation), original)


def pillow_pages(
    image: Image.Image,
    numbers: list[int],
    name: str,
    loading: Loading,
    reopen: Reopen | None = None,
    jpeg: bytes | None = None,
) -> Pages:
    """`reopen` gives the same file's image anew, and `jpeg` is that file if it is one."""
    return [partial(_frame, image, number, name, loading, reopen, jpeg) for number in numbers]
