"""Shows a bar of a photograph as plain print: a dim window by its own contrast, and a relief by its height."""

from __future__ import annotations

import math
from collections.abc import Callable
from functools import reduce
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from PIL import Image

from camocr.layout.tracks import Axis
from camocr.loading.pixels import Pixels

Floats = NDArray[np.float32]

THICKNESS = 48  # pixels, to about which a thicker bar is reduced
MARGIN = 0.3  # of that, round it
PAPER, CONTRAST, DARKEST = 232, 200, 0.97  # the last is the quantile of the bar that gets all that contrast
# In thicknesses of a window: the bezel's shade at its sides and ends, and the broadest stroke.
BEZEL, BEZEL_ENDS, BROADEST = 0.07, 0.16, 0.2
BLACK = 10  # greys that are added to the ground, so that the noise of a black one is no contrast
GRAIN = 6  # times the median shading, up to which a relief's is noise
LIGHTS = np.radians(np.arange(0, 180, 5))
LEAST_CANCELLING = 0.4  # of the shading's sums in the usual direction, that those along the light may keep
SLOPE_REACH = 0.3  # thicknesses over which a slope is summed


class Patch(NamedTuple):
    pixels: Pixels  # reduced by `step`
    step: int
    left: int
    top: int
    size: tuple[int, int]  # in the photograph

    def enlarged(self) -> Pixels:
        part = 0, 0, self.size[0] / self.step, self.size[1] / self.step
        return np.asarray(Image.fromarray(self.pixels).resize(self.size, Image.Resampling.BILINEAR, part))


class View(NamedTuple):
    """The greys round a bar, with each pixel's distance from its middle along it and across it, in thicknesses."""

    greys: Floats
    along: Floats
    across: Floats
    thickness: float  # in its own pixels
    half_length: float


def _running(values: Floats, reach: int, combine: np.ufunc) -> Floats:
    """Over a square that reaches so far each way. The border goes on beyond the edges."""
    for _ in range(2):
        count = len(values)
        padded = values[np.arange(-reach, count + reach).clip(0, count - 1)]
        values = reduce(combine, (padded[k : k + count] for k in range(2 * reach + 1))).T
    return values


def _blurred(values: Floats, reach: int) -> Floats:
    """The mean over such a square, in a time that does not grow with it."""
    side = 2 * reach + 1
    for _ in range(2):
        sums = values[np.arange(-reach - 1, len(values) + reach).clip(0, len(values) - 1)].cumsum(0)
        values = ((sums[side:] - sums[:-side]) / side).T
    return values


def _ranked(values: Floats, share: float) -> float:
    """NumPy's own quantiles import its masked arrays, which takes as long as several photographs."""
    return float(np.partition(values, place := int(share * (len(values) - 1)))[place])


def _skew(values: Floats) -> float:
    """Strokes are few and far from the ground, so this has their sign."""
    return float((values * values * values).sum())


def _window_darkness(view: View) -> Floats | None:
    inside = (view.across < 0.5 - BEZEL) & (view.along < view.half_length - BEZEL_ENDS)
    if not inside.any():
        return None
    reach, level = max(round(BROADEST * view.thickness / 2), 1), view.greys[inside].mean()
    greys = np.where(inside, view.greys, level)
    light = _skew((greys - _blurred(greys, reach))[inside]) > 0
    first, second = (np.minimum, np.maximum) if light else (np.maximum, np.minimum)
    greys = np.where(inside, view.greys, 255 if light else 0)  # so that the housing has no say in the ground
    ground = _running(_running(greys, reach, first), reach, second)
    return (np.abs(ground - greys) / (ground + BLACK) * inside).astype(np.float32)


def _light_of(shading: Floats) -> float | None:
    """Its direction in radians. Each slope is followed by its opposite, so along the light they cancel."""
    shading = shading[:-1:2, :-1:2] + shading[1::2, :-1:2] + shading[:-1:2, 1::2] + shading[1::2, 1::2]
    ys, xs = shading.nonzero()
    places = np.outer(np.cos(LIGHTS), ys) - np.outer(np.sin(LIGHTS), xs)
    lanes = (places + sum(shading.shape)).astype(int) + 2 * sum(shading.shape) * np.arange(len(LIGHTS))[:, None]
    sums = np.bincount(lanes.ravel(), np.tile(shading[ys, xs], len(LIGHTS)), 2 * sum(shading.shape) * len(LIGHTS))
    left = np.square(sums).reshape(len(LIGHTS), -1).sum(1)
    return float(LIGHTS[left.argmin()]) if left.min() < LEAST_CANCELLING * _ranked(left, 0.5) else None


def _relief_darkness(view: View) -> Floats | None:
    """Shading is the slope toward the light, so its sum along the light is the height."""
    inside = (view.across < 0.5) & (view.along < view.half_length)
    shading = view.greys - _blurred(view.greys, round(view.thickness / 2))
    size = np.abs(_blurred(shading, 1))
    shading *= inside & (_running(size, 2, np.maximum) > GRAIN * _ranked(size[view.across < 0.5 + MARGIN], 0.5))
    if (light := _light_of(shading)) is None:
        return None
    along = 2 * np.pi * np.add.outer(np.fft.fftfreq(len(shading)) * math.sin(light),
                                     np.fft.rfftfreq(shading.shape[1]) * math.cos(light))  # fmt: skip
    summing = -1j * along / (np.square(along) + (SLOPE_REACH * view.thickness) ** -2)
    height = np.fft.irfft2(np.fft.rfft2(shading) * summing, shading.shape).astype(np.float32)
    return (height * np.sign(_skew(height))).clip(0) * inside


def _relit(grey: Pixels, bar: Axis, darkness_of: Callable[[View], Floats | None]) -> Patch | None:
    cos, sin, margin = math.cos(bar.angle), math.sin(bar.angle), MARGIN * bar.thickness
    reach_x = (abs(cos) * bar.length + abs(sin) * bar.thickness) / 2 + margin
    reach_y = (abs(sin) * bar.length + abs(cos) * bar.thickness) / 2 + margin
    left, top = max(int(bar.x - reach_x), 0), max(int(bar.y - reach_y), 0)
    whole = Image.fromarray(np.ascontiguousarray(grey[top : int(bar.y + reach_y) + 1, left : int(bar.x + reach_x) + 1]))
    small = whole.reduce(step := max(round(bar.thickness / THICKNESS), 1))
    xs = ((np.arange(small.width, dtype=np.float32) + 0.5) * step + left - bar.x) / bar.thickness
    ys = ((np.arange(small.height, dtype=np.float32)[:, None] + 0.5) * step + top - bar.y) / bar.thickness
    places = np.abs(xs * cos + ys * sin), np.abs(ys * cos - xs * sin)
    view = View(np.asarray(small, np.float32), *places, bar.thickness / step, bar.length / bar.thickness / 2)
    if (darkness := darkness_of(view)) is None or not darkness.any():
        return None
    printed = (PAPER - CONTRAST * darkness / _ranked(darkness[darkness > 0], DARKEST)).clip(0).astype(np.uint8)
    return Patch(printed, step, left, top, whole.size)


def relit_window(grey: Pixels, bar: Axis) -> Patch | None:
    return _relit(grey, bar, _window_darkness)


def relit_relief(grey: Pixels, bar: Axis) -> Patch | None:
    """None unless one light explains its shading."""
    return _relit(grey, bar, _relief_darkness)
