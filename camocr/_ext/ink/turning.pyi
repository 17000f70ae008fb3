import numpy as np
from numpy.typing import NDArray

def upright(stored: NDArray[np.uint8], swaps: bool, flips_x: bool, flips_y: bool) -> NDArray[np.uint8]: ...
