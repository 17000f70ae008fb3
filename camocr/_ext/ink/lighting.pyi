import numpy as np
from numpy.typing import NDArray

BLOCK_SIZE: int

def block_statistics(grey: NDArray[np.uint8], side: int, rows: int, columns: int) -> NDArray[np.uint8]: ...
def divide_by_ground(grey: NDArray[np.uint8], ground: NDArray[np.uint8], light: bool) -> NDArray[np.uint8]: ...
def add_ink(
    grey: NDArray[np.uint8], weak: NDArray[np.uint8], strong: NDArray[np.uint8], light: bool, ink: NDArray[np.uint8]
) -> None: ...
