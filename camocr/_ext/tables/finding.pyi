import numpy as np
from numpy.typing import NDArray

from camocr._ext.layout.shapes import FoundTable
from camocr._ext.layout.upright import UprightWords

def find_tables(upright: UprightWords, grey: NDArray[np.uint8] | None) -> tuple[list[FoundTable], bytearray]: ...
