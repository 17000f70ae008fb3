"""PAGE XML of 2024-07-15, with glyphs."""

from __future__ import annotations

from collections.abc import Sequence
from datetime import UTC, datetime
from xml.etree.ElementTree import Element

from camocr.errors import OptionError
from camocr.export.markup import element, point_list, serialised
from camocr.result import Char, Line, Page, Word
from camocr.version import __version__

NAMESPACE = "http://schema.primaresearch.org/PAGE/gts/pagecontent/2024-07-15"


def _add(parent: Element, part: Page | Line | Word | Char, name: str, size: tuple[int, int]) -> None:
    tag = {Page: "TextRegion", Line: "TextLine"}.get(type(part), "Word" if isinstance(part, Word) else "Glyph")
    node = element(parent, tag, id=name)
    element(node, "Coords", points=point_list(part.quad, size))
    children: Sequence[Line | Word | Char] = ()
    if isinstance(part, Page):
        node.set("orientation", f"{part.angle:.1f}")
        children = part.lines
    elif isinstance(part, Line):
        element(node, "Baseline", points=point_list(part.baseline, size))
        children = part.words
    elif isinstance(part, Word):
        children = part.chars
    for index, child in enumerate(children, 1):
        _add(node, child, f"{name}_{index}", size)
    readings = [(part.text, part.confidence), *(part.alternatives if isinstance(part, Char) else ())]
    for index, (text, chance) in enumerate(readings, 1):
        element(element(node, "TextEquiv", index=index, conf=f"{chance:.3f}"), "Unicode", text)


def document(pages: Sequence[Page], image_name: str = "") -> str:
    if len(pages) != 1:
        raise OptionError(f"a PAGE file holds one page, not {len(pages)}; give --output a folder")
    page, now = pages[0], datetime.now(UTC).isoformat(timespec="seconds")
    root = element(None, "PcGts", xmlns=NAMESPACE)
    metadata = element(root, "Metadata")
    for tag, content in (("Creator", f"camocr {__version__}"), ("Created", now), ("LastChange", now)):
        element(metadata, tag, content)
    sheet = element(root, "Page", imageFilename=image_name, imageWidth=page.size[0], imageHeight=page.size[1])
    if page.lines:
        _add(sheet, page, "r1", page.size)
    return serialised(root)
