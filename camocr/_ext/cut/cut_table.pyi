import numpy as np
from numpy.typing import NDArray

def choose_points(scores: NDArray[np.float32], by_sum: bool = False) -> NDArray[np.int32]: ...
