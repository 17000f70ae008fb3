"""How metal type leaves its ink: each letter is struck or pressed with its own force, and the ink spreads."""

from __future__ import annotations

import numpy as np
from scipy import ndimage

from camocr.training.simulate.faces import CAP
from camocr.training.simulate.surfaces import Floats, smooth_noise
from camocr.training.simulate.typeset import BASELINE, Setting


def by_letter(setting: Setting, values: Floats) -> Floats:
    """For each column, the value of the nearest letter."""
    centres = np.array([char.x + char.coverage.shape[1] / 2 for char in setting.chars])
    return values[np.searchsorted((centres[1:] + centres[:-1]) / 2, np.arange(setting.ink.shape[1]))]


def impressed(ink: Floats, setting: Setting, unevenness: float, spread: float, rng: np.random.Generator) -> Floats:
    """`ink` has the shape of the setting's. `unevenness` is from 0 to 1, and `spread` in pixels.

    A hard blow fills the counters, and a soft or slanting one loses hairlines.
    """
    forces, tilts = (by_letter(setting, own) for own in rng.standard_normal((2, len(setting.chars)), np.float32))
    heights = ((np.arange(len(ink), dtype=np.float32)[:, None] - BASELINE) / CAP + 0.4).clip(-1, 1)
    force = unevenness * (forces + (1.2 * tilts + float(rng.normal(0, 0.8))) * heights).clip(-2, 2)
    soft = ndimage.gaussian_filter(ink, spread, truncate=2.5)
    soft /= max(float(np.median(soft[ink > 0.5])) if (ink > 0.5).any() else 0, 0.1)
    grain = rng.uniform(1.2, 3)
    soft *= 1 + smooth_noise(rng, (len(ink), ink.shape[1]), grain, grain) * rng.uniform(0.02, 0.2)
    edge = rng.uniform(0.3, 0.75) * np.exp(-0.3 * force)
    covered = np.clip((soft / edge - 1) * rng.uniform(0.7, 2.5) + 0.6, 0, 1) * np.minimum(8 * soft, 1)
    return (covered * np.clip(0.9 + 0.2 * force, 0.3, 1)).astype(np.float32)
