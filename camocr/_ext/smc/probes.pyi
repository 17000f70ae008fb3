import numpy as np
from numpy.typing import NDArray

PROBE_TABLE: list[tuple[int, int, int, int]]
POLYNOMIALS: list[NDArray[np.float64]]

def probe_features(labels: NDArray[np.int32], spans: NDArray[np.int32]) -> NDArray[np.uint8]: ...
