"""Versioned JSON that holds a whole result. docs/formats.md describes it."""

from __future__ import annotations

import base64
import json
from bisect import bisect_left
from collections.abc import Sequence
from itertools import accumulate, count, pairwise
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from camocr._ext.cut.masks import TYPO_CLASSES
from camocr._ext.layout.shapes import CELL
from camocr.errors import FormatError
from camocr.loading.pixels import LONGEST_SIDE, MOST_PIXELS
from camocr.records import CHAR, OPENS_LINE, OPENS_WORD, Grid, Records

if TYPE_CHECKING:
    from camocr.result import Char, Page, Table, Word

FORMAT, VERSION = "camocr.page", 4
PLACE = "row", "column", "row_span", "column_span"
MOST_PLACES = 1 << 24  # in a table
OUTSIDE = 4  # times the image's longer side: how far beyond it a point may lie


def _numbers(array: NDArray[Any]) -> Any:
    """The shortest decimals that give the same single-precision numbers back."""
    return np.asarray(array, np.float32).astype(str).astype(float).tolist()


def _char(char: Char) -> dict[str, Any]:
    records, index = char._records, char._index
    record = records.chars[index]
    entry = {
        "text": char.text,
        "confidence": _numbers(record["confidence"]),
        "alternatives": [[text, _numbers(np.array(chance))] for text, chance in char.alternatives],
        "box": char.box,
        "quad": _numbers(record["quad"]),
        "frame": _numbers(record["frame"]),
        "typo_class": char.typo_class,
        "mask": base64.b64encode(np.packbits(records.mask(index)).tobytes()).decode(),
    }
    return entry | {"cut": _numbers(records.cuts[index])} if index in records.cuts else entry


def _word(word: Word) -> dict[str, Any]:
    chance = _numbers(np.array(word.probability))
    return {"text": word.text, "probability": chance, "box": word.box, "chars": list(map(_char, word.chars))}


def _blocks(page: Page) -> list[dict[str, Any]]:
    numbers = count()
    return [
        {
            "text": b.text,
            "box": b.box,
            "quad": b.quad.astype(float).round(2).tolist(),
            "lines": [next(numbers) for _ in b.lines],
        }
        for b in page.blocks
    ]


def _table(table: Table, block: int, word_starts: NDArray[np.intp]) -> dict[str, Any]:
    records = table._grid.cells
    spans = word_starts.searchsorted([records["first"], records["stop"]]).T.tolist()
    cells = [
        {name: getattr(cell, name) for name in ("text", *PLACE, "box")} | {"quad": quad, "words": list(range(*span))}
        for cell, quad, span in zip(table.cells, _numbers(records["quad"]), spans, strict=True)
    ]
    return {"block": block, "box": table.box, "quad": _numbers(table.quad), "heading_rows": table.heading_rows,
            "rows": table.rows, "cells": cells}  # fmt: skip


def dumps(page: Page, image_name: str = "") -> str:
    lines = [
        {
            "text": line.text,
            "angle": round(line.angle, 2),
            "quad": line.quad.astype(float).round(2).tolist(),
            "words": list(map(_word, line.words)),
        }
        for line in page.lines
    ]
    word_starts = np.array(page._records.starts(OPENS_WORD))
    head = {"format": FORMAT, "version": VERSION} | ({"image": image_name} if image_name else {})
    body = {
        "size": page.size,
        "angle": round(page.angle, 2),
        "text": page.text,
        "blocks": _blocks(page),
        "lines": lines,
        "tables": [_table(table, block, word_starts) for block, table in page._tables_by_block().items()],
        "unread": [{"box": place.box, "quad": _numbers(place.quad)} for place in page.unread],
    }
    return json.dumps(head | body, separators=(",", ":"))


def document(pages: Sequence[Page], image_name: str = "") -> str:
    """One page a line."""
    return "".join(dumps(page, image_name) + "\n" for page in pages)


def _load_char(entry: dict[str, Any], record: Any, size: tuple[int, int]) -> NDArray[np.bool_]:
    x0, y0, x1, y1 = record["box"] = entry["box"]
    if not (0 <= x0 < x1 <= size[0] and 0 <= y0 < y1 <= size[1]):
        raise ValueError("a box lies outside the image")
    record["code"], record["confidence"] = ord(entry["text"] or "\0"), entry["confidence"]
    record["quad"], record["frame"] = np.reshape(entry["quad"], (4, 2)), np.reshape(entry["frame"], 4)
    record["typo_class"] = TYPO_CLASSES.index(entry["typo_class"])
    for k, (text, chance) in enumerate(entry["alternatives"]):
        record["other_codes"][k], record["other_chances"][k] = ord(text), chance
    packed, area = np.frombuffer(base64.b64decode(entry["mask"], validate=True), np.uint8), (x1 - x0) * (y1 - y0)
    if len(packed) != (area + 7) // 8:
        raise ValueError("a mask does not fit its box")
    return np.unpackbits(packed, count=area).view(bool)


