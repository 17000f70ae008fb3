import numpy as np
from numpy.typing import NDArray

def aligned_words(
    words: NDArray[np.float32], asked: NDArray[np.uint8], narrowest: float, reach: float, slack: float
) -> NDArray[np.intc]: ...
