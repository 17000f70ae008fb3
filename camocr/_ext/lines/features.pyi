import numpy as np
from numpy.typing import NDArray

WINDOW_SIZE: int

def windows(strip: NDArray[np.uint8], steps: NDArray[np.intp]) -> NDArray[np.uint8]: ...
