"""Turns an array of any usual type and layout into contiguous 8-bit grey or RGB, without changing it."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray
from PIL import Image

from camocr.errors import ImageError

Pixels = NDArray[np.uint8]

MAX_PIXELS = 250_000_000
MOST_PIXELS = 2_000_000_000  # that a caller may allow; runs are counted in 32 bits
LONGEST_SIDE = 1 << 20  # single-precision coordinates keep a sixteenth of a pixel up to here
LARGEST_WORD = 25_000_000  # pixels, for plsl and smc on a crop, and for spot
OVERSHOOT = 0.2  # of the range; resampling leaves floats a little outside it
ROUNDED = 1.01  # pixels by which a scaled side may be off


def check_size(width: int, height: int, max_pixels: int, name: str = "the image") -> None:
    if width < 1 or height < 1:
        raise ImageError(f"{name} is empty: it is {width}×{height} pixels")
    if width * height > max_pixels:
        raise ImageError(
            f"{name} is {width}×{height} pixels, over the limit of {max_pixels:,}; reduce it or raise max_pixels"
        )
    if max(width, height) > LONGEST_SIDE:
        raise ImageError(f"{name} is {width}×{height} pixels, and no side may exceed {LONGEST_SIDE:,}; split it")


def same_shape(size: Sequence[float], other: Sequence[float]) -> bool:
    """Whether one scale takes the sides of `other` to `size`, which is in pixels and so rounded."""
    (width, height), (other_width, other_height) = size, other
    return abs(width * other_height - height * other_width) <= ROUNDED * (other_width + other_height)


def _scaled(array: NDArray[Any], gain: float) -> Pixels:
    scaled = np.multiply(array, gain, dtype=np.float32)
    return np.rint(scaled, out=scaled).clip(0, 255, out=scaled).astype(np.uint8)


def _eight_bits(array: NDArray[Any]) -> Pixels:
    if array.dtype == np.uint8:
        return array
    if array.dtype == bool:
        return array * np.uint8(255)
    if array.dtype.kind not in "uif":
        raise ImageError(f"an image cannot be of dtype {array.dtype}; pass bool, uint8, uint16 or float pixels")
    low, high = float(array.min()), float(array.max())
    if not np.isfinite([low, high]).all():
        raise ImageError("the image holds NaN or infinity; replace them, for example with numpy.nan_to_num")
    if array.dtype.kind == "f":
        for top in (1, 255):
            if low >= -OVERSHOOT * top and high <= (1 + OVERSHOOT) * top:
                return _scaled(array, 255 / top)
        raise ImageError(f"the image's values run from {low:g} to {high:g}; scale floats to 0–1 or 0–255")
    if low < 0 or high > 65535:
        raise ImageError(f"the image's values run from {low:g} to {high:g}; scale integers to 0–255 or 0–65535")
    # Sensors put 10 or 12 bits in a 16-bit word, so the depth comes from the values.
    bits = 1 if high <= 1 else max(int(high).bit_length(), 8)
    return _scaled(array, 255 / (2**bits - 1))


def _on_contrasting_ground(colours: Pixels, alpha: Pixels) -> Pixels:
    """Lay transparent pixels on white, black or grey, whichever keeps most of what is drawn visible."""
    if alpha.min() == alpha.max():
        return colours
    image, mask = Image.fromarray(colours), Image.fromarray(alpha)
    drawn = Image.fromarray(alpha > (int(alpha.min()) + int(alpha.max())) // 2)
    counts = np.array(image.convert("L").histogram(drawn))
    ground = max((255, 0, 128), key=lambda grey: counts @ np.sqrt(np.abs(np.arange(256) - grey)))
    canvas = Image.new(image.mode, image.size, (ground,) * len(image.getbands()))
    canvas.paste(image, mask=mask)
    return np.asarray(canvas)


def array_pixels(array: NDArray[Any], max_pixels: int = MAX_PIXELS, bgr: bool = False) -> Pixels:
    if array.ndim not in (2, 3) or (array.ndim == 3 and not 1 <= array.shape[2] <= 4):
        hint = "; move the channels last" if array.ndim == 3 and array.shape[0] <= 4 else ""
        hint = "; pass a file's content as bytes" if array.ndim == 1 else hint
        raise ImageError(f"an image has shape (height, width) or (height, width, 1 to 4), not {array.shape}{hint}")
    check_size(array.shape[1], array.shape[0], max_pixels)
    array = np.asarray(array)
    if array.ndim == 2 or (array.shape[2] == 3 and not bgr):
        return np.ascontiguousarray(_eight_bits(array))
    channels = array.shape[2]
    colours = array[..., 0] if channels < 3 else array[..., 2::-1] if bgr else array[..., :3]
    pixels = np.ascontiguousarray(_eight_bits(colours))
    return pixels if channels % 2 else _on_contrasting_ground(pixels, np.ascontiguousarray(_eight_bits(array[..., -1])))
