import numpy as np
from numpy.typing import NDArray

from camocr._ext.ink.pyramid import Pyramid
from camocr._ext.lines.shapes import Track
from camocr._ext.read.recognition import Networks, Reading

def force_text(
    networks: Networks,
    fits: dict[str, float],
    reading: Reading,
    labels: NDArray[np.int32],
    known: NDArray[np.uint8],
    spaces: NDArray[np.uint8],
    breadths: NDArray[np.float32],
) -> None: ...
def read_between(networks: Networks, pyramid: Pyramid, source: Track, fences: NDArray[np.float32]) -> Reading: ...
def read_within(networks: Networks, pyramid: Pyramid, source: Track) -> Reading: ...
