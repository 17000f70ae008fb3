import numpy as np
from numpy.typing import NDArray

from camocr._ext.lines.shapes import CleanInk

def clean_ink(grey: NDArray[np.uint8]) -> CleanInk | None: ...
