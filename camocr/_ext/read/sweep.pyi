from typing import Any

import numpy as np
from numpy.typing import NDArray
from typing_extensions import disjoint_base

from camocr._ext.ink.pyramid import Pyramid
from camocr._ext.read.recognition import Networks, Reading

@disjoint_base
class Sweep:
    def __init__(self, networks: Networks, width: int, height: int) -> None: ...
    def read(self, pyramid: Pyramid, records: NDArray[Any], knots: NDArray[np.float32]) -> list[Reading]: ...
    def glean(self, pyramid: Pyramid, records: NDArray[Any]) -> list[Reading]: ...
