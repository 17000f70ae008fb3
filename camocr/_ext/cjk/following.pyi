from typing_extensions import disjoint_base

from camocr._ext.base.mlp import Mlp
from camocr._ext.cjk.shapes import Followed
from camocr._ext.ink.pyramid import Pyramid
from camocr._ext.lines.shapes import Track

@disjoint_base
class CjkScout:
    def __init__(self, scout: Mlp, tuning: dict[str, float]) -> None: ...
    def follow(self, pyramid: Pyramid, source: Track, least_odds: float, whole: bool = True) -> Followed | None: ...
