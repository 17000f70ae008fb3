import numpy as np
from numpy.typing import NDArray

def direction_of(ink: NDArray[np.uint8]) -> float: ...
