from typing import Any

import numpy as np
from numpy.typing import NDArray

from camocr._ext.glyphs.glyph_line import GlyphLine
from camocr._ext.read.recognition import Networks

def lift_lines(networks: Networks, lines: list[GlyphLine]) -> tuple[NDArray[Any], NDArray[np.bool_]]: ...
