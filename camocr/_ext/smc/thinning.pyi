import numpy as np
from numpy.typing import NDArray

def skeleton(ink: NDArray[np.uint8]) -> NDArray[np.bool_]: ...
