"""Chinese, Japanese and Korean faces, and how they are set in a row or a column."""

from __future__ import annotations

import re
from collections.abc import Iterable, Mapping
from functools import cache, cached_property
from pathlib import Path

import numpy as np
from PIL import ImageFont

from camocr._ext.cjk.outputs import SIDEWAYS
from camocr.training.simulate import sources
from camocr.training.simulate.faces import Face, Glyph
from camocr.training.simulate.fonts import FontLibrary
from camocr.training.simulate.typeset import BASELINE, HEIGHT, MARGIN, Placed, Setting, scaled

SIDE = 40  # pixels; the height of a full character's ink, which stands on the BASELINE
MIDDLE = BASELINE - SIDE // 2
_FULL = {"korean": "한월봉활밝경"}, "高富意常青景"  # characters that take up their square
_REGIONS = {"japanese": 0, "korean": 1, "simplified": 2, "traditional": 3}  # of Noto's collections
_UNFIT = re.compile(
    r"Ext-B|Plus|MinB|-ex\.|Mono|Code|Eco|_ac|Yet|Sousyo|oraeorae|Nakseo|heulim|ume-[hpu]|ume-tgs|UnJamo[NS]|BIZUDP"
)
_TURNED = "「」『』《》〈〉【】〔〕（）()[]…—ー～"  # in a column these lie as they do in a row
_STOPS = "、。，．"


class CjkFace(Face):
    """Its glyphs count their `top` from the middle of the line."""

    def __init__(self, source: Path, writing: str) -> None:
        super().__init__(source)
        self.writing, self.full = writing, _FULL[0].get(writing, _FULL[1])

    @cached_property
    def _shaping(self) -> dict[str, str]:
        return {}

    def _open(self, size: float) -> ImageFont.FreeTypeFont:
        index = _REGIONS[self.writing] if self.name.startswith("Noto") else 0
        return ImageFont.truetype(str(self.source), size, index, layout_engine=ImageFont.Layout.BASIC)

    def _mean_box(self, font: ImageFont.FreeTypeFont) -> tuple[float, float, float]:
        """The width, top and height of the full characters."""
        glyphs = [glyph for char in self.full if (glyph := self._draw(font, char))]
        width, top, height = np.mean([(one.coverage.shape[1], one.top, len(one.coverage)) for one in glyphs], 0)
        return width, top, height

    @cached_property
    def _font_and_zoom(self) -> tuple[ImageFont.FreeTypeFont, float]:
        return self._open(100 * SIDE / self._mean_box(self._open(100))[2]), 1.0

    @cached_property
    def square(self) -> tuple[float, float, float]:
        return self._mean_box(self._font_and_zoom[0])

    def glyph(self, char: str) -> Glyph | None:
        if char not in self._glyphs:
            glyph, missing, (_, top, height) = self._draw(self._font_and_zoom[0], char), self._missing, self.square
            lacking = glyph is None or (missing is not None and np.array_equal(glyph.coverage, missing.coverage))
            if glyph is None or lacking or len(glyph.coverage) > 1.4 * SIDE:
                self._glyphs[char] = None
            else:
                self._glyphs[char] = Glyph(
                    glyph.coverage, glyph.left, round(glyph.top - top - height / 2), glyph.advance
                )
        return self._glyphs[char]

    @cached_property
    def weight(self) -> float:
        return max(float(glyph.coverage.mean()) for char in self.full[:2] if (glyph := self.glyph(char)))

    @cached_property
    def slant(self) -> float:
        return 0.14 if "Oblique" in self.name else 0.0


def _faces(package: str, writing: str) -> list[CjkFace]:
    paths = (path for path in sources.package_files(package) if path.suffix in (".ttf", ".ttc", ".otf"))
    return [CjkFace(path, writing) for path in paths if not _UNFIT.search(path.name)]


def _library(writing: str, packages: Mapping[str, int]) -> FontLibrary:
    members = {package: _faces(package, writing) for package in packages}
    weights = (packages[package] / len(faces) for package, faces in members.items() for _ in faces)
    return FontLibrary([face for faces in members.values() for face in faces], weights)


