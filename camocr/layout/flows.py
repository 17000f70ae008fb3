"""Parts rows into cells at gutters and wide gaps, and links cells under each other into flows, which may be prose."""

from __future__ import annotations

from itertools import pairwise
from typing import NamedTuple

from camocr.layout.rows import Row
from camocr.lazy import lazy
from camocr.records import Records

# In heights of the text.
WIDE_GAP = 3.0  # parts two cells even without a gutter
WIDEST_PITCH = 3.0  # from one line of a flow to the next
HEADING_GAP = 5.0  # at most, down to its prose
SAME_SIZE = 1.3  # ratio of heights
PROSE_LENGTH, PROSE_LINES = 14, 3  # characters; the fields of receipts and tables are mostly shorter
FULL_LINE, FULL_SHARE = 0.7, 0.6  # of its flow's width, and the share of a prose's lines that have it
RUNNING_LINES, RUNNING_SHARE = 4, 0.6  # of narrower prose start with a small letter,
RUNNING_WORDS = 1.4  # and each has so many words
HEADING_LINES = 3  # at most
LOOK_BACK = 4  # rows in which the cell above is sought, since columns need not share their baselines


class Spelling(NamedTuple):
    """For each character its label, which is NUL if it has none, and a byte that is 1 if it opens a word."""

    letters: str
    opens: bytes

    @staticmethod
    def of(records: Records) -> Spelling:
        letters = records.chars["code"].astype("<u4").tobytes().decode("utf-32-le", "replace")
        return Spelling(letters, (records.chars["opens"] > 0).tobytes())


class Cell:
    def __init__(self, row: Row, columnar: bool = False) -> None:
        self.row, self.columnar = row, columnar  # whether it was parted from a neighbour
        self.above: list[Cell] = []
        self.below: list[Cell] = []
        longest = max(row, key=lambda stretch: stretch.length) if len(row) > 1 else row[0]
        self.left, self.right, self.y, self.height = self.row[0].left, self.row[-1].right, longest.y, longest.height

    def text(self, spelling: Spelling) -> str:
        return "".join([spelling.letters[stretch.first : stretch.stop] for stretch in self.row])


class Flow:
    def __init__(self, cells: list[Cell], spelling: Spelling) -> None:
        self.cells, self.spelling = cells, spelling

    @lazy
    def lengths(self) -> list[int]:
        return [sum(stretch.length for stretch in cell.row) for cell in self.cells]

    @lazy
    def wordy(self) -> bool:
        """Mostly letters. Text that was only segmented is taken to be."""
        text = "".join([cell.text(self.spelling) for cell in self.cells])
        return text.startswith("\0") or 2 * sum(map(str.isalpha, text)) >= len(text)

    @lazy
    def running(self) -> bool:
        """Most lines start with a small letter and have several words, as in the narrowest column."""
        going_on = sum(self.spelling.letters[cell.row[0].first].islower() for cell in self.cells)
        if going_on < max(RUNNING_LINES, RUNNING_SHARE * len(self.cells)):
            return False
        opens = self.spelling.opens
        words = sum(1 + opens.count(1, one.first + 1, one.stop) for cell in self.cells for one in cell.row)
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


def cells_of(row: Row) -> list[Cell]:
    parts = [[row[0]]]
    for before, stretch in pairwise(row):
        if stretch.after_gutter or stretch.left - before.right > WIDE_GAP * min(before.height, stretch.height):
            parts.append([])
        parts[-1].append(stretch)
    return list(map(Cell, parts))


def flows_of(rows: list[list[Cell]], spelling: Spelling) -> list[Flow]:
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
            flows[cell] = Flow([cell], spelling)
    return list(dict.fromkeys(flows.values()))
