from typing import final

import numpy as np
from numpy.typing import NDArray

from camocr._ext.layout.upright import UprightWords

@final
class Sheet:
    def __init__(self, upright: UprightWords, grey: NDArray[np.uint8] | None) -> None: ...
