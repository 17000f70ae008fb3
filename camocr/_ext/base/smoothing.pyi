import numpy as np
from numpy.typing import NDArray

def smoothed(
    values: NDArray[np.float32], weights: NDArray[np.float32], level: float, stiffness: float
) -> NDArray[np.float32]: ...
