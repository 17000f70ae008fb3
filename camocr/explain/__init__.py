"""Draws every stage of a method, to show why a photograph was read as it was."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from typing import TYPE_CHECKING

from PIL import ImageFont

from camocr.explain.document import Stage, html_page
from camocr.explain.drawing import BLUE, ORANGE, RED, Sketch

if TYPE_CHECKING:
    from camocr.loading.pixels import Pixels
    from camocr.methods.spotting.hits import Search
    from camocr.models.library import Library
    from camocr.reader import Reader
    from camocr.result import Page


def _blocks(pixels: Pixels, page: Page) -> Stage:
    quads = [block.quad for block in page.blocks]
    sketch = Sketch(pixels).paths((quad[[0, 1, 2, 3, 0]] for quad in quads), BLUE)
    for number, quad in enumerate(quads, 1):
        sketch.pen.text(quad[0] * sketch.zoom, str(number), RED, ImageFont.load_default(18 * sketch.width), "rs")
    return Stage("Blocks", f"The {len(quads)} blocks, numbered in reading order.", [sketch.picture])


def _unread(pixels: Pixels, page: Page) -> Iterator[Stage]:
    if places := page.unread:
        sketch = Sketch(pixels).paths((place.quad[[0, 1, 2, 3, 0]] for place in places), RED)
        yield Stage("Unread", f"Places that look like text and gave no word: {len(places)}.", [sketch.picture])


def _tables(pixels: Pixels, page: Page) -> Iterator[Stage]:
    if tables := page.tables:
        sketch = Sketch(pixels).paths((cell.quad[[0, 1, 2, 3, 0]] for table in tables for cell in table.cells), ORANGE)
        caption = "\n\n".join("\n".join(map(" | ".join, table.rows)) for table in tables)
        yield Stage("Tables", caption, [sketch.picture])


def _document(title: str, pixels: Pixels, page: Page, stages: Iterable[Stage]) -> str:
    result = Stage("Result", page.text or "No text was found.", [page.overlay(pixels)])
    return html_page(title, [result, *stages, *_unread(pixels, page), *_tables(pixels, page), _blocks(pixels, page)])


def explain_reading(pixels: Pixels, reader: Reader, crop: bool, name: str) -> str:
    from camocr.explain import crops, fused, typographic

    method, toolkit = reader._method_name, reader._toolkit
    page = reader._page(pixels, crop)
    if method in ("plsl", "smc"):
        stages = crops.stages(pixels, toolkit, crop, method)
    else:
        stages = (fused if method == "fused" else typographic).stages(pixels, toolkit, crop)
    return _document(f"{name}, by the {method} method", pixels, page, stages)


def explain_spotting(pixels: Pixels, search: Search, library: Library, name: str) -> str:
    from camocr.explain import spotting
    from camocr.spotter import spot_page

    page = spot_page(pixels, search, library)
    return _document(f"{name}, by feature-point voting", pixels, page, spotting.stages(pixels, search, library, page))
