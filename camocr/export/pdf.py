"""Searchable PDF: each page is its picture, with the words laid invisibly over their ink."""

from __future__ import annotations

import io
import math
import zlib
from functools import cache
from typing import TYPE_CHECKING, Any

import numpy as np

from camocr._ext.lines.shapes import DOWN, MIDDLE
from camocr.errors import MissingDependencyError
from camocr.loading.orientation import ORIENTATIONS
from camocr.version import __version__

if TYPE_CHECKING:
    from camocr.loading.frame import Frame
    from camocr.result import Line, Page, Word

try:
    import pikepdf
    from fontTools.fontBuilder import FontBuilder
    from fontTools.pens.ttGlyphPen import TTGlyphPen
    from pikepdf import Array, Dictionary, Name
except ImportError:
    raise MissingDependencyError("writing a PDF needs more packages; run: pip install 'camocr[pdf]'") from None

# The one glyph of the invisible font is a box, in thousandths of an em.
ADVANCE, ASCENT, DESCENT, CAP_HEIGHT = 500, 780, -220, 700
USUAL_DPI, LEAST_DPI = 300, 100  # cameras write 72, which would make a photograph a metre wide
LONGEST_SIDE = 14_400  # points; viewers refuse more
STRAIGHT = 0.2  # capital heights by which a line's words may stray and still be set on one baseline
_JPEG_COLOURS = {"L": "/DeviceGray", "RGB": "/DeviceRGB", "CMYK": "/DeviceCMYK"}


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


def _baseline(part: Line | Word, height: float) -> tuple[complex, complex, float]:
    """A point on the baseline and its direction, with y upwards, and the capitals' height."""
    frames = part._field("frame").astype(float)
    feet = (frames[:, MIDDLE] + frames[:, DOWN] / 2) @ [1, -1j] + 1j * height
    turn = math.radians(part.angle)
    way = complex(math.cos(turn), math.sin(turn))
    return complex(feet.mean()), way, max(float((frames[:, DOWN] @ [way.imag, way.real]).mean()), 1)


class PdfWriter:
    """Takes pages one at a time, and keeps only their compressed pictures."""

    def __init__(self) -> None:
        self._pdf, self._codes = pikepdf.new(), {" ": 1}
        self._font = self._pdf.make_indirect(Dictionary(Type=Name.Font, Subtype=Name.Type0))

    def _picture(self, frame: Frame) -> tuple[Any, int]:
        """The image's object, and the orientation in which it is stored."""
        jpeg, pixels = frame.jpeg, frame.pixels
        if jpeg is not None:
            (width, height), colours = jpeg.size, _JPEG_COLOURS[jpeg.mode]
            inverted: dict[str, Any] = {"Decode": [1, 0] * 4} if jpeg.mode == "CMYK" else {}  # as Pillow takes it
            picture = self._pdf.make_stream(jpeg.content, Filter=Name.DCTDecode, **inverted)
        else:
            (height, width), colours = pixels.shape[:2], _JPEG_COLOURS["L" if pixels.ndim == 2 else "RGB"]
            picture = self._pdf.make_stream(zlib.compress(pixels.tobytes(), 3), Filter=Name.FlateDecode)
        picture.Type, picture.Subtype, picture.ColorSpace = Name.XObject, Name.Image, Name(colours)
        picture.Width, picture.Height, picture.BitsPerComponent = width, height, 8
        return picture, 1 if jpeg is None else frame.orientation

    def _set_line(self, line: Line, height: float) -> list[str]:
        words, shared = [word for word in line.words if word.text], _baseline(line, height)
        own = [_baseline(word, height) for word in words]
        straight = all(abs(((foot - shared[0]) / shared[1]).imag) < STRAIGHT * shared[2] for foot, _, _ in own)
        commands = []
        for word, baseline in zip(words, own, strict=True):
            foot, way, cap = shared if straight else baseline
            along = ((word._field("quad").reshape(-1, 2) @ [1, -1j] + 1j * height - foot) / way).real
            start, em = foot + way * along.min(), cap * 1000 / CAP_HEIGHT
            stretch = 100 * max(np.ptp(along), 1) / (len(word.text) * em * ADVANCE / 1000)
            codes = "".join(f"{self._codes.setdefault(char, len(self._codes) + 1):04x}" for char in word.text)
            place = f"{way.real:.5f} {way.imag:.5f} {-way.imag:.5f} {way.real:.5f} {start.real:.2f} {start.imag:.2f}"
            commands.append(f"/F {em:.2f} Tf {place} Tm {stretch:.2f} Tz <{codes}> Tj 30 Tz <0001> Tj")
        return commands

    def add(self, page: Page, frame: Frame) -> None:
        width, height = page.size
        picture, orientation = self._picture(frame)
        dpi = frame.dpi if frame.dpi and (frame.dpi >= LEAST_DPI or frame.rendered) else USUAL_DPI
        scale = min(72 / dpi, LONGEST_SIDE / max(width, height))
        # Where the stored image's bottom left, bottom right and top left corners are shown.
        shown = ORIENTATIONS[orientation].stored(np.array([[1j * height, width + 1j * height], [0, width]]))
        origin, across, up = shown[1, 0], shown[1, 1] - shown[1, 0], shown[0, 0] - shown[1, 0]
        matrix = " ".join(f"{part:.0f}" for point in (across, up, origin) for part in (point.real, point.imag))
        commands = [f"{scale:.8f} 0 0 {scale:.8f} 0 0 cm q {matrix} cm /P Do Q BT 3 Tr"]
        commands += [command for line in page.lines for command in self._set_line(line, height)]
        sheet = self._pdf.add_blank_page()
        sheet.MediaBox = Array([0, 0, width * scale, height * scale])
        sheet.Resources = Dictionary(XObject=Dictionary(P=picture), Font=Dictionary(F=self._font))
        sheet.Contents = self._pdf.make_stream("\n".join([*commands, "ET"]).encode())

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

    def finished(self) -> bytes:
        stream, name, content = self._pdf.make_stream, Name("/Invisible"), io.BytesIO()
        descriptor = Dictionary(
            Type=Name.FontDescriptor, FontName=name, Flags=5, FontBBox=[0, DESCENT, ADVANCE, ASCENT], ItalicAngle=0,
            Ascent=ASCENT, Descent=DESCENT, CapHeight=CAP_HEIGHT, StemV=80,
            FontFile2=stream(_font_program(), Length1=len(_font_program())),
        )  # fmt: skip
        glyphs = Dictionary(
            Type=Name.Font, Subtype=Name.CIDFontType2, BaseFont=name, DW=ADVANCE,
            CIDSystemInfo=Dictionary(Registry="Adobe", Ordering="Identity", Supplement=0),
            CIDToGIDMap=stream(b"\0\1" * (len(self._codes) + 1)), FontDescriptor=self._pdf.make_indirect(descriptor),
        )  # fmt: skip
        self._font.BaseFont, self._font.Encoding = name, Name("/Identity-H")
        self._font.DescendantFonts, self._font.ToUnicode = (
            [self._pdf.make_indirect(glyphs)],
            stream(self._unicode_map()),
        )
        self._pdf.docinfo["/Producer"] = f"camocr {__version__}"
        self._pdf.save(content, deterministic_id=True)
        return content.getvalue()
