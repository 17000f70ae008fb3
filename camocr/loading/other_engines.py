"""The lines in another engine's hOCR or TSV, and where they lie on the image."""

from __future__ import annotations

import csv
import io
import re
from html.parser import HTMLParser
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from camocr.errors import FormatError
from camocr.loading.orientation import ORIENTATIONS, Orientation
from camocr.loading.pixels import same_shape

LINE_CLASSES = {"ocr_line", "ocrx_line", "ocr_header", "ocr_footer", "ocr_caption", "ocr_textfloat"}
TSV_COLUMNS = ("level", "page_num", "block_num", "par_num", "line_num", "left", "top", "width", "height", "text")
PAGE_LEVEL, WORD_LEVEL = 1, 5
_BOX = re.compile(r"\bbbox" + r"\s+(-?\d{1,9})" * 4)
_ANGLE = re.compile(r"\btextangle\s+(-?\d{1,3})")
_ALTERNATIVE = re.compile(r"timestep|choice_|lstm_choices_")  # how Tesseract begins their ids
_QUOTED = re.compile(r'"(?:[^"]|"")*"')

Size = tuple[int, int]


class GivenLine(NamedTuple):
    box: tuple[int, ...]  # x0, y0, x1, y1
    text: str
    quarters: int = 0  # by which the file says that the text is turned counter-clockwise


class GivenPage(NamedTuple):
    lines: list[GivenLine]
    size: Size | None = None  # if the file states it


class PlacedLine(NamedTuple):
    quad: NDArray[np.float64]
    text: str


def _stated_size(left: int, top: int, right: int, bottom: int) -> Size | None:
    """A page that starts elsewhere than the corner is the part of an image that was read."""
    return (right, bottom) if left == top == 0 and min(right, bottom) > 0 else None


class _Hocr(HTMLParser):
    def __init__(self) -> None:
        super().__init__()
        self.pages: list[GivenPage] = []
        self.tag, self.depth = "", 0  # of the open line
        self.skipped_tag, self.skipped_depth = "", 0  # and of the open alternative, which is not the text
        self.line = GivenLine((), "")
        self.parts: list[str] = []
        self.worded = False  # then the line's own white space is only the file's indentation

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        classes, title, name = (dict(attrs).get(key) or "" for key in ("class", "title", "id"))
        box = tuple(map(int, found.groups())) if (found := _BOX.search(title)) else None
        if self.skipped_depth:
            self.skipped_depth += tag == self.skipped_tag
        elif self.depth and (tag == "del" or "ocr_symbol" in classes.split() or _ALTERNATIVE.match(name)):
            self.skipped_tag, self.skipped_depth = tag, 1
        elif self.depth:
            self.depth += tag == self.tag
            if "ocrx_word" in classes.split():
                self.parts.append(" ")
                self.worded = True
        elif "ocr_page" in classes.split():
            self.pages.append(GivenPage([], _stated_size(*box) if box else None))
        elif LINE_CLASSES.intersection(classes.split()):
            if not box:
                raise ValueError(f"line {self.getpos()[0]} opens a line without a bbox")
            self.line = GivenLine(box, "", round(int(angle[1]) / 90) % 4 if (angle := _ANGLE.search(title)) else 0)
            self.tag, self.depth, self.parts, self.worded = tag, 1, [], False

    def handle_data(self, data: str) -> None:
        if self.depth and not self.skipped_depth:
            self.parts.append(data.strip() if self.worded else data)

    def handle_endtag(self, tag: str) -> None:
        if self.skipped_depth:
            self.skipped_depth -= tag == self.skipped_tag
        elif self.depth and tag == self.tag:
            self.depth -= 1
            if not self.depth and (text := " ".join("".join(self.parts).split())):
                self.pages = self.pages or [GivenPage([])]
                self.pages[-1].lines.append(self.line._replace(text=text))


def _hocr_pages(content: str) -> list[GivenPage]:
    parser = _Hocr()
    parser.feed(content)
    parser.close()
    if parser.depth or not parser.pages:
        raise ValueError("it ends inside a line" if parser.depth else "it has no ocr_page or ocr_line")
    return parser.pages


def _delimiter(header: str) -> str | None:
    """None unless the row names several of the columns."""
    names = {mark: {name.strip('" ').lower() for name in header.split(mark)} for mark in "\t,;"}
    return next((mark for mark in names if len(names[mark].intersection(TSV_COLUMNS)) > 1), None)


