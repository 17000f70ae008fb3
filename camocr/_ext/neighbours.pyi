import numpy as np
from numpy.typing import NDArray

def neighbours(boxes: NDArray[np.float32], wanted: int = ..., reach: float = ...) -> tuple[NDArray[np.int32], NDArray[np.float32]]: ...
