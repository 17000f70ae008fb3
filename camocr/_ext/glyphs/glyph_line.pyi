import numpy as np
from numpy.typing import NDArray
from typing_extensions import disjoint_base

from camocr._ext.base.mlp import Mlp
from camocr._ext.read.recognition import Networks, Reading

@disjoint_base
class GlyphNetworks:
    def __init__(
        self,
        shapes: Mlp,
        gaps: Mlp | None = ...,
        words: Mlp | None = ...,
        insets: Mlp | None = ...,
        lines: Mlp | None = ...,
    ) -> None: ...

@disjoint_base
class GlyphLine(Reading):
    @property
    def stretches(self) -> list[Reading]: ...
    @property
    def sure_share(self) -> float: ...
    @property
    def quads(self) -> NDArray[np.float32]: ...
    @property
    def features(self) -> NDArray[np.uint8]: ...
    @property
    def middles(self) -> NDArray[np.float32]: ...

def proportions_of_glyphs(
    networks: Networks, line: GlyphLine
) -> tuple[NDArray[np.uint8], NDArray[np.int32], NDArray[np.int32]]: ...
