"""Seven-segment displays behind a scratched and gleaming cover, which their own networks learn from."""

from __future__ import annotations

import numpy as np
from scipy import ndimage

from camocr.training.simulate import camera, mounts, signs
from camocr.training.simulate.faces import CAP
from camocr.training.simulate.lines import LinePhoto, LineSimulator, ink_box, ink_of, resized, surround
from camocr.training.simulate.odd_faces import SegmentFace
from camocr.training.simulate.surfaces import Floats, log_uniform, smooth_noise
from camocr.training.simulate.typeset import Setting, typeset

LARGEST_LEGEND = 0.62  # of the digits' height


def _unevenly_driven(setting: Setting, rng: np.random.Generator) -> Floats:
    """Some segments are paler than others, and a point is often the palest."""
    ink = ink_of(setting)
    for char in setting.chars:
        if char.text == "." and rng.random() < 0.4:
            ink[char.region] *= rng.uniform(0.35, 1)
    fading = smooth_noise(rng, (len(ink), ink.shape[1]), CAP / 2, CAP / 2) * rng.uniform(0, 0.25)
    return ink * (1 - fading.clip(0, 0.6))


def _dusty(darkness: Floats, cap: float, rng: np.random.Generator) -> Floats:
    specks = np.zeros_like(darkness)
    count = rng.poisson(rng.uniform(0, 1.5) * darkness.shape[1] / cap)
    specks[rng.integers(len(darkness), size=count), rng.integers(darkness.shape[1], size=count)] = rng.normal(
        0, 1, count
    )
    size = cap * rng.uniform(0.03, 0.08)
    return darkness + ndimage.gaussian_filter(specks, size) * np.float32(2 * np.pi * size**2 * rng.uniform(0.2, 0.6))


class MeterSimulator(LineSimulator):
    def _lit(self, setting: Setting) -> Floats:
        """The digits among their legends."""
        rng, ink = self.rng, _unevenly_driven(setting, self.rng)
        for _ in range(rng.choice(3, p=[0.25, 0.45, 0.3])):
            word = self.writer.word()[: rng.integers(1, 5)]
            legend = self._written(word.upper if rng.random() < 0.6 else self.writer.word, self.fonts.texts, self._set)
            ink = mounts.with_legends(ink, ink_of(legend), rng, LARGEST_LEGEND)
        return surround(ink, rng) if rng.random() < 0.15 else ink

    def meter(self) -> LinePhoto:
        rng, cap = self.rng, log_uniform(self.rng, 12, 27)
        fraction = rng.uniform(0.42, 0.85) if rng.random() < 0.35 else 1.0
        setting = typeset(self.writer.reading(), SegmentFace(rng), rng, fraction=fraction)
        ink = resized(self._lit(setting), cap, np.exp(rng.normal(0.15, 0.3)))
        shape = len(ink), ink.shape[1]
        if rng.random() < 0.4:  # the segments' shadow on the mirror behind them
            shadow = ndimage.gaussian_filter(ink, cap * rng.uniform(0.02, 0.12)) * rng.uniform(0.2, 0.9)
            ink = np.maximum(ink, camera.shifted(shadow, *rng.normal(0, 0.05 * cap, 2)))
        darkness = camera.letter(ink, cap, rng, self.surfaces, False)
        if rng.random() < 0.5:  # what the cover mirrors
            grains = cap * log_uniform(rng, 0.3, 3), cap * log_uniform(rng, 0.3, 4)
            darkness = darkness + smooth_noise(rng, shape, *grains) * np.float32(rng.uniform(0, 0.3))
        darkness = _dusty(darkness, cap, rng) if rng.random() < 0.4 else darkness
        darkness = signs.washed_out(darkness, cap, rng) if rng.random() < 0.25 else darkness
        if rng.random() < 0.6:
            darkness = self._frame(darkness, ink_box(setting, shape), cap)
        if rng.random() < 0.2:
            darkness = camera.blur(darkness, cap * rng.uniform(0.03, 0.08), rng)
        return self._labelled(self._expose(darkness, rng.uniform(0.5, 1.1) * cap, 0.8), setting, 0.4)
