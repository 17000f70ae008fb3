"""Crops as a detector or a person would cut them out of a photograph: tilted, bent, tinted, and loose or tight."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray
from PIL import Image
from scipy import ndimage

from camocr.training.simulate import camera
from camocr.training.simulate.lines import LinePhoto
from camocr.training.simulate.scenes import LUMA
from camocr.training.simulate.surfaces import Floats, Surfaces, log_uniform

Places = NDArray[np.complexfloating[Any, Any]]  # x + iy
WHOLE_LINE = 26  # characters, from which a line is never cut into words
CAPTIONED, BANDED = 0.1, 0.04  # of the short crops


class CropPhoto(NamedTuple):
    pixels: NDArray[np.uint8]
    text: str  # without spaces
    after_space: NDArray[np.bool_]
    centres: Places


class Warp(NamedTuple):
    """From a level line, with its middle at 0, to a photograph."""

    curvature: float  # of an arch, for each pixel along it
    stretch: float  # along it
    shear: float
    tilt: float  # the change of scale for each pixel along it
    turn: complex  # and zoom

    def forward(self, places: Places) -> Places:
        if self.curvature:
            radius = 1 / self.curvature
            places = 1j * radius - 1j * (radius - places.imag) * np.exp(1j * places.real / radius)
        places = self.stretch * places.real * (1 + 1j * self.shear) + 1j * places.imag
        return self.turn * places / (1 + self.tilt * places.real)

    def back(self, places: Places) -> Places:
        places = places / self.turn
        places = places / np.maximum(1 - self.tilt * places.real, 0.1)
        places = places.real / self.stretch + 1j * (places.imag - self.shear * places.real)
        if self.curvature:
            spokes = (places - 1j / self.curvature) * 1j * self.curvature
            places = (np.angle(spokes) + 1j * (1 - np.abs(spokes))) / self.curvature
        return places


def _span(photo: LinePhoto, rng: np.random.Generator) -> slice:
    """One word, one character or the whole line."""
    bounds, kind = [0, *np.flatnonzero(photo.after_space).tolist(), len(photo.text)], rng.random()
    if len(photo.text) >= WHOLE_LINE or kind > 0.8:
        return slice(0, len(photo.text))
    if kind < 0.04:
        return slice(first := int(rng.integers(len(photo.text))), first + 1)
    lengths = np.diff(bounds)
    word = rng.choice(len(lengths), p=np.sqrt(lengths) / np.sqrt(lengths).sum())
    return slice(bounds[word], bounds[word + 1])


def _warp(length: float, cap: float, rng: np.random.Generator) -> Warp:
    """The longer a line, the more surely its crop follows it."""
    short, kind = min(1.0, 8 * cap / length), rng.random()
    angle = rng.normal(0, 0.03 if kind < 0.6 else 0.2) * short
    if kind > 1 - 0.2 * short:
        angle = rng.uniform(-1.65, 1.65) if rng.random() < 0.85 else np.pi + rng.normal(0, 0.3)
    bent = rng.random() < 0.14 * short and length > 2 * cap
    sweep = min(rng.uniform(0.3, 2.4), 0.7 * length / cap) * rng.choice([1, 1, -1]) if bent else 0.0
    sidelong = rng.random() < 0.35 and short == 1
    shear, tilt = sidelong * rng.normal(0, 0.25), sidelong * rng.uniform(-0.4, 0.4) / (length + 4 * cap)
    stretch = rng.uniform(0.55, 1) if sidelong else log_uniform(rng, 0.7, 2.3) if rng.random() < 0.12 else 1.0
    zoom = log_uniform(rng, 0.95, 2.2) / min(stretch, 1)  # so that no letter is narrower than it was drawn
    return Warp(sweep / length, stretch, shear, tilt, zoom * np.exp(1j * angle))


def _tinted(grey: Floats, rng: np.random.Generator, surfaces: Surfaces) -> NDArray[np.uint8]:
    """Either polarity, and sometimes in two colours that are about equally bright, under uneven light."""
    grey = 1 - grey if rng.random() < 0.4 else grey
    if rng.random() < 0.3:
        return camera.record(grey, 0, None, rng)
    tints = rng.normal(0, log_uniform(rng, 0.02, 0.25), (2, 3))
    ground, hue = tints - (tints @ LUMA)[:, None]
    swing = grey - np.median(grey)
    if rng.random() < 0.1:
        swing *= rng.uniform(0.08, 0.2) / (swing.std() + 0.01)
        hue *= rng.uniform(0.5, 1.2) / np.abs(hue).max()
        grey = 0.5 + swing * rng.uniform(0, 0.3) + surfaces.patch(rng, grey.shape) * rng.uniform(0, 0.05)
        swing = ndimage.gaussian_filter(swing, rng.uniform(0.3, 1.2))
    colours = grey[..., None] + ground * 0.6 + swing[..., None] * hue
    return camera.record(colours.astype(np.float32), log_uniform(rng, 0.001, 0.012), int(rng.uniform(70, 98)), rng)


def _small_print(photo: LinePhoto, cap: float, width: int) -> Floats:
    """The darkness of its line with capitals of this height, and no more of it than is so wide."""
    rows = slice(max(int(photo.middle - 0.6 * photo.cap), 0), int(photo.middle + 0.75 * photo.cap) + 1)
    own = photo.pixels[rows, max(int(photo.extents.min()) - 1, 0) : int(photo.extents.max()) + 2].astype(np.float32)
    ink, ground = np.percentile(own, [3, 75])
    size = np.maximum(np.array(own.shape[::-1]) * cap / photo.cap, 1).astype(int).tolist()
    small = np.asarray(Image.fromarray(own).resize(tuple(size), Image.Resampling.HAMMING))
    return ((ground - small[:, :width]) / (ground - ink + 1)).clip(0, 1).astype(np.float32)


def _captioned(
    photo: LinePhoto, span: slice, others: Sequence[LinePhoto], rng: np.random.Generator
) -> tuple[LinePhoto, NDArray[np.float64]]:
    """With smaller lines above or below, as a plate or a sign has, and how far they reach each way in capitals."""
    zoom = max(rng.uniform(24, 34) / photo.cap, 1)
    size = round(photo.pixels.shape[1] * zoom), round(len(photo.pixels) * zoom)
    cap, extents, pad = photo.cap * zoom, photo.extents * np.float32(zoom), round(2 * photo.cap * zoom)
    large = np.asarray(Image.fromarray(photo.pixels).resize(size, Image.Resampling.BICUBIC))
    pixels, middle = np.pad(large, ((pad, pad), (0, 0)), "edge").astype(np.float32), photo.middle * zoom + pad
    left, right = max(int(extents[span].min()), 0), min(int(extents[span].max()) + 1, size[0])
    ink, ground = np.percentile(pixels[int(middle - cap / 2) : int(middle + cap / 2), left:right], [4, 85])
    reaches = np.zeros(2)
    for below in ((0,), (1,), (0, 1))[rng.choice(3, p=[0.45, 0.3, 0.25])]:
        small = _small_print(others[int(rng.integers(len(others)))], cap * rng.uniform(0.2, 0.52), right - left)
        gap = cap * rng.uniform(0.55, 0.85)
        top = int(middle + gap if below else middle - gap - len(small))
        pixels[slice(top, None) if below else slice(top + len(small))] = ground
        x = left + int((right - left - small.shape[1]) * rng.choice([0.5, rng.random()]))
        pixels[top : top + len(small), x : x + small.shape[1]] += small * (ink - ground) * rng.uniform(0.6, 1.1)
        reaches[below] = (gap + len(small)) / cap
    greys = pixels.clip(0, 255).astype(np.uint8)
    return replace(photo, pixels=greys, extents=extents, middle=middle, cap=cap, pitch=photo.pitch * zoom), reaches


def _band(places: Places, width: float, rng: np.random.Generator) -> Floats:
    """The darkness of an upright band from 0 to `width`, with light emblems in it. Lengths are capital heights."""
    darkness = ((places.real > 0) & (places.real < width) & (np.abs(places.imag) < rng.uniform(0.6, 1.2))).astype("f4")
    for _ in range(rng.integers(4)):
        offsets = np.abs(places - complex(width / 2, rng.uniform(-0.5, 0.5))) / (width * rng.uniform(0.15, 0.42))
        darkness[(offsets < 1) & (offsets > rng.uniform(-0.5, 0.7))] *= rng.uniform(0, 0.6)
    return ndimage.gaussian_filter(darkness * np.float32(rng.uniform(0.5, 1)), 0.8)


def cropped(photo: LinePhoto, others: Sequence[LinePhoto], rng: np.random.Generator, surfaces: Surfaces) -> CropPhoto:
    """The `others` lend their text to captions, which are no part of the crop's line."""
    span, short, reaches = _span(photo, rng), len(photo.text) < WHOLE_LINE, np.zeros(2)
    if short and rng.random() < CAPTIONED:
        span = span if rng.random() < 0.5 and span.stop - span.start > 2 else slice(len(photo.text))
        photo, reaches = _captioned(photo, span, others, rng)
    extents, cap = photo.extents[span], photo.cap
    left, right = float(extents.min()), float(extents.max())
    origin, warp = complex((left + right) / 2, photo.middle), _warp(max(right - left, 1), cap, rng)
    low = all(char in "acemnorsuvwxzgpqy.," for char in photo.text[span])
    deep = any(char in "gjpqy,;Q" for char in photo.text[span])
    edges = np.maximum([0.22 if low else 0.53, 0.78 if deep else 0.5], reaches)[:, None] * [[-cap], [cap]]
    band = rng.uniform(0.3, 0.9) * (short and rng.random() < BANDED)
    gap, band_first = cap * rng.uniform(0.15, 0.6), rng.random() < 0.7
    ends = np.array([left, right]) + (gap + band * cap) * (band > 0) * np.array([-1, 0] if band_first else [0, 1])
    outline = warp.forward(np.linspace(ends[0], ends[1], 15) + 1j * (edges + photo.middle) - origin).ravel()
    looseness = rng.choice([0.1, 0.3, 0.9], p=[0.45, 0.43, 0.12])
    margins = abs(warp.turn) * cap * rng.uniform(-0.04, looseness, 4)
    margins[[0, 2]] = abs(warp.turn) * warp.stretch * cap * rng.uniform(-0.04, min(2 * looseness, 0.9), 2)
    xs = np.arange(outline.real.min() - margins[0], max(outline.real.max() + margins[2], outline.real.min() + 6))
    ys = np.arange(outline.imag.min() - margins[1], max(outline.imag.max() + margins[3], outline.imag.min() + 6))
    sources = warp.back(xs + 1j * ys[:, None]) + origin
    source = photo.pixels.astype(np.float32) / 255
    grey = ndimage.map_coordinates(source, [sources.imag - 0.5, sources.real - 0.5], order=1, mode="nearest")
    beyond = np.maximum(np.abs(sources.imag - len(source) / 2) - len(source) / 2, 0)
    aside = np.abs(sources.real - np.clip(sources.real, left, right))
    beyond += np.maximum(aside - gap - 0.15 * cap, 0)  # a scrap of the next word may show, but no whole letter
    ground = np.median(source) + surfaces.patch(rng, grey.shape) * source.std() * rng.choice([0, 0.2, 0.8])
    grey += np.clip(beyond / (0.15 * cap), 0, 1) * (ground - grey)
    if band:
        outward = left - sources.real if band_first else sources.real - right
        darkness = _band((outward - gap + 1j * (sources.imag - photo.middle)) / cap, band, rng)
        grey += darkness * (np.percentile(source, 2) - grey)
    elif rng.random() < 0.15:  # the edge of a frame
        frame = (
            (aside > gap)
            & (aside < gap + cap * rng.uniform(0.08, 0.3))
            & ((sources.real > left) == (rng.random() < 0.5))
        )
        grey += ndimage.gaussian_filter(frame.astype(np.float32), 0.8) * (np.percentile(source, 4) - grey)
    if cap > 10 and short and rng.random() < 0.2:  # a far sign, enlarged
        grey = camera.blur(grey, abs(warp.turn) * cap * rng.uniform(0.03, 0.07), rng)
    centres = warp.forward(extents.mean(1) + 1j * photo.middle - origin) - complex(xs[0] - 0.5, ys[0] - 0.5)
    after_space = photo.after_space[span] & (np.arange(len(extents)) > 0)
    return CropPhoto(_tinted(grey, rng, surfaces), photo.text[span], after_space, centres)
