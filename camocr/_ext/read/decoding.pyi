from typing import Any

import numpy as np
from numpy.typing import NDArray

from camocr._ext.read.language import Language

SITE: np.dtype[np.void]
LETTER: np.dtype[np.void]

def decode_sites(language: Language, records: NDArray[Any]) -> NDArray[Any]: ...