def _check_numbers(records: Records, size: tuple[int, int]) -> None:
    reach, chars = OUTSIDE * max(*size, 16), records.chars
    every = chars["quad"], chars["frame"], records.unread, *records.cuts.values()
    every += tuple(quads for grid in records.grids for quads in (grid.quad, grid.cells["quad"]))
    if not all((np.abs(points) <= reach).all() for points in every):
        raise ValueError("a point is not finite, or lies far outside the image")
    if not all(
        ((chars[name] >= 0) & (chars[name] <= 1.001)).all() for name in ("confidence", "other_chances", "probability")
    ):
        raise ValueError("a probability is not between 0 and 1")


def _block_starts(blocks: list[dict[str, Any]], records: Records) -> list[int]:
    lines = records.starts(OPENS_LINE)
    if [number for block in blocks for number in block["lines"]] != list(range(len(lines) - 1)):
        raise ValueError("its blocks do not hold its lines in their order")
    return [*(lines[block["lines"][0]] for block in blocks), len(records)]


def _check_places(cells: NDArray[Any]) -> None:
    rows, columns, heights, widths = (cells[name].astype(int) for name in PLACE)
    height, width = (rows + heights).max(), (columns + widths).max()
    if min(rows.min(), columns.min(), heights.min() - 1, widths.min() - 1) < 0 or height * width > MOST_PLACES:
        raise ValueError("a cell lies outside its table")
    if (heights * widths).sum() != height * width or (np.diff(rows * width + columns) <= 0).any():
        raise ValueError("a table's cells do not fill it row by row")


def _load_grid(table: dict[str, Any], blocks: list[int], word_starts: list[int]) -> Grid:
    if not 0 <= table["block"] < len(blocks) - 1:
        raise ValueError("a table is not one of the blocks")
    first, stop = (bisect_left(word_starts, blocks[table["block"] + end]) for end in (0, 1))
    if [word for cell in table["cells"] for word in cell["words"]] != list(range(first, stop)):
        raise ValueError("a table's cells do not hold its block's words in their order")
    bounds = [word_starts[word] for word in accumulate((len(cell["words"]) for cell in table["cells"]), initial=first)]
    fields = zip(table["cells"], pairwise(bounds), strict=True)
    cells = np.array(
        [(*(cell[name] for name in PLACE), *span, np.reshape(cell["quad"], (4, 2))) for cell, span in fields], CELL
    )
    _check_places(cells)
    return Grid(cells, np.array(table["quad"], np.float32).reshape(4, 2), int(table["heading_rows"]))


def _load_page(data: dict[str, Any]) -> tuple[Records, tuple[int, int]]:
    width, height = map(int, data["size"])
    if not (0 < min(width, height) <= max(width, height) <= LONGEST_SIDE and width * height <= MOST_PIXELS):
        raise ValueError(f"no image that camocr reads is {width}×{height} pixels")
    entries = [
        (char, 0 if c else OPENS_WORD if w else OPENS_LINE, word["probability"] if data["version"] > 1 else -1)
        for line in data["lines"]
        for w, word in enumerate(word for word in line["words"] if word["chars"])
        for c, char in enumerate(word["chars"])
    ]
    chars = np.zeros(len(entries), CHAR)
    masks = [_load_char(entry, chars[k], (width, height)) for k, (entry, _, _) in enumerate(entries)]
    chars["opens"], chars["probability"] = [opens for _, opens, _ in entries], [chance for _, _, chance in entries]
    chars["mask_start"] = np.cumsum([0, *map(len, masks)])[:-1]
    cuts = {k: np.array(one["cut"], np.float32).reshape(-1, 2) for k, (one, _, _) in enumerate(entries) if "cut" in one}
    records = Records(chars, np.concatenate([np.zeros(0, bool), *masks]), cuts)
    if data["version"] > 2:
        records.unread = np.array([np.reshape(one["quad"], (4, 2)) for one in data["unread"]], "f4").reshape(-1, 4, 2)
    records.rate_words()
    if data["version"] > 1:
        records.blocks = blocks = _block_starts(data["blocks"], records)
    if data["version"] > 3:
        word_starts = records.starts(OPENS_WORD)
        records.grids = [_load_grid(table, blocks, word_starts) for table in data["tables"]]
    _check_numbers(records, (width, height))
    return records, (width, height)


def loads(content: str | bytes) -> tuple[Records, tuple[int, int]]:
    """A page's records and size."""
    try:
        data = json.loads(content.removeprefix("\ufeff") if isinstance(content, str) else content)
        if data["format"] != FORMAT:
            raise ValueError(f"its format is {data['format']!r}")
        if data["version"] <= VERSION:
            with np.errstate(all="ignore"):  # what overflows is refused, and needs no warning too
                return _load_page(data)
    except (AttributeError, IndexError, KeyError, OverflowError, RecursionError, TypeError, ValueError) as error:
        reason = f"it has no {error}" if isinstance(error, KeyError) else str(error)
        hint = "; load a file of several pages line by line" if reason.startswith("Extra data") else ""
        raise FormatError(f"this is not a camocr result, or it is damaged ({reason}){hint}") from None
    raise FormatError(f"this result has version {data['version']}, newer than this release's {VERSION}; upgrade camocr")
