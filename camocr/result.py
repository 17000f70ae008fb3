"""What reading returns: a Page of Blocks, Lines, Words and Chars, all views of one set of records."""

from __future__ import annotations

import io
import math
from itertools import pairwise
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from camocr._ext.cut.masks import TYPO_CLASSES
from camocr._ext.layout.upright import without_slanting
from camocr._ext.layout.views import CharView, text_of
from camocr._ext.lines.shapes import DOWN, MIDDLE
from camocr.bidi import has_right_to_left
from camocr.errors import InputTypeError, OptionError
from camocr.loading.frame import Frame, loading_for
from camocr.loading.image import ImageLike, load_numbered_frame
from camocr.records import OPENS_LINE, OPENS_WORD, Grid, Points, Records

if TYPE_CHECKING:
    from PIL import Image

Box = tuple[int, int, int, int]


class Char(CharView):
    """One character with its own ink."""

    __slots__ = ()

    @property
    def alternatives(self) -> list[tuple[str, float]]:
        """Up to three other readings with their probabilities, likeliest first."""
        record = self._records.chars[self._index]
        pairs = zip(record["other_codes"].tolist(), record["other_chances"].tolist(), strict=True)
        return sorted([(chr(code), chance) for code, chance in pairs if code], key=lambda pair: -pair[1])

    @property
    def mask(self) -> NDArray[np.bool_]:
        """True on the ink, in the shape of `box`."""
        return self._records.mask(self._index).copy()

    @property
    def typo_class(self) -> str:
        """Where the ink lies between the typo lines: full, high, short, deep, subscript, superscript or unknown."""
        return TYPO_CLASSES[self._records.chars["typo_class"][self._index]]

    def __repr__(self) -> str:
        return f"Char({self.text!r}, box={self.box}, confidence={self.confidence:.2f})"


class _Characters:
    """Characters that follow each other in reading order."""

    __slots__ = ("_records", "_size", "_start", "_stop")

    def __init__(self, records: Records, size: tuple[int, int], start: int, stop: int) -> None:
        self._records, self._size, self._start, self._stop = records, size, start, stop

    def _field(self, name: str) -> NDArray[Any]:
        return self._records.chars[name][self._start : self._stop]

    def _parts(self, level: int) -> list[tuple[int, int]]:
        starts = (self._start + 1 + (self._field("opens")[1:] >= level).nonzero()[0]).tolist()
        return list(pairwise([self._start, *starts, self._stop])) if self._stop > self._start else []

    def _leading_quads(self) -> Points:
        return self._field("quad")

    def _direction(self) -> tuple[float, float]:
        quads = self._leading_quads()
        x, y = (quads[:, 2] - quads[:, 3]).sum(0).tolist()
        return (x / size, y / size) if (size := math.hypot(x, y)) else (1.0, 0.0)

    @property
    def text(self) -> str:
        return text_of(self._records.chars[self._start : self._stop])

    @property
    def chars(self) -> list[Char]:
        return Char._between(self._records, self._start, self._stop)

    @property
    def confidence(self) -> float:
        """The mean of the characters' confidences."""
        return float(self._field("confidence").mean()) if self._stop > self._start else 0.0

    @property
    def angle(self) -> float:
        """Degrees counter-clockwise by which the text is turned, from -180 to 180."""
        x, y = self._direction()
        return math.degrees(math.atan2(-y, x)) + 0.0

    @property
    def box(self) -> Box:
        """x0, y0, x1, y1 round all the ink."""
        boxes = self._field("box")
        x0, y0, x1, y1 = [*boxes[:, :2].min(0).tolist(), *boxes[:, 2:].max(0).tolist()] if len(boxes) else [0] * 4
        return x0, y0, x1, y1

    @property
    def quad(self) -> Points:
        """The rectangle at `angle` round the characters, clockwise from the text's own top left."""
        if self._stop == self._start:
            return np.zeros((4, 2), np.float32)
        x, y = self._direction()
        axes = np.array([[x, y], [-y, x]], np.float32)
        turned = self._field("quad").reshape(-1, 2) @ axes.T
        (left, top), (right, bottom) = turned.min(0), turned.max(0)
        return np.array([[left, top], [right, top], [right, bottom], [left, bottom]]) @ axes

    def __repr__(self) -> str:
        return f"{type(self).__name__}({self.text!r}, {self._stop - self._start} characters)"


class Word(_Characters):
    """Characters with no space between them."""

    __slots__ = ()

    @property
    def probability(self) -> float:
        """The chance that the whole word is right, its ends and its length included."""
        return float(self._records.chars["probability"][self._start])


class _Words(_Characters):
    __slots__ = ()

    @property
    def words(self) -> list[Word]:
        return [Word(self._records, self._size, *part) for part in self._parts(OPENS_WORD)]


