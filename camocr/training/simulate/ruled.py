"""Pairs of pictures of the same lines, with and without the rules that strike, underline and fence them."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from PIL import Image
from scipy import ndimage

from camocr.training.simulate import camera
from camocr.training.simulate.fonts import Fonts
from camocr.training.simulate.surfaces import Floats, log_uniform
from camocr.training.simulate.text import Writer
from camocr.training.simulate.typeset import BASELINE, typeset

LONGEST = 28  # characters


class RuledPair(NamedTuple):
    ruled: NDArray[np.uint8]
    text_alone: NDArray[np.uint8]


def _band(count: int, middle: float, thickness: float) -> Floats:
    """The share of each of `count` pixels that it covers."""
    starts = np.arange(count, dtype=np.float32)
    return (np.minimum(starts + 1, middle + thickness / 2) - np.maximum(starts, middle - thickness / 2)).clip(0, 1)


def _along(shape: tuple[int, ...], cap: float, thickness: float, rng: np.random.Generator) -> Floats:
    """Through the letters, under them or over them; solid, dotted or dashed."""
    rise = [rng.uniform(0.2, 0.55), rng.uniform(-0.3, 0.1), rng.uniform(-0.3, 1.15)][rng.integers(3)]
    pattern = np.ones(shape[1], np.float32)
    if rng.random() < 0.25:
        dash = thickness * (1 if rng.random() < 0.7 else rng.uniform(2, 5))
        pattern = (np.arange(shape[1]) % (dash + thickness * rng.uniform(1, 3)) < dash).astype(np.float32)
    return _band(shape[0], BASELINE - rise * cap, thickness)[:, None] * pattern


def ruled_pair(fonts: Fonts, writer: Writer, rng: np.random.Generator) -> RuledPair:
    words = writer.line()[:LONGEST]
    library = (fonts.texts, fonts.texts, fonts.outlines, fonts.printers)[rng.integers(4)]
    setting = typeset(words, library.pick(rng, words), rng, rng.uniform(0, 0.6) * (rng.random() < 0.15))
    cap, margin = setting.cap, int(3 * setting.cap)
    zoom = log_uniform(rng, 7, 45) / cap
    text = np.pad(setting.ink.astype(np.float32) / 255, ((0, margin), (margin, margin)))
    thickness = max(cap * log_uniform(rng, 0.035, 0.14), 0.8 / zoom)
    rules = _along(text.shape, cap, thickness, rng)
    if rng.random() < 0.25:  # the walls of cells, which lines run into
        text, rules = np.pad(text, ((margin, 0), (0, 0))), np.pad(rules, ((margin, 0), (0, 0))) * (rng.random() < 0.5)
        for x in np.arange(rng.uniform(2, 4) * cap, text.shape[1], rng.uniform(1.5, 5) * cap):
            np.maximum(rules, _band(text.shape[1], x, thickness), out=rules)
    text *= 1 if rng.random() < 0.6 else rng.uniform(0.55, 1)
    rules *= 1 if rng.random() < 0.5 else rng.uniform(0.35, 1)
    both = np.maximum(text, rules) if rng.random() < 0.5 else 1 - (1 - text) * (1 - rules)
    kind, size = rng.random(), (max(round(text.shape[1] * zoom), 1), max(round(text.shape[0] * zoom), 1))
    angle = 0 if kind < 0.3 else rng.normal(0, 3) if kind < 0.8 else 90 * rng.integers(4) + rng.normal(0, 15)
    sigma, bilevel = log_uniform(rng, 0.25, max(0.05 * zoom * cap, 0.7)), rng.random() < 0.15
    ground, contrast, level = rng.uniform(0.65, 1), rng.uniform(0.35, 0.95), rng.uniform(0.3, 0.55)
    noise, quality = log_uniform(rng, 0.001, 0.025), int(rng.uniform(50, 97)) if rng.random() < 0.5 else None

    def shown(ink: Floats) -> Floats:
        small = Image.fromarray(ink).resize(size, Image.Resampling.BOX)
        soft = ndimage.gaussian_filter(np.asarray(small.rotate(angle, Image.Resampling.BICUBIC, True)), sigma)
        return ground * (1 - contrast * (soft > level if bilevel else soft).astype(np.float32))

    return RuledPair(camera.record(shown(both), noise, quality, rng), camera.record(shown(text), 0, None, rng))
