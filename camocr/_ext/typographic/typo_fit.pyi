import numpy as np
from numpy.typing import NDArray

_Line = tuple[float, float]

def fit_lines(boxes: NDArray[np.float32]) -> tuple[float, float, _Line, _Line, _Line, _Line, int, int]: ...
