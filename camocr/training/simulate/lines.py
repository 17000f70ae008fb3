"""Simulated photographs of single lines, which the strip networks learn from."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray
from PIL import Image
from scipy import ndimage

from camocr.training.simulate import camera
from camocr.training.simulate.fonts import CAP, Face, FontLibrary
from camocr.training.simulate.surfaces import Floats, Surfaces, log_uniform
from camocr.training.simulate.text import Writer
from camocr.training.simulate.typeset import BASELINE, HEIGHT, MARGIN, Setting, typeset

LONGEST_LINE = 22


@dataclass(frozen=True)
class LinePhoto:
    """A level line, dark on light. One without `text` shows clutter only. Lengths are in pixels."""

    pixels: NDArray[np.uint8]
    text: str  # without spaces
    extents: Floats  # each character's left and right end, at the height of `middle`
    after_space: NDArray[np.bool_]
    middle: float  # halfway between the top of the capitals and the baseline
    cap: float
    slant: float
    pitch: float


def _reshape(ink: Floats, rng: np.random.Generator) -> Floats:
    """New faces from old: move the x-height and crossbars, and change weight and stroke contrast."""
    top = BASELINE - CAP
    if rng.random() < 0.6:
        anchors = np.array([0, top, top + 0.28 * CAP, top + 0.6 * CAP, BASELINE, HEIGHT - 1])
        moved = anchors + rng.normal(0, 1, 6) * np.array([0, 0.5, 1.6, 1.4, 0, 4])
        rows = np.interp(np.arange(HEIGHT), moved, anchors)
        below, share = np.minimum(rows.astype(int), HEIGHT - 2), (rows % 1).astype(np.float32)[:, None]
        ink = ink[below] * (1 - share) + ink[below + 1] * share
    if rng.random() < 0.4:
        soft = ndimage.gaussian_filter(ink, rng.uniform(0.4, 1.7, 2), truncate=2.5)
        level = rng.uniform(0.12, 0.55) * float(soft.max())
        ink = np.clip((soft - level) * 3.5 + min(0.5, 3.5 * level), 0, 1)
    return ink


def _surround(ink: Floats, rng: np.random.Generator) -> Floats:
    """Add neighbouring lines, underlines, rules and frames."""
    whole = ink.copy()
    leading = int(CAP * rng.uniform(1.15, 2.1))
    for shift in (leading, -leading):
        if rng.random() < 0.35:
            other = np.roll(ink, rng.integers(ink.shape[1]), 1)
            target, source = (whole[shift:], other[:-shift]) if shift > 0 else (whole[:shift], other[-shift:])
            np.maximum(target, source, out=target)
    for chance, y in ((0.1, BASELINE + rng.integers(0, 14)), (0.06, BASELINE - CAP - rng.integers(4, 16))):
        if rng.random() < chance:
            whole[y : y + rng.integers(1, 5)] = rng.uniform(0.5, 1)
    for x in (MARGIN - rng.integers(7, 40), ink.shape[1] - MARGIN + rng.integers(3, 36)):
        if rng.random() < 0.07:
            whole[:, x : x + rng.integers(1, 5)] = rng.uniform(0.5, 1)
    if rng.random() < 0.05:  # a wire, scratch or pen stroke across the text
        ys, xs, angle = np.arange(HEIGHT)[:, None] - HEIGHT / 2, np.arange(ink.shape[1]), rng.uniform(0.1, 3.0)
        stroke = np.abs((xs - rng.uniform(0, ink.shape[1])) * np.sin(angle) + ys * np.cos(angle)) < rng.uniform(0.5, 2)
        whole[stroke] = rng.uniform(0, 1)
    return whole


class LineSimulator:
    """Photographs lines of a writer's text. `printers` are the faces of tills and dot-matrix displays."""

    def __init__(self, fonts: FontLibrary, printers: FontLibrary, writer: Writer, rng: np.random.Generator) -> None:
        self.fonts, self.printers, self.writer, self.rng = fonts, printers, writer, rng
        self.surfaces = Surfaces(rng)

    def _set(self, face: Face, text: str) -> Setting:
        rng = self.rng
        tracking = rng.choice([rng.normal(0, 0.025), rng.uniform(-0.11, 0), rng.random() ** 2], p=[0.65, 0.2, 0.15])
        if face.pixels:
            return typeset(text, face, rng, max(tracking / 2, -0.04))
        small_caps = rng.uniform(0.7, 0.88) if rng.random() < 0.07 else 1.0
        wobble = rng.uniform(0.02, 0.07) if rng.random() < 0.07 else 0.0
        word_space = rng.uniform(0.85, 1.6) if rng.random() < 0.9 else rng.uniform(2, 5)
        return typeset(text, face, rng, tracking, word_space, small_caps, wobble)

    def _frame(self, scene: Floats, box: tuple[int, int, int, int], cap: float) -> Floats:
        """Put the text on a panel, with other things beyond its edges."""
        rng, (x0, y0, x1, y1) = self.rng, box
        gaps = (cap * rng.uniform(0.12, 1.6, 4)).astype(int) + 1
        beyond = self.surfaces.patch(rng, scene.shape) * rng.uniform(0, 0.5) + rng.uniform(-0.6, 1.2)
        panel = slice(max(0, y0 - gaps[0]), y1 + gaps[1]), slice(max(0, x0 - gaps[2]), x1 + gaps[3])
        beyond[panel] = scene[panel]
        return beyond

    def _expose(self, darkness: Floats, cap: float, weight: float) -> NDArray[np.uint8]:
        rng = self.rng
        contrast = log_uniform(rng, 0.1, 0.9) if rng.random() < 0.5 else rng.uniform(0.4, 0.9)
        scene = camera.light(rng.uniform(contrast + 0.05, 1.02) - contrast * darkness, cap, rng)
        sigma = cap * (rng.uniform(0.01, 0.055) if rng.random() < 0.68 else rng.uniform(0.055, 0.09 + 0.04 * weight))
        scene = np.clip(camera.blur(scene, sigma, rng), 0, 1) ** log_uniform(rng, 0.7, 1.4)
        noise = contrast * log_uniform(rng, 0.004, 0.09) * min(1, cap / 14) * (0.4 + 0.6 * weight)
        quality = int(rng.uniform(25 if contrast > 0.3 and cap > 9 else 65, 95)) if rng.random() < 0.6 else None
        return camera.record(scene, noise, quality, rng)

    def clutter(self) -> LinePhoto:
        rng, cap = self.rng, self.rng.uniform(8, 24)
        shape = (int(3.25 * cap), int(12 * cap))
        darkness = self.surfaces.patch(rng, shape) * 0.3 + self.surfaces.patch(rng, shape) * rng.uniform(0, 0.15)
        if rng.random() < 0.4:
            darkness = self._frame(darkness, (0, int(1.4 * cap), shape[1], int(1.8 * cap)), cap / 3)
        pixels = self._expose(darkness + 0.4, cap / 2, 1.0)
        return LinePhoto(pixels, "", np.zeros((0, 2), np.float32), np.zeros(0, bool), shape[0] / 2, cap, 0, 0.75 * cap)

    def photograph(self) -> LinePhoto:
        rng = self.rng
        printed = rng.random() < 0.17
        while True:
            face = (self.printers if printed else self.fonts).pick(rng)
            setting = self._set(
                face, (self.writer.price() if face.seven_segment else self.writer.line())[:LONGEST_LINE]
            )
            if setting.chars:
                break
        own = _reshape(setting.ink * np.float32(1 / 255), rng)
        weight = min(1.0, float(own.sum()) / (len(setting.chars) * setting.pitch * CAP * 0.4))
        cap = log_uniform(rng, 6.3, 24) if printed or rng.random() < 0.5 else rng.uniform(14, 26)
        squeeze = np.exp(rng.normal(-0.12 if printed else 0, 0.17))
        squeeze = max(squeeze, 3.9 * CAP / (cap * setting.pitch))  # narrower than this, nothing is legible
        size = (max(4, round(own.shape[1] * cap / CAP * squeeze)), round(HEIGHT * cap / CAP))
        ink = np.asarray(Image.fromarray(_surround(own, rng)).resize(size, Image.Resampling.HAMMING))
        scale_x, scale_y = size[0] / own.shape[1], size[1] / HEIGHT
        ink = ink / max(float(ink.max()), 0.3)
        if rng.random() < 0.3:
            ink = camera.buckle(ink, cap, rng)
        if rng.random() < (0.4 if printed else 0.1):
            ink = camera.wear(ink, cap, rng)
        rows = np.flatnonzero(own.max(1) > 0.3) if own.max() > 0.3 else np.array([BASELINE - CAP, BASELINE])
        x0, x1 = int(setting.chars[0].x * scale_x), int((own.shape[1] - MARGIN) * scale_x) + 1
        y0, y1 = int(rows[0] * scale_y), int(rows[-1] * scale_y) + 1
        darkness = camera.letter(ink, cap, rng, self.surfaces, not printed and cap > 10 and rng.random() < 0.5)
        if rng.random() < 0.2:
            darkness = self._frame(darkness, (x0, y0, x1, y1), cap)
        pixels = self._expose(darkness, cap, weight)
        left = top = 0
        if rng.random() < 0.35:  # a tight crop, which may clip the ink
            gaps = np.rint(cap * rng.uniform(-0.04, 0.3, 4)).astype(int)
            left, top = max(0, x0 - gaps[0]), max(0, y0 - gaps[1])
            pixels = np.ascontiguousarray(pixels[top : y1 + gaps[2] + 1, left : x1 + gaps[3] + 1])
        return LinePhoto(
            pixels,
            "".join(char.text for char in setting.chars),
            (np.array([char.upright_extent(setting.slant) for char in setting.chars]) * scale_x - left).astype("f"),
            np.array([char.after_space for char in setting.chars]),
            size[1] / 2 - top,
            CAP * scale_y,
            setting.slant * scale_x / scale_y,
            setting.pitch * scale_x,
        )
