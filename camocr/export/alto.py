"""ALTO 4.4, with glyphs."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import count
from typing import TYPE_CHECKING
from xml.etree.ElementTree import Element

from camocr.export.markup import element, point_list, serialised
from camocr.version import __version__

if TYPE_CHECKING:
    from camocr.result import Block, Cell, Char, Line, Page, Table, Word


def _boxed(
    parent: Element, tag: str, part: Char | Word | Line | Block | Cell | Table, size: tuple[int, int], **more: object
) -> Element:
    x0, y0, x1, y1 = part.box
    node = element(parent, tag, **more, HPOS=x0, VPOS=y0, WIDTH=x1 - x0, HEIGHT=y1 - y0)
    element(element(node, "Shape"), "Polygon", POINTS=point_list(part.quad, size))
    return node


def _add_line(block: Element, line: Line, name: str, size: tuple[int, int]) -> None:
    row = _boxed(block, "TextLine", line, size, ID=name, BASELINE=point_list(line.baseline, size))
    for index, word in enumerate(line.words):
        if index:
            element(row, "SP")
        string = _boxed(
            row, "String", word, size, ID=f"{name}_w{index + 1}", CONTENT=word.text, WC=f"{word.probability:.3f}"
        )
        for char in word.chars:
            # The schema demands exactly one character, even of a glyph that was not recognised.
            glyph = _boxed(string, "Glyph", char, size, CONTENT=char.text or "\ufffd", GC=f"{char.confidence:.3f}")
            for text, chance in char.alternatives:
                element(glyph, "Variant", CONTENT=text, VC=f"{chance:.3f}")


def _add_table(space: Element, table: Table, name: str, size: tuple[int, int], names: Iterator[str]) -> None:
    """ALTO has no cells, so each is a block whose name gives its row and column, from 1, and any spans."""
    node = _boxed(space, "ComposedBlock", table, size, ID=name, TYPE="table")
    for cell in table.cells:
        spans = f"_{cell.row_span}x{cell.column_span}" if cell.row_span * cell.column_span > 1 else ""
        block = _boxed(node, "TextBlock", cell, size, ID=f"{name}_r{cell.row + 1}c{cell.column + 1}{spans}")
        for line in cell.lines:
            _add_line(block, line, next(names), size)


def _add_blocks(space: Element, page: Page, number: int) -> None:
    names, tables = (f"p{number}_l{line}" for line in count(1)), page._tables_by_block()
    for place, block in enumerate(page.blocks):
        if place in tables:
            _add_table(space, tables[place], f"p{number}_b{place + 1}", page.size, names)
            continue
        node = _boxed(space, "TextBlock", block, page.size, ID=f"p{number}_b{place + 1}", ROTATION=f"{block.angle:.1f}")
        for line in block.lines:
            _add_line(node, line, next(names), page.size)


def document(pages: Sequence[Page], image_name: str = "") -> str:
    root = element(None, "alto", xmlns="http://www.loc.gov/standards/alto/ns-v4#", SCHEMAVERSION="4.4")
    description = element(root, "Description")
    element(description, "MeasurementUnit", "pixel")
    element(element(description, "sourceImageInformation"), "fileName", image_name)
    software = element(element(description, "Processing", ID="reading"), "processingSoftware")
    element(software, "softwareName", "camocr")
    element(software, "softwareVersion", __version__)
    layout = element(root, "Layout")
    for number, page in enumerate(pages, 1):
        extent = {"WIDTH": page.size[0], "HEIGHT": page.size[1]}
        sheet = element(layout, "Page", ID=f"p{number}", PHYSICAL_IMG_NR=number, **extent)
        _add_blocks(element(sheet, "PrintSpace", HPOS=0, VPOS=0, **extent), page, number)
    return serialised(root)
