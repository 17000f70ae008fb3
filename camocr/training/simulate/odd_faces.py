"""Faces that no Latin font gives: seven-segment displays, and scripts that the models must learn to refuse."""

from __future__ import annotations

from functools import cache, cached_property

import numpy as np
from PIL import Image, ImageDraw

from camocr.training.simulate import sources
from camocr.training.simulate.faces import CAP, Face, Glyph

FINE = 3  # segments are drawn this much larger, for smooth edges
# Segments a to g run clockwise from the top, and then the middle. Makers differ on the tails of 6, 7 and 9.
_LIT = ["abcdef", "bc", "abged", "abgcd", "fgbc", "afgcd", "afgecd fgecd", "abc abcf", "abcdefg", "abcdfg abcfg"]
_ENDS = {"a": (0, 0, 1, 0), "b": (1, 0, 1, 1), "c": (1, 1, 1, 2), "d": (0, 2, 1, 2), "e": (0, 1, 0, 2),
         "f": (0, 0, 0, 1), "g": (0, 1, 1, 1)}  # fmt: skip
_UNREAD_SCRIPTS = {
    "NotoNaskhArabic-Regular": range(0xFE8D, 0xFEF5),  # the joined forms
    "NotoSansArabic-Bold": range(0xFE8D, 0xFEF5),
    "NotoSansDevanagari-Regular": range(0x905, 0x93A),
    "NotoSerifDevanagari-Bold": range(0x905, 0x93A),
    "NotoSansHebrew-Regular": range(0x5D0, 0x5EB),
    "NotoSansThai-Regular": range(0xE01, 0xE2F),
    "NotoSansCJK-Regular": range(0x4E20, 0x9FA0, 23),
    "NotoSerifCJK-Bold": range(0x4E20, 0x9FA0, 29),
    "NotoSansCJK-Bold": range(0xAC00, 0xD7A0, 17),
    "NotoSerifCJK-Regular": range(0x3042, 0x3093),
}


class SegmentFace(Face):
    """A display of random proportions, whose unlit segments may show."""

    seven_segment = fixed_pitch = True
    capitals_only = False

    def __init__(self, rng: np.random.Generator) -> None:
        super().__init__()
        self.stroke, self.gap = CAP * rng.uniform(0.045, 0.17), CAP * rng.uniform(0, 0.04)
        self.width, self.air = CAP * rng.uniform(0.42, 0.66), CAP * rng.uniform(0.1, 0.38)
        self.slant = rng.choice([0, rng.uniform(0.03, 0.25)], p=[0.35, 0.65])
        self.unlit = int(rng.choice([0, rng.uniform(10, 60)]))
        self.lit = {str(digit): rng.choice(forms.split()) for digit, forms in enumerate(_LIT)} | {"-": "g"}
        self.point_step = rng.choice([0, self.stroke + self.air / 2], p=[0.7, 0.3])
        self.point_radius = max(self.stroke, 0.1 * CAP) * rng.uniform(0.4, 0.65)

    @cached_property
    def space(self) -> float:
        return self.width + self.air

    def _bar(self, name: str) -> list[complex]:
        x0, y0, x1, y1 = _ENDS[name]
        half, across, down = self.stroke / 2, self.width - self.stroke, (CAP - self.stroke) / 2
        start, stop = (complex(half + x * across, half + y * down) for x, y in ((x0, y0), (x1, y1)))
        way = (stop - start) / abs(stop - start)
        start, stop, corner = start + self.gap * way, stop - self.gap * way, half * way
        return [start, start + corner * (1 + 1j), stop - corner * (1 - 1j), stop, stop - corner * (1 + 1j),
                start + corner * (1 - 1j)]  # fmt: skip

    def _shapes(self, char: str) -> list[tuple[list[complex], int]]:
        if char in self.lit:
            return [(self._bar(name), 255 if name in self.lit[char] else self.unlit) for name in _ENDS]
        radius = self.point_radius
        x = ((self.point_step if char == "." else self.stroke + self.air) - self.air) / 2
        ys = (CAP - radius,) if char == "." else (0.3 * CAP, 0.7 * CAP)
        return [([complex(x, y) + radius * 1j ** (k / 2) for k in range(8)], 255) for y in ys]

    def glyph(self, char: str) -> Glyph | None:
        if char not in self.lit and char not in ".:":
            return None
        if char not in self._glyphs:
            canvas = Image.new("L", (2 * CAP * FINE, (CAP + 4) * FINE))
            for points, tone in self._shapes(char):
                corners = [
                    (FINE * (p.real + CAP / 2 + self.slant * (CAP - p.imag)), FINE * (p.imag + 2)) for p in points
                ]
                ImageDraw.Draw(canvas).polygon(corners, tone)
            canvas = canvas.reduce(FINE)
            x0, y0, _, _ = box = canvas.getbbox() or (0, 0, 1, 1)
            advance = {".": self.point_step, ":": self.stroke + self.air}.get(char, self.space)
            self._glyphs[char] = Glyph(np.asarray(canvas.crop(box)), x0 - CAP // 2, y0 - CAP - 2, advance)
        return self._glyphs[char]


@cache
def unread_scripts() -> list[tuple[Face, range]]:
    """Faces of scripts outside the alphabet, each with the code points of its letters."""
    paths = (path for package in ("fonts-noto-core", "fonts-noto-cjk") for path in sources.package_files(package))
    faces = [(Face(path), _UNREAD_SCRIPTS[path.stem]) for path in paths if path.stem in _UNREAD_SCRIPTS]
    for face, _ in faces:
        face.slant, face.capitals_only, face.fixed_pitch = 0.0, False, True  # they have no Latin letters to tell by
    return faces
