from typing import Any

import numpy as np
from numpy.typing import NDArray
from typing_extensions import disjoint_base

from camocr._ext.layout.shapes import Gutter, Stretch

@disjoint_base
class UprightWords:
    def stretches(self, words_apart: bool = ..., taken: bytearray | None = ...) -> list[Stretch]: ...

def upright_groups(records: NDArray[Any], same_direction: float, gutter: Gutter) -> list[UprightWords]: ...
def without_slanting(records: NDArray[Any]) -> NDArray[np.bool_]: ...
