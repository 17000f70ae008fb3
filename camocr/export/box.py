"""Tesseract's box file: a character, left, bottom, right, top and page, with y counted up from the bottom."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from camocr.result import Page


UNRECOGNISED = "~"  # Tesseract's own mark


def document(pages: Sequence[Page], image_name: str = "") -> str:
    rows = []
    for number, page in enumerate(pages):
        for char in page.chars:
            (x0, y0, x1, y1), height = char.box, page.size[1]
            rows.append(f"{char.text or UNRECOGNISED} {x0} {height - y1} {x1} {height - y0} {number}\n")
    return "".join(rows)
