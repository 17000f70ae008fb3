import numpy as np
from numpy.typing import ArrayLike, NDArray

def unexplained_ground(bands: ArrayLike, level: int, width: int, height: int) -> NDArray[np.bool_]: ...
