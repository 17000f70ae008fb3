from typing import Any

import numpy as np
from numpy.typing import NDArray

from camocr._ext.base.mlp import Mlp
from camocr._ext.ink.pyramid import Pyramid

def places_in_crop(pyramid: Pyramid, records: NDArray[Any], sure: float) -> NDArray[np.float32] | None: ...
def places_on_page(records: NDArray[Any], unread: NDArray[np.float32], sure: float) -> NDArray[np.float32] | None: ...
def square_odds(spotter: Mlp, pyramid: Pyramid, frames: NDArray[np.float32]) -> NDArray[np.float32]: ...
