import numpy as np
from numpy.typing import NDArray

def choose_intervals(odds: NDArray[np.float32], bias: float, usual: float = ..., strictness: float = ...) -> tuple[NDArray[np.int32], float]: ...
