"""What makes a sign hard to read: solid, lit and many-coloured letters, and whatever gets between them and the camera.

All give darkness, from 0 to 1.
"""

from __future__ import annotations

import numpy as np
from scipy import ndimage

from camocr.training.simulate.camera import letter, shifted
from camocr.training.simulate.impressions import by_letter
from camocr.training.simulate.surfaces import Floats, Surfaces, log_uniform, smooth_noise
from camocr.training.simulate.typeset import Setting


def tilted(ink: Floats, setting: Setting, rng: np.random.Generator, strength: float = 1) -> Floats:
    """Each letter slopes about its own centre, as they do along a track that cuts a corner."""
    centres = np.array([char.x + char.coverage.shape[1] / 2 for char in setting.chars], np.float32)
    slopes = (strength * (rng.normal(0, 0.16) + rng.normal(0, 0.06, len(centres)))).astype(np.float32)
    reach = (np.arange(ink.shape[1], dtype=np.float32) - by_letter(setting, centres)).clip(-setting.cap, setting.cap)
    places = np.indices(ink.shape, np.float32)
    places[0] += ndimage.uniform_filter1d(reach * by_letter(setting, slopes), 3)
    return ndimage.map_coordinates(ink, places, order=1, mode="nearest")


def coloured(ink: Floats, setting: Setting, rng: np.random.Generator) -> Floats:
    """In grey, letters of several colours are of several tones."""
    count = len(setting.chars)
    run = (np.arange(count) < rng.integers(count))[:: rng.choice([-1, 1])]
    pale = run if rng.random() < 0.5 else rng.random(count) < 0.4
    return ink * by_letter(setting, np.where(pale, rng.uniform(0.25, 0.7), 1).astype(np.float32))


def _spread(ink: Floats, sigma: float, gain: float) -> Floats:
    return np.clip(ndimage.gaussian_filter(ink, sigma, truncate=2.5) * gain, 0, 1)


def _solid(ink: Floats, cap: float, rng: np.random.Generator) -> Floats:
    """Its sides show, and it may have a thick rim."""
    body = _spread(ink, cap * rng.uniform(0.03, 0.08), rng.uniform(3, 8)) if rng.random() < 0.45 else ink
    way = cap * rng.uniform(0.06, 0.24) * np.exp(2j * np.pi * rng.random())
    sides = np.max([shifted(body, step * way.imag, step * way.real) for step in (0, 0.25, 0.5, 0.75, 1)], axis=0)
    tone = rng.uniform(-2.2, -0.3) if rng.random() < 0.7 else rng.uniform(0.2, 0.65)
    return tone * sides * (1 - ink) + ink * (rng.uniform(0.1, 1) if tone < -0.8 else 1)


def _relief(ink: Floats, cap: float, rng: np.random.Generator) -> Floats:
    """Of the ground's own stuff, so that little but its lights and shades shows."""
    down, across = np.gradient(ndimage.gaussian_filter(ink, max(cap * rng.uniform(0.02, 0.07), 0.5)))
    angle = rng.uniform(0, 2 * np.pi)
    shading = down * np.float32(np.sin(angle)) + across * np.float32(np.cos(angle))
    shading += np.hypot(down, across) * np.float32(rng.normal(0, 0.5))
    return 0.7 * shading / (np.abs(shading).max() + 1e-6) + ink * rng.uniform(0, 0.4)


def _lit(ink: Floats, cap: float, rng: np.random.Generator) -> Floats:
    """Too bright for the sensor, so that it swells."""
    swollen = _spread(ink, cap * rng.uniform(0.025, 0.06), rng.uniform(1.3, 2.6))
    return np.maximum(swollen, _spread(ink, cap * rng.uniform(0.1, 0.3), rng.uniform(0.6, 1.6)) * 0.7)


def _banded(ink: Floats, cap: float, rng: np.random.Generator) -> Floats:
    """The tone of the letters or of their ground changes from top to bottom."""
    rows = np.arange(len(ink), dtype=np.float32)[:, None] - len(ink) / 2 - cap * rng.uniform(-0.4, 0.4)
    band = (0.5 + rows * rng.choice([-1, 1]) / (cap * log_uniform(rng, 0.05, 1))).clip(0, 1) * rng.uniform(0.3, 0.8)
    return ink * (1 - band) if rng.random() < 0.5 else ink + (1 - ink) * band * rng.choice([-1.2, 0.8])


def made(ink: Floats, cap: float, rng: np.random.Generator, surfaces: Surfaces) -> Floats:
    """As a sign maker would."""
    if rng.random() < 0.4:
        return letter(ink, cap, rng, surfaces, cap > 10 and rng.random() < 0.5)
    ways = (_solid, _solid, _relief, _lit, _banded) if cap > 10 else (_lit, _banded)
    make = ways[rng.integers(len(ways))]
    ground = surfaces.patch(rng, ink.shape) * log_uniform(rng, 0.01, 0.08 if make is _relief else 0.25)
    darkness = make(ink, cap, rng)
    darkness = (darkness - darkness.min()) / max(float(np.ptp(darkness)), 0.7)  # or the camera would clip it
    return (darkness + ground * (1 - ink)).astype(np.float32)


def washed_out(darkness: Floats, cap: float, rng: np.random.Generator) -> Floats:
    """Glare or deep shade leaves a stretch next to no contrast."""
    ys, xs = np.ogrid[: len(darkness), : darkness.shape[1]]
    x, y, reach = darkness.shape[1] * rng.uniform(0.15, 0.85), len(darkness) * rng.random(), cap * rng.uniform(1, 4)
    veil = np.minimum(1.3 * np.exp(-((xs - x) ** 2 + (ys - y) ** 2) / reach**2), 1) * rng.uniform(0.6, 0.87)
    return (darkness + (rng.choice([0.0, 0.9]) - darkness) * veil).astype(np.float32)


def hidden(darkness: Floats, cap: float, rng: np.random.Generator, surfaces: Surfaces) -> Floats:
    """Behind twigs, a grille or flaking paint, which leave most of each letter."""
    shape = len(darkness), darkness.shape[1]
    field = surfaces.patch(rng, shape) + 0.6 * smooth_noise(rng, shape, cap / 4, cap / 4)
    cover = (np.abs(field) < rng.uniform(0.05, 0.25)).astype(np.float32)
    return darkness + (np.float32(rng.uniform(-0.1, 1)) - darkness) * _spread(cover, 0.5, 1.3)
