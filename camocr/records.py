"""The arrays behind a result, which every method produces and every export reads."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from camocr._ext.base.neighbours import neighbours
from camocr._ext.cut.masks import CHAR, OPENS_RUN, OPENS_WORD
from camocr._ext.cut.records import quads_of, rate_words
from camocr._ext.lines.shapes import DOWN, MIDDLE
from camocr.lazy import lazy

Points = NDArray[np.float32]

__all__ = ["CHAR", "OPENS_LINE", "OPENS_RUN", "OPENS_WORD", "Grid", "Points", "Records", "from_the_top"]

OPENS_LINE = OPENS_RUN + 1
NO_QUADS = np.zeros((0, 4, 2), np.float32)
SAME_PLACE = 0.45  # capital heights between two centres


def from_the_top(quads: Points) -> Points:
    return quads[quads[..., 1].sum(1).argsort(kind="stable")] if len(quads) > 1 else quads


class Grid(NamedTuple):
    """A table. Its CELL records come row by row, and their characters follow each other."""

    cells: NDArray[Any]
    quad: Points
    heading_rows: int

    @property
    def span(self) -> tuple[int, int]:
        return int(self.cells["first"][0]), int(self.cells["stop"][-1])

    def renumbered(self, new_place: Callable[[NDArray[Any]], NDArray[Any]]) -> Grid:
        cells = self.cells.copy()
        cells["first"], cells["stop"] = new_place(cells["first"]), new_place(cells["stop"])
        return self._replace(cells=cells)


class Records:
    """CHAR records, their masks end to end, and the traced cut before some of the characters.

    A method marks where words and runs (unbroken stretches of text) open; layout joins runs into lines.
    """

    def __init__(
        self,
        chars: NDArray[Any],
        masks: NDArray[np.bool_],
        cuts: dict[int, Points] | None = None,
        blocks: list[int] | None = None,
        unread: Points = NO_QUADS,
        grids: Sequence[Grid] = (),
    ) -> None:
        """`blocks` is where each block opens and then the end, or None until that is asked for.

        `unread` has a quad for each place that looks like text and gave none. Parts and joins go without those,
        and without the `grids` of the tables.
        """
        self.chars, self.masks, self.cuts, self.blocks, self.unread = chars, masks, cuts or {}, blocks, unread
        self.grids = grids
        self.hunches = NO_QUADS  # less likely places, of which only a second reader is told

    def __reduce__(self) -> tuple[Any, ...]:
        return Records, (self.chars, self.masks, self.cuts, self.blocks, self.unread, self.grids)

    def __len__(self) -> int:
        return len(self.chars)

    @staticmethod
    def joined(parts: Sequence[Records] = ()) -> Records:
        if len(parts) == 1:
            return parts[0]
        chars, cuts, count, used = np.empty(sum(map(len, parts)), CHAR), {}, 0, 0
        for part in parts:
            chars[count : count + len(part)].view(np.uint8)[:] = part.chars.view(np.uint8)  # not field by field
            chars["mask_start"][count : count + len(part)] += used
            cuts.update({count + index: cut for index, cut in part.cuts.items()})
            count, used = count + len(part), used + len(part.masks)
        return Records(chars, np.concatenate([np.zeros(0, bool), *(part.masks for part in parts)]), cuts)

    @staticmethod
    def blank(count: int) -> Records:
        """Characters whose masks are one pixel each."""
        chars = np.zeros(count, CHAR)
        chars["mask_start"] = np.arange(count)
        return Records(chars, np.ones(count, bool))

    def shifted(self, x: int, y: int) -> Records:
        """Move the characters in place, as from a part of an image to the whole."""
        self.chars["box"] += (x, y, x, y)
        self.chars["quad"] += (x, y)
        self.chars["frame"][:, MIDDLE] += (x, y)
        return self

    def part(self, start: int, stop: int) -> Records:
        """A copy of some characters that follow each other, with their own masks only."""
        records = self.taken(np.arange(start, stop))
        masks = [self.mask(index).ravel() for index in range(start, stop)]
        records.chars["mask_start"], records.masks = (
            np.cumsum([0, *map(len, masks)])[:-1],
            np.concatenate([self.masks[:0], *masks]),
        )
        return records

    def taken(self, order: NDArray[np.intp]) -> Records:
        """A copy with these characters, in this order."""
        cuts = {new: self.cuts[old] for new, old in enumerate(order.tolist()) if old in self.cuts} if self.cuts else {}
        return Records(self.chars.take(order), self.masks, cuts)

    def without_repeats(self) -> Records:
        """Without the characters that stand where one of an earlier run does."""
        centres, runs = self.chars["quad"].mean(1), np.cumsum(self.chars["opens"] >= OPENS_RUN)
        nearest, distances = neighbours(np.hstack([centres, centres]), 3)
        heights = np.hypot(*self.chars["frame"][:, DOWN].T)
        repeats = ((runs[nearest] < runs[:, None]) & (distances < SAME_PLACE * heights[nearest])).any(1)
        return self.kept(~repeats) if repeats.any() else self

    def kept(self, chosen: NDArray[np.bool_]) -> Records:
        """A copy with only the chosen characters; a word or run that another opened is opened by the next."""
        order = np.flatnonzero(chosen)
        records = self.taken(order)
        if len(order):
            records.chars["opens"] = np.maximum.reduceat(
                self.chars["opens"][: order[-1] + 1], np.append(0, order[:-1] + 1)
            )
        return records

    def rate_words(self) -> None:
        """Give each word one probability: its method's lowest, or else the product of its characters' confidences."""
        rate_words(self.chars)

    def clear_labels(self) -> None:
        for name in ("code", "confidence", "other_codes", "other_chances", "probability"):
            self.chars[name] = 0

    def starts(self, level: int) -> list[int]:
        """Where each word, run or line opens, and then the end."""
        return [*(self.chars["opens"] >= level).nonzero()[0].tolist(), len(self.chars)]

    def mask(self, index: int) -> NDArray[np.bool_]:
        x0, y0, x1, y1 = self.chars["box"][index].tolist()
        start = self.chars["mask_start"][index]
        return self.masks[start : start + (x1 - x0) * (y1 - y0)].reshape(y1 - y0, x1 - x0)

    def painted(self, shape: tuple[int, ...]) -> NDArray[np.int32]:
        """An image that is k + 1 on the ink of character k."""
        owners = np.zeros(shape, np.int32)
        for index, (x0, y0, x1, y1) in enumerate(self.chars["box"].tolist()):
            owners[y0:y1, x0:x1][self.mask(index)] = index + 1
        return owners

    # These are read only once a result is finished, and make its views cheap.

    @lazy
    def texts(self) -> list[str]:
        return [chr(code) if code else "" for code in self.chars["code"].tolist()]

    @lazy
    def boxes(self) -> list[tuple[int, int, int, int]]:
        return list(map(tuple, self.chars["box"].tolist()))

    @lazy
    def quads(self) -> Points:
        return quads_of(self.chars)
