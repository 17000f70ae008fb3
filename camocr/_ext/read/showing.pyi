import numpy as np
from numpy.typing import NDArray
from typing_extensions import disjoint_base

@disjoint_base
class Signs:
    def __init__(self, having: NDArray[np.uint64], telling: NDArray[np.uint64], scripts: NDArray[np.uint8]) -> None: ...
    def languages(
        self, tally: NDArray[np.float32], hint: float, hint_share: float, proof: float, proof_share: float
    ) -> tuple[int, int]: ...
