from typing_extensions import disjoint_base

from camocr._ext.glyphs.glyph_line import GlyphLine
from camocr._ext.read.recognition import Networks

@disjoint_base
class PageFont:
    def __new__(cls, networks: Networks) -> PageFont: ...
    def learn(self, lines: list[GlyphLine]) -> None: ...
    def vouch(self, lines: list[GlyphLine]) -> list[GlyphLine]: ...
