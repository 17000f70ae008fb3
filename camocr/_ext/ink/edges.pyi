import numpy as np
from numpy.typing import NDArray

from camocr._ext.ink.pyramid import Pyramid

def edge_moments(pyramid: Pyramid) -> tuple[float, float, float, float, float]: ...
def colour_steps(
    rgb: NDArray[np.uint8], row_step: int, distance: int, hue_only: bool
) -> tuple[NDArray[np.float64], int]: ...
def lone_hue_steps(rgb: NDArray[np.uint8], least: int, enough: int) -> int: ...
