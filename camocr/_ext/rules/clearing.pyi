from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray

from camocr._ext.base.mlp import Mlp
from camocr._ext.ink.pyramid import Pyramid
from camocr._ext.read.recognition import Networks

FEATURES: int
OUTPUTS: int

def clear_crop(networks: Networks, load_network: Callable[[], Mlp], pyramid: Pyramid) -> NDArray[np.float32] | None: ...
def rule_samples(ruled: Pyramid, text_alone: Pyramid) -> tuple[NDArray[np.uint8], NDArray[np.float32]]: ...
