"""Reads camera photographs into lines, words and characters, each with its true box, mask and label."""

from pathlib import Path as _Path
from typing import TYPE_CHECKING as _TYPE_CHECKING

from camocr.detect.components import Components, label
from camocr.errors import CamocrError
from camocr.reader import Reader
from camocr.recognize.protocol import Recognizer, SklearnRecognizer
from camocr.recognize.steering import character_images
from camocr.result import Block, Cell, Char, Line, Page, Table, Unread, Word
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
    searchable_pdf,
    segment,
    segment_line,
)
from camocr.spotter import spot
from camocr.version import __version__

__all__ = [
    "Block",
    "CamocrError",
    "Cell",
    "Char",
    "Components",
    "Line",
    "Page",
    "Reader",
    "Recognizer",
    "SklearnRecognizer",
    "Table",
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
    "searchable_pdf",
    "segment",
    "segment_line",
    "spot",
]

if not _TYPE_CHECKING:
    segment = _FunctionAndPackage(segment)


def get_include() -> str:
    """The folder that holds camocr.h, for extensions that call the kernels."""
    return str(_Path(__file__).parent / "include")
