"""Faces: fonts rasterised at one capital height, with the measures that the simulator needs."""

from __future__ import annotations

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

import numpy as np
from numpy.typing import NDArray
from PIL import Image, ImageDraw, ImageFont

from camocr.errors import OptionError
from camocr.training.simulate import sources

CAP = 32  # capital height of every rasterised glyph, in pixels

_NOT_PLAIN_LATIN = re.compile(
    r"D050000L|Symbols|Math|Initials|Keyboard|_K\.|_I\.|Weather|Hairline|Arrows|Icons|DSEG14|Mini-|SEGG|7SEG"
    r"|Noto(?!(Sans|Serif)(Display)?-)|ipagp|PT_Astra|Dingbat|AllSC|OCRB[EX]|Guiada|Pautad|alfa-beta|^elle|oraeorae|It_wasn"
)
_PIXEL_FONTS = re.compile(r"(\d+x\d+B?(-ISO8859-1)?|ter-u\d+[nb]_iso-8859-1)\.pcf\.gz")


@dataclass(frozen=True)
class Glyph:
    """Coverage from 0 to 255, cropped to the ink. `left` and `top` count from the pen on the baseline."""

    coverage: NDArray[np.uint8]
    left: int
    top: int
    advance: float


class Face:
    """One font. `source` None is Pillow's built-in; `pixels` draws it on a printer's grid of that size."""

    def __init__(self, source: Path | None = None, pixels: int = 0, dotted: bool = False) -> None:
        self.source, self.pixels, self.dotted = source, pixels, dotted
        self._glyphs: dict[str, Glyph | None] = {}

    def _open(self, size: float) -> ImageFont.FreeTypeFont:
        if self.source is None:
            font = ImageFont.load_default(size)
            assert isinstance(font, ImageFont.FreeTypeFont)
            return font
        try:
            return ImageFont.truetype(self.source, size, layout_engine=ImageFont.Layout.BASIC)
        except OSError as error:
            raise OptionError(f"cannot open the font {self.source}: {error}") from None

    @property
    def seven_segment(self) -> bool:
        return self.source is not None and self.source.name.startswith("DSEG7")

    @cached_property
    def _font_and_zoom(self) -> tuple[ImageFont.FreeTypeFont, float]:
        font = self._open(self.pixels or 100)
        cap = -font.getbbox("8" if self.seven_segment else "H", anchor="ls")[1] or 70
        if not self.pixels:
            return self._open(100 * CAP / cap), 1.0
        drawn = self._draw(font, "H")
        return font, CAP / (drawn.coverage.shape[0] if drawn else cap)

    def _draw(self, font: ImageFont.FreeTypeFont, char: str) -> Glyph | None:
        x0, y0, x1, y1 = (int(v) for v in font.getbbox(char, anchor="ls"))
        canvas = Image.new("L", (x1 - x0 + 4, y1 - y0 + 4))
        pen = ImageDraw.Draw(canvas)
        pen.fontmode = "1" if self.pixels else "L"
        pen.text((2 - x0, 2 - y0), char, fill=255, font=font, anchor="ls")
        if (box := canvas.getbbox()) is None:
            return None
        return Glyph(np.asarray(canvas.crop(box)), x0 - 2 + box[0], y0 - 2 + box[1], font.getlength(char))

    def _enlarge(self, glyph: Glyph, zoom: float) -> Glyph:
        cell = np.ones((6, 6))
        if self.dotted:
            cell = np.clip(3.3 - np.hypot(*np.mgrid[-2.5:3, -2.5:3]), 0, 1)
        size = tuple(max(1, round(side * zoom)) for side in glyph.coverage.shape[::-1])
        printed = Image.fromarray(np.kron(glyph.coverage, cell).astype(np.uint8))
        coverage = np.asarray(printed.resize((size[0], size[1]), Image.Resampling.BOX))
        return Glyph(coverage, round(glyph.left * zoom), round(glyph.top * zoom), glyph.advance * zoom)

    @cached_property
    def _missing(self) -> Glyph | None:
        return self._draw(self._font_and_zoom[0], "\U0010fffd")

    def glyph(self, char: str) -> Glyph | None:
        """The character's shape, or None where the font lacks it."""
        if char not in self._glyphs:
            font, zoom = self._font_and_zoom
            glyph = None if self.seven_segment and char not in "0123456789.:-" else self._draw(font, char)
            if glyph and self._missing and np.array_equal(glyph.coverage, self._missing.coverage):
                glyph = None
            if glyph and (glyph.top * zoom < -1.6 * CAP or (glyph.top + len(glyph.coverage)) * zoom > 0.7 * CAP):
                glyph = None
            self._glyphs[char] = self._enlarge(glyph, zoom) if glyph and self.pixels else glyph
        return self._glyphs[char]

    @cached_property
    def space(self) -> float:
        font, zoom = self._font_and_zoom
        return max(font.getlength(" ") * zoom, 0.3 * CAP)

    @cached_property
    def capitals_only(self) -> bool:
        """True where lower-case letters are drawn as capitals, and would teach the wrong labels."""
        p, b, n = (self.glyph(char) for char in "pbn")
        if not (p and b and n):
            return False
        return p.top + len(p.coverage) < 0.08 * CAP and b.top > n.top - 0.08 * CAP

    @cached_property
    def slant(self) -> float:
        """Pixels to the right for each pixel up, measured on the stems of H."""
        glyph = self.glyph("8" if self.seven_segment else "H")
        if glyph is None:
            return 0.0
        ys, xs = np.nonzero(glyph.coverage > 127)
        if len(ys) < 20:
            return 0.0
        return float(np.clip(-np.polyfit(ys, xs, 1)[0], -0.1, 0.45))


