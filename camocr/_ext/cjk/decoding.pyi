from typing import Any

import numpy as np
from numpy.typing import NDArray
from typing_extensions import disjoint_base

CHOICE: np.dtype[Any]

@disjoint_base
class Bigrams:
    classes: int
    def __init__(
        self,
        singles: NDArray[np.uint8],
        backoffs: NDArray[np.uint8],
        followers: NDArray[np.uint16],
        seconds: NDArray[np.uint16],
        costs: NDArray[np.uint8],
        kinds: NDArray[np.uint8],
    ) -> None: ...
    def nats(self, before: int, label: int) -> float: ...

def decode_cells(
    prior: Bigrams, weights: dict[str, float], cells: list[dict[str, Any]]
) -> tuple[NDArray[Any], float]: ...
