"""The lines in another engine's hOCR or TSV."""

from __future__ import annotations

import re
from html.parser import HTMLParser
from typing import NamedTuple

from camocr.errors import FormatError

LINE_CLASSES = {"ocr_line", "ocrx_line", "ocr_header", "ocr_footer", "ocr_caption", "ocr_textfloat"}
TSV_COLUMNS = ("level", "page_num", "block_num", "par_num", "line_num", "left", "top", "width", "height", "text")
_BOX = re.compile(r"\bbbox" + r"\s+(-?\d{1,9})" * 4)
_ANGLE = re.compile(r"\btextangle\s+(-?\d{1,3})")

Corners = list[tuple[int, int]]


class GivenLine(NamedTuple):
    quad: Corners
    text: str


def _corners(x0: int, y0: int, x1: int, y1: int, quarters: int = 0) -> Corners:
    """Clockwise from the top left of text that is turned by so many quarters counter-clockwise."""
    corners = [(x0, y0), (x1, y0), (x1, y1), (x0, y1)]
    return corners[-quarters % 4 :] + corners[: -quarters % 4]


class _Hocr(HTMLParser):
    def __init__(self) -> None:
        super().__init__()
        self.pages: list[list[GivenLine]] = []
        self.tag, self.depth = "", 0  # of the open line
        self.quad: Corners = []
        self.parts: list[str] = []
        self.worded = False  # then the line's own white space is only the file's indentation

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        classes, title = set((dict(attrs).get("class") or "").split()), dict(attrs).get("title") or ""
        if self.depth:
            self.depth += tag == self.tag
            if "ocrx_word" in classes:
                self.parts.append(" ")
                self.worded = True
        elif "ocr_page" in classes:
            self.pages.append([])
        elif classes & LINE_CLASSES:
            if not (box := _BOX.search(title)):
                raise ValueError(f"line {self.getpos()[0]} opens a line without a bbox")
            quarters = round(int(angle[1]) / 90) if (angle := _ANGLE.search(title)) else 0
            self.quad = _corners(int(box[1]), int(box[2]), int(box[3]), int(box[4]), quarters)
            self.tag, self.depth, self.parts, self.worded = tag, 1, [], False

    def handle_data(self, data: str) -> None:
        if self.depth:
            self.parts.append(data.strip() if self.worded else data)

    def handle_endtag(self, tag: str) -> None:
        if self.depth and tag == self.tag:
            self.depth -= 1
            if not self.depth and (text := " ".join("".join(self.parts).split())):
                self.pages = self.pages or [[]]
                self.pages[-1].append(GivenLine(self.quad, text))


def _hocr_pages(content: str) -> list[list[GivenLine]]:
    parser = _Hocr()
    parser.feed(content)
    parser.close()
    if parser.depth or not parser.pages:
        raise ValueError("it ends inside a line" if parser.depth else "it has no ocr_page or ocr_line")
    return parser.pages


def _tsv_pages(rows: list[str]) -> list[list[GivenLine]]:
    header = rows[0].split("\t")
    if missing := [name for name in TSV_COLUMNS if name not in header]:
        raise ValueError(f"it has no column {missing[0]}")
    pages: dict[int, dict[tuple[int, ...], list[GivenLine]]] = {}
    for row in rows[1:]:
        cells = dict(zip(header, row.split("\t"), strict=False))
        level, page, block, paragraph, line, left, top, width, height = (int(cells[name]) for name in TSV_COLUMNS[:-1])
        lines = pages.setdefault(page, {})
        if level == 5 and (text := cells.get("text", "").strip()):
            lines.setdefault((block, paragraph, line), []).append(
                GivenLine([(left, top), (left + width, top + height)], text)
            )

    def joined(words: list[GivenLine]) -> GivenLine:
        xs, ys = zip(*(corner for word in words for corner in word.quad), strict=True)
        return GivenLine(_corners(min(xs), min(ys), max(xs), max(ys)), " ".join(word.text for word in words))

    return [list(map(joined, lines.values())) for _, lines in sorted(pages.items())]


def given_pages(rows: list[str], name: str) -> list[list[GivenLine]] | None:
    """Each page's lines, from a file's lines of text. None if that is neither hOCR nor TSV."""
    content = "\n".join(rows)
    try:
        if content.startswith("level\t"):
            return _tsv_pages(rows)
        if content.startswith("<") and ("ocr_" in content or name.lower().endswith((".hocr", ".html", ".xml"))):
            return _hocr_pages(content)
    except (AssertionError, KeyError, ValueError) as error:
        reason = f"a row has no {error}" if isinstance(error, KeyError) else error
        raise FormatError(f"{name} is damaged, or is neither hOCR nor Tesseract's TSV ({reason})") from None
    return None
