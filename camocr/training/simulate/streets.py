"""Whole grey photographs in which lines of every look are posted among clutter."""

from __future__ import annotations

import numpy as np
from numpy.typing import NDArray
from PIL import Image
from scipy import ndimage

from camocr.training.simulate import camera
from camocr.training.simulate.lines import LinePhoto
from camocr.training.simulate.scenes import Matrix, corners, placed, projected, turned, warp
from camocr.training.simulate.surfaces import Floats, log_uniform
from camocr.training.simulate.whole_photo import WholePhoto, code_of

SHAPE = 480, 640
STACKED = 9  # letters, at most
POSTED = np.int32(1 << 16)  # is added to the codes of a poster, so that what lies beyond it is 0


Codes = NDArray[np.int16]


def _stack(pixels: Floats, photo: LinePhoto, pitch: float) -> tuple[Floats, Codes]:
    """The line's first characters under each other, `pitch` capital heights apart."""
    extents, side = photo.extents[:STACKED].astype(int).clip(0, pixels.shape[1]), round(pitch * photo.cap)
    width = 2 * int(photo.cap) + int(np.diff(extents).max())
    stack = np.full((side * len(extents), width), np.percentile(pixels, 70), np.float32)
    codes, top = np.zeros(stack.shape, np.int16), max(round(photo.middle - side / 2), 0)
    for k, (left, right) in enumerate(extents):
        letter, x = pixels[top : top + side, left:right], (width - right + left) // 2
        stack[k * side : k * side + len(letter), x : x + right - left] = letter
        codes[k * side : (k + 1) * side, x : x + right - left] = code_of(photo.text[k])
    return stack, codes


