import numpy as np
from numpy.typing import NDArray

def candidate_ink(grey: NDArray[np.uint8], light: bool = ..., least: int = ...) -> NDArray[np.bool_]: ...
