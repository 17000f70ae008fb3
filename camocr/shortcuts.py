"""One-call forms of the Reader's methods. Each takes the Reader's keyword options."""

from __future__ import annotations

import functools
import importlib.util
from collections.abc import Callable, Iterator
from typing import Any

import numpy as np
from numpy.typing import NDArray

from camocr.loading.image import ImageLike
from camocr.loading.pixels import Pixels
from camocr.reader import Reader
from camocr.result import Line, Page

_remembered = functools.lru_cache(maxsize=16, typed=True)(Reader)


def _reader(options: dict[str, Any]) -> Reader:
    """Readers are reused unless an option names a file or an object, which may have changed."""
    plain = all(name not in ("model", "lexicon") and isinstance(value, str | int) for name, value in options.items())
    return _remembered(**options) if plain else Reader(**options)


def read(image: ImageLike, **options: Any) -> Page:
    """Read a whole photograph."""
    return _reader(options).read(image)


def read_line(image: ImageLike, **options: Any) -> Line:
    """Read a crop of one character, word or line, at any angle."""
    return _reader(options).read_line(image)


def read_pages(image: ImageLike, **options: Any) -> Iterator[Page]:
    """Read every page or frame of a file, one at a time."""
    return _reader(options).read_pages(image)


def segment(image: ImageLike, **options: Any) -> Page:
    """Find a photograph's lines, words and characters, in any script. Every text is empty."""
    return _reader(options).segment(image)


def segment_line(image: ImageLike, **options: Any) -> Line:
    """Find the characters of a crop, in any script. Every text is empty."""
    return _reader(options).segment_line(image)


def prepare(image: ImageLike, **options: Any) -> Pixels:
    """The photograph's text, upright, flat and dark on white, for another OCR engine."""
    return _reader(options).prepare(image)


def prepare_line(image: ImageLike, **options: Any) -> Pixels:
    """A crop's text, upright, flat and dark on white, for another OCR engine."""
    return _reader(options).prepare_line(image)


def binarize(image: ImageLike, **options: Any) -> NDArray[np.bool_]:
    """True on ink, in the size of the image."""
    return _reader(options).binarize(image)


class FunctionAndPackage:
    """`camocr.segment` is a function and a package. This calls the one, and has the other's modules as attributes."""

    def __init__(self, function: Callable[..., Any]) -> None:
        functools.update_wrapper(self, function)
        self._function, self._package = function, f"camocr.{function.__name__}"
        self.__module__ = "camocr"
        importlib.import_module(self._package)  # a package's first import binds its name, so let that be now

    def __call__(self, *arguments: Any, **options: Any) -> Any:
        return self._function(*arguments, **options)

    def __getattr__(self, name: str) -> Any:
        if name.isidentifier() and not name.startswith("_") and importlib.util.find_spec(f"{self._package}.{name}"):
            return importlib.import_module(f"{self._package}.{name}")
        return getattr(self._function, name)

    def __reduce__(self) -> str:
        return self._function.__name__
