import numpy as np
from numpy.typing import NDArray

def cut_candidates(
    ink: NDArray[np.uint8], grey: NDArray[np.uint8], wanted: int, spacing: int
) -> tuple[NDArray[np.float32], NDArray[np.float32], NDArray[np.intp]]: ...
