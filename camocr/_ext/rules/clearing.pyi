import numpy as np
from numpy.typing import NDArray

from camocr._ext.ink.pyramid import Pyramid

FEATURES: int
OUTPUTS: int

def rule_samples(ruled: Pyramid, text_alone: Pyramid) -> tuple[NDArray[np.uint8], NDArray[np.float32]]: ...
