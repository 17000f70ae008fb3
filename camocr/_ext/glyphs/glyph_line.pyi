import numpy as np
from numpy.typing import NDArray
from typing_extensions import disjoint_base

from camocr._ext.base.mlp import Mlp
from camocr._ext.read.recognition import Reading

@disjoint_base
class GlyphNetworks:
    def __init__(
        self, shapes: Mlp, gaps: Mlp | None = ..., words: Mlp | None = ..., insets: Mlp | None = ...
    ) -> None: ...

@disjoint_base
class GlyphLine(Reading):
    @property
    def stretches(self) -> list[Reading]: ...
    @property
    def sure_share(self) -> float: ...
    @property
    def quads(self) -> NDArray[np.float32]: ...
