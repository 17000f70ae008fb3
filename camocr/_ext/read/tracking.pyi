from camocr._ext.ink.pyramid import Pyramid
from camocr._ext.lines.shapes import Track
from camocr._ext.read.recognition import Networks, Reading

def read_track(
    networks: Networks,
    pyramid: Pyramid,
    source: Track,
    upright: float = ...,
    align: bool = ...,
    least_odds: float = ...,
) -> Reading: ...
