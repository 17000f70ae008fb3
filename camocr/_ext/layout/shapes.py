"""The records of reading order that pass between Python and the kernels."""

from __future__ import annotations

from typing import NamedTuple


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
