"""The font of the invisible text, whose one glyph is a box."""

from __future__ import annotations

import io
from functools import cache

from fontTools.fontBuilder import FontBuilder
from fontTools.pens.ttGlyphPen import TTGlyphPen
from pikepdf import Dictionary, Name

from camocr.export.pdf.file import PdfFile

ADVANCE, ASCENT, DESCENT, CAP_HEIGHT = 500, 780, -220, 700  # in thousandths of an em


@cache
def _font_program() -> bytes:
    pen = TTGlyphPen(None)
    pen.moveTo((0, DESCENT))
    for corner in ((0, ASCENT), (ADVANCE, ASCENT), (ADVANCE, DESCENT)):
        pen.lineTo(corner)
    pen.closePath()
    builder, content = FontBuilder(1000, isTTF=True), io.BytesIO()
    builder.font.recalcTimestamp = False
    builder.setupHead(unitsPerEm=1000, created=0x7C259DC0, modified=0x7C259DC0)
    builder.setupGlyphOrder([".notdef", "box"])
    builder.setupCharacterMap({})
    builder.setupGlyf({".notdef": TTGlyphPen(None).glyph(), "box": pen.glyph()})
    builder.setupHorizontalMetrics({".notdef": (ADVANCE, 0), "box": (ADVANCE, 0)})
    builder.setupHorizontalHeader(ascent=ASCENT, descent=DESCENT)
    builder.setupNameTable({"familyName": "Invisible", "styleName": "Regular", "psName": "Invisible"})
    builder.setupPost()
    builder.save(content)
    return content.getvalue()


class InvisibleFont:
    """It gives each character a code when it is first used."""

    def __init__(self, file: PdfFile) -> None:
        self._file, self._codes = file, {" ": 1}
        self.dictionary = file.added(Dictionary(Type=Name.Font, Subtype=Name.Type0))

    def encoded(self, text: str) -> str:
        return "".join(f"{self._codes.setdefault(char, len(self._codes) + 1):04x}" for char in text)

    def _unicode_map(self) -> bytes:
        pairs = [f"<{code:04x}> <{char.encode('utf-16-be', 'replace').hex()}>" for char, code in self._codes.items()]
        groups = (pairs[first : first + 100] for first in range(0, len(pairs), 100))  # the format's limit
        return "\n".join(
            [
                "/CIDInit /ProcSet findresource begin 12 dict begin begincmap /CMapName /Invisible def /CMapType 2 def",
                "/CIDSystemInfo << /Registry (Adobe) /Ordering (UCS) /Supplement 0 >> def",
                "1 begincodespacerange <0000> <ffff> endcodespacerange",
                *(f"{len(group)} beginbfchar {' '.join(group)} endbfchar" for group in groups),
                "endcmap CMapName currentdict /CMap defineresource pop end end",
            ]
        ).encode()

    def finish(self) -> None:
        file, name, font = self._file, Name("/Invisible"), self.dictionary
        descriptor = Dictionary(
            Type=Name.FontDescriptor, FontName=name, Flags=5, FontBBox=[0, DESCENT, ADVANCE, ASCENT], ItalicAngle=0,
            Ascent=ASCENT, Descent=DESCENT, CapHeight=CAP_HEIGHT, StemV=80,
            FontFile2=file.packed(_font_program(), Length1=len(_font_program())),
        )  # fmt: skip
        glyphs = Dictionary(
            Type=Name.Font, Subtype=Name.CIDFontType2, BaseFont=name, DW=ADVANCE,
            CIDSystemInfo=Dictionary(Registry="Adobe", Ordering="Identity", Supplement=0),
            CIDToGIDMap=file.packed(b"\0\1" * (len(self._codes) + 1)), FontDescriptor=file.added(descriptor),
        )  # fmt: skip
        font.BaseFont, font.Encoding = name, Name("/Identity-H")
        font.DescendantFonts, font.ToUnicode = [file.added(glyphs)], file.packed(self._unicode_map())
