from typing import Any

import numpy as np
from numpy.typing import NDArray

from camocr._ext.read.language import Language

def settle_letters(language: Language, records: NDArray[Any], tops: NDArray[np.float32]) -> None: ...