class FontLibrary:
    """Faces with the chance of drawing each."""

    def __init__(self, faces: Sequence[Face], weights: Iterable[float] | None = None) -> None:
        self.faces = list(faces)
        self._cumulative = np.cumsum(list(weights) if weights is not None else [1.0] * len(faces))

    def pick(self, rng: np.random.Generator) -> Face:
        return self.faces[int(np.searchsorted(self._cumulative, rng.random() * self._cumulative[-1]))]


def outline_faces(package: str) -> list[Face]:
    """The package's faces that have Latin letters or digits."""
    files = {path.stem: path for path in sources.package_files(package) if path.suffix in (".ttf", ".otf")}
    faces = (Face(path) for path in files.values() if not _NOT_PLAIN_LATIN.search(path.name))
    return [face for face in faces if face.glyph("8") and (face.seven_segment or face.glyph("R"))]


def held_out_fonts() -> FontLibrary:
    """Faces that no shipped model was trained on."""
    return FontLibrary([face for package in sources.HELD_OUT_PACKAGES for face in outline_faces(package)])


def _printer_faces(outlines: Sequence[Face]) -> list[Face]:
    faces = []
    for package in sources.BITMAP_PACKAGES:
        for path in sources.package_files(package):
            if _PIXEL_FONTS.fullmatch(path.name) and not path.name.startswith("4x6"):
                pixels = int(re.findall(r"[xu](\d+)", path.name)[0])
                faces += [Face(path, pixels, dotted) for dotted in (False, True) if not dotted or pixels < 15]
    for face in outlines:
        narrow, wide = face.glyph("i"), face.glyph("M")
        if narrow and wide and abs(narrow.advance - wide.advance) < 1 and face.slant < 0.05:
            faces += [Face(face.source, pixels) for pixels in (14, 24)]
    return [face for face in faces if _opens(face)]


def _opens(face: Face) -> bool:
    try:
        return face.glyph("R") is not None
    except OptionError:  # a pixel font whose size is not the one in its name
        return False


def _commonness(face: Face) -> float:
    name = face.source.name if face.source else ""
    return (0.35 if face.slant > 0.08 else 1.0) * (0.3 if re.search("Thin|ExtraLight|UltraLight", name) else 1.0)


def training_fonts() -> tuple[FontLibrary, FontLibrary]:
    """The outline faces and the printers' pixel faces that the shipped models are trained on."""
    faces: list[Face] = []
    weights: list[float] = []
    for package, weight in sources.FONT_PACKAGES.items():
        members = outline_faces(package)
        shares = np.array([_commonness(face) for face in members])
        faces += members
        weights += list(weight * shares / shares.sum())
    printers = _printer_faces(faces)
    true_pixels = (4.0 if face.source and face.source.suffix == ".gz" else 1.0 for face in printers)
    return FontLibrary(faces, weights), FontLibrary(printers, true_pixels)
