import numpy as np
from numpy.typing import NDArray

from camocr._ext.ink.pyramid import Pyramid
from camocr._ext.read.recognition import Networks, Reading

def read_track(
    networks: Networks,
    pyramid: Pyramid,
    source: tuple[NDArray[np.float32], float, bool],
    upright: float = ...,
    align: bool = ...,
    least_odds: float = ...,
) -> Reading: ...
