"""Lines with a picture among their letters: a crest on a plate, a seal, a logo, or an icon before a number."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace
from functools import cache

import numpy as np
from numpy.typing import NDArray
from PIL import Image, ImageDraw, ImageOps

from camocr.training.simulate.faces import Face
from camocr.training.simulate.fonts import FontLibrary
from camocr.training.simulate.lines import LineSimulator
from camocr.training.simulate.strangers import installed_strangers
from camocr.training.simulate.surfaces import log_uniform, smooth_noise
from camocr.training.simulate.typeset import BASELINE, HEIGHT, MARGIN, Placed, Setting

EMBLEM = "\ufffc"
DRAWN = 64  # pixels, at which one is drawn

_strangers = cache(installed_strangers)


def _outline(rng: np.random.Generator) -> NDArray[np.float64]:
    """A shield, an oval, a tile, a polygon or a star, from -1 to 1."""
    kind, turns = rng.random(), np.linspace(0, 2 * np.pi, 48, endpoint=False)
    if kind < 0.35:
        shoulder, fullness = rng.uniform(-0.3, 0.7), rng.uniform(0.9, 3)
        across = np.linspace(-1, 1, 17)
        foot = np.column_stack([across, shoulder + (1 - shoulder) * (1 - np.abs(across) ** fullness)])
        return np.vstack([foot, [[1, -1], [0, -1 + rng.choice([0, 0.15])], [-1, -1]]])
    corners = int(rng.integers(3, 9))
    if kind > 0.8:
        turns = np.linspace(0, 2 * np.pi, 2 * corners, endpoint=False)
    ways = np.column_stack([np.sin(turns), -np.cos(turns)])
    if kind > 0.8:
        return ways * np.tile([1, rng.choice([np.cos(np.pi / corners), rng.uniform(0.4, 0.8)])], corners)[:, None]
    return ways / np.linalg.norm(ways, rng.choice([2, 2, 5]), 1, True)


def _device(rng: np.random.Generator) -> Image.Image:
    """A field within a rim, with some charges on it."""
    field, shape, tone = (
        Image.new("L", (DRAWN, DRAWN), int(rng.uniform(50, 255))),
        Image.new("L", (DRAWN, DRAWN)),
        rng.integers,
    )
    pen, outline = ImageDraw.Draw(field), list(((_outline(rng) + 1) * (DRAWN - 1) / 2).ravel())
    for _ in range(rng.integers(6)):
        (x, y), (w, h), kind = (
            DRAWN / 2 + rng.normal(0, 9, 2) * (rng.random() < 0.6),
            rng.uniform(3, 22, 2),
            rng.random(),
        )
        if kind < 0.7:
            (pen.ellipse if kind < 0.35 else pen.rectangle)((x - w, y - h, x + w, y + h), int(tone(256)))
        else:
            pen.line(list(rng.uniform(8, DRAWN - 8, 6)), int(tone(256)), int(tone(2, 8)))
    if rng.random() < 0.3:
        grain = log_uniform(rng, 4, 16)
        field = Image.fromarray(
            (np.asarray(field) + 70 * smooth_noise(rng, (DRAWN, DRAWN), grain, grain)).clip(0, 255).astype("u1")
        )
    if rng.random() < 0.6:
        ImageDraw.Draw(field).polygon(outline, None, int(rng.uniform(130, 255)), int(tone(1, 5)))
    ImageDraw.Draw(shape).polygon(outline, 255)
    return Image.composite(field, shape, shape)


def _picture(rng: np.random.Generator) -> Image.Image:
    """Its darkness."""
    kind, strangers = rng.random(), _strangers()
    if kind < 0.15:  # one above the other, as stickers are
        pair = Image.new("L", (DRAWN, int(DRAWN * rng.uniform(2, 2.3))))
        for top in (0, pair.height - DRAWN):
            pair.paste(_device(rng), (0, top))
        return pair
    if kind < 0.65:
        return _device(rng).resize((int(DRAWN * rng.uniform(0.65, 1.05)), DRAWN))
    if kind < 0.85:
        grey, opacity = strangers.things[rng.integers(len(strangers.things))].split()
        return Image.composite(
            ImageOps.invert(grey.point(lambda level: 0.8 * level)), opacity.point(lambda _: 0), opacity
        )
    font, characters = strangers.pictograms[rng.integers(len(strangers.pictograms))]
    mask = Image.Image()._new(font.getmask(str(rng.choice(characters))))
    return mask if np.asarray(mask).mean() > 110 else _picture(rng)  # an outline may well be a character


def with_emblem(setting: Setting, rng: np.random.Generator) -> Setting:
    """At one of its ends or in one of its spaces."""
    chars, cap, picture = setting.chars, setting.cap, _picture(rng)
    place = rng.choice([0, len(chars), *(k for k, char in enumerate(chars) if char.after_space)])
    height = round(cap * rng.uniform(0.6, 1.3))
    width = min(max(round(height * picture.width / picture.height), 4), 2 * height)
    coverage = np.asarray(picture.resize((width, height), Image.Resampling.HAMMING))
    before, after = cap * log_uniform(rng, 0.1, 0.7) * np.exp(rng.normal(0, 0.2, 2))
    x = round(chars[place - 1].region[1].stop + before) if place else MARGIN
    y = round(BASELINE - (cap + height) / 2 + rng.normal(0, 0.05 * cap))
    rest = [replace(char, x=char.x + round(x + width + after) - chars[place].x) for char in chars[place:]]
    chars = [*chars[:place], Placed(EMBLEM, coverage, x, y, place > 0), *rest]
    ink = np.zeros((HEIGHT, max(char.region[1].stop for char in chars) + MARGIN), np.uint8)
    for placed in chars:
        np.maximum(ink[placed.region], placed.coverage, out=ink[placed.region])
    return replace(setting, ink=ink, chars=chars)


class EmblemSimulator(LineSimulator):
    def _written(self, write: Callable[[], str], fonts: FontLibrary, set_: Callable[[Face, str], Setting]) -> Setting:
        return with_emblem(super()._written(write, fonts, set_), self.rng)
