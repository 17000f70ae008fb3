"""A sheet on which text is set and lines are drawn, and which keeps the truth of both."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager
from itertools import takewhile
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from PIL import Image, ImageDraw

from camocr.alphabet import PLAIN_MARKS
from camocr.training.simulate import strangers
from camocr.training.simulate.faces import Face
from camocr.training.simulate.surfaces import Floats
from camocr.training.simulate.typeset import BASELINE, MARGIN, typeset
from camocr.training.simulate.whole_photo import WholePhoto, code_of

FINE = 3  # times the sheet's resolution, at which lines are drawn


class Area(NamedTuple):
    left: int
    top: int
    right: int
    bottom: int

    @property
    def width(self) -> int:
        return self.right - self.left

    @property
    def height(self) -> int:
        return self.bottom - self.top

    @property
    def region(self) -> tuple[slice, slice]:
        return slice(self.top, self.bottom), slice(self.left, self.right)


class Style(NamedTuple):
    face: Face
    cap: float  # pixels
    tone: float  # of the ink, from 0 for black to 1
    squeeze: float = 1
    tracking: float = 0


class Pen:
    """Draws in the pixels of the sheet."""

    def __init__(self, area: Area) -> None:
        self.origin, self.canvas = np.array(area[:2]), Image.new("L", (FINE * area.width, FINE * area.height))
        self._draw = ImageDraw.Draw(self.canvas)

    def _fine(self, points: object) -> list[float]:
        return ((np.asarray(points, float).reshape(-1, 2) - self.origin) * FINE).ravel().tolist()

    def line(self, points: object, width: float) -> None:
        self._draw.line(self._fine(points), 255, max(round(FINE * width), 2), "curve")

    def dashes(self, left: float, right: float, y: float, width: float, dash: float, step: float) -> None:
        for x in np.arange(left, right, step):
            self.line([x, y, x + dash, y], width)

    def shape(self, box: tuple[float, float, float, float], width: float, round_: bool = False) -> None:
        """A rectangle or an ellipse, which is solid if its outline has no width."""
        draw = self._draw.ellipse if round_ else self._draw.rectangle
        draw(self._fine(box), None if width else 255, 255, max(round(FINE * width), 2))


class Draft:
    def __init__(self, shape: tuple[int, int], paper: float, rng: np.random.Generator) -> None:
        self.tones: Floats = np.full(shape, paper, np.float32)
        self.truth, self.rng = WholePhoto.blank(shape), rng

    def blend(self, area: Area, coverage: Floats, tone: float) -> None:
        self.tones[area.region] += coverage * (np.float32(tone) - self.tones[area.region])

    @contextmanager
    def drawing(self, area: Area, tone: float) -> Iterator[Pen]:
        yield (pen := Pen(area))
        self.blend(area, np.asarray(pen.canvas.reduce(FINE), np.float32) / 255, tone)

    def _print(self, ink: NDArray[np.uint8], size: tuple[int, int], x: int, top: int, baseline: float,
               style: Style) -> slice:  # fmt: skip
        """Returns the rows of its capitals."""
        height, width = self.tones.shape
        area = Area(x, max(top, 0), min(x + size[0], width), min(top + size[1], height))
        small = np.asarray(Image.fromarray(ink).resize(size, Image.Resampling.HAMMING), np.float32) / 255
        band, reach = slice(round(baseline - style.cap), round(baseline)), int(style.cap / 2)
        light = style.tone > self.tones[band, area.left : area.right].mean()
        self.blend(area, small[area.top - top : area.bottom - top, : area.width], style.tone)
        near = np.s_[max(band.start - reach, 0) : band.stop + reach, max(x - reach, 0) : area.right + reach]
        self.truth.caps[near] = round(-style.cap if light else style.cap)
        return band

    def write(self, text: str, style: Style, left: float, right: float, baseline: float, place: float = 0) -> float:
        """As much as fits, flush left for a `place` of 0 and flush right for 1. Returns where it ends."""
        setting = typeset(text, style.face, self.rng, style.tracking)
        tall = style.cap / setting.cap
        wide, room = tall * style.squeeze, min(right, self.tones.shape[1]) - left
        chars = list(takewhile(lambda char: (char.region[1].stop - MARGIN) * wide < room, setting.chars))
        if len(chars) < len(setting.chars):
            chars = chars[: max((k for k in range(len(chars) + 1) if setting.chars[k].after_space), default=None)]
        if not chars or left < 0 or not style.cap < baseline < len(self.tones):
            return left
        ink = np.zeros((len(setting.ink), max(char.region[1].stop for char in chars)), np.uint8)
        for char in chars:
            np.maximum(ink[char.region], char.coverage, out=ink[char.region])
        start = min(char.x for char in chars)
        size = max(round((ink.shape[1] - start) * wide), 1), round(len(ink) * tall)
        x = int(left + place * max(room - size[0], 0))
        band = self._print(ink[:, start:], size, x, round(baseline - BASELINE * tall), baseline, style)
        for char in chars:
            first, last = (np.array(char.upright_extent(setting.slant, setting.cap)) - start) * wide + x
            self.truth.codes[band, max(int(first), 0) : int(last) + 1] = code_of(char.text.translate(PLAIN_MARKS))
        return x + size[0]

    def paste(self, canvas: Image.Image, stand_in: str, style: Style, area: Area, baseline: float) -> float:
        """The same for what Strangers draw, flush left."""
        zoom, left = style.cap / strangers.CAP, area.left
        ink = np.asarray(canvas)[:, strangers.SIZE : -strangers.SIZE][:, : int(area.width / zoom)]
        size = int(ink.shape[1] * zoom), round(len(ink) * zoom)
        if size[0] < 1 or baseline < style.cap:
            return left
        band = self._print(ink, size, left, round(baseline - style.cap / 2 - size[1] / 2), baseline, style)
        self.truth.codes[band, left : left + size[0]] = code_of(stand_in)
        return left + size[0]
