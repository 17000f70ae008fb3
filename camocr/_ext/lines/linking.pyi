from typing import Any

import numpy as np
from numpy.typing import NDArray

SEED: np.dtype[np.void]

def link(records: NDArray[Any], tunables: dict[str, float]) -> tuple[NDArray[Any], NDArray[np.float32], float]: ...
