"""Decides which neighbours in a row belong to different columns, and the order of those columns.

    rows -> cells, parted at gutters and wide gaps -> flows, of cells under each other -> lines -> reading order

Prose beside prose is parted, and so are the two halves of a card. Receipts, menus and tables keep their rows.
"""

from __future__ import annotations

import re
from itertools import pairwise

import numpy as np

from camocr._ext.layout.glances import count_going_on, has_long_pair, has_text_beside
from camocr.layout.flows import (
    PROSE_LENGTH,
    PROSE_LINES,
    RUNNING_LINES,
    SAME_SIZE,
    WIDE_GAP,
    Cell,
    Flow,
    Spelling,
    cells_of,
    flows_of,
)
from camocr.layout.rows import Row
from camocr.records import Records

# In heights of the text.
SAME_BASELINE = 0.3
BESIDE = 1.2  # a step from one row to the next that is too small for two lines of one text
CARD_ROWS = 14  # at most
MOST_FLOWS = 400  # beyond this a page is no set of columns, and is read from the top down
_AMOUNT = re.compile(r"\d[.,]\d\d\D{0,3}$|^[$£€¥₹]\d+$")


def _are_columns(left: Flow, right: Flow, cells: tuple[Cell, Cell], card: bool, prose: list[Flow]) -> bool:
    first, second = cells
    if (left.prose or any(left.heads(flow) and flow.cells[0].right < second.left for flow in prose)) and (
        right.prose or any(right.heads(flow) and first.right < flow.cells[0].left for flow in prose)
    ):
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
    small, large = sorted((first.height, second.height))
    if not card or second.left - first.right < WIDE_GAP * small or first.text(left.spelling).endswith(":"):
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
    beside = (
        (tops[:, None] < bottoms) & (bottoms[:, None] > tops) & ((lefts[:, None] > rights) | (rights[:, None] < lefts))
    )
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


def lines_in_order(rows: list[Row], records: Records, whole: bool) -> list[Row]:
    """`rows` run from the top down. Unless they are the `whole` page, with no table taken out, they are no card."""
    abreast = has_long_pair(rows, PROSE_LENGTH)
    running = count_going_on(records.chars, rows) >= RUNNING_LINES and has_text_beside(rows, BESIDE)
    if not (abreast or running or (whole and len(rows) <= CARD_ROWS and any(len(row) > 1 for row in rows))):
        return rows
    table, spelling = list(map(cells_of, rows)), Spelling.of(records)
    amounts = sum(bool(_AMOUNT.search(row[-1].text(spelling))) for row in table)
    card = whole and len(rows) <= CARD_ROWS and not amounts and all(len(row) < 3 for row in table)
    flows = flows_of(table, spelling) if card or abreast or running else []
    flow_of, prose = {cell: flow for flow in flows for cell in flow.cells}, [flow for flow in flows if flow.prose]
    running = running and any(one.running and one.has_beside(other) for one in prose for other in flows)
    if not (card or abreast or running):
        return rows
    lines: list[list[Cell]] = []
    for row in table:
        parts = [list(row[0].row)]
        for pair in pairwise(row):
            priced = amounts > 1 and bool(_AMOUNT.search(pair[1].text(spelling)))
            if not priced and _are_columns(flow_of[pair[0]], flow_of[pair[1]], pair, card, prose):
                parts.append([])
            parts[-1] += pair[1].row
        lines.append([Cell(part, len(parts) > 1) for part in parts])
    if all(len(row) == 1 for row in lines) and not running:
        return rows
    return [cell.row for flow in _in_order(flows_of(lines, spelling)) for cell in flow.cells]
