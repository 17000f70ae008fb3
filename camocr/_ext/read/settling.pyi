from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import NDArray
from typing_extensions import disjoint_base

from camocr._ext.base.mlp import Mlp
from camocr._ext.read.recognition import Networks, Reading

FEATURES: dict[str, int]
INSET_FEATURES: int
INSET_OUTPUTS: int

@disjoint_base
class Settler:
    def __init__(
        self,
        options: Mlp | None = ...,
        gaps: Mlp | None = ...,
        words: Mlp | None = ...,
        insets: Mlp | None = ...,
        points: Mlp | None = ...,
    ) -> None: ...

def settle(networks: Networks, settler: Settler, readings: list[Reading]) -> None: ...
def rows_to_fit(
    networks: Networks, settler: Settler, reading: Reading
) -> tuple[NDArray[np.uint8], NDArray[Any], NDArray[Any]]: ...
def insets_to_fit(
    networks: Networks, settler: Settler, reading: Reading, kind_to_read: Callable[[int, int, bool], int]
) -> list[tuple[int, int, bool, list[NDArray[np.uint8]]]]: ...
def proportions_of_strip(
    networks: Networks, reading: Reading
) -> tuple[NDArray[np.uint8], NDArray[np.int32], NDArray[np.int32]]: ...
