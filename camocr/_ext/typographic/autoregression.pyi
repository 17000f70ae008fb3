import numpy as np
from numpy.typing import NDArray

EARLIER: list[tuple[int, int]]
RIDGE: float

def autoregressive_features(labels: NDArray[np.int32], spans: NDArray[np.int32]) -> NDArray[np.float32]: ...
