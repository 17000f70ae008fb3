from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import NDArray
from typing_extensions import disjoint_base

from camocr._ext.base.mlp import Mlp
from camocr._ext.glyphs.glyph_line import GlyphLine, GlyphNetworks
from camocr._ext.ink.pyramid import Pyramid
from camocr._ext.read.recognition import Networks

@disjoint_base
class GlyphSearch:
    def __init__(
        self,
        networks: Networks,
        glyph_networks: GlyphNetworks,
        sieve: Mlp,
        text_filter: Mlp,
        rule_network: Callable[[], Mlp],
        pyramid: Pyramid,
        crew: Callable[[Callable[[], object]], None] | None = ...,
    ) -> None: ...
    @property
    def ranges(self) -> NDArray[np.uint8] | None: ...
    def take(self, layer: int) -> None: ...
    def blobs(self) -> NDArray[Any]: ...
    def combs(self) -> NDArray[np.float32]: ...
    def slivers(self) -> NDArray[np.float32]: ...
    def lines(self) -> list[GlyphLine]: ...
