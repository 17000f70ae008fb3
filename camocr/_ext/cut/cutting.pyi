from typing import Any

import numpy as np
from numpy.typing import NDArray

from camocr._ext.read.recognition import Networks, Reading

def cut_characters(networks: Networks, readings: list[Reading]) -> tuple[NDArray[Any], NDArray[np.bool_]]: ...
def cut_pieces(
    networks: Networks, pieces: list[tuple[Reading, int, int]]
) -> tuple[NDArray[Any], NDArray[np.bool_]]: ...
def inspect_cuts(
    networks: Networks, reading: Reading
) -> tuple[NDArray[np.bool_], NDArray[np.uint16], NDArray[np.int32]]: ...
