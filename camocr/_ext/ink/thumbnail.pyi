from typing import Any

import numpy as np
from numpy.typing import NDArray

def thumbnail(
    data: bytes | memoryview, width: int, height: int, across: int, down: int, restart: int, codings: list[Any]
) -> NDArray[np.uint8] | None: ...
