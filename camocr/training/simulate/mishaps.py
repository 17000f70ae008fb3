"""What befalls a letter so that a reader misses it: glare, a blot, a smear, another colour, something in front."""

from __future__ import annotations

import numpy as np
from numpy.typing import NDArray
from scipy import ndimage

from camocr.training.simulate.surfaces import Floats, log_uniform, smooth_noise

REACH = 1.6  # capital heights round a letter that a mishap may touch
FAINTEST = 0.11  # of its contrast, by which its place must still differ from the ground


def _cover(along: Floats, down: Floats, half: float, rng: np.random.Generator) -> Floats:
    """An oval or a box, sharp or soft. It hides the letter, and reaches further on the side away from its word."""
    beyond, tall = log_uniform(rng, 0.02, 0.7), log_uniform(rng, 0.55, 1.05)
    across = (along - beyond / 2 + rng.normal(0, 0.2) * down) / (half + beyond / 2 + rng.uniform(0, 0.1))
    power = rng.choice([2, 2, 8])
    radius = (np.abs(across) ** power + np.abs((down - rng.normal(0, 0.1)) / tall) ** power) ** (1 / power)
    return (0.5 + (1 - radius) / log_uniform(rng, 0.1, 1.2)).clip(0, 1)


def spoil(pixels: NDArray[np.uint8], frame: NDArray[np.float32], width: float, way: int, greys: tuple[float, float],
          rng: np.random.Generator) -> bool:  # fmt: skip
    """The place of a letter, whose word lies against `way` from it. `greys` are those of its ink and its ground.

    Returns False, and changes nothing, if that would leave no trace: nothing can be learnt from such a place.
    """
    x, y, dx, dy = frame.tolist()
    cap, (ink, ground) = float(np.hypot(dx, dy)), greys
    top, left = max(int(y - REACH * cap), 0), max(int(x - REACH * cap), 0)
    place = pixels[top : max(int(y + REACH * cap), 0), left : max(int(x + REACH * cap), 0)]
    if min(place.shape) < 2:
        return False
    old, (ys, xs) = place.astype(np.float32), np.indices(place.shape, np.float32)
    xs, ys = (xs + left + 0.5 - x) / cap**2, (ys + top + 0.5 - y) / cap**2
    along, down, half = way * (xs * dy - ys * dx), xs * dx + ys * dy, width / cap / 2
    cover, kind = ((np.abs(along) < half + 0.05) & (np.abs(down) < 0.8)).astype(np.float32), rng.random()
    core = (np.abs(along) < half) & (np.abs(down) < 0.5)
    if kind < 0.25:  # paler, or of the other polarity
        new = ground + (old - ground) * rng.uniform(0.15, 0.7) * rng.choice([1, -1, -1])
    elif kind < 0.37:
        new = ndimage.gaussian_filter(old, cap * rng.uniform(0.08, 0.3))
    elif kind < 0.5:  # on a box or a disc
        new, cover = ink + ground - old, _cover(along, down, half, rng).round()
    elif kind < 0.7:  # under glare
        new, cover = old + (255 - old) * rng.uniform(0.75, 1), _cover(along, down, half, rng)
    else:
        grain = cap * log_uniform(rng, 0.1, 1)
        tone = ink if rng.random() < 0.5 else rng.uniform(0, 255)
        new = tone + smooth_noise(rng, (len(old), old.shape[1]), grain, grain) * log_uniform(rng, 1, 50)
        cover = _cover(along, down, half, rng)
    new = (old + ndimage.gaussian_filter(cover, 0.6) * (new - old)).clip(0, 255)
    if not core.any() or np.abs(new[core] - ground).mean() < FAINTEST * abs(ink - ground):
        return False
    place[:] = new
    return True
