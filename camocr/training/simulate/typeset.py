"""Sets a line of text in a face, keeping every character's own mask."""

from __future__ import annotations

import re
from dataclasses import dataclass
from itertools import pairwise

import numpy as np
from numpy.typing import NDArray
from PIL import Image

from camocr.alphabet import TICK_BOXES
from camocr.training.simulate.faces import CAP, Face, Glyph
from camocr.training.simulate.redrawing import redrawn, tick_box

HEIGHT = 104  # of the canvas: room for neighbouring lines above and below
BASELINE = (HEIGHT + CAP) // 2
MARGIN = 2 * CAP
LIGATURES = {"ffi": "ﬃ", "ffl": "ﬄ", "ff": "ﬀ", "fi": "ﬁ", "fl": "ﬂ"}
_GLYPHS = re.compile("|".join([*LIGATURES, "."]))
KERNED_SHARE = 0.8
PRIVATE = 0xE000
RAISED, LOWERED, SMALLER = 1, 2, 3  # as the kernels number them
# The least and most of an inset's scale, and of its rise in capital heights.
INSETS = {RAISED: ((0.52, 0.8), (0.3, 0.62)), LOWERED: ((0.52, 0.75), (-0.35, -0.14)), SMALLER: ((0.25, 0.58), (0, 0))}
THIN_SPACE = "\u2009"  # some air that is no gap between words


@dataclass(frozen=True)
class Placed:
    """A character's coverage with its top left corner on the canvas."""

    text: str
    coverage: NDArray[np.uint8]
    x: int
    y: int
    after_space: bool

    @property
    def region(self) -> tuple[slice, slice]:
        return slice(self.y, self.y + self.coverage.shape[0]), slice(self.x, self.x + self.coverage.shape[1])

    def upright_extent(self, slant: float, cap: float = CAP) -> tuple[float, float]:
        """Left and right ends of the ink once the slant is taken out about the middle of the capitals."""
        solid = self.coverage >= min(100, self.coverage.max())
        if abs(slant) < 0.04:
            columns = np.flatnonzero(solid.any(0))
            return self.x + int(columns[0]), self.x + int(columns[-1]) + 1
        ys, xs = np.nonzero(solid)
        upright = self.x + xs + slant * (self.y + ys - BASELINE + cap / 2)
        return float(upright.min()), float(upright.max() + 1)


@dataclass(frozen=True)
class Setting:
    """A typeset line. `pitch` is the face's usual advance for this mix of capitals, in pixels."""

    ink: NDArray[np.uint8]
    chars: list[Placed]
    slant: float
    pitch: float
    cap: float

    @property
    def text(self) -> str:
        return "".join(" " * char.after_space + char.text for char in self.chars)


def scaled(glyph: Glyph, scale: float) -> Glyph:
    height, width = (max(1, round(side * scale)) for side in glyph.coverage.shape)
    coverage = np.asarray(Image.fromarray(glyph.coverage).resize((width, height), Image.Resampling.BILINEAR))
    return Glyph(coverage, round(glyph.left * scale), round(glyph.top * scale), glyph.advance * scale)


def as_inset(text: str, kind: int) -> str:
    """Private codes for ASCII characters that are to be RAISED, LOWERED or SMALLER."""
    return "".join(chr(PRIVATE + 256 * kind + ord(char)) for char in text if char.isascii())


def inset_of(char: str) -> int:
    """Its kind, or 0 for a character of the line."""
    return max(ord(char) - PRIVATE, 0) // 256 if ord(char) < PRIVATE + 256 * (SMALLER + 1) else 0


def _inset_glyph(char: str, face: Face, sizes: tuple[float, float]) -> Glyph | None:
    """`sizes` are from 0 to 1, and give its scale and its shift within what is usual for its kind."""
    if (glyph := face.glyph(chr(ord(char) % 256))) is None:
        return None
    scale, rise = (low + share * (high - low) for share, (low, high) in zip(sizes, INSETS[inset_of(char)], strict=True))
    small = scaled(glyph, scale)
    return Glyph(small.coverage, small.left, small.top - round(rise * face.cap), small.advance)


def usual_advance(face: Face, char: str, fallback: float) -> float:
    typical = face.glyph("S" if char.isupper() else "5" if char.isdigit() else "e")
    return typical.advance * (1.08 if char.isupper() else 1.0) if typical else fallback


