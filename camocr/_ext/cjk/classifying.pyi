import numpy as np
from numpy.typing import NDArray
from typing_extensions import disjoint_base

from camocr._ext.base.mlp import Mlp

@disjoint_base
class CellClassifier:
    classes: int
    def __init__(
        self,
        network: Mlp,
        coarse: Mlp,
        gains: NDArray[np.float32],
        prototypes: NDArray[np.int8],
        scales: NDArray[np.float32],
        biases: NDArray[np.float32],
        commonness: NDArray[np.float32],
    ) -> None: ...
    def options(
        self, strip: NDArray[np.uint8], extents: NDArray[np.float32], column: bool = False
    ) -> list[dict[int, float]]: ...
