from typing import Any

import numpy as np
from numpy.typing import NDArray
from typing_extensions import disjoint_base

from camocr._ext.ink.pyramid import Pyramid
from camocr._ext.lines.shapes import Track
from camocr._ext.read.recognition import Networks

@disjoint_base
class Rater:
    def __init__(self, networks: Networks, pyramid: Pyramid, source: Track) -> None: ...
    def at(self, shares: NDArray[np.float64]) -> NDArray[Any]: ...

def rate_middles(
    networks: Networks, pyramid: Pyramid, ends: NDArray[np.float32], inverted: NDArray[np.uint8], sure: float
) -> NDArray[Any]: ...