def _glyph_texts(text: str, face: Face, ligatures: bool) -> list[str]:
    """The characters that each glyph stands for."""
    if not ligatures or face.fixed_pitch:
        return list(text)
    parts = _GLYPHS.findall(text)
    return [one for part in parts for one in ([part] if face.glyph(LIGATURES.get(part, part)) else part)]


def _shares(letters: str, face: Face, glyph: Glyph) -> list[int]:
    """The columns at which a glyph's letters begin, and then its width."""
    width = glyph.coverage.shape[1]
    if len(letters) == 1:
        return [0, width]
    advances = np.cumsum([own.advance if (own := face.glyph(char)) else 1.0 for char in letters])
    inner = np.rint(advances[:-1] / advances[-1] * glyph.advance - glyph.left).astype(int).tolist()
    return [0, *(min(max(x, k + 1), width - len(inner) + k) for k, x in enumerate(inner)), width]


def typeset(
    text: str,
    face: Face,
    rng: np.random.Generator,
    tracking: float = 0.0,
    word_space: float = 1.0,
    small_caps: float = 1.0,
    wobble: float = 0.0,
    ligatures: bool = False,
    grid: float = 0.0,
    redraw: bool = False,
    odd_accents: bool = False,
    fraction: float = 1.0,
) -> Setting:
    """Set `text`, leaving out characters that the face lacks.

    `tracking` and `wobble` (the scatter of hand lettering) are in capital heights. With `small_caps`
    below 1, capitals that follow a letter shrink by that factor. A ligature's letters each get some of its columns.
    With a `grid`, each glyph starts at a multiple of it, as where a renderer places them on whole pixels.
    `redraw` gives each letter and digit other proportions, and perhaps `odd_accents`. Digits after a point shrink by
    `fraction`.
    """
    chars: list[Placed] = []
    advances, cap, sizes = [], face.cap, None
    pen, after_space, kerned = float(MARGIN), False, rng.random() < KERNED_SHARE
    for letters in _glyph_texts(text.upper() if face.capitals_only else text, face, ligatures):
        if letters == THIN_SPACE:
            pen += rng.uniform(0.1, 0.3) * cap
        if letters == " " and chars:
            pen += face.space * word_space + 1.5 * max(tracking, 0) * cap
            after_space = True
        if inset_of(letters[0]) or letters in TICK_BOXES:
            sizes = sizes or (rng.random(), rng.random())
            glyph = (
                tick_box(letters == "☒", cap, sizes, rng)
                if letters in TICK_BOXES
                else _inset_glyph(letters, face, sizes)
            )
        else:
            glyph = None if letters.isspace() else face.glyph(LIGATURES.get(letters, letters))
        if glyph is None:
            continue
        if redraw and len(letters) == 1 and letters.isalnum():
            glyph = redrawn(letters, glyph, rng, odd_accents)
        inside_word = bool(chars) and not after_space
        if small_caps < 1 and letters.isupper() and inside_word and chars[-1].text.isalpha():
            glyph = scaled(glyph, small_caps)
        if fraction < 1 and any(char.text == "." for char in chars):
            glyph = scaled(glyph, fraction)
        if wobble:
            glyph = scaled(glyph, float(np.clip(rng.normal(1, wobble), 0.8, 1.15)))
        if kerned and inside_word and not (face.fixed_pitch or inset_of(letters[0]) or inset_of(chars[-1].text)):
            pen += face.kerning(chars[-1].text + letters[0])
        dx, dy = rng.normal(0, 0.6 * wobble * cap, 2) if wobble else (0, 0)
        x = max(0, round((grid * round(pen / grid) if grid else pen) + glyph.left + dx))
        y = min(max(round(BASELINE + glyph.top + dy), 0), HEIGHT - len(glyph.coverage))
        for char, (left, right) in zip(letters, pairwise(_shares(letters, face, glyph)), strict=True):
            chars.append(Placed(char, glyph.coverage[:, left:right], x + left, y, after_space))
            after_space = False
        advances.append(usual_advance(face, letters[0], glyph.advance))
        pen += max(glyph.advance + tracking * cap, 0.85 * glyph.advance)
    ink = np.zeros((HEIGHT, max((char.region[1].stop for char in chars), default=0) + MARGIN), np.uint8)
    for placed in chars:
        np.maximum(ink[placed.region], placed.coverage, out=ink[placed.region])
    pitch = float(np.mean(advances)) + 0.5 * min(tracking, 0.5) * cap if chars else 0.75 * cap
    return Setting(ink, chars, face.slant, max(pitch, 0.25 * cap), cap)
