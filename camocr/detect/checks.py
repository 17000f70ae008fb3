"""What the documented single stages accept. Each function gives the kernels' form of an argument, or a CamocrError."""

from __future__ import annotations

import math
from numbers import Real
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from camocr.errors import ImageError, InputTypeError, OptionError
from camocr.loading.pixels import MOST_PIXELS, Pixels

FARTHEST = 1e9  # pixels; beyond it a coordinate no longer fits the kernels' integers


def any_array(values: ArrayLike, name: str) -> NDArray[Any]:
    try:
        return np.asarray(values)
    except (TypeError, ValueError) as error:
        raise OptionError(f"{name} is not an array ({error})") from None


def ink_bytes(ink: ArrayLike) -> NDArray[np.uint8]:
    """A 2-D array as bytes that are non-zero on ink, without a copy where that is possible."""
    array = any_array(ink, "ink")
    if array.ndim != 2 or array.dtype.kind not in "buif":
        raise ImageError(f"ink is a 2-D array of booleans or numbers, not {array.dtype} of shape {array.shape}")
    if array.size > MOST_PIXELS:
        raise ImageError(f"the ink has {array.size:,} pixels, over the limit of {MOST_PIXELS:,}; split it")
    if array.dtype.kind == "f" and np.isnan(array).any():
        raise ImageError("the ink holds NaN; threshold it first")
    return (array if array.itemsize == 1 else array != 0).view(np.uint8)


def ink_mask(ink: ArrayLike) -> NDArray[np.bool_]:
    return ink if isinstance(ink, np.ndarray) and ink.dtype == bool and ink.ndim == 2 else ink_bytes(ink) != 0


def grey_pixels(grey: ArrayLike, shape: tuple[int, ...] | None = None) -> Pixels:
    """A 2-D uint8 array that is not empty, or that has the `shape` of its ink."""
    array = any_array(grey, "grey")
    if array.dtype != np.uint8 or array.ndim != 2 or (not array.size if shape is None else array.shape != shape):
        wanted = "shape (height, width)" if shape is None else f"the ink's shape {shape}"
        raise OptionError(f"grey must be uint8 of {wanted}, not {array.dtype} of {array.shape}")
    return array


def numbers(values: ArrayLike, name: str) -> NDArray[Any]:
    array = any_array(values, name)
    if array.dtype.kind not in "uif" or not (np.abs(array) < FARTHEST).all():
        raise OptionError(f"{name} must be finite numbers of pixels")
    return array.astype(np.int64) if array.dtype.kind == "u" else array


def box_rows(boxes: ArrayLike, least: int = 0) -> NDArray[Any]:
    """An array of shape (at least `least`, 4)."""
    array = numbers(boxes, "boxes")
    array = array.reshape(0, 4) if array.shape == (0,) else array
    if array.ndim != 2 or array.shape[1] != 4 or (array[:, 2:] < array[:, :2]).any():
        raise OptionError("boxes are rows of finite x0, y0, x1, y1, with x0 <= x1 and y0 <= y1")
    if len(array) < least:
        raise OptionError(f"there are {len(array)} boxes, and this stage needs at least {least}")
    return array


def number(value: Any, name: str, low: float = -math.inf, high: float = math.inf) -> float:
    if not isinstance(value, Real):
        raise InputTypeError(f"{name} must be a number, not {type(value).__name__}")
    if not (math.isfinite(value) and low <= float(value) <= high):
        raise OptionError(f"{name} is {value!r}; choose a finite number from {low:g} to {high:g}")
    return float(value)
