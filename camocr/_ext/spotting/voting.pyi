import numpy as np
from numpy.typing import NDArray

def spread_points(points: NDArray[np.uint8], radius: float) -> NDArray[np.uint8]: ...
def count_votes(
    spread: NDArray[np.uint8],
    vectors: NDArray[np.int32],
    rows: int,
    columns: int,
    stride: int = ...,
    least: float = ...,
) -> NDArray[np.float32]: ...
