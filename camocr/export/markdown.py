"""CommonMark with GitHub's tables: headings by their size, lists, and paragraphs that flow."""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import reduce
from itertools import pairwise
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from camocr._ext.lines.shapes import DOWN
from camocr.alphabet import is_square
from camocr.export.hyphens import Joiner

if TYPE_CHECKING:
    from camocr.result import Block, Line, Page, Table

LARGER = 1.18  # ratio of heights, from the body to a heading and from one level to the next
HEADING_LINES, HEADING_LENGTH, DEEPEST_HEADING = 3, 120, 6  # at most
PROSE_WORDS, PROSE_SQUARES = 4, 12  # in a line; the second for Chinese, Japanese and Korean
# In heights of the text.
SPACE, RAGGED = 0.5, 1.0  # a word that would have overrun the margin, less this, was wrapped
INDENT = 0.8

_MARKER = re.compile(
    r"(?:(?P<bullet>[•·*▪–-])|(?P<number>\d{1,3}[.)])|(?P<box>[☐☒])(?=[^☐☒]*$)|(?=\(?[a-z]\)|\(\d{1,2}\)))"
)
_INLINE_MARKUP = re.compile(r"[\\`*_\[\]<|~]|&(?=#?\w+;)|\$(?=.*\$)")
_OPENING_MARKUP = re.compile(r"^(?=[#>+=-])|^\d+(?=[.)](?:\s|$))")
_SENTENCE_END = re.compile(r"""[.!?:。！？：]["')»”」』）]*$""")


class Row(NamedTuple):
    """A line, with its ends along its page."""

    text: str
    left: float
    right: float
    first_width: float  # of its first word
    height: float


@dataclass
class Passage:
    """A heading, a paragraph, a list's item or a table. Its lines have hard breaks between them."""

    opening: str = ""  # its own markup
    lines: list[str] = field(default_factory=list)
    kind: str = "paragraph"
    left: float = 0.0  # of an item's marker


def escaped(text: str) -> str:
    return _INLINE_MARKUP.sub(r"\\\g<0>", text)


def _as_line(text: str) -> str:
    return _OPENING_MARKUP.sub(r"\g<0>\\", escaped(text))


def _table(table: Table) -> str:
    first, *rest = ([escaped(text) for text in row] for row in table.rows)
    return "\n".join(f"| {' | '.join(row)} |" for row in (first, ["---"] * len(first), *rest))


def _row_of(line: Line, along: tuple[float, float]) -> Row:
    places = line._field("quad") @ along
    first = places[: 1 if is_square(line.text[0]) else len(line.text.partition(" ")[0])]  # those break anywhere
    height = np.median(np.hypot(*line._field("frame")[:, DOWN].T))
    return Row(line.text, float(places.min()), float(places.max()), float(np.ptp(first)), float(height))


def _is_prose(text: str) -> bool:
    if sum(map(is_square, text)) >= PROSE_SQUARES:
        return True
    words = text.split()
    return len(words) >= PROSE_WORDS and 2 * sum(word[0].islower() for word in words) >= len(words)


def _flows(upper: Row, lower: Row, margin: float) -> bool:
    """Whether the lower line's first word was wrapped. An address, a poem or a receipt keeps its lines."""
    full = upper.right + lower.first_width + (SPACE + RAGGED) * upper.height > margin
    if not lower.text[0].islower() or _SENTENCE_END.search(upper.text):
        return full and (_is_prose(upper.text) or _is_prose(lower.text))
    return upper.text[-1] == "-" or _is_prose(upper.text) or (full and " " in upper.text and " " in lower.text)


def _item(row: Row) -> Passage | None:
    marker = _MARKER.match(row.text)
    rest = row.text[marker.end() :] if marker else ""
    if marker is None or not any(map(str.isalpha, rest)) or (marker[0] not in "•☐☒" and rest[0] != " "):
        return None
    opening = f"{marker['number']} " if marker["number"] else {"☐": "- [ ] ", "☒": "- [x] "}.get(marker[0], "- ")
    return Passage(opening, [rest.strip()], "item", row.left)


