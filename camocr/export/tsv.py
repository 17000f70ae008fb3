"""Tesseract's tab-separated table. As there, nothing is quoted: a word holds no tab or line end."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import count
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from camocr.result import Box, Page


COLUMNS = "level page_num block_num par_num line_num word_num left top width height conf text"


def _row(numbers: tuple[int, ...], box: Box, confidence: str = "-1", text: str = "") -> str:
    place = (len(numbers), *numbers, *[0] * (5 - len(numbers)))
    return "\t".join(map(str, (*place, box[0], box[1], box[2] - box[0], box[3] - box[1], confidence, text))) + "\n"


def _rows(page: Page, number: int) -> Iterator[str]:
    yield _row((number,), (0, 0, *page.size))
    line_numbers = count(1)  # through the page, so that rows can be grouped with or without their block's number
    for block_number, block in enumerate(page.blocks, 1):
        yield _row((number, block_number), block.box)
        yield _row((number, block_number, 1), block.box)
        for line in block.lines:
            yield _row(place := (number, block_number, 1, next(line_numbers)), line.box)
            for word_number, word in enumerate(line.words, 1):
                yield _row((*place, word_number), word.box, f"{100 * word.probability:.6f}", word.text)


def document(pages: Sequence[Page], image_name: str = "") -> str:
    rows = (row for number, page in enumerate(pages, 1) for row in _rows(page, number))
    return COLUMNS.replace(" ", "\t") + "\n" + "".join(rows)
