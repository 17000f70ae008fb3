from typing import Any

import numpy as np
from numpy.typing import NDArray
from typing_extensions import disjoint_base

@disjoint_base
class Svm:
    def __init__(self, vectors: NDArray[Any], coefficients: NDArray[Any], constants: NDArray[Any]) -> None: ...
    @property
    def inputs(self) -> int: ...
    def margins(self, features: NDArray[np.float32]) -> NDArray[np.float32]: ...
