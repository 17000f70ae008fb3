"""Glyphs that no font has: letters in other proportions, accents set anew, and tick boxes."""

from __future__ import annotations

import unicodedata

import numpy as np
from PIL import Image, ImageDraw, ImageFilter, ImageOps

from camocr.training.simulate.faces import CAP, Glyph

FINE = 3  # a box is drawn this much larger, for smooth edges
LOWEST_ACCENT = 0.45 * CAP  # above the baseline


def _cropped(canvas: Image.Image, left: int, top: int, advance: float) -> Glyph | None:
    box = canvas.getbbox()
    return Glyph(np.asarray(canvas.crop(box)), left + box[0], top + box[1], advance) if box else None


def _with_other_accent(glyph: Glyph, odd: bool, rng: np.random.Generator) -> Glyph | None:
    """Founders and typewriters differ far more in an accent's size and place than in its letter."""
    gaps = np.flatnonzero(glyph.coverage[: max(int(-glyph.top - LOWEST_ACCENT), 0)].max(1) < 60)
    if not (gaps := gaps[gaps > 1]).size:
        return glyph
    letter, above = (Image.fromarray(part) for part in (glyph.coverage[gaps[-1] :], glyph.coverage[: gaps[-1]]))
    if (box := above.getbbox()) is None:
        return glyph
    accent, scales = above.crop(box), np.exp(rng.normal(0, 0.12) + rng.normal(0, 0.13, 2))
    if odd:
        scales *= np.exp(rng.normal(-0.1, 0.15, 2))
    accent = accent.resize([max(round(side), 2) for side in scales * accent.size], Image.Resampling.BILINEAR)
    if odd and rng.random() < 0.35:
        accent = ImageOps.expand(accent, 1).filter(ImageFilter.MaxFilter(3))
    canvas = Image.new("L", (letter.width + 2 * CAP, letter.height + CAP))
    canvas.paste(letter, (CAP, CAP))
    x = round(CAP + (box[0] + box[2] - accent.width) / 2 + rng.normal(0, 1.4))
    canvas.paste(255, (x, CAP - accent.height - int(rng.integers(-1, 5))), accent)
    return _cropped(canvas, glyph.left - CAP, glyph.top + int(gaps[-1]) - CAP, glyph.advance)


def redrawn(char: str, glyph: Glyph, rng: np.random.Generator, odd_accents: bool = False) -> Glyph:
    """A little wider, narrower or tapering, with its middle moved sideways, and perhaps with another accent.

    `odd_accents` may be cramped and heavy, as they are in old type.
    """
    if len(unicodedata.normalize("NFD", char)) > 1:
        glyph = _with_other_accent(glyph, odd_accents, rng) or glyph
    height, width = glyph.coverage.shape
    scale, margin = float(np.exp(rng.normal(0, 0.08))), 3
    wide = round(scale * (width + 2 * margin))
    lefts, rights = rng.normal(0, 0.03 * width, (2, 2))
    middles, picture = width / 2 + rng.normal(0, 0.035 * width, 2), Image.fromarray(glyph.coverage)
    lefts, rights = lefts - margin, rights + width + margin
    mesh = [
        ((x0, 0, x1, height), (one[0], 0, one[1], height, other[1], height, other[0], 0))
        for x0, x1, one, other in ((0, wide // 2, lefts, middles), (wide // 2, wide, middles, rights))
    ]
    canvas = picture.transform((wide, height), Image.Transform.MESH, mesh, Image.Resampling.BILINEAR)
    return _cropped(canvas, glyph.left - margin, glyph.top, glyph.advance + (scale - 1) * width) or glyph


def tick_box(ticked: bool, cap: float, sizes: tuple[float, float], rng: np.random.Generator) -> Glyph | None:
    """`sizes` are from 0 to 1, and give its side and its stroke."""
    side, stroke = round(cap * (0.8 + 0.6 * sizes[0])), max(round(FINE * cap * (0.035 + 0.075 * sizes[1])), 2)
    full = FINE * side
    canvas = Image.new("L", (full, full))
    pen, kind = ImageDraw.Draw(canvas), rng.random()
    pen.rounded_rectangle((0, 0, full - 1, full - 1), 0.12 * full * (rng.random() < 0.15), None, 255, stroke)
    near = 0 if kind < 0.35 else rng.uniform(0.12, 0.28)
    cross = [[near, near, 1 - near, 1 - near], [near, 1 - near, 1 - near, near]]
    for points in (cross if kind < 0.7 else [[near, 0.55, 0.42, 1 - near, 1 - near, near]]) if ticked else ():
        pen.line([full * (x + rng.normal(0, 0.015)) for x in points], 255, round(stroke * rng.uniform(0.9, 1.8)))
    sunk = round(max(side - cap, 0) * rng.uniform(0.2, 0.7))
    return _cropped(canvas.reduce(FINE), round(0.1 * cap), sunk - side, side + 0.2 * cap)
