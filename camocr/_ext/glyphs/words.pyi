import numpy as np
from numpy.typing import NDArray

from camocr._ext.glyphs.glyph_line import GlyphLine, GlyphNetworks
from camocr._ext.read.recognition import Networks

FEATURES: dict[str, int]
USED_WORD_FEATURES: int

def rate_words(networks: Networks, own_networks: GlyphNetworks, lines: list[GlyphLine]) -> None: ...
def rows_to_fit(
    networks: Networks, own_networks: GlyphNetworks, line: GlyphLine
) -> tuple[NDArray[np.uint8], NDArray[np.int32], NDArray[np.int32]]: ...
