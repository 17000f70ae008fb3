from typing import Any

import numpy as np
from numpy.typing import NDArray
from typing_extensions import disjoint_base

from camocr._ext.base.mlp import Mlp
from camocr._ext.ink.pyramid import Pyramid

CHAIN_FEATURES: int

@disjoint_base
class ChainFilter:
    def __init__(self, network: Mlp | None, tunables: dict[str, float]) -> None: ...
    def seeds(self, pyramid: Pyramid, records: NDArray[Any]) -> tuple[NDArray[Any], NDArray[np.float32]]: ...
    def features(
        self, pyramid: Pyramid, records: NDArray[Any]
    ) -> tuple[NDArray[np.uint8], list[NDArray[np.int32]]]: ...
