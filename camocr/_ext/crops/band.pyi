from camocr._ext.ink.pyramid import Pyramid
from camocr._ext.lines.shapes import Track

def band_track(pyramid: Pyramid, fill: float) -> Track: ...
