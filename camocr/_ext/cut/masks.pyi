from typing import Any

import numpy as np
from numpy.typing import NDArray

CHAR: np.dtype[np.void]
TYPO_CLASSES: tuple[str, ...]
OPENS_WORD: int
OPENS_RUN: int

def lift_pieces(
    photo: NDArray[np.uint8],
    frames: NDArray[np.float32],
    owners: NDArray[np.uint16],
    cap_rows: float,
    inverted: bool,
    count: int,
    threshold: int,
) -> tuple[NDArray[Any], NDArray[np.bool_], NDArray[np.bool_]]: ...
