import numpy as np
from numpy.typing import NDArray

def relit(
    grey: NDArray[np.uint8], place: tuple[float, ...], window: bool
) -> tuple[NDArray[np.uint8], int, tuple[int, int, int, int]] | None: ...
