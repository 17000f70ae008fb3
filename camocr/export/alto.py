"""ALTO 4.4, with glyphs."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import count
from typing import TYPE_CHECKING
from xml.etree.ElementTree import Element

from camocr.export.markup import element, point_list, serialised
from camocr.version import __version__

if TYPE_CHECKING:
    from camocr.result import Block, Char, Line, Page, Word


def _boxed(
    parent: Element, tag: str, part: Char | Word | Line | Block, size: tuple[int, int], **more: object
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
        space = element(sheet, "PrintSpace", HPOS=0, VPOS=0, **extent)
        lines = count(1)
        for index, block in enumerate(page.blocks, 1):
            node = _boxed(space, "TextBlock", block, page.size, ID=f"p{number}_b{index}", ROTATION=f"{block.angle:.1f}")
            for line in block.lines:
                _add_line(node, line, f"p{number}_l{next(lines)}", page.size)
    return serialised(root)
