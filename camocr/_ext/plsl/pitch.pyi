import numpy as np
from numpy.typing import NDArray

def cut_regularly(
    table: NDArray[np.float32], usual: float, stiffness: float, oddness: float
) -> tuple[NDArray[np.int32], float]: ...
