"""What lettering stands on or in: panels, badges, displays, ruled cells and outlines.

All give darkness, from 0 on the ground to 1.
"""

from __future__ import annotations

from itertools import pairwise

import numpy as np
from PIL import Image
from scipy import ndimage

from camocr.training.simulate.faces import CAP
from camocr.training.simulate.surfaces import Floats, Surfaces, log_uniform, smooth_noise
from camocr.training.simulate.typeset import BASELINE, HEIGHT, MARGIN, Setting


def _gaps(setting: Setting) -> list[tuple[int, int, bool]]:
    """Between each two characters: the first free column, the one after the last, and whether it is a space."""
    return [(a.region[1].stop, b.x, b.after_space) for a, b in pairwise(setting.chars)]


def _weathered(ink: Floats, setting: Setting, rng: np.random.Generator) -> Floats:
    """Bolts sit between or on the letters, clear of the baseline, where they would be stops."""
    ys, xs = np.ogrid[: ink.shape[0], : ink.shape[1]]
    if rng.random() < 0.3:
        y, radius, tone = BASELINE - CAP * rng.uniform(0.4, 1.15), CAP * rng.uniform(0.06, 0.13), rng.uniform(0.2, 1)
        for place in rng.integers(len(setting.chars), size=2):
            ink[np.hypot(xs - setting.chars[place].x + rng.uniform(0, 4), ys - y) < radius] = tone
    if rng.random() < 0.3:
        grain = CAP * log_uniform(rng, 0.15, 1.5)
        dirt = (smooth_noise(rng, (len(ink), ink.shape[1]), grain, 2 * grain) * rng.uniform(0.15, 0.4)).clip(0, 0.7)
        ink += (np.float32(rng.uniform(0.3, 0.8)) - ink) * dirt
    return ink


def on_panel(ink: Floats, setting: Setting, rng: np.random.Generator, surfaces: Surfaces) -> Floats:
    """A panel with a rim, and perhaps a band at its side, a crest among the letters, small print, bolts and dirt."""
    ink, rows = ink.copy(), np.flatnonzero(setting.ink.any(1))
    above, below, before, after = (CAP * np.array([log_uniform(rng, 0.04, top) for top in (0.45, 0.45, 1, 1)])).astype(
        int
    )
    if rng.random() < 0.2:
        small = ink[rows[0] : rows[-1] : 4, ::-4][:, : ink.shape[1] - 2 * MARGIN]
        top = max(rows[0] - len(small) - 3, 0)
        ink[top : top + len(small), MARGIN : MARGIN + small.shape[1]], above = small, rows[0] - top + 2
    for left, right, space in _gaps(setting):
        if space and right - left > 12 and rng.random() < 0.35:
            ys, xs = np.ogrid[: ink.shape[0], : ink.shape[1]]
            for y in (HEIGHT / 2 + offset for offset in ((-8, 8) if rng.random() < 0.5 else (0,))):
                crest = np.hypot((xs - (left + right) / 2) / min((right - left) / 2 - 3, 11), (ys - y) / 7.5) < 1
                ink[crest] = rng.uniform(0.2, 0.6) + 0.15 * surfaces.patch(rng, ink.shape)[crest]
    ink = _weathered(ink, setting, rng)
    scene = surfaces.patch(rng, ink.shape) * rng.uniform(0, 0.3) + np.float32(rng.uniform(-0.3, 1.3))
    y0, y1, x0, x1 = rows[0] - above, rows[-1] + 1 + below, MARGIN - before, ink.shape[1] - MARGIN + after
    rim, band = int(rng.integers(1, 9)), int(rng.integers(10, 24)) * (rng.random() < 0.35)
    scene[max(y0 - rim, 0) : y1 + rim, max(x0 - band - rim, 0) : x1 + rim] = rng.uniform(0.6, 1.15)
    scene[max(y0, 0) : y1, max(x0 - band, 0) : x0] = rng.uniform(0.4, 1)
    scene[max(y0, 0) : y1, x0:x1] = ink[max(y0, 0) : y1, x0:x1]
    return scene.clip(-0.2, 1.1)


