import numpy as np
from numpy.typing import NDArray

def lone_hue_edges(rgb: NDArray[np.uint8], least: int, enough: int) -> tuple[int, int]: ...
