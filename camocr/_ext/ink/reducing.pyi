import numpy as np
from numpy.typing import NDArray

def reduced_to(grey: NDArray[np.uint8], height: int, width: int) -> NDArray[np.uint8]: ...
