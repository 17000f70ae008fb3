import numpy as np
from numpy.typing import NDArray

NO_EDGE: int

def edge_directions(grey: NDArray[np.uint8], faintest: int) -> NDArray[np.uint8]: ...
def find_points(directions: NDArray[np.uint8], models: NDArray[np.float32], least: float) -> NDArray[np.uint8]: ...
