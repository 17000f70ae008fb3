from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray
from typing_extensions import disjoint_base

from camocr._ext.base.mlp import Mlp
from camocr._ext.ink.pyramid import Pyramid
from camocr._ext.read.recognition import Networks, Reading
from camocr._ext.read.settling import Settler

@disjoint_base
class CropModels:
    def __init__(
        self,
        networks: Networks,
        settler: Settler | None,
        text_filter: Mlp,
        networks_for: Callable[[list[Reading]], Networks],
        judge: Mlp | None = ...,
        planner: Mlp | None = ...,
    ) -> None: ...

@disjoint_base
class Crop:
    networks: Networks
    def __init__(self, models: CropModels, pixels: NDArray[np.uint8]) -> None: ...
    @property
    def pyramid(self) -> Pyramid: ...
