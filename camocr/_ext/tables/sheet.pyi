import numpy as np
from numpy.typing import NDArray
from typing_extensions import disjoint_base

from camocr._ext.layout.upright import UprightWords

@disjoint_base
class Phrase: ...

@disjoint_base
class Sheet:
    def __init__(self, upright: UprightWords, grey: NDArray[np.uint8] | None) -> None: ...
