"""hOCR 1.2, with character boxes in the form that Tesseract writes them."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING
from xml.etree.ElementTree import Element, tostring

from camocr.export.markup import DECLARATION, element
from camocr.export.tables import spans_of
from camocr.version import __version__

if TYPE_CHECKING:
    from camocr.result import Line, Page, Table

CAPABILITIES = "ocr_page ocr_carea ocr_table ocr_par ocr_line ocrx_word ocrx_cinfo ocrp_wconf"


def _node(parent: Element, tag: str, kind: str, title: str, text: str | None = None) -> Element:
    node = element(parent, tag, text, **{"class": kind, "title": title})
    node.tail = None if kind == "ocrx_cinfo" else " " if kind == "ocrx_word" else "\n"
    return node


def _numbers(values: Sequence[int]) -> str:
    return " ".join(map(str, values))


def _line_title(line: Line) -> str:
    """A steep line is turned by the nearest quarter, and its baseline is given in the box that is turned with it."""
    box, quarters = line.box, round(line.angle / 90) % 4
    corners = [complex(x, y) * 1j**quarters for x in box[::2] for y in box[1::2]]
    left, bottom = min(corner.real for corner in corners), max(corner.imag for corner in corners)
    start, end = (complex(x, y) * 1j**quarters for x, y in line.baseline[[0, -1]].tolist())
    slope = (end - start).imag / max((end - start).real, 1)
    title = f"bbox {_numbers(box)}; baseline {slope:.3f} {round(start.imag + slope * (left - start.real) - bottom)}"
    return f"{title}; textangle {90 * quarters}" if quarters else title


def _add_line(paragraph: Element, line: Line) -> None:
    row = _node(paragraph, "span", "ocr_line", _line_title(line))
    for word in line.words:
        span = _node(row, "span", "ocrx_word", f"bbox {_numbers(word.box)}; x_wconf {100 * word.probability:.0f}")
        for char in word.chars:
            _node(
                span,
                "span",
                "ocrx_cinfo",
                f"x_bboxes {_numbers(char.box)}; x_conf {100 * char.confidence:.1f}",
                char.text,
            )


def _add_paragraph(parent: Element, lines: list[Line], box: Sequence[int]) -> None:
    paragraph = _node(parent, "p", "ocr_par", f"bbox {_numbers(box)}")
    for line in lines:
        _add_line(paragraph, line)


def _add_table(area: Element, table: Table) -> None:
    node = _node(area, "table", "ocr_table", f"bbox {_numbers(table.box)}")
    rows = [element(node, "tr") for _ in range(table._shape[0])]
    for cell in table.cells:
        tag = "th" if cell.row < table.heading_rows else "td"
        place = element(rows[cell.row], tag, title=f"bbox {_numbers(cell.box)}", **spans_of(cell))
        if lines := cell.lines:
            _add_paragraph(place, lines, cell._content.box)


def _add_page(body: Element, page: Page, number: int, image_name: str) -> None:
    quoted, tables = image_name.replace("\\", "\\\\").replace('"', '\\"'), page._tables_by_block()
    sheet = _node(body, "div", "ocr_page", f'image "{quoted}"; bbox 0 0 {_numbers(page.size)}; ppageno {number}')
    for place, block in enumerate(page.blocks):
        area = _node(sheet, "div", "ocr_carea", f"bbox {_numbers(tables.get(place, block).box)}")
        if place in tables:
            _add_table(area, tables[place])
        else:
            _add_paragraph(area, block.lines, block.box)


def document(pages: Sequence[Page], image_name: str = "") -> str:
    html = element(None, "html", xmlns="http://www.w3.org/1999/xhtml")
    head, body = element(html, "head"), element(html, "body", "\n")
    element(head, "title", image_name)
    element(head, "meta", **{"http-equiv": "Content-Type", "content": "text/html;charset=utf-8"})
    element(head, "meta", name="ocr-system", content=f"camocr {__version__}")
    element(head, "meta", name="ocr-capabilities", content=CAPABILITIES)
    for number, page in enumerate(pages):
        _add_page(body, page, number, image_name)
    # To an HTML parser, <span/> opens an element and </meta> is an error.
    markup = tostring(html, "unicode", short_empty_elements=False).replace("></meta>", "/>")
    return f"{DECLARATION}<!DOCTYPE html>\n{markup}\n"
