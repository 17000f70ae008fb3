import numpy as np
from numpy.typing import NDArray
from typing_extensions import disjoint_base

from camocr._ext.base.mlp import Mlp
from camocr._ext.ink.pyramid import Pyramid

REACH: int

@disjoint_base
class MarkNetwork:
    def __init__(self, network: Mlp, marks: NDArray[np.int32], letters: NDArray[np.int32], weight: float) -> None: ...

def mark_windows(pyramid: Pyramid, frames: NDArray[np.float32]) -> NDArray[np.uint8]: ...
