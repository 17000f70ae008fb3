"""Tables as CSV and HTML, in which their text stays text."""

from __future__ import annotations

import csv
import html
import io
import re
from collections.abc import Sequence
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from camocr.result import Cell, Page, Table

BYTE_ORDER_MARK = "\ufeff"  # without it, Excel takes a file for the system's old code page
_FORMULA = re.compile(r"\s*[-+=@＝＋－＠]")
_HARMLESS = re.compile(r"[-+]|[-+][$£€¥₹]?[\d.,]*\d([eE][-+]?\d+)? ?[%$£€¥₹]?")  # a sign alone, or with its number


def _as_text(text: str) -> str:
    return f"'{text}" if _FORMULA.match(text) and not _HARMLESS.fullmatch(text) else text


def csv_of(table: Table) -> str:
    csv.writer(content := io.StringIO()).writerows(map(_as_text, row) for row in table.rows)
    return content.getvalue()


def document(pages: Sequence[Page], image_name: str = "") -> str:
    """Every table, with an empty line between two."""
    tables = [csv_of(table) for page in pages for table in page.tables]
    return BYTE_ORDER_MARK + "\r\n".join(tables) if tables else ""


def spans_of(cell: Cell) -> dict[str, int]:
    """As HTML's attributes."""
    return {name: span for name, span in (("rowspan", cell.row_span), ("colspan", cell.column_span)) if span > 1}


def html_of(table: Table) -> str:
    rows = [""] * table._shape[0]
    for cell in table.cells:
        tag = "th" if cell.row < table.heading_rows else "td"
        spans = "".join(f' {name}="{span}"' for name, span in spans_of(cell).items())
        rows[cell.row] += f"<{tag}{spans}>{html.escape(' '.join(cell.text.split()))}</{tag}>"
    return "<table>\n" + "".join(f"<tr>{row}</tr>\n" for row in rows) + "</table>\n"
