from typing_extensions import disjoint_base

from camocr._ext.ink.pyramid import Pyramid
from camocr._ext.read.recognition import Reading

@disjoint_base
class Attempt:
    def reading(self, pyramid: Pyramid) -> Reading | None: ...
