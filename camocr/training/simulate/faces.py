"""Faces: fonts rasterised at one capital height, with the measures that the simulator needs."""

from __future__ import annotations

import re
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray
from PIL import Image, ImageFont, features

from camocr.alphabet import TICK_BOXES
from camocr.errors import OptionError

CAP = 32  # capital height of every rasterised glyph, in pixels
_KERNED_PAIRS = re.compile(r"[AFLPTVWYГТУΓΤΥ]|.[AJTVWY]|[frvwy][.,]")  # others move too little to be worth asking


@dataclass(frozen=True)
class Glyph:
    """Coverage from 0 to 255, cropped to the ink. `left` and `top` count from the pen on the baseline."""

    coverage: NDArray[np.uint8]
    left: int
    top: int
    advance: float


class Face:
    """One font. `source` None is Pillow's built-in.

    `pixels` draws it on a printer's grid of that size, as round dots if `dot` gives their diameter in grid steps.
    `size` leaves it hinted at that many pixels to the em, as a screen shows it, where others are scaled to CAP.
    `forms` is "onum" for old-style figures, "bare" for a 1 that is a bare stroke, as on plates, or a language whose own
    letter forms are wanted.
    """

    capital = "H"  # by which it is measured

    def __init__(
        self, source: Path | None = None, pixels: int = 0, dot: float = 0, size: int = 0, forms: str = ""
    ) -> None:
        self.source, self.pixels, self.dot, self.size, self.forms = source, pixels, dot, size, forms
        self._glyphs: dict[str, Glyph | None] = {}
        self._kernings: dict[str, float] = {}
        self._variants: dict[tuple[int, str], Face] = {}

    def variant(self, size: int = 0, forms: str = "") -> Face:
        if (key := (size, forms)) not in self._variants:
            self._variants[key] = type(self)(self.source, size=size, forms=forms) if any(key) else self
        return self._variants[key]

    @cached_property
    def _shaping(self) -> dict[str, Any]:
        if self.source is None or self.pixels or not features.check("raqm"):
            return {}
        if self.forms == "onum":
            return {"features": ["-liga", "-calt", "onum", "pnum"]}
        return {"features": ["-liga", "-calt"], "language": "en" if self.forms in ("", "bare") else self.forms}

    def _open(self, size: float) -> ImageFont.FreeTypeFont:
        if self.source is None:
            font = ImageFont.load_default(size)
            assert isinstance(font, ImageFont.FreeTypeFont)
            return font
        try:
            engine = ImageFont.Layout.RAQM if self._shaping else ImageFont.Layout.BASIC
            return ImageFont.truetype(self.source, size, layout_engine=engine)
        except OSError as error:
            raise OptionError(f"cannot open the font {self.source}: {error}") from None

    @property
    def name(self) -> str:
        return self.source.name if self.source else ""

    @property
    def seven_segment(self) -> bool:
        return self.name.startswith("DSEG7")

    @cached_property
    def _font_and_zoom(self) -> tuple[ImageFont.FreeTypeFont, float]:
        font = self._open(self.size or self.pixels or 100)
        if self.size:
            return font, 1.0
        cap = -font.getbbox("8" if self.seven_segment else self.capital, anchor="ls")[1] or 70
        if not self.pixels:
            return self._open(100 * CAP / cap), 1.0
        drawn = self._draw(font, "H")
        return font, CAP / (drawn.coverage.shape[0] if drawn else cap)

    def _draw(self, font: ImageFont.FreeTypeFont, char: str) -> Glyph | None:
        try:
            mask, (x, y) = font.getmask2(char, "1" if self.pixels else "L", anchor="ls", **self._shaping)
        except OSError:  # a few glyphs' hints are broken at some sizes
            return None
        if not min(mask.size) or (box := mask.getbbox()) is None:
            return None
        drawn = Image.Image()._new(mask.crop(box))  # drawing on a canvas would lay the glyph out twice more
        return Glyph(np.asarray(drawn), x + box[0], y + box[1], font.getlength(char, **self._shaping))

    def _enlarge(self, glyph: Glyph, zoom: float) -> Glyph:
        cell = np.ones((6, 6))
        if self.dot:
            cell = np.clip(0.5 + 3 * self.dot - np.hypot(*np.mgrid[-2.5:3, -2.5:3]), 0, 1)
        size = tuple(max(1, round(side * zoom)) for side in glyph.coverage.shape[::-1])
        printed = Image.fromarray(np.kron(glyph.coverage, cell).astype(np.uint8))
        coverage = np.asarray(printed.resize((size[0], size[1]), Image.Resampling.BOX))
        return Glyph(coverage, round(glyph.left * zoom), round(glyph.top * zoom), glyph.advance * zoom)

    @cached_property
    def _missing(self) -> Glyph | None:
        return self._draw(self._font_and_zoom[0], "\U0010fffd")

    def _may_have(self, char: str) -> bool:
        """Displays and QualiType's faces have other shapes at the codes that they lack."""
        return char in "0123456789.:-" if self.seven_segment else char.isascii() or not self.name.startswith("QT")

    def glyph(self, char: str) -> Glyph | None:
        """The character's shape, or None where the font lacks it."""
        if char not in self._glyphs:
            font, zoom = self._font_and_zoom
            glyph = (
                self._draw(font, "I" if (char, self.forms) == ("1", "bare") else char) if self._may_have(char) else None
            )
            if glyph and self._missing and np.array_equal(glyph.coverage, self._missing.coverage):
                glyph = None
            if glyph and (glyph.top * zoom < -1.6 * CAP or (glyph.top + len(glyph.coverage)) * zoom > 0.7 * CAP):
                glyph = None
            self._glyphs[char] = self._enlarge(glyph, zoom) if glyph and self.pixels else glyph
        return self._glyphs[char]

    def covers(self, text: str) -> bool:
        return all(char in f" {TICK_BOXES}" or self.glyph(char) for char in text)

    def kerning(self, pair: str) -> float:
        """Pixels by which the font moves the second character."""
        if not _KERNED_PAIRS.match(pair):
            return 0.0
        if pair not in self._kernings:
            together = self._font_and_zoom[0].getlength(pair, **self._shaping)
            apart = sum(glyph.advance for char in pair if (glyph := self.glyph(char)))
            self._kernings[pair] = 0 if self.pixels else max(together - apart, -0.25 * self.cap)
        return self._kernings[pair]

    @cached_property
    def cap(self) -> float:
        """The capitals' height in pixels."""
        glyph = self.glyph("H") if self.size else None
        return float(glyph.coverage.max(1).sum() / glyph.coverage.max()) if glyph else 0.7 * self.size or CAP

    @cached_property
    def fixed_pitch(self) -> bool:
        narrow, wide = self.glyph("i"), self.glyph("M")
        return not (narrow and wide and wide.advance > 1.3 * narrow.advance)

    @cached_property
    def sans_serif(self) -> bool:
        return (stem := self.glyph("I")) is not None and stem.coverage.mean() > 180

    @cached_property
    def space(self) -> float:
        font, zoom = self._font_and_zoom
        return max(font.getlength(" ") * zoom, 0.3 * self.cap)

    @cached_property
    def capitals_only(self) -> bool:
        """True where lower-case letters are drawn as capitals, and would teach the wrong labels."""
        p, b, n = (self.glyph(char) for char in "pbn")
        if self.size or not (p and b and n):
            return False
        return p.top + len(p.coverage) < 0.08 * CAP and b.top > n.top - 0.08 * CAP

    @cached_property
    def slant(self) -> float:
        """Pixels to the right for each pixel up, measured on the stems of H."""
        glyph = self.glyph("8" if self.seven_segment else self.capital)
        if glyph is None:
            return 0.0
        if self.size:
            return Face(self.source).slant
        ys, xs = np.nonzero(glyph.coverage > 127)
        if len(ys) < 20:
            return 0.0
        return float(np.clip(-np.polyfit(ys, xs, 1)[0], -0.1, 0.45))


class GreekFace(Face):
    """One that has no Latin letters."""

    capital = "Η"
    fixed_pitch = False
