from typing import Any

import numpy as np
from numpy.typing import NDArray

def join_combs(records: NDArray[Any], joints: NDArray[np.float32]) -> None: ...
