"""Decides which neighbours in a row belong to different columns, and the order of those columns.

    rows -> cells, parted at gutters and wide gaps -> flows, of cells under each other -> lines -> reading order

Prose beside prose is parted, and so are the two halves of a card. Receipts, menus and tables keep their rows.
"""

from __future__ import annotations

import re
from functools import reduce
from itertools import pairwise

import numpy as np

from camocr._ext.layout.shapes import FoundTable
from camocr.layout.rows import Row
from camocr.lazy import lazy
from camocr.records import Records

# In heights of the text.
WIDE_GAP = 3.0  # parts two cells even without a gutter
WIDEST_PITCH = 3.0  # from one line of a flow to the next
SAME_SIZE = 1.3  # ratio of heights
SAME_BASELINE = 0.3
BESIDE = 1.2  # a step from one row to the next that is too small for two lines of one text
PROSE_LENGTH, PROSE_LINES = 14, 3  # characters; the fields of receipts and tables are mostly shorter
FULL_LINE, FULL_SHARE = 0.7, 0.6  # of its flow's width, and the share of a prose's lines that have it
RUNNING_LINES, RUNNING_SHARE, RUNNING_WORDS = 4, 0.6, 1.4  # narrower prose: its lines, those that go on, and words in each
HEADING_LINES, HEADING_GAP = 3, 5.0  # at most, and the heights down to its prose
CARD_ROWS = 14  # at most
LOOK_BACK = 4  # rows in which the cell above is sought, since columns need not share their baselines
MOST_FLOWS = 400  # beyond this a page is no set of columns, and is read from the top down
_AMOUNT = re.compile(r"\d[.,]\d\d\D{0,3}$|^[$£€¥₹]\d+$")


class Cell:
    def __init__(self, row: Row, columnar: bool = False) -> None:
        self.row, self.columnar = row, columnar  # whether it was parted from a neighbour
        self.above: list[Cell] = []
        self.below: list[Cell] = []
        longest = max(self.row, key=lambda stretch: stretch.length)
        self.left, self.right, self.y, self.height = self.row[0].left, self.row[-1].right, longest.y, longest.height

    def text(self, texts: list[str]) -> str:
        return "".join(["".join(texts[stretch.first : stretch.stop]) for stretch in self.row])


class Flow:
    def __init__(self, cells: list[Cell], records: Records) -> None:
        self.cells, self.records, self.texts = cells, records, records.texts

    @lazy
    def lengths(self) -> list[int]:
        return [sum(stretch.length for stretch in cell.row) for cell in self.cells]

    @lazy
    def wordy(self) -> bool:
        """Mostly letters. Text that was only segmented is taken to be."""
        text = "".join(cell.text(self.texts) for cell in self.cells)
        return 2 * sum(map(str.isalpha, text)) >= len(text)

    @lazy
    def running(self) -> bool:
        """Most lines start with a small letter and have several words, as in the narrowest column."""
        going_on = sum(self.texts[cell.row[0].first].islower() for cell in self.cells)
        if going_on < max(RUNNING_LINES, RUNNING_SHARE * len(self.cells)):
            return False
        opens = self.records.chars["opens"]
        words = sum(1 + np.count_nonzero(opens[one.first + 1 : one.stop]) for cell in self.cells for one in cell.row)
        return words >= RUNNING_WORDS * len(self.cells)

    @lazy
    def prose(self) -> bool:
        return self._has_full_lines() or self.running

    def has_beside(self, other: Flow) -> bool:
        """Another of several lines."""
        first, last = other.cells[0], other.cells[-1]
        if len(other.cells) < PROSE_LINES or last.y < self.cells[0].y or first.y > self.cells[-1].y:
            return False
        return all(cell.right < first.left or first.right < cell.left for cell in self.cells)

    def heads(self, other: Flow) -> bool:
        own, first = self.cells[-1], other.cells[0]
        under = first.left < own.right and own.left < first.right and 0 < first.y - own.y < HEADING_GAP * own.height
        return under and len(self.cells) <= HEADING_LINES and self.wordy

    def _has_full_lines(self) -> bool:
        long = [length for length in self.lengths if length >= PROSE_LENGTH]
        if len(long) < PROSE_LINES or sum(long) < 0.7 * sum(self.lengths) or not self.wordy:
            return False
        widths = [cell.right - cell.left for cell in self.cells]
        # Text round a picture changes its width, so each line is held against its neighbours.
        full = sum(width > FULL_LINE * max(widths[max(k - 1, 0) : k + 2]) for k, width in enumerate(widths))
        return full >= FULL_SHARE * len(widths)


