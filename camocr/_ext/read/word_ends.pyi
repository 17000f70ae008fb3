from typing import Any

import numpy as np
from numpy.typing import NDArray

from camocr._ext.base.mlp import Mlp
from camocr._ext.ink.pyramid import Pyramid
from camocr._ext.read.language import Language

END_FEATURES: int

def doubt_ends(language: Language, network: Mlp, pyramid: Pyramid, records: NDArray[Any]) -> None: ...
def end_rows(
    language: Language, pyramid: Pyramid, records: NDArray[Any]
) -> list[tuple[NDArray[np.uint8], NDArray[np.float32], int]]: ...
