import numpy as np
from numpy.typing import NDArray

def relabel(
    labels: NDArray[np.int32], numbers: NDArray[np.int32], stops: NDArray[np.int32]
) -> tuple[NDArray[np.int32], NDArray[np.int32]]: ...
