import numpy as np
from numpy.typing import NDArray

from camocr._ext.read.recognition import Networks, Reading

RETRIES: int
FIRST_ON_INK: int

def turn_strays(networks: Networks, readings: list[Reading]) -> None: ...
def retried(networks: Networks, reading: Reading, kind: int) -> tuple[NDArray[np.uint8], Reading] | None: ...
