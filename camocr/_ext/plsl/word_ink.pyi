import numpy as np
from numpy.typing import NDArray

def text_cluster(grey: NDArray[np.uint8], polarity: int = ...) -> tuple[NDArray[np.bool_], bool]: ...
