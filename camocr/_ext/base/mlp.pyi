from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray
from typing_extensions import disjoint_base

ACTIVATION_LIMIT: int
BLOCK: int

@disjoint_base
class Mlp:
    def __init__(self, layers: Sequence[tuple[NDArray[Any], ...]]) -> None: ...
    @property
    def inputs(self) -> int: ...
    @property
    def outputs(self) -> int: ...
    @property
    def code_size(self) -> int: ...
    def logits(self, features: NDArray[np.uint8]) -> NDArray[np.float32]: ...
