import numpy as np
from numpy.typing import NDArray

def cluster_colours(rgb: NDArray[np.uint8], angular: bool) -> tuple[NDArray[np.uint8], NDArray[np.float64]]: ...
