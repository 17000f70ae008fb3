import numpy as np
from numpy.typing import NDArray

def trace_path(ink: NDArray[np.uint8], start: int, reach: int, crossing: int = ..., upwards: bool = ...) -> NDArray[np.int32] | None: ...