def _cells(row: Row) -> list[Cell]:
    parts = [[row[0]]]
    for before, stretch in pairwise(row):
        if stretch.after_gutter or stretch.left - before.right > WIDE_GAP * min(before.height, stretch.height):
            parts.append([])
        parts[-1].append(stretch)
    return list(map(Cell, parts))


def _flows(rows: list[list[Cell]], records: Records) -> list[Flow]:
    """A cell continues the flow of the one above if they are alike, and neither has another such neighbour."""
    for k, row in enumerate(rows):
        earlier = [cell for other in rows[max(k - LOOK_BACK, 0) : k] for cell in other]
        for cell in row:
            near = [one for one in earlier if one.left < cell.right and cell.left < one.right and not
                    (one.below and one.below[0].y < cell.y - cell.height)
                    and 0.5 * cell.height < cell.y - one.y < WIDEST_PITCH * min(cell.height, one.height)]  # fmt: skip
            cell.above = near
            for one in near:
                one.below.append(cell)
    flows: dict[Cell, Flow] = {}
    for cell in (cell for row in rows for cell in row):
        upper = cell.above[0] if len(cell.above) == 1 and len(cell.above[0].below) == 1 else None
        if upper and max(upper.height, cell.height) < SAME_SIZE * min(upper.height, cell.height):
            flows[cell] = flows[upper]
            flows[cell].cells.append(cell)
        else:
            flows[cell] = Flow([cell], records)
    return list(dict.fromkeys(flows.values()))


def _are_columns(left: Flow, right: Flow, cells: tuple[Cell, Cell], card: bool, prose: list[Flow]) -> bool:
    over_left, over_right = ({own} if own.prose else set(filter(own.heads, prose)) for own in (left, right))
    if over_left and over_right and not over_left & over_right:
        return True
    for one, other in ((left, right), (right, left)):
        if len(other.cells) >= PROSE_LINES and one.running and other.wordy:
            return True  # a box at its side
        if (
            one.prose
            and len(one.cells) > max(PROSE_LINES, len(other.cells))
            and other.wordy
            and (max(other.lengths) >= PROSE_LENGTH or len(one.cells) > 2 * len(other.cells) + PROSE_LINES)
        ):
            return True  # a caption, a heading or the end of a column beside a longer text
    first, second = cells
    small, large = sorted((first.height, second.height))
    if not card or second.left - first.right < WIDE_GAP * small or first.text(left.texts).endswith(":"):
        return False
    unlike = (
        large > SAME_SIZE * small
        or abs(first.y + first.height / 2 - second.y - second.height / 2) > SAME_BASELINE * small
    )
    long = min(max(left.lengths), max(right.lengths))
    return (unlike and long > 3) or (len(left.cells) != len(right.cells) and long > 7 and (left.wordy or right.wordy))


def _in_order(flows: list[Flow]) -> list[Flow]:
    """A flow follows those above it, and those at its left unless one that spans both lies between them."""
    if len(flows) > MOST_FLOWS:
        return flows
    boxes = [(min(c.left for c in f.cells), max(c.right for c in f.cells), f.cells[0].y, f.cells[-1].y) for f in flows]
    lefts, rights, tops, bottoms = np.array(boxes).T
    prose, running = np.array([(flow.prose, flow.running) for flow in flows]).T
    beside = (tops[:, None] < bottoms) & (bottoms[:, None] > tops) & ((lefts[:, None] > rights) | (rights[:, None] < lefts))
    columnar = prose | beside[running].any(0) | [any(cell.columnar for cell in flow.cells) for flow in flows]
    overlap, higher = (lefts[:, None] < rights) & (rights[:, None] > lefts), tops[:, None] < tops
    under = (overlap & (tops[:, None] > bottoms)).astype(np.float32)  # [c, a]: c lies under a
    parted = (under @ under) > 0  # [a, b]: some flow lies under b and above a
    before = (overlap & higher) | ((rights[:, None] <= lefts) & columnar[:, None] & columnar & ~parted)
    waiting, order = np.ones(len(flows), bool), []
    while waiting.any():
        free = waiting & ~before[waiting].any(0)
        order.append(int(np.where(free if free.any() else waiting, tops, np.inf).argmin()))
        waiting[order[-1]] = False
    return [flows[k] for k in order]


