"""Sets a line of text in a face, keeping every character's own mask."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray
from PIL import Image

from camocr.training.simulate.fonts import CAP, Face, Glyph

HEIGHT = 104  # of the canvas: room for neighbouring lines above and below
BASELINE = (HEIGHT + CAP) // 2
MARGIN = 2 * CAP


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

    def upright_extent(self, slant: float) -> tuple[float, float]:
        """Left and right ends of the ink once the slant is taken out about the middle of the capitals."""
        if abs(slant) < 0.04:
            return self.x, self.x + self.coverage.shape[1]
        ys, xs = np.nonzero(self.coverage >= min(100, self.coverage.max()))
        upright = self.x + xs + slant * (self.y + ys - HEIGHT / 2)
        return float(upright.min()), float(upright.max() + 1)


@dataclass(frozen=True)
class Setting:
    """A typeset line. `pitch` is the face's usual advance for this mix of capitals, in pixels."""

    ink: NDArray[np.uint8]
    chars: list[Placed]
    slant: float
    pitch: float

    @property
    def text(self) -> str:
        return "".join(" " * char.after_space + char.text for char in self.chars)


def _scaled(glyph: Glyph, scale: float) -> Glyph:
    height, width = (max(1, round(side * scale)) for side in glyph.coverage.shape)
    coverage = np.asarray(Image.fromarray(glyph.coverage).resize((width, height), Image.Resampling.BILINEAR))
    return Glyph(coverage, round(glyph.left * scale), round(glyph.top * scale), glyph.advance * scale)


def _usual_advance(face: Face, char: str, fallback: float) -> float:
    typical = face.glyph("S" if char.isupper() else "5" if char.isdigit() else "e")
    return typical.advance * (1.08 if char.isupper() else 1.0) if typical else fallback


def _kerning(previous: Placed, glyph: Glyph) -> float:
    """How much closer than box to box two glyphs may come, as in "To" and "AV"."""
    y = BASELINE + glyph.top
    top, bottom = max(previous.y, y), min(previous.y + len(previous.coverage), y + len(glyph.coverage))
    if bottom <= top:
        return 0.0
    behind = (previous.coverage[top - previous.y : bottom - previous.y, ::-1] > 60).argmax(1)
    ahead = (glyph.coverage[top - y : bottom - y] > 60).argmax(1)
    return min(0.5 * float((behind + ahead).min()), 0.16 * CAP)


def typeset(
    text: str,
    face: Face,
    rng: np.random.Generator,
    tracking: float = 0.0,
    word_space: float = 1.0,
    small_caps: float = 1.0,
    wobble: float = 0.0,
) -> Setting:
    """Set `text`, leaving out characters that the face lacks.

    `tracking` and `wobble` (the scatter of hand lettering) are in capital heights. With `small_caps`
    below 1, capitals that follow a letter shrink by that factor.
    """
    chars: list[Placed] = []
    advances = []
    pen, after_space = float(MARGIN), False
    narrow, wide = face.glyph("i"), face.glyph("M")
    kerned = bool(narrow and wide and wide.advance > 1.3 * narrow.advance) and abs(face.slant) < 0.04
    for char in text.upper() if face.capitals_only else text:
        if char == " " and chars:
            pen += face.space * word_space + 1.5 * max(tracking, 0) * CAP
            after_space = True
        if char == " " or (glyph := face.glyph(char)) is None:
            continue
        inside_word = bool(chars) and not after_space
        if small_caps < 1 and char.isupper() and inside_word and chars[-1].text.isalpha():
            glyph = _scaled(glyph, small_caps)
        if wobble:
            glyph = _scaled(glyph, float(np.clip(rng.normal(1, wobble), 0.8, 1.15)))
        if kerned and inside_word and (char in "AVWYTJ" or chars[-1].text in "AVWYTLPF"):
            pen -= _kerning(chars[-1], glyph)
        dx, dy = rng.normal(0, 0.6 * wobble * CAP, 2) if wobble else (0, 0)
        y = int(np.clip(round(BASELINE + glyph.top + dy), 0, HEIGHT - len(glyph.coverage)))
        chars.append(Placed(char, glyph.coverage, max(0, round(pen + glyph.left + dx)), y, after_space))
        advances.append(_usual_advance(face, char, glyph.advance))
        pen += max(glyph.advance + tracking * CAP, 0.85 * glyph.advance)
        after_space = False
    ink = np.zeros((HEIGHT, max((char.region[1].stop for char in chars), default=0) + MARGIN), np.uint8)
    for placed in chars:
        np.maximum(ink[placed.region], placed.coverage, out=ink[placed.region])
    pitch = float(np.mean(advances)) + 0.5 * min(tracking, 0.5) * CAP if chars else 0.75 * CAP
    return Setting(ink, chars, face.slant, max(pitch, 0.25 * CAP))
