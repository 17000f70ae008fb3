from typing import Any

import numpy as np
from numpy.typing import NDArray

from camocr._ext.base.mlp import Mlp
from camocr._ext.ink.pyramid import Pyramid

EMBLEM_FEATURES: int

def find_emblems(network: Mlp, pyramid: Pyramid, records: NDArray[Any], sure: float) -> dict[int, float]: ...
def emblem_rows(pyramid: Pyramid, records: NDArray[Any], sure: float) -> tuple[NDArray[np.intp], NDArray[np.uint8]]: ...
