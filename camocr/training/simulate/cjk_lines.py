"""Simulated pictures of Chinese, Japanese and Korean lines.

A photo's `cap` is the height of a full character, and its `pitch` half of one's width.
"""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass, replace
from functools import cache
from typing import cast

import numpy as np
from scipy import ndimage

from camocr.alphabet import PLAIN_FORMS
from camocr.training.simulate import camera, signs, sources
from camocr.training.simulate.cjk_faces import SIDE, CjkFace, cjk_fonts, set_cjk
from camocr.training.simulate.cjk_text import NATURAL, CjkWriter
from camocr.training.simulate.faces import CAP
from camocr.training.simulate.fonts import FontLibrary, Fonts, outline_faces
from camocr.training.simulate.lines import LinePhoto, LineSimulator, Looks, ink_box, ink_of, resized, surround
from camocr.training.simulate.surfaces import Floats, log_uniform, smooth_noise
from camocr.training.simulate.text import Writer
from camocr.training.simulate.typeset import BASELINE, HEIGHT, Setting

WRITING_SHARES = {"simplified": 0.35, "traditional": 0.29, "japanese": 0.16, "korean": 0.2}  # of the lines
CJK_LOOKS: Looks = {"screen": 24, "scan": 8, "paper": 24, "sign": 44}
COLUMN_SHARES = 0.15, 0.3  # of print, and of signs
FINENESS = 0.55  # their strokes are as thick as those of capitals of this share of their height


@dataclass(frozen=True)
class CjkPhoto(LinePhoto):
    column: bool = False


def _swollen(ink: Floats, amount: float, axis: int) -> Floats:
    """Strokes that are twice `amount` pixels thicker along an axis, or thinner if that is negative."""
    pick = np.maximum if amount > 0 else np.minimum
    return ink + np.float32(abs(amount)) * (pick(pick(np.roll(ink, 1, axis), np.roll(ink, -1, axis)), ink) - ink)


def _restyled(ink: Floats, rng: np.random.Generator) -> Floats:
    """New faces from old: move the inner strokes, and change their weight, their contrast and their ends."""
    band = slice(BASELINE - SIDE - 12, BASELINE + 12)
    if rng.random() < 0.6:
        anchors = np.array([0, *(BASELINE - SIDE * np.linspace(1, 0, 4)), HEIGHT - 1])
        rows = np.interp(np.arange(HEIGHT)[band], anchors + rng.normal(0, 1.3, 6) * [0, 0, 1, 1, 0, 0], anchors)
        below, share = rows.astype(int), (rows % 1).astype(np.float32)[:, None]
        ink[band] = ink[below] * (1 - share) + ink[below + 1] * share
    if rng.random() < 0.65:
        room = max(0.45 - float(ink[BASELINE - SIDE : BASELINE, ink.any(0)].mean()), 0.06) * 3.5
        for axis, amount in enumerate(rng.uniform(-0.45, room) + rng.normal(0, 0.25, 2)):
            ink[band] = _swollen(ink[band], float(np.clip(amount, -0.65, 1)), axis)
    if rng.random() < 0.25:
        soft = ndimage.gaussian_filter(ink[band], rng.uniform(0.6, 1.15), truncate=2.5)
        level = rng.uniform(0.3, 0.6) * float(soft[soft > 0.15 * soft.max()].mean())
        ink[band] = np.clip((soft - level) * 3.5 + min(0.5, 3.5 * level), 0, 1)
    return ink


