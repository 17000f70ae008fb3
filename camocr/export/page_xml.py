"""PAGE XML, with glyphs."""

from __future__ import annotations

from collections.abc import Sequence
from datetime import UTC, datetime
from typing import TYPE_CHECKING
from xml.etree.ElementTree import Element

from camocr.errors import OptionError
from camocr.export.markup import element, point_list, serialised
from camocr.version import __version__

if TYPE_CHECKING:
    from camocr.result import Block, Cell, Char, Line, Page, Table, Word

NAMESPACE = "http://schema.primaresearch.org/PAGE/gts/pagecontent/"
VERSIONS = ("2024-07-15", "2019-07-15")


def _opened(
    parent: Element, tag: str, part: Table | Cell | Block | Line | Word | Char, name: str, size: tuple[int, int]
) -> Element:
    node = element(parent, tag, id=name)
    element(node, "Coords", points=point_list(part.quad, size))
    return node


def _add_readings(node: Element, *readings: tuple[str, float]) -> None:
    for index, (text, chance) in enumerate(readings, 1):
        element(element(node, "TextEquiv", index=index, conf=f"{chance:.3f}"), "Unicode", text)


def _add_word(row: Element, word: Word, name: str, size: tuple[int, int]) -> None:
    node = _opened(row, "Word", word, name, size)
    for index, char in enumerate(word.chars, 1):
        glyph = _opened(node, "Glyph", char, f"{name}_{index}", size)
        _add_readings(glyph, (char.text, char.confidence), *char.alternatives)
    _add_readings(node, (word.text, word.probability))


def _fill_region(region: Element, block: Block, name: str, size: tuple[int, int]) -> None:
    region.set("orientation", f"{block.angle:.1f}")
    for number, line in enumerate(block.lines, 1):
        row = _opened(region, "TextLine", line, f"{name}_{number}", size)
        element(row, "Baseline", points=point_list(line.baseline, size))
        for index, word in enumerate(line.words, 1):
            _add_word(row, word, f"{name}_{number}_{index}", size)
        _add_readings(row, (line.text, line.confidence))
    _add_readings(region, (block.text, block.confidence))


def _add_table(sheet: Element, table: Table, name: str, size: tuple[int, int]) -> list[str]:
    """Returns the names of its cells."""
    node, names = _opened(sheet, "TableRegion", table, name, size), []
    node.attrib.update(zip(("rows", "columns"), map(str, table._shape), strict=True))
    for cell in table.cells:
        names.append(f"{name}_r{cell.row + 1}c{cell.column + 1}")
        region, heading = _opened(node, "TextRegion", cell, names[-1], size), cell.row < table.heading_rows
        element(element(region, "Roles"), "TableCellRole", rowIndex=cell.row, columnIndex=cell.column,
                rowSpan=cell.row_span, colSpan=cell.column_span, header=str(heading).lower())  # fmt: skip
        _fill_region(region, cell._content, names[-1], size)
    return names


def _add_blocks(sheet: Element, page: Page) -> None:
    order, tables = element(element(sheet, "ReadingOrder"), "OrderedGroup", id="order"), page._tables_by_block()
    for index, block in enumerate(page.blocks):
        name = f"r{index + 1}"
        if index in tables:
            group = element(order, "OrderedGroupIndexed", id=f"{name}_order", index=index, regionRef=name)
            for place, cell in enumerate(_add_table(sheet, tables[index], name, page.size)):
                element(group, "RegionRefIndexed", index=place, regionRef=cell)
        else:
            element(order, "RegionRefIndexed", index=index, regionRef=name)
            _fill_region(_opened(sheet, "TextRegion", block, name, page.size), block, name, page.size)


def document(pages: Sequence[Page], image_name: str = "", version: str = VERSIONS[0]) -> str:
    if version not in VERSIONS:
        raise OptionError(f"version is {version!r}; choose {' or '.join(VERSIONS)}")
    if len(pages) != 1:
        raise OptionError(f"a PAGE file holds one page, not {len(pages)}; give --output a folder")
    page, now = pages[0], datetime.now(UTC).isoformat(timespec="seconds")
    root = element(None, "PcGts", xmlns=NAMESPACE + version)
    metadata = element(root, "Metadata")
    for tag, content in (("Creator", f"camocr {__version__}"), ("Created", now), ("LastChange", now)):
        element(metadata, tag, content)
    sheet = element(root, "Page", imageFilename=image_name, imageWidth=page.size[0], imageHeight=page.size[1])
    if page.blocks:
        _add_blocks(sheet, page)
    return serialised(root)
