from typing import Any

import numpy as np
from numpy.typing import NDArray

from camocr._ext.base.mlp import Mlp
from camocr._ext.ink.pyramid import Pyramid

BLOB: np.dtype[np.void]
BLOB_FEATURES: int
BLOB_LAYERS: int

def find_blobs(
    pyramid: Pyramid,
    judge: Mlp,
    least: float,
    first: int = ...,
    stop: int = ...,
    panel_score: float = ...,
    sieve: Mlp | None = ...,
    mesh: tuple[float, float, float] = ...,
) -> NDArray[Any]: ...
def sieve_features(pyramid: Pyramid) -> NDArray[np.uint8]: ...
def describe_blobs(pyramid: Pyramid) -> tuple[NDArray[Any], NDArray[np.uint8]]: ...
