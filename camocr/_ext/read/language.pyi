from typing import Any

import numpy as np
from numpy.typing import NDArray
from typing_extensions import disjoint_base

TRAITS: np.dtype[np.void]
FOREIGN_SYMBOL: int
HIGHEST_FLUENCY: float

@disjoint_base
class Language:
    def __init__(
        self,
        spellings: list[NDArray[Any] | None],
        casing: NDArray[Any],
        traits: NDArray[Any],
        word_lists: list[NDArray[Any]],
        tunables: dict[str, float],
        foreign: bool = ...,
    ) -> None: ...
    @property
    def classes(self) -> int: ...
    @property
    def foreign(self) -> bool: ...
    def commonness(self, word: str) -> int: ...

@disjoint_base
class Lexis:
    def __init__(self, slots: NDArray[np.uint16]) -> None: ...
    def count(self, words: bytes, english: Lexis) -> tuple[int, int]: ...