@cache
def cjk_fonts() -> dict[str, FontLibrary]:
    """By writing."""
    return {writing: _library(writing, packages) for writing, packages in sources.CJK_PACKAGES.items()}


def held_out_cjk_fonts(writing: str) -> FontLibrary:
    return _library(writing, dict.fromkeys(sources.HELD_OUT_CJK_PACKAGES[writing], 1))


def _in_column(char: str, glyph: Glyph, em: float) -> Glyph:
    """As the strip down a column shows it: with its top to the left."""
    (height, width), top = glyph.coverage.shape, glyph.advance / 2 - glyph.left - glyph.coverage.shape[1]
    left = em / 2 + glyph.top
    if char in _STOPS and top > 0:  # from the lower left corner to the upper right one
        left, top = em - left - height, -top - width
    return Glyph(np.rot90(glyph.coverage), round(left), round(top), em)


def _glyphs(
    text: str, face: CjkFace, latin: Face, column: bool, rng: np.random.Generator
) -> Iterable[tuple[str, Glyph]]:
    """Each with its label. A space has no ink."""
    em, upright = max(1.08 * SIDE, face.square[0] + 2), rng.random() < 0.4
    size, drop = rng.uniform(0.8, 1.08), int(rng.integers(14, 20))
    for char in text:
        if char == " ":
            share = rng.uniform(0.22, 0.5) if face.writing == "korean" else rng.choice([0.3, 0.5, 1, 1.5])
            yield char, Glyph(np.zeros((0, 0), np.uint8), 0, 0, share * em)
            continue
        borrowed = latin is not face and (char.isascii() or (char in "“”‘’" and upright))
        if (glyph := (latin if borrowed else face).glyph(char)) is None:
            continue
        if borrowed:
            glyph = scaled(glyph, size)
            glyph = Glyph(glyph.coverage, glyph.left, glyph.top + drop, glyph.advance)
        if not column or char in _TURNED:
            yield char, glyph
        elif char.isascii() and not (upright and char.isalnum()):
            yield SIDEWAYS, glyph
        else:
            yield char, _in_column(char, glyph, em)


def set_cjk(
    text: str,
    face: CjkFace,
    latin: Face,
    rng: np.random.Generator,
    column: bool = False,
    tracking: float = 0,
    wobble: float = 0,
) -> Setting:
    """As `typeset` does. `latin` may be the face itself. A column lies along the canvas, from its top on."""
    chars: list[Placed] = []
    pen, after_space, was_narrow = float(MARGIN), False, False
    air, tight = rng.choice([0, 0, rng.uniform(0.1, 0.3)]) * SIDE, rng.random() < 0.25
    for char, glyph in _glyphs(text, face, latin, column, rng):
        if char == " ":
            pen, after_space = pen + glyph.advance, bool(chars)
            continue
        narrow = char.isascii() or char == SIDEWAYS
        glyph = scaled(glyph, float(np.clip(rng.normal(1, wobble), 0.82, 1.15))) if wobble else glyph
        left, advance, width = glyph.left, glyph.advance, glyph.coverage.shape[1]
        if tight and not narrow and width < advance - 0.25 * SIDE:  # marks and kana are set by their ink
            left, advance = SIDE // 12, width + SIDE / 5
        pen += air * (narrow != was_narrow and face.writing != "korean")
        y = round(MIDDLE + glyph.top + (rng.normal(0, 0.5 * wobble * SIDE) if wobble else 0))
        y = min(max(y, 0), HEIGHT - len(glyph.coverage))
        chars.append(Placed(char, glyph.coverage, max(round(pen + left), 0), y, after_space))
        pen += advance + tracking * SIDE * (0.3 if narrow and advance < SIDE else 1)
        after_space, was_narrow = False, narrow
    ink = np.zeros((HEIGHT, max((char.region[1].stop for char in chars), default=0) + MARGIN), np.uint8)
    for placed in chars:
        np.maximum(ink[placed.region], placed.coverage, out=ink[placed.region])
    return Setting(ink, chars, 0 if column else face.slant, (SIDE if column else face.square[0]) / 2, SIDE)
