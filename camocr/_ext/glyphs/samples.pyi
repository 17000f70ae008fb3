from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray
from typing_extensions import disjoint_base

from camocr._ext.base.mlp import Mlp
from camocr._ext.glyphs.glyph_line import GlyphLine, GlyphNetworks
from camocr._ext.ink.pyramid import Pyramid
from camocr._ext.read.recognition import Networks

CANDIDATE: np.dtype[np.void]

@disjoint_base
class KnownLayer:
    def __init__(self, pyramid: Pyramid, layer: int) -> None: ...
    def lay_out(self, x: float, y: float, angle: float, height: float, lent_height: float = ...) -> int: ...
    def read(self, networks: Networks, own: GlyphNetworks) -> GlyphLine | None: ...
    def insets(
        self, networks: Networks, shapes: Mlp, ruler: NDArray[Any]
    ) -> list[tuple[float, float, int, NDArray[np.uint8]]]: ...
    def candidates(self, ruler: ArrayLike) -> NDArray[Any]: ...
    def features(self, firsts: NDArray[np.int32], stops: NDArray[np.int32]) -> NDArray[np.uint8]: ...
