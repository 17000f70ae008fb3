"""Generated textures and clutter for text to lie on."""

from __future__ import annotations

from typing import Any

import numpy as np
from numpy.typing import NDArray
from PIL import Image, ImageDraw
from scipy import ndimage

Floats = NDArray[np.floating[Any]]


def log_uniform(rng: np.random.Generator, low: float, high: float) -> float:
    return float(low * (high / low) ** rng.random())


def smooth_noise(rng: np.random.Generator, shape: tuple[int, int], grain_y: float, grain_x: float) -> Floats:
    """Noise of about unit deviation whose blobs are `grain` pixels across."""
    coarse = rng.standard_normal((int(shape[0] / grain_y) + 2, int(shape[1] / grain_x) + 2), np.float32)
    return np.asarray(Image.fromarray(coarse).resize(shape[::-1], Image.Resampling.BICUBIC))


def _shapes(rng: np.random.Generator, shape: tuple[int, int]) -> Floats:
    """Occluding discs, bars and polygons of all sizes, which share the edge statistics of real scenes."""
    canvas = Image.new("L", shape[::-1], 128)
    pen, smallest, kind = ImageDraw.Draw(canvas), log_uniform(rng, 2, 16), rng.integers(5)
    for _ in range(int(shape[0] * shape[1] / smallest**2 / rng.uniform(15, 60)) + 3):
        x, y, tone = rng.uniform(0, shape[1]), rng.uniform(0, shape[0]), int(rng.integers(256))
        w, h = np.minimum(smallest / np.sqrt(rng.random() + 1e-4) * np.exp(rng.normal(0, 0.5, 2)), 150)
        form = kind if kind < 4 else rng.integers(4)
        if form == 0:
            pen.ellipse((x - w, y - h, x + w, y + h), tone)
        elif form == 1:
            pen.rectangle((x - w, y - h, x + w, y + h), tone)
        elif form == 2:
            pen.polygon(list((rng.normal(0, w, (4, 2)) + np.array([x, y])).ravel()), tone)
        else:
            pen.line(list((rng.normal(0, 3 * w, (2, 2)) + np.array([x, y])).ravel()), tone, int(rng.integers(1, 5)))
    return np.asarray(canvas, np.float32)


def _lattice(rng: np.random.Generator, shape: tuple[int, int]) -> Floats:
    """Railings, barcodes, windows and bricks."""
    ys, xs = np.mgrid[: shape[0], : shape[1]].astype(np.float32)
    period_x, period_y, lean = log_uniform(rng, 4, 40), log_uniform(rng, 10, 80), rng.normal(0, 0.1)
    phase = (xs + lean * ys) / period_x + rng.choice([0, 0.5]) * (ys // period_y)
    phase += rng.choice([0, 0.4]) * smooth_noise(rng, shape, 1e4, period_x)
    bars = (phase % 1 < rng.uniform(0.15, 0.7)) & (ys / period_y % 1 < rng.uniform(0.5, 1.1))
    return bars + smooth_noise(rng, shape, 8, 8) * np.float32(rng.uniform(0, 0.15))


def texture(rng: np.random.Generator, shape: tuple[int, int]) -> Floats:
    """One random surface, with zero mean and unit deviation."""
    kind = rng.random()
    if kind < 0.45:
        field = _shapes(rng, shape)
    elif kind < 0.6:
        field = _lattice(rng, shape)
    else:
        grain, streak = log_uniform(rng, 1.2, 10), rng.choice([1, 1, 1, 8, 0.2])
        octaves = (smooth_noise(rng, shape, grain * 2**k, max(1, grain * streak) * 2**k) for k in range(4))
        field = np.sum([octave * rng.uniform(0.2, 1) for octave in octaves], axis=0)
        if kind > 0.9:
            field = np.tanh(3 * (field - rng.uniform(0, 1.5)))
    field = ndimage.gaussian_filter(field, rng.uniform(0.4, 1.0))
    return ((field - field.mean()) / (field.std() + 1e-6)).astype(np.float32)


class Surfaces:
    """A stock of textures to cut patches from, since making one costs more than a whole line of text."""

    def __init__(self, rng: np.random.Generator, count: int = 60) -> None:
        self._stock = [texture(rng, (192, 768)) for _ in range(count)]

    def patch(self, rng: np.random.Generator, shape: tuple[int, ...]) -> Floats:
        whole = self._stock[rng.integers(len(self._stock))]
        if shape[0] > whole.shape[0] or shape[1] > whole.shape[1]:
            whole = np.pad(whole, ((0, shape[0]), (0, shape[1])), "reflect")
        y, x = (rng.integers(whole.shape[axis] - shape[axis] + 1) for axis in (0, 1))
        return whole[y : y + shape[0], x : x + shape[1]] * np.float32(rng.choice([-1, 1]))
