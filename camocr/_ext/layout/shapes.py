"""The records of reading order that pass between Python and the kernels."""

from __future__ import annotations

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

# A table's cell, which holds the characters `first` up to `stop`.
CELL = np.dtype([("row", "i4"), ("column", "i4"), ("row_span", "i4"), ("column_span", "i4"), ("first", "i4"),
                 ("stop", "i4"), ("quad", "f4", (4, 2))])  # fmt: skip


class Stretch(NamedTuple):
    """Characters `first` up to `stop`, with their middle's y at each end. Lengths are pixels of the upright page."""

    left: float
    right: float
    start_y: float
    end_y: float
    height: float
    first: int
    stop: int
    after_gutter: bool = False

    @property
    def y(self) -> float:
        return (self.start_y + self.end_y) / 2

    @property
    def length(self) -> int:
        return self.stop - self.first


class Gutter(NamedTuple):
    """What makes white space a gutter. Lengths are in heights of the text."""

    narrowest: float
    reach: float  # up and down
    slack: float  # within which a word lines up with its side
    lines: int  # that must do so


class FoundTable(NamedTuple):
    """Its `cells` count their characters from its own first. The last four are places on the upright page."""

    lines: list[list[Stretch]]
    cells: NDArray[Any]
    quad: NDArray[np.float32]
    heading_rows: int
    left: float
    right: float
    first_y: float
    last_y: float
