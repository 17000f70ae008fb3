from typing import Any

import numpy as np
from numpy.typing import NDArray
from typing_extensions import disjoint_base

from camocr._ext.ink.pyramid import Pyramid

@disjoint_base
class Regions:
    def __init__(self, pyramid: Pyramid, records: NDArray[Any], sure: float) -> None: ...
    def windows(self) -> list[tuple[float, float, float, float, float]]: ...
    def reliefs(self, ranges: NDArray[np.uint8]) -> list[tuple[float, float, float, float, float]]: ...
