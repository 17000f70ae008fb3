import numpy as np
from numpy.typing import NDArray

from camocr._ext.base.mlp import Mlp

def cutter_windows(strip: NDArray[np.uint8], steps: NDArray[np.intp]) -> NDArray[np.uint8]: ...
def proposed_cells(cutter: Mlp, strip: NDArray[np.uint8], margin: float) -> NDArray[np.float32]: ...
