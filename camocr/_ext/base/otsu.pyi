import numpy as np
from numpy.typing import NDArray

def otsu(grey: NDArray[np.uint8]) -> int: ...
