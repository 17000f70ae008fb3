"""A simulated photograph of many lines, with what is true of each pixel."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

UNKNOWN_LETTER, NO_CHARACTER = "一", "\x01"  # they stand for another script's letters, and for pictures


def code_of(char: str) -> int:
    """Negative for a mark."""
    code = min(ord(char), np.iinfo(np.int16).max)
    return code if char.isalnum() else -code


@dataclass(frozen=True)
class WholePhoto:
    """`caps` is the capitals' height round every line, negative for light ink. Any ink there may be text.

    `codes` has the `code_of` each character between its line's cap line and baseline.
    """

    pixels: NDArray[np.uint8]
    caps: NDArray[np.int16]
    codes: NDArray[np.int16]

    @staticmethod
    def blank(shape: tuple[int, int]) -> WholePhoto:
        return WholePhoto(np.zeros(shape, np.uint8), np.zeros(shape, np.int16), np.zeros(shape, np.int16))

    @cached_property
    def lines(self) -> NDArray[np.bool_]:
        """Where letters and digits stand."""
        return self.codes > 0
