import numpy as np
from numpy.typing import NDArray

from camocr._ext.ink.pyramid import Pyramid

STRIP_ROWS: int
STRIP_CAP_ROWS: int

def resample(
    pyramid: Pyramid, frames: NDArray[np.float32], inverted: bool = ..., rows: int = ..., cap_rows: float = ...
) -> NDArray[np.uint8]: ...
def lay_frames(knots: NDArray[np.float32], columns_a_height: float, margin: float) -> NDArray[np.float32]: ...
