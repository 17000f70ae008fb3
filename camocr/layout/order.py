"""Joins runs of text into lines and puts them in reading order: prose column by column, all else row by row."""

from __future__ import annotations

import numpy as np

from camocr.layout.columns import lines_in_order
from camocr.layout.rows import rows_of
from camocr.layout.upright import upright_stretches
from camocr.records import OPENS_LINE, OPENS_RUN, OPENS_WORD, Records

WORD_GAP = 0.3  # heights between two runs that make a space
WHOLE_WORD = 0.7  # probability from which the words at their ends need only a third of that


def arrange(records: Records, one_line: bool = False) -> Records:
    """The same characters in reading order, with the openings of lines marked."""
    if np.count_nonzero(records.chars["opens"] >= OPENS_RUN) < 2:
        records.chars["opens"][:1] = OPENS_LINE
        return records
    order: list[int] = []
    openings, chances = {}, records.chars["probability"]
    for stretches in upright_stretches(records):
        rows = rows_of(stretches)
        for row in rows if one_line else lines_in_order(rows, records.texts):
            for before, run in zip([None, *row], row, strict=False):
                if before is None:
                    openings[len(order)] = OPENS_WORD if one_line and order else OPENS_LINE
                else:
                    whole = min(chances[before.stop - 1], chances[run.first]) > WHOLE_WORD
                    openings[len(order)] = OPENS_WORD * (
                        run.left - before.right > WORD_GAP * run.height / (1 + 2 * whole)
                    )
                order += range(run.first, run.stop)
    arranged = records.taken(np.array(order))
    arranged.chars["opens"][list(openings)] = list(openings.values())
    return arranged