class Line(_Words):
    """One line of text, straight or curved."""

    __slots__ = ()

    def _places_from_left(self) -> NDArray[np.intp]:
        """Of each character, in the text's own frame. Only scripts that run from the right are not in that order."""
        if not has_right_to_left(self.text):
            return np.arange(self._stop - self._start)
        places = self._field("quad").mean(1) @ self._direction()
        return (-places).argsort(kind="stable")[::-1].argsort()  # a mark shares its letter's place, and follows it

    @property
    def baseline(self) -> Points:
        """A polyline from the line's left end, through a point under each character, to its right end."""
        order = self._places_from_left().argsort()
        frames, quads = self._field("frame")[order], self._field("quad")[order]
        points = frames[:, MIDDLE] + frames[:, DOWN] / 2
        halves = (quads[:, 2] - quads[:, 3]) / 2
        return np.concatenate([points[:1] - halves[:1], points, points[-1:] + halves[-1:]])

    @property
    def cuts(self) -> list[Points]:
        """The polylines that `method="plsl"` traced between the characters; empty for other methods."""
        cuts = self._records.cuts
        return [cuts[index].copy() for index in range(self._start, self._stop) if index in cuts]

    def as_page(self) -> Page:
        """A page of this line alone, for export."""
        return Page(self._records.taken(np.arange(self._start, self._stop)), self._size)

    def _repr_png_(self) -> bytes:
        return self.as_page()._repr_png_()


class _Lines(_Words):
    __slots__ = ()

    @property
    def lines(self) -> list[Line]:
        return [Line(self._records, self._size, *part) for part in self._parts(OPENS_LINE)]


class Block(_Lines):
    """A paragraph, a heading, a caption or a group of fields."""

    __slots__ = ()


class _Place:
    """A part of the image."""

    __slots__ = ("_quad", "_size")

    def __init__(self, quad: Points, size: tuple[int, int]) -> None:
        self._quad, self._size = quad, size

    @property
    def quad(self) -> Points:
        """Its corners, clockwise from its own top left."""
        return self._quad.copy()

    @property
    def box(self) -> Box:
        """x0, y0, x1, y1 round those, within the image."""
        x0, y0 = np.floor(self._quad.min(0)).clip(0, np.subtract(self._size, 1)).astype(int).tolist()
        x1, y1 = np.ceil(self._quad.max(0)).clip((x0 + 1, y0 + 1), self._size).astype(int).tolist()
        return x0, y0, x1, y1


class Unread(_Place):
    """A place that looks like text and gave no word."""

    __slots__ = ()

    def __repr__(self) -> str:
        return f"Unread(box={self.box})"


class Cell(_Place):
    """A place in a table, which may be empty. Rows and columns count from 0."""

    __slots__ = ("_content", "column", "column_span", "row", "row_span")

    def __init__(self, records: Records, size: tuple[int, int], record: tuple[Any, ...]) -> None:
        """From the fields of a CELL record."""
        super().__init__(record[-1], size)
        self.row: int = record[0]
        self.column: int = record[1]
        self.row_span: int = record[2]
        self.column_span: int = record[3]
        self._content = Block(records, size, *record[4:6])

    @property
    def text(self) -> str:
        """With a line feed between its lines."""
        return self._content.text

    @property
    def words(self) -> list[Word]:
        return self._content.words

    @property
    def lines(self) -> list[Line]:
        """Its own parts of the page's lines."""
        return self._content.lines

    def __repr__(self) -> str:
        return f"Cell({self.text!r}, row={self.row}, column={self.column})"


class Table(_Place):
    """Cells in rows and columns."""

    __slots__ = ("_grid", "_records")

    def __init__(self, records: Records, size: tuple[int, int], grid: Grid) -> None:
        super().__init__(grid.quad, size)
        self._records, self._grid = records, grid

    @property
    def cells(self) -> list[Cell]:
        """Row by row. Together they cover each place once."""
        return [Cell(self._records, self._size, record) for record in self._grid.cells.tolist()]

    @property
    def heading_rows(self) -> int:
        """How many of its first rows name the columns."""
        return self._grid.heading_rows

    @property
    def _shape(self) -> tuple[int, int]:
        cells = self._grid.cells
        return int((cells["row"] + cells["row_span"]).max()), int((cells["column"] + cells["column_span"]).max())

    @property
    def rows(self) -> list[list[str]]:
        """Equally long lists of texts, with a space between a cell's lines. A spanning cell's is in its first place."""
        height, width = self._shape
        rows = [[""] * width for _ in range(height)]
        for cell in self.cells:
            rows[cell.row][cell.column] = cell.text.replace("\n", " ")
        return rows

    def to_csv(self) -> str:
        """With an apostrophe before what a spreadsheet would run as a formula. For Excel, save it as utf-8-sig."""
        from camocr.export.tables import csv_of

        return csv_of(self)

    def to_html(self) -> str:
        """A table element, with its spans."""
        from camocr.export.tables import html_of

        return html_of(self)

    def _repr_html_(self) -> str:
        return self.to_html()

    def __repr__(self) -> str:
        return "Table({} rows, {} columns, box={})".format(*self._shape, self.box)


