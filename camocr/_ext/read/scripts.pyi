import numpy as np
from numpy.typing import NDArray

from camocr._ext.read.recognition import Networks, Reading

def tally_letters(networks: Networks, readings: list[Reading], least: float) -> NDArray[np.float32]: ...
def sure_words(networks: Networks, readings: list[Reading], least: float) -> bytes: ...
