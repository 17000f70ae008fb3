import numpy as np
from numpy.typing import NDArray

def options_of(
    logits: NDArray[np.float32], least: float, allowed: NDArray[np.uint8] | None = None
) -> tuple[list[tuple[int, float]], float]: ...