def _passages(rows: list[Row], joiner: Joiner) -> list[Passage]:
    """Of one block. A dash or a number that a full line of prose runs into is no marker."""
    passages = [_item(rows[0]) or Passage(lines=[rows[0].text])]
    for k, (upper, row) in enumerate(pairwise(rows)):
        last, item = passages[-1], _item(row)
        # Text round a picture changes its margin.
        flows = _flows(upper, row, max(near.right for near in rows[max(k - 1, 0) : k + 3]))
        if item and (last.kind == "item" or row.text[0] in "•☐☒" or not flows or _SENTENCE_END.search(upper.text)):
            passages.append(item)
        elif flows or (last.kind == "item" and row.left > last.left + INDENT * row.height):
            last.lines[-1] = joiner.joined(last.lines[-1], row.text)
        elif last.kind == "item":
            passages.append(Passage(lines=[row.text]))
        else:
            last.lines.append(row.text)
    return passages


def _height_of(rows: list[Row]) -> float:
    return float(np.median(np.repeat([row.height for row in rows], [len(row.text) for row in rows])))


def _heading_levels(blocks: list[list[Row]], body: float) -> dict[int, int]:
    """By the blocks' places. Sizes that hardly differ have one level."""
    sizes = {
        k: size
        for k, rows in enumerate(blocks)
        if 0 < len(rows) <= HEADING_LINES and (size := _height_of(rows)) > LARGER * body
        and 1 < sum(sum(map(str.isalpha, row.text)) for row in rows) <= HEADING_LENGTH
    }  # fmt: skip
    levels, level, largest = {}, 0, np.inf
    for k in sorted(sizes, key=lambda place: -sizes[place]):
        if LARGER * sizes[k] < largest:
            level, largest = min(level + 1, DEEPEST_HEADING), sizes[k]
        levels[k] = level
    return levels


def _runs_on(before: Passage, passage: Passage) -> bool:
    """As a paragraph does from one column to the next."""
    if not before.kind == passage.kind == "paragraph" or not _is_prose(before.lines[-1]):
        return False
    return passage.lines[0][0].islower() and " " in passage.lines[0] and not _SENTENCE_END.search(before.lines[-1])


def _written(passages: list[Passage], height: float) -> str:
    """An item that is indented against the one before it is nested in that."""
    text, parents = "", list[Passage]()
    for passage in passages:
        tight = passage.kind == "item" and bool(parents)
        while parents and (passage.kind != "item" or passage.left < parents[-1].left + INDENT * height):
            parents.pop()
        indent = " " * sum(parent.opening.index(" ") + 1 for parent in parents)
        lines = passage.lines if passage.kind == "table" else list(map(_as_line, passage.lines))
        if passage.kind == "heading":
            lines = [re.sub(r"(?<= )#+$", r"\\\g<0>", lines[0])]
        text += ("\n" if text and not tight else "") + indent + passage.opening + "  \n".join(lines) + "\n"
        parents += [passage] * (passage.kind == "item")
    return text


def _rows_of(block: Block) -> list[Row]:
    along = block._direction()
    return [_row_of(line, along) for line in block.lines]


def markdown_of(page: Page) -> str:
    if not page.text:
        return ""
    page = page._along_lines()
    blocks, tables, joiner = [_rows_of(block) for block in page.blocks], page._tables_by_block(), Joiner(page.text)
    body = _height_of([row for rows in blocks for row in rows])
    levels, passages = _heading_levels(blocks, body), list[Passage]()
    for k, rows in enumerate(blocks):
        if k in tables:
            passages.append(Passage(lines=[_table(tables[k])], kind="table"))
        elif k in levels:
            passages.append(
                Passage("#" * levels[k] + " ", [reduce(joiner.joined, [row.text for row in rows])], "heading")
            )
        else:
            first, *rest = _passages(rows, joiner)
            if passages and _runs_on(passages[-1], first):
                passages[-1].lines[-1:] = joiner.joined(passages[-1].lines[-1], first.lines[0]), *first.lines[1:]
            else:
                passages.append(first)
            passages += rest
    return _written(passages, body)


def document(pages: Sequence[Page], image_name: str = "") -> str:
    return "\n".join(filter(None, map(markdown_of, pages)))
