"""Joins runs of text into lines and puts them in reading order: prose column by column, all else row by row."""

from __future__ import annotations

import numpy as np

from camocr._ext.cut.records import count_runs, open_first
from camocr._ext.layout.rows import chars_in_order
from camocr.layout.columns import lines_in_order
from camocr.layout.initials import with_initials
from camocr.layout.rows import rows_of
from camocr.layout.upright import upright_stretches
from camocr.records import OPENS_LINE, OPENS_WORD, Records

WORD_GAP = 0.3  # heights between two runs that make a space
WHOLE_WORD = 0.7  # probability from which the words at their ends need only a third of that


def arrange(records: Records, one_line: bool = False) -> Records:
    """The same characters in reading order, with the openings of lines marked."""
    if count_runs(records.chars) < 2:
        open_first(records.chars, OPENS_LINE)
        return records
    groups = (rows_of(with_initials(group, records)) for group in upright_stretches(records))
    lines = [line for rows in groups for line in (rows if one_line else lines_in_order(rows, records))]
    between_rows = OPENS_WORD if one_line else OPENS_LINE
    chars = chars_in_order(records.chars, lines, OPENS_LINE, between_rows, WORD_GAP, WHOLE_WORD)
    if not records.cuts:
        return Records(chars, records.masks)
    order = [index for line in lines for stretch in line for index in range(stretch.first, stretch.stop)]
    return Records(chars, records.masks, records.taken(np.array(order)).cuts)
