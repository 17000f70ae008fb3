"""Reads camera photographs into lines, words and characters, each with its true box, mask and label."""

from importlib import import_module as _import_module
from pathlib import Path as _Path
from typing import TYPE_CHECKING as _TYPE_CHECKING

from camocr.errors import CamocrError
from camocr.reader import Reader
from camocr.result import Block, Char, Line, Page, Unread, Word
from camocr.shortcuts import FunctionAndPackage as _FunctionAndPackage
from camocr.shortcuts import (
    align,
    align_lines,
    binarize,
    prepare,
    prepare_line,
    read,
    read_line,
    read_pages,
    segment,
    segment_line,
)
from camocr.version import __version__

__all__ = [
    "Block",
    "CamocrError",
    "Char",
    "Components",
    "Line",
    "Page",
    "Reader",
    "Recognizer",
    "SklearnRecognizer",
    "Unread",
    "Word",
    "__version__",
    "align",
    "align_lines",
    "binarize",
    "character_images",
    "get_include",
    "label",
    "prepare",
    "prepare_line",
    "read",
    "read_line",
    "read_pages",
    "segment",
    "segment_line",
    "spot",
]

# Reading needs none of these, so they are imported when first asked for.
_MODULE_OF = {
    "Components": "detect.components",
    "label": "detect.components",
    "Recognizer": "recognize.protocol",
    "SklearnRecognizer": "recognize.protocol",
    "character_images": "recognize.steering",
    "spot": "spotter",
}

if _TYPE_CHECKING:
    from camocr.detect.components import Components, label
    from camocr.recognize.protocol import Recognizer, SklearnRecognizer
    from camocr.recognize.steering import character_images
    from camocr.spotter import spot
else:
    segment = _FunctionAndPackage(segment)

    def __getattr__(name: str) -> object:
        if name not in _MODULE_OF:
            raise AttributeError(f"module 'camocr' has no attribute {name!r}")
        globals()[name] = value = getattr(_import_module(f"camocr.{_MODULE_OF[name]}"), name)
        return value

    def __dir__() -> list[str]:
        return sorted({*globals(), *_MODULE_OF})


def get_include() -> str:
    """The folder that holds camocr.h, for extensions that call the kernels."""
    return str(_Path(__file__).parent / "include")
