"""hOCR 1.2, with character boxes in the form that Tesseract writes them."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING
from xml.etree.ElementTree import Element, tostring

from camocr.export.markup import DECLARATION, element
from camocr.version import __version__

if TYPE_CHECKING:
    from camocr.result import Line, Page

CAPABILITIES = "ocr_page ocr_carea ocr_par ocr_line ocrx_word ocrx_cinfo ocrp_wconf"


def _node(parent: Element, tag: str, kind: str, title: str, text: str | None = None) -> Element:
    node = element(parent, tag, text, **{"class": kind, "title": title})
    node.tail = None if kind == "ocrx_cinfo" else " " if kind == "ocrx_word" else "\n"
    return node


def _numbers(values: Sequence[int]) -> str:
    return " ".join(map(str, values))


def _line_title(line: Line) -> str:
    box = line.box
    if abs(line.angle) > 45:
        return f"bbox {_numbers(box)}; textangle {line.angle % 360:.0f}"
    (x0, y0), (x1, y1) = line.baseline[[0, -1]].tolist()
    slope = (y1 - y0) / max(x1 - x0, 1)
    return f"bbox {_numbers(box)}; baseline {slope:.3f} {round(y0 + slope * (box[0] - x0) - box[3])}"


def _add_page(body: Element, page: Page, number: int, image_name: str) -> None:
    quoted = image_name.replace("\\", "\\\\").replace('"', '\\"')
    sheet = _node(body, "div", "ocr_page", f'image "{quoted}"; bbox 0 0 {_numbers(page.size)}; ppageno {number}')
    if not page.lines:
        return
    extent = f"bbox {_numbers(page.box)}"
    paragraph = _node(_node(sheet, "div", "ocr_carea", extent), "p", "ocr_par", extent)
    for line in page.lines:
        row = _node(paragraph, "span", "ocr_line", _line_title(line))
        for word in line.words:
            span = _node(row, "span", "ocrx_word", f"bbox {_numbers(word.box)}; x_wconf {100 * word.confidence:.0f}")
            for char in word.chars:
                title = f"x_bboxes {_numbers(char.box)}; x_conf {100 * char.confidence:.1f}"
                _node(span, "span", "ocrx_cinfo", title, char.text)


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
