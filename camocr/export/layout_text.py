"""Text with the spaces and blank lines that keep its columns and indents."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import pairwise
from statistics import median
from typing import TYPE_CHECKING
from unicodedata import east_asian_width

import numpy as np

from camocr._ext.layout.shapes import Stretch
from camocr.layout.rows import Row, rows_of
from camocr.layout.upright import upright_stretches

if TYPE_CHECKING:
    from camocr.result import Page

FIELD_GAP = 1.9  # characters between two words, from which the second is set at its own column
NARROW_SHARE = 0.2  # of the fields have narrower characters than a column, and may push the next one along
FIXED_PITCH = 1.08  # fields that differ less have one pitch, and the narrow ones only end in narrow characters
MOST_BLANK_LINES, MOST_COLUMNS = 4, 1000


def _fields(row: Row, advance: float) -> list[Row]:
    fields = [[row[0]]]
    for before, word in pairwise(row):
        if word.after_gutter or word.left - before.right > FIELD_GAP * advance:
            fields.append([])
        fields[-1].append(word)
    return fields


def _text_of(field: Row, texts: list[str]) -> str:
    return " ".join("".join(texts[word.first : word.stop]) for word in field)


def _width(text: str) -> int:
    """In a terminal's columns, where an ideograph takes two."""
    return len(text) if text.isascii() else sum(1 + (east_asian_width(char) in "WF") for char in text)


def _advance(fields: Sequence[Row], texts: list[str], share: float) -> float:
    """Pixels a column. A field's ink lacks about a quarter of one, for the air at its ends."""
    counts = np.array([_width(_text_of(field, texts)) for field in fields])
    advances = np.array([field[-1].right - field[0].left for field in fields]) / (counts - 0.25)
    weights = counts * (counts > 3)  # a long field gives the better measure
    if not weights.any():
        advances, weights = np.array([0.8 * field[0].height for field in fields]), np.ones_like(counts)
    order = np.argsort(advances)
    places = np.searchsorted(np.cumsum(weights[order]), np.array([share, 1 - NARROW_SHARE]) * weights.sum(), "right")
    narrow, wide = advances[order[places]].tolist()
    return max(wide if wide < FIXED_PITCH * narrow else narrow, 1e-3)


def _set(words: list[Stretch], texts: list[str]) -> list[str]:
    rows, usual = rows_of(words), _advance([[word] for word in words], texts, 0.5)
    table = [_fields(row, usual) for row in rows]
    margin, right = min(word.left for word in words), max(word.right for word in words)
    advance = max(
        _advance([field for row in table for field in row], texts, NARROW_SHARE), (right - margin) / MOST_COLUMNS
    )
    steps = [below[0].y - above[0].y for above, below in pairwise(rows)]
    pitch, lines = max(median(sorted(steps)[: len(steps) // 2 + 1] or [1]), 1e-3), []
    for fields, step in zip(table, [0.0, *steps], strict=True):
        line = ""
        for field in fields:
            column = round((field[0].left - margin) / advance)
            line += " " * max(column - _width(line), bool(line)) + _text_of(field, texts)
        lines += [""] * min(round(step / pitch - 1.1), MOST_BLANK_LINES) + [line]
    return lines


def layout_text(page: Page) -> str:
    if not page.text:
        return ""
    records = page._along_lines()._records
    return "\n\n".join("\n".join(_set(words, records.texts)) for words in upright_stretches(records, True))


def document(pages: Sequence[Page], image_name: str = "") -> str:
    return "\f".join(text and text + "\n" for text in map(layout_text, pages))