class Page(_Lines):
    """All the text of one image, in reading order."""

    __slots__ = ("_index",)

    def __init__(self, records: Records, size: tuple[int, int], index: int | None = None) -> None:
        """`index` is its place among the pages of its file, if that is known."""
        super().__init__(records, size, 0, len(records))
        self._index = index

    def _leading_quads(self) -> Points:
        return self._field("quad")[without_slanting(self._records.chars)]

    @property
    def size(self) -> tuple[int, int]:
        """The image's width and height."""
        return self._size

    @property
    def blocks(self) -> list[Block]:
        """The lines in groups, in reading order."""
        if self._records.blocks is None:
            from camocr.layout.blocks import block_starts

            self._records.blocks = block_starts(self._records)
        return [Block(self._records, self._size, *part) for part in pairwise(self._records.blocks)]

    @property
    def tables(self) -> list[Table]:
        """In reading order. Each is also one of the `blocks`."""
        return [Table(self._records, self._size, grid) for grid in self._records.grids]

    def _along_lines(self) -> Page:
        """With its columns as rows that are turned, for what writes text along its lines."""
        from camocr.layout.columns_of_characters import with_columns_as_rows

        records = with_columns_as_rows(self._records)
        return self if records is self._records else Page(records, self._size, self._index)

    def _tables_by_block(self) -> dict[int, Table]:
        """By the places of the blocks that they are."""
        places = {block._start: place for place, block in enumerate(self.blocks)}
        return {places[table._grid.span[0]]: table for table in self.tables}

    @property
    def unread(self) -> list[Unread]:
        """The places that look like text and gave no word, as of another script, from the top down."""
        return [Unread(quad, self._size) for quad in self._records.unread]

    def as_stored(self, image: ImageLike, page_index: int | None = None) -> Page:
        """This page in the coordinates of the image's stored pixels, for tools that ignore its EXIF orientation."""
        return self._turned_back(self._frame_of(image, page_index).orientation)

    def _frame_of(self, image: ImageLike, page_index: int | None) -> Frame:
        if not isinstance(page_index, int | np.integer | None):
            raise InputTypeError(f"page_index must be a whole number, not {type(page_index).__name__}")
        frame = load_numbered_frame(image, loading_for(self._size), self._index if page_index is None else page_index)
        if (size := frame.pixels.shape[1::-1]) != self._size:
            raise OptionError(f"the image is {size} pixels, but the result is of one of {self._size}")
        return frame

    def _turned_back(self, orientation: int) -> Page:
        from camocr.layout.stored import turned_back

        changes = self.blocks or self.unread or orientation > 4  # the blocks are found while the page is upright
        return Page(*turned_back(self._records, self._size, orientation), self._index) if changes else self

    def __eq__(self, other: object) -> bool:
        return self.to_json() == other.to_json() if isinstance(other, Page) else NotImplemented

    def to_json(self) -> str:
        """Versioned JSON, which `from_json` loads back whole."""
        from camocr.export import json_format

        return json_format.dumps(self)

    @staticmethod
    def from_json(content: str | bytes) -> Page:
        from camocr.export import json_format

        return Page(*json_format.loads(content))

    def to_hocr(self, image_name: str = "") -> str:
        """hOCR with a box for every character."""
        from camocr.export import hocr

        return hocr.document([self], image_name)

    def to_alto(self, image_name: str = "") -> str:
        """ALTO 4.4 with glyphs."""
        from camocr.export import alto

        return alto.document([self], image_name)

    def to_page_xml(self, image_name: str = "", version: str = "2024-07-15") -> str:
        """PAGE XML with glyphs. OCR-D needs the `version` "2019-07-15"."""
        from camocr.export import page_xml

        return page_xml.document([self], image_name, version)

    def to_layout_text(self) -> str:
        """The text, with spaces that keep its columns and indents."""
        from camocr.export.layout_text import layout_text

        return layout_text(self)

    def to_markdown(self) -> str:
        """Headings, flowing paragraphs, lists and tables."""
        from camocr.export.markdown import markdown_of

        return markdown_of(self)

    def to_pdf(self, image: ImageLike, page_index: int | None = None) -> bytes:
        """The image or PDF that was read, as a PDF with this text invisible over it. Needs the [pdf] extra."""
        from camocr.export.pdf import write_pdf

        write_pdf([(self, self._frame_of(image, page_index))], content := io.BytesIO())
        return content.getvalue()

    def to_tsv(self) -> str:
        """Tesseract's tab-separated table."""
        from camocr.export import tsv

        return tsv.document([self])

    def to_box(self) -> str:
        """Tesseract's box file, whose y counts up from the bottom."""
        from camocr.export import box

        return box.document([self])

    def overlay(self, image: ImageLike | None = None, page_index: int | None = None) -> Image.Image:
        """The lines, cells and unread places, and each character's mask in its own colour, on the image or white."""
        from camocr.export.overlay import draw_overlay

        return draw_overlay(self, None if image is None else self._frame_of(image, page_index).pixels)

    def _repr_png_(self) -> bytes:
        from camocr.export.overlay import thumbnail_png

        return thumbnail_png(self)
