import numpy as np
from numpy.typing import NDArray

from camocr._ext.read.recognition import Networks, Reading

WORD_FILTER_FEATURES: int

def candidate_rows(networks: Networks, readings: list[Reading]) -> list[NDArray[np.uint8]]: ...