class CjkSimulator(LineSimulator):
    """Its `fonts` are those of the Latin words."""

    def __init__(self, fonts: Fonts, writer: Writer, rng: np.random.Generator, longest: int) -> None:
        super().__init__(fonts, writer, rng, longest)
        self.cjk, self.column, self.column_shares = CjkWriter(writer), False, COLUMN_SHARES

    def _line(self, lettered: bool = False, draws: int = -1) -> Setting:
        """A `lettered` one is a sign's. Its face is the heaviest of one and so many more, or of a few."""
        rng, writing = self.rng, str(self.rng.choice(list(WRITING_SHARES), p=list(WRITING_SHARES.values())))
        drawn = (cjk_fonts()[writing].pick(rng) for _ in range(draws + 1 or (rng.integers(1, 4) if lettered else 1)))
        face = max(cast(Iterable[CjkFace], drawn), key=lambda face: face.weight)  # signs are mostly bold
        self.column = rng.random() < self.column_shares[lettered] and not face.slant
        latin = face if rng.random() < 0.5 and face.glyph("a") else self.fonts.texts.pick(rng)
        tracking = rng.choice(
            [rng.normal(0.01, 0.03), rng.uniform(-0.1, 0.3), 1.8 * rng.random() ** 2], p=[0.65, 0.27, 0.08]
        )
        length = int(rng.integers(1, 5) if rng.random() < 0.12 else self.longest / (1 + max(tracking, 0)))
        text = self.cjk.line(writing, length, rng.random() < 0.15 + 0.5 * lettered)
        wobble = rng.uniform(0.02, 0.07) if lettered and rng.random() < 0.2 else 0.0
        setting = set_cjk(text, face, latin, rng, self.column, tracking, wobble)
        return setting if setting.chars else self._line(lettered)

    def _ink(
        self, setting: Setting, side: float, crowded: float, stretch: float = 0.05, restyle: bool = True
    ) -> Floats:
        """For characters that are `side` pixels high."""
        rng = self.rng
        squeeze = max(np.exp(rng.normal(0, stretch)), min(13 / side, 1))
        own = _restyled(ink_of(setting), rng) if restyle else signs.tilted(ink_of(setting), setting, rng, 0.4)
        own = signs.coloured(own, setting, rng) if rng.random() < 0.06 else own
        ink = resized(surround(own, rng, SIDE, crowded), side * CAP / SIDE, squeeze)
        return camera.buckle(ink, 0.7 * side, rng) if rng.random() < 0.4 else ink

    def _labelled(self, pixels: np.ndarray, setting: Setting, cropped: float = 0.0) -> CjkPhoto:
        photo = super()._labelled(pixels, setting, cropped)
        text = "".join(char.text for char in setting.chars).translate(PLAIN_FORMS)
        return CjkPhoto(**vars(replace(photo, text=text)), column=self.column)

    def screen(self) -> LinePhoto:
        setting = self._line()
        ink = self._ink(setting, log_uniform(self.rng, 12, 40), 0.45)
        return self._labelled(camera.show(ink, self.rng), setting, 0.35)

    def scan(self) -> LinePhoto:
        setting, side = self._line(), self.rng.uniform(24, 42)
        return self._labelled(camera.threshold(self._ink(setting, side, 0.45), FINENESS * side, self.rng), setting, 0.2)

    def paper(self) -> LinePhoto:
        rng, setting, side = self.rng, self._line(), log_uniform(self.rng, 14, 38)
        ink = self._ink(setting, side, 0.45, 0.1)
        ink = camera.wear(ink, side, rng) if rng.random() < 0.08 else ink
        return self._labelled(self._expose(ink, min(FINENESS * side, 13), 0.4), setting, 0.2)

    def everyday(self) -> LinePhoto:
        """The commonest characters are the simplest, and in a column 一 or 으 is much like a rule or a digit."""
        if self.cjk.power != NATURAL:
            self.cjk, self.column_shares = CjkWriter(self.writer, NATURAL), (0.5, 0.5)
        return self.any_of(CJK_LOOKS)

    def painted(self) -> LinePhoto:
        """A sign whose strokes are as thick as they can be, as a full brush or a heavy face leaves them."""
        rng, setting = self.rng, self._line(True, int(self.rng.integers(2)))
        soft = ndimage.gaussian_filter(ink_of(setting), rng.uniform(0.7, 1.7, 2), truncate=2.5)
        soft *= np.exp(rng.uniform(0, 0.35) * smooth_noise(rng, soft.shape, SIDE / 4, SIDE / 4))
        within = np.concatenate([soft[char.region].ravel() for char in setting.chars])
        level = max(float(np.quantile(within, rng.uniform(0.3, 0.62))), 0.1)
        heavy = np.rint(255 * np.clip((soft - level) * 4 + min(0.5, 4 * level), 0, 1)).astype(np.uint8)
        return self._on_a_sign(replace(setting, ink=heavy), log_uniform(rng, 18, 42), False)

    def sign(self) -> LinePhoto:
        return self._on_a_sign(self._line(True), log_uniform(self.rng, 13, 42))

    def _on_a_sign(self, setting: Setting, side: float, restyle: bool = True) -> LinePhoto:
        rng, ink, fine = self.rng, self._ink(setting, side, 0.25, 0.18, restyle), FINENESS * side
        if rng.random() < 0.4:
            darkness = signs.made(ink, fine, rng, self.surfaces)
        else:
            darkness = camera.letter(ink, fine, rng, self.surfaces, side > 20 and rng.random() < 0.3)
        if rng.random() < 0.3:
            darkness = self._frame(darkness, ink_box(setting, ink.shape), 0.6 * side)
        darkness = signs.washed_out(darkness, side, rng) if rng.random() < 0.08 else darkness
        return self._labelled(self._expose(darkness, fine * rng.uniform(0.7, 1.1), 0.4), setting, 0.5)


@cache
def fonts_beside_cjk() -> Fonts:
    faces = (face for package in sources.BESIDE_CJK for face in outline_faces(package))
    return Fonts.all_from(FontLibrary([face for face in faces if face.slant < 0.05 and not face.capitals_only]))
