from typing import Any

import numpy as np
from numpy.typing import NDArray

from camocr._ext.ink.pyramid import Pyramid

def find_bands(pyramid: Pyramid) -> tuple[NDArray[Any], NDArray[np.float32]]: ...
