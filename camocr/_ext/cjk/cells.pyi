import numpy as np
from numpy.typing import NDArray

STRIP_ROWS: int
SQUARE_ROWS: int
FEATURES: int

def cell_features(
    strip: NDArray[np.uint8], extents: NDArray[np.float32], column: bool = False
) -> NDArray[np.uint8]: ...
