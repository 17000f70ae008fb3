from typing import Any
import numpy as np
from numpy.typing import NDArray
from camocr._ext.pyramid import Pyramid
from camocr._ext.recognition import Networks

def rate_points(networks: Networks, pyramid: Pyramid, source: tuple[NDArray[np.float32], float, bool], points: NDArray[np.float32]) -> NDArray[Any]: ...