def _poster(photo: LinePhoto, rng: np.random.Generator, stacked: bool) -> tuple[Floats, Codes]:
    """The line, a few of its characters, or a paragraph of shifted copies; and its `codes`."""
    pixels, extents = photo.pixels.astype(np.float32) / 255, photo.extents
    codes, kind = np.zeros(pixels.shape, np.int16), rng.random()
    if stacked:
        return _stack(pixels, photo, rng.uniform(1.15, 1.9))
    rows = slice(max(round(photo.middle - photo.cap / 2), 0), round(photo.middle + photo.cap / 2) + 1)
    for char, (left, right) in sorted(zip(photo.text, extents, strict=True), key=lambda one: one[0].isalnum()):
        codes[rows, max(int(left) - 1, 0) : max(int(right) + 2, 0)] = code_of(char)
    if kind < 0.4:
        first = int(rng.integers(len(extents)))
        last = min(first + int(rng.integers(9)), len(extents) - 1)
        kept = slice(max(int(extents[first, 0]) - 1, 0), max(int(extents[last, 1]) + 2, 2))
        return (pixels[:, kept], codes[:, kept]) if pixels[:, kept].size else (pixels, codes)
    if kind < 0.55:
        half, copies = photo.cap * rng.uniform(0.7, 1.3), int(log_uniform(rng, 2, 9))
        rows, lettered = slice(max(round(photo.middle - half), 0), round(photo.middle + half)), np.array(codes.any(0))
        columns = np.arange(lettered.argmax(), len(lettered) - lettered[::-1].argmax())
        shifts = [np.tile(np.roll(columns, shift), 1 + copies // 8) for shift in rng.integers(999, size=copies)]
        return np.vstack([pixels[rows, own] for own in shifts]), np.vstack([codes[rows, own] for own in shifts])
    return pixels, codes


def _pose(rng: np.random.Generator, shape: tuple[int, ...], zoom: float) -> Matrix:
    kind = rng.random()
    angle = 0 if kind < 0.25 else rng.normal(0, 0.15) if kind < 0.8 else rng.uniform(0, 2 * np.pi)
    tilt = rng.uniform(-0.2, 0.2, 2) / max(shape) * (kind > 0.25)
    x, y = rng.uniform(0.05, 0.95, 2) * SHAPE[::-1]
    narrowed, rise = (rng.uniform(0.45, 1), rng.normal(0, 0.25)) if 0.25 < kind < 0.5 else (1, 0)
    side = np.array([[narrowed, 0, 0], [narrowed * rise, 1, 0], [0, 0, 1]])  # along a wall, its stems stay upright
    centred = placed(-shape[1] / 2, -shape[0] / 2)
    return placed(x, y, zoom, zoom) @ turned(angle * (narrowed == 1), tilt) @ side @ centred


def _post(scene: Floats, street: WholePhoto, photo: LinePhoto, rng: np.random.Generator, stacked: bool) -> None:
    """On a board of its own, or painted on whatever is there. Nothing is posted over another poster."""
    pixels, codes = _poster(photo, rng, stacked)
    if rng.random() < 0.2:  # light and thick paint spread, and join the letters
        paper, soft = np.percentile(pixels, 70), ndimage.gaussian_filter(pixels, photo.cap * rng.uniform(0.03, 0.09))
        pixels = np.maximum(paper + (soft - paper).clip(None, 0) * np.float32(rng.uniform(1.5, 4)), pixels.min())
    ground, border = float(np.percentile(pixels, 70)), int(2 * photo.cap)
    pixels, codes = np.pad(pixels - ground, border), np.pad(codes, border)
    if (lines := codes != 0).any():
        gaps = (photo.cap * log_uniform(rng, 0.1, 1.6) * rng.uniform(0.6, 1.5, 4)).astype(int) + 1
        rows, columns = np.flatnonzero(lines.any(1)), np.flatnonzero(lines.any(0))
        kept = np.s_[
            max(rows[0] - gaps[0], 0) : rows[-1] + gaps[1], max(columns[0] - gaps[2], 0) : columns[-1] + gaps[3]
        ]
        pixels, codes = pixels[kept], codes[kept]
    zoom = max(rng.uniform(0.55, 1.2) if rng.random() < 0.8 else log_uniform(rng, 1, 8), 5 / photo.cap)
    pose = _pose(rng, pixels.shape, zoom)
    quad = projected(pose, corners(0, 0, *pixels.shape[::-1]))
    (x0, y0), (x1, y1) = np.maximum(quad.min(0), 0).astype(int), np.minimum(quad.max(0) + 1, SHAPE[::-1]).astype(int)
    region, where = np.s_[y0:y1, x0:x1], (placed(-x0, -y0) @ pose, (x1 - x0, y1 - y0))
    truth = np.asarray(warp(Image.fromarray(codes + POSTED), *where, Image.Resampling.NEAREST))
    if street.caps[region][truth > 0].any():
        return
    sign = -1 if rng.random() < 0.45 else 1
    ink = sign * np.asarray(warp(Image.fromarray(pixels), *where, Image.Resampling.BICUBIC))
    depth, board = -float(pixels.min()), ground if sign > 0 else 1 - ground
    showing = 0 if rng.random() < 0.55 else min(rng.uniform(0.05, 0.25) * depth / (scene[region].std() + 1e-3), 1)
    np.copyto(scene[region], board + ink + showing * (scene[region] - scene[region].mean()), where=truth > 0)
    street.caps[region][truth > 0] = sign * round(zoom * photo.cap)
    street.codes[region][truth > 0] = truth[truth > 0] - POSTED


def alone(photo: LinePhoto, rng: np.random.Generator) -> WholePhoto:
    """A line with nothing round it but more of its own ground."""
    (pixels, codes), zoom, sign = _poster(photo, rng, False), log_uniform(rng, 0.9, 3.5), rng.choice([1, 1, -1])
    margins = (photo.cap * rng.uniform(0, 3, (2, 2))).astype(int)
    pixels = np.pad(pixels, margins, constant_values=np.percentile(pixels, 70))
    codes = np.pad(codes, margins).astype(np.int32)
    size = round(zoom * pixels.shape[1]), round(zoom * len(pixels))
    large = np.asarray(Image.fromarray(pixels if sign > 0 else 1 - pixels).resize(size, Image.Resampling.BICUBIC))
    codes = np.asarray(Image.fromarray(codes).resize(size, Image.Resampling.NEAREST)).astype(np.int16)
    caps = np.full(codes.shape, sign * round(zoom * photo.cap), np.int16)
    return WholePhoto(camera.record(large, 0.002, None, rng), caps, codes)


def street_of(photos: list[LinePhoto], scene: Floats, rng: np.random.Generator, stacks: int) -> WholePhoto:
    """The lines that find room are posted on the scene, the first `stacks` of them as letters under each other."""
    if rng.random() < 0.1:  # a sheet of paper
        scene = np.float32(rng.uniform(0.6, 1)) + (scene - scene.mean()) * np.float32(log_uniform(rng, 0.01, 0.2))
    street = WholePhoto.blank(SHAPE)
    for k, photo in enumerate(photos):
        if photo.text:
            _post(scene, street, photo, rng, k < stacks)
    scene = camera.light(scene * np.float32(min(rng.uniform(0.35, 1.5), 1)), max(SHAPE) / 8, rng)
    scene = camera.blur(scene, log_uniform(rng, 0.35, 1.5), rng) if rng.random() < 0.7 else scene
    quality = int(rng.uniform(50, 97)) if rng.random() < 0.8 else None
    street.pixels[:] = camera.record(scene, log_uniform(rng, 0.001, 0.015), quality, rng)
    return street