def _saved_by_a_spreadsheet(content: str) -> bool:
    """In Tesseract's own file, a quotation mark is part of its word."""
    cells = re.split("[\t\n]", content)
    quoted, with_commas = ({cell for cell in cells if mark in cell} for mark in '",')
    escaped = any('""' in cell[1:-1] for cell in quoted)
    return all(map(_QUOTED.fullmatch, quoted)) and (escaped or quoted == with_commas)


def _tsv_pages(content: str, delimiter: str) -> list[GivenPage]:
    quoted = delimiter != "\t" or '"' in content.partition("\n")[0] or _saved_by_a_spreadsheet(content)
    rows = csv.reader(
        io.StringIO(content), delimiter=delimiter, quoting=csv.QUOTE_MINIMAL if quoted else csv.QUOTE_NONE
    )
    header = [name.strip().lower() for name in next(rows)]
    if missing := [name for name in TSV_COLUMNS if name not in header]:
        raise ValueError(f"it has no column {missing[0]}")
    sizes: dict[int, Size | None] = {}
    pages: dict[int, dict[tuple[int, ...], list[tuple[float, GivenLine]]]] = {}
    for cells in (dict(zip(header, row, strict=False)) for row in rows if "".join(row).strip()):
        level, page, *line, left, top, width, height = (int(float(cells[name])) for name in TSV_COLUMNS[:-1])
        lines, box = pages.setdefault(page, {}), (left, top, left + width, top + height)
        if level == PAGE_LEVEL:
            sizes[page] = _stated_size(*box)
        elif level == WORD_LEVEL and (text := cells.get("text", "").strip()):
            lines.setdefault(tuple(line), []).append((float(cells.get("word_num") or 0), GivenLine(box, text)))

    def joined(numbered: list[tuple[float, GivenLine]]) -> GivenLine:
        boxes, texts, _ = zip(*(word for _, word in sorted(numbered, key=lambda pair: pair[0])), strict=True)
        return GivenLine((*np.min(boxes, 0)[:2].tolist(), *np.max(boxes, 0)[2:].tolist()), " ".join(texts))

    return [
        GivenPage([joined(words) for _, words in sorted(lines.items())], sizes.get(page))
        for page, lines in sorted(pages.items())
    ]


def given_pages(content: str, name: str) -> list[GivenPage] | None:
    """None if the file's text is neither hOCR nor TSV."""
    content = content.strip("\ufeff\x1a \n")
    try:
        if content.lstrip().startswith("<") and (
            "ocr_" in content or name.lower().endswith((".hocr", ".html", ".xml"))
        ):
            return _hocr_pages(content)
        if delimiter := _delimiter(content.partition("\n")[0]):
            return _tsv_pages(content, delimiter)
    except (AssertionError, KeyError, OverflowError, ValueError, csv.Error) as error:
        reason = f"a row has no {error}" if isinstance(error, KeyError) else error
        raise FormatError(f"{name} is damaged, or is neither hOCR nor Tesseract's TSV ({reason})") from None
    return None


def _placed(line: GivenLine, turn: Orientation, stated: Size, size: Size) -> PlacedLine:
    """Its corners go clockwise from the text's top left, or from the image's where the file gives no angle."""
    clockwise = [[0, 1], [2, 1], [2, 3], [0, 3]]
    shares = np.roll(np.array(line.box, float)[clockwise], line.quarters, 0) / stated
    shares = shares[:, ::-1] if turn.swaps else shares
    quad = np.where([turn.flips_x, turn.flips_y], 1 - shares, shares) * size
    return PlacedLine(quad if line.quarters else np.hstack([quad.min(0), quad.max(0)])[clockwise], line.text)


def placings(page: GivenPage, size: Size, orientation: int) -> list[list[PlacedLine]]:
    """The lines on an upright image of this size, for each way in which the page can be of that image.

    It may be at another scale, and of the pixels as they are stored, since many engines ignore the orientation.
    """
    found = []
    for turn in dict.fromkeys([ORIENTATIONS[1], ORIENTATIONS[orientation]]):
        seen = (size[1], size[0]) if turn.swaps else size
        if same_shape(*sorted([stated := page.size or seen, seen])):
            found.append([_placed(line, turn, stated, size) for line in page.lines])
    return found
