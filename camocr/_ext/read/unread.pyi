from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import NDArray
from typing_extensions import disjoint_base

from camocr._ext.base.mlp import Mlp
from camocr._ext.read.leads import Leads

UNREAD_FEATURES: int

@disjoint_base
class Leftovers:
    def __init__(self, leads: Leads, records: NDArray[Any], width: int, height: int) -> None: ...
    def places(self, load_network: Callable[[], Mlp], least_odds: float) -> NDArray[np.float32]: ...
    def parts(self) -> list[tuple[NDArray[np.float32], NDArray[np.uint8]]]: ...
