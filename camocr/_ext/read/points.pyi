import numpy as np
from numpy.typing import NDArray

from camocr._ext.ink.pyramid import Pyramid

OUTPUTS: int

def point_windows(pyramid: Pyramid, frames: NDArray[np.float32]) -> NDArray[np.uint8]: ...
