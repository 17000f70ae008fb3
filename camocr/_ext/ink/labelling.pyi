from typing import Any

import numpy as np
from numpy.typing import NDArray

COMPONENT: np.dtype[np.void]

def label(ink: NDArray[np.uint8], diagonal: bool = ...) -> tuple[NDArray[np.int32], NDArray[Any]]: ...