def on_badge(ink: Floats, rng: np.random.Generator) -> Floats:
    """A disc or a tile, with a rim or on a ground of the other tone. From afar, either looks like a letter itself."""
    ys, xs = np.ogrid[: ink.shape[0], : ink.shape[1]]
    half, power = ink.shape[1] / 2 - MARGIN, rng.choice([2, 2, 2, rng.uniform(3, 12)])
    radius = max(np.hypot(half, CAP / 2) if power == 2 else half, 0.6 * CAP) * rng.uniform(1.08, 1.75)
    across, down = np.abs(xs - ink.shape[1] / 2), np.abs(ys - HEIGHT / 2 + rng.normal(0, 1))
    beyond = (across**power + down**power) ** (1 / power) - radius
    rim = CAP * rng.uniform(0.05, 0.3) if rng.random() < 0.4 else np.inf
    return np.maximum(ink, np.minimum(beyond, rim - beyond).clip(0, 1) * rng.uniform(0.7, 1)).astype(np.float32)


def with_legends(ink: Floats, legend: Floats, rng: np.random.Generator, largest: float = 0.42) -> Floats:
    """A display's units and signals: copies of a short word, small and some in reverse, round the digits."""
    ink, rows = ink.copy(), np.flatnonzero(legend.any(1))
    word = Image.fromarray(legend[max(rows[0] - 4, 0) : rows[-1] + 5, MARGIN - 4 : 4 - MARGIN])
    for _ in range(rng.integers(1, 5)):
        scale, side, air = rng.uniform(0.18, largest), rng.random(), int(CAP * rng.uniform(0.05, 0.5))
        small = np.asarray(word.resize([max(round(scale * own), 2) for own in word.size], Image.Resampling.HAMMING))
        (height, width), small = small.shape, 1 - small if rng.random() < 0.15 else small
        if side < 0.55:
            x = ink.shape[1] - MARGIN + air if side < 0.4 else MARGIN - air - width
            y = int(BASELINE - height / 2 - CAP * rng.uniform(-0.3, 1.1))
        else:
            x, y = int(rng.integers(ink.shape[1])), BASELINE + air // 2 if side < 0.8 else BASELINE - CAP - air - height
        place = ink[max(y, 0) : y + height, max(x, 0) : max(x + width, 0)]
        np.maximum(place, small[: len(place), : place.shape[1]], out=place)
    return ink


def in_cells(ink: Floats, setting: Setting, rng: np.random.Generator, comb: bool) -> Floats:
    """Rules above and below, and between the words, or with `comb` between all characters."""
    rules, thick = np.zeros_like(ink), int(rng.integers(1, 4))
    y0, y1 = BASELINE - CAP - int(rng.integers(5, 24)), BASELINE + int(rng.integers(3, 22))
    inner = [(left + right) // 2 for left, right, space in _gaps(setting) if (comb or space) and right - left > 6]
    pad = min(max((inner[0] - setting.chars[0].region[1].stop) if comb and inner else int(rng.integers(4, 30)), 4), 50)
    xs = [MARGIN - pad, *inner, ink.shape[1] - MARGIN + pad]
    teeth = comb and rng.random() < 0.3  # open at the top
    for x in xs:
        rules[(y0 + 2 * y1) // 3 if teeth else y0 if comb else 0 : y1 if comb else HEIGHT, x : x + thick] = 1
    for y in (y1,) if teeth else (y0, y1):
        rules[y : y + thick, xs[0] : xs[-1] + thick] = 1
    return np.maximum(ink, rules * np.float32(rng.uniform(0.4, 1)))


def outlined(ink: Floats, cap: float, rng: np.random.Generator, surfaces: Surfaces) -> Floats:
    """Letters with an edge of the other polarity, over a picture that may be as dark as either."""
    grain = cap * log_uniform(rng, 0.8, 5)
    picture = rng.uniform(0.2, 0.8) + smooth_noise(rng, (ink.shape[0], ink.shape[1]), grain, grain) * rng.uniform(
        0.1, 0.5
    )
    picture = np.clip(picture + surfaces.patch(rng, ink.shape) * rng.uniform(0, 0.15), 0, 1)
    edge = np.clip(ndimage.gaussian_filter(ink, cap * rng.uniform(0.035, 0.09)) * rng.uniform(5, 12), 0, 1)
    return (picture * (1 - edge) * (1 - ink) + ink).astype(np.float32)