def _has_prose_abreast(rows: list[Row]) -> bool:
    return any(sum(one.stop - one.first >= PROSE_LENGTH for one in row) > 1 for row in rows if len(row) > 1)


def _may_have_running_column(rows: list[Row], records: Records) -> bool:
    """A quick look for lines that start with small letters, and for something beside them."""
    beside = any(one.after_gutter for row in rows for one in row[1:]) or any(
        upper[-1].right < lower[0].left or lower[-1].right < upper[0].left
        for upper, lower in pairwise(rows)
        if lower[0].y - upper[0].y < BESIDE * upper[0].height
    )
    codes = records.chars["code"]
    return beside and sum(chr(codes[one.first]).islower() for row in rows for one in row) >= RUNNING_LINES


def _with_table(parts: list[Row | FoundTable], table: FoundTable) -> list[Row | FoundTable]:
    """It follows the last line above it that it lies under or at the right of, and comes before those under it."""

    def box_of(part: Row | FoundTable) -> tuple[float, float, float]:
        return (part.left, part.right, part.first_y) if isinstance(part, FoundTable) else (part[0].left, part[-1].right, part[0].y)

    boxes = list(map(box_of, parts))
    shared = [k for k, (left, right, _) in enumerate(boxes) if left < table.right and table.left < right]
    stop = next((k for k in shared if boxes[k][2] > table.first_y), len(parts))
    place = max((k + 1 for k, (left, _, y) in enumerate(boxes[:stop]) if left < table.right and y < table.last_y), default=0)
    return [*parts[:place], table, *parts[place:]]


def lines_in_order(rows: list[Row], records: Records, tables: list[FoundTable]) -> list[Row | FoundTable]:
    """`rows` run from the top down."""
    return reduce(_with_table, tables, list[Row | FoundTable](_lines_in_order(rows, records, not tables)))


def _lines_in_order(rows: list[Row], records: Records, whole: bool) -> list[Row]:
    abreast, running = _has_prose_abreast(rows), _may_have_running_column(rows, records)
    if not (abreast or running or (whole and len(rows) <= CARD_ROWS and any(len(row) > 1 for row in rows))):
        return rows
    table, texts = list(map(_cells, rows)), records.texts
    amounts = sum(bool(_AMOUNT.search(row[-1].text(texts))) for row in table)
    card = whole and len(rows) <= CARD_ROWS and not amounts and all(len(row) < 3 for row in table)
    flows = _flows(table, records) if card or abreast or running else []
    flow_of, prose = {cell: flow for flow in flows for cell in flow.cells}, [flow for flow in flows if flow.prose]
    running = running and any(one.running and one.has_beside(other) for one in prose for other in flows)
    if not (card or abreast or running):
        return rows
    lines: list[list[Cell]] = []
    for row in table:
        parts = [list(row[0].row)]
        for pair in pairwise(row):
            priced = amounts > 1 and bool(_AMOUNT.search(pair[1].text(texts)))
            if not priced and _are_columns(flow_of[pair[0]], flow_of[pair[1]], pair, card, prose):
                parts.append([])
            parts[-1] += pair[1].row
        lines.append([Cell(part, len(parts) > 1) for part in parts])
    if all(len(row) == 1 for row in lines) and not running:
        return rows
    return [cell.row for flow in _in_order(_flows(lines, records)) for cell in flow.cells]
