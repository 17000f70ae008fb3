from typing import Any

import numpy as np
from numpy.typing import NDArray

def turned_extents(labels: NDArray[np.int32], spans: NDArray[np.int32], angle: float) -> NDArray[np.float32]: ...
def shear_sharpness(ink: NDArray[np.uint8], shears: NDArray[Any]) -> NDArray[np.int64]: ...
