"""One-call forms of the Reader's methods. Each takes the Reader's keyword options."""

from __future__ import annotations

import functools
import importlib.util
from collections.abc import Callable, Iterable, Iterator
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from camocr.loading.image import ImageLike
from camocr.loading.pixels import Pixels
from camocr.reader import Reader
from camocr.result import Line, Page

_remembered = functools.lru_cache(maxsize=16, typed=True)(Reader)


def _reader(options: dict[str, Any]) -> Reader:
    """Readers are reused unless an option names a file or an object, which may have changed."""
    settings = {name: value for name, value in options.items() if value is not None or name not in ("model", "lexicon")}
    plain = {name for name, value in settings.items() if isinstance(value, str | int | float | None)} - {
        "model",
        "lexicon",
    }
    if isinstance(codes := settings.get("languages"), list | tuple) and all(isinstance(code, str) for code in codes):
        settings["languages"], plain = tuple(codes), plain | {"languages"}
    return _remembered(**settings) if len(plain) == len(settings) else Reader(**options)


def read(image: ImageLike, **options: Any) -> Page:
    """Read a whole photograph."""
    return _reader(options).read(image)


def read_line(image: ImageLike, **options: Any) -> Line:
    """Read a crop of one character, word or line, at any angle."""
    return _reader(options).read_line(image)


def read_pages(image: ImageLike, **options: Any) -> Iterator[Page]:
    """Read every page or frame of a file, one at a time."""
    return _reader(options).read_pages(image)


def searchable_pdf(source: ImageLike, **options: Any) -> bytes:
    """One PDF with every page of an image file or a PDF, and invisible text over them. Needs the [pdf] extra."""
    return _reader(options).searchable_pdf(source)


def segment(image: ImageLike, **options: Any) -> Page:
    """Find a photograph's lines, words and characters, in any script. Every text is empty."""
    return _reader(options).segment(image)


def segment_line(image: ImageLike, **options: Any) -> Line:
    """Find the characters of a crop, in any script. Every text is empty."""
    return _reader(options).segment_line(image)


def align(image: ImageLike, text: str, **options: Any) -> Line:
    """Find exactly the characters of `text` in a crop. Their confidence says how well they fit."""
    return _reader(options).align(image, text)


def align_lines(image: ImageLike, lines: Iterable[tuple[ArrayLike, str]], **options: Any) -> Page:
    """The same for another engine's (quad, text) of each line of a photograph. The lines keep their order."""
    return _reader(options).align_lines(image, lines)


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
