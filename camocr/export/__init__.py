"""Results in the formats that other tools read. Each format's `document` takes the pages of one file."""

from __future__ import annotations

import importlib
from collections.abc import Sequence
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from camocr.result import Page

# Each format's module, and the ending of its files.
FORMATS = {
    "text": ("text", ".txt"),
    "json": ("json_format", ".json"),
    "hocr": ("hocr", ".hocr"),
    "alto": ("alto", ".alto.xml"),
    "page": ("page_xml", ".page.xml"),
    "markdown": ("markdown", ".md"),
    "csv": ("tables", ".csv"),
    "tsv": ("tsv", ".tsv"),
    "box": ("box", ".box"),
    "layout": ("layout_text", ".layout.txt"),
    "page-2019": ("page_xml", ".page.xml"),
    "pdf": ("pdf", ".pdf"),
}


def export(pages: Sequence[Page], name: str, image_name: str = "") -> str:
    """Any format but PDF, which needs the pictures too."""
    version = ["2019-07-15"] * (name == "page-2019")
    return importlib.import_module(f"camocr.export.{FORMATS[name][0]}").document(pages, image_name, *version)
