"""Joins runs of text into lines and puts them in reading order: prose by columns, tables by cells, all else by rows."""

from __future__ import annotations

import numpy as np

from camocr._ext.cut.records import count_runs, open_first
from camocr._ext.layout.rows import chars_in_order
from camocr._ext.layout.shapes import FoundTable
from camocr._ext.layout.upright import UprightWords
from camocr._ext.tables.finding import find_tables
from camocr.layout.columns import lines_in_order
from camocr.layout.columns_of_characters import stand_columns
from camocr.layout.initials import with_initials
from camocr.layout.rows import Row, rows_of
from camocr.layout.upright import upright_words
from camocr.loading.pixels import Pixels
from camocr.records import OPENS_LINE, OPENS_WORD, Grid, Records

WORD_GAP = 0.3  # heights between two runs that make a space
WHOLE_WORD = 0.7  # probability from which the words at their ends need only a third of that


def _place_of(table: FoundTable, lines: list[Row]) -> int:
    """After the last line that it lies under or at the right of, and before the first that lies under it."""
    place = 0
    for k, line in enumerate(lines):
        if line[0].left < table.right:
            if line[0].start_y > table.first_y and table.left < line[-1].right:
                break
            place = k + 1 if line[0].start_y < table.last_y else place
    return place


def _parts_in_order(words: UprightWords, records: Records, pixels: Pixels | None) -> list[Row | FoundTable]:
    tables, taken = ([], None) if pixels is None else find_tables(words, pixels if pixels.ndim == 2 else pixels[..., 1])
    lines = lines_in_order(rows_of(with_initials(words.stretches(False, taken), records)), records, not tables)
    parts: list[Row | FoundTable] = [*lines]
    places = sorted((_place_of(table, lines), table.first_y, k) for k, table in enumerate(tables))
    for place, _, k in reversed(places):
        parts.insert(place, tables[k])
    return parts


def _arranged(records: Records, one_line: bool, pixels: Pixels | None) -> Records:
    if count_runs(records.chars) < 2:
        open_first(records.chars, OPENS_LINE)
        return records
    parts: list[Row | FoundTable] = []
    for words in upright_words(records):
        if one_line:
            parts += rows_of(with_initials(words.stretches(), records))
        else:
            parts += _parts_in_order(words, records, pixels)
    between_rows = OPENS_WORD if one_line else OPENS_LINE
    chars = chars_in_order(records.chars, parts, OPENS_LINE, between_rows, WORD_GAP, WHOLE_WORD)
    grids = [Grid(part.cells, part.quad, part.heading_rows) for part in parts if isinstance(part, FoundTable)]
    if not records.cuts:
        return Records(chars, records.masks, grids=grids)
    lines = [line for part in parts for line in (part.lines if isinstance(part, FoundTable) else [part])]
    order = [index for line in lines for stretch in line for index in range(stretch.first, stretch.stop)]
    return Records(chars, records.masks, records.taken(np.array(order)).cuts, grids=grids)


def arrange(records: Records, one_line: bool = False, pixels: Pixels | None = None) -> Records:
    """The same characters in reading order, with the openings of lines marked. With `pixels`, tables are sought."""
    stand_columns(records := _arranged(records, one_line, pixels))
    return records
