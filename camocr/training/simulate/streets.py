"""Whole grey photographs in which lines of every look are posted among clutter."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray
from PIL import Image

from camocr.training.simulate import camera
from camocr.training.simulate.clutter import surroundings
from camocr.training.simulate.corpus import Corpus
from camocr.training.simulate.lines import LinePhoto
from camocr.training.simulate.scenes import Matrix, corners, placed, projected, turned, warp
from camocr.training.simulate.surfaces import Floats, Surfaces, log_uniform

SHAPE = 480, 640
STACKED = 9  # letters, at most
POSTERS = 12  # that are tried for each street


@dataclass(frozen=True)
class Street:
    """`caps` is the capitals' height on every poster, negative for light ink. Ink off the `lines` there may be text."""

    pixels: NDArray[np.uint8]
    caps: NDArray[np.int16]
    lines: NDArray[np.bool_]


def _stack(pixels: Floats, photo: LinePhoto, pitch: float) -> tuple[Floats, NDArray[np.bool_]]:
    """The line's first characters under each other, `pitch` capital heights apart."""
    extents, side = photo.extents[:STACKED].astype(int).clip(0, pixels.shape[1]), round(pitch * photo.cap)
    width = 2 * int(photo.cap) + int(np.diff(extents).max())
    stack = np.full((side * len(extents), width), np.percentile(pixels, 70), np.float32)
    lines, top = np.zeros(stack.shape, bool), max(round(photo.middle - side / 2), 0)
    for k, (left, right) in enumerate(extents):
        letter, x = pixels[top : top + side, left:right], (width - right + left) // 2
        stack[k * side : k * side + len(letter), x : x + right - left] = letter
        lines[k * side : (k + 1) * side, x : x + right - left] = True
    return stack, lines


def _poster(photo: LinePhoto, rng: np.random.Generator, stacked: bool) -> tuple[Floats, NDArray[np.bool_]]:
    """The line, a few of its characters, or a paragraph of shifted copies; and where the letters stand."""
    pixels, extents = photo.pixels.astype(np.float32) / 255, photo.extents
    lines, kind = np.zeros(pixels.shape, bool), rng.random()
    if stacked:
        return _stack(pixels, photo, rng.uniform(1.15, 1.9))
    rows = slice(max(round(photo.middle - photo.cap / 2), 0), round(photo.middle + photo.cap / 2) + 1)
    for char, (left, right) in zip(photo.text, extents, strict=True):
        lines[rows, max(int(left) - 1, 0) : max(int(right) + 2, 0)] |= char.isalnum()
    if kind < 0.3:
        first = int(rng.integers(len(extents)))
        last = min(first + int(rng.integers(5)), len(extents) - 1)
        kept = slice(max(int(extents[first, 0]) - 1, 0), max(int(extents[last, 1]) + 2, 2))
        return (pixels[:, kept], lines[:, kept]) if pixels[:, kept].size else (pixels, lines)
    if kind < 0.55:
        half, copies = photo.cap * rng.uniform(0.7, 1.3), int(log_uniform(rng, 2, 25))
        rows, lettered = slice(max(round(photo.middle - half), 0), round(photo.middle + half)), np.array(lines.any(0))
        columns = np.arange(lettered.argmax(), len(lettered) - lettered[::-1].argmax())
        shifts = [np.tile(np.roll(columns, shift), 1 + copies // 8) for shift in rng.integers(999, size=copies)]
        return np.vstack([pixels[rows, own] for own in shifts]), np.vstack([lines[rows, own] for own in shifts])
    return pixels, lines


def _pose(rng: np.random.Generator, shape: tuple[int, ...], zoom: float) -> Matrix:
    kind = rng.random()
    angle = 0 if kind < 0.25 else rng.normal(0, 0.15) if kind < 0.8 else rng.uniform(0, 2 * np.pi)
    tilt = rng.uniform(-0.2, 0.2, 2) / max(shape) * (kind > 0.25)
    x, y = rng.uniform(0.05, 0.95, 2) * SHAPE[::-1]
    return placed(x, y, zoom, zoom) @ turned(angle, tilt) @ placed(-shape[1] / 2, -shape[0] / 2)


def _post(scene: Floats, street: Street, photo: LinePhoto, rng: np.random.Generator, stacked: bool) -> None:
    """On a board of its own, or painted on whatever is there. Nothing is posted over another poster."""
    pixels, lines = _poster(photo, rng, stacked)
    ground, border = float(np.percentile(pixels, 70)), int(2 * photo.cap)
    pixels, lines = np.pad(pixels - ground, border), np.pad(lines, border)
    if lines.any():
        gaps = (photo.cap * log_uniform(rng, 0.15, 2) * rng.uniform(0.6, 1.5, 4)).astype(int) + 1
        rows, columns = np.flatnonzero(lines.any(1)), np.flatnonzero(lines.any(0))
        kept = np.s_[
            max(rows[0] - gaps[0], 0) : rows[-1] + gaps[1], max(columns[0] - gaps[2], 0) : columns[-1] + gaps[3]
        ]
        pixels, lines = pixels[kept], lines[kept]
    zoom = max(rng.uniform(0.55, 1.2) if rng.random() < 0.7 else log_uniform(rng, 1, 8), 5 / photo.cap)
    pose = _pose(rng, pixels.shape, zoom)
    quad = projected(pose, corners(0, 0, *pixels.shape[::-1]))
    (x0, y0), (x1, y1) = np.maximum(quad.min(0), 0).astype(int), np.minimum(quad.max(0) + 1, SHAPE[::-1]).astype(int)
    region, where = np.s_[y0:y1, x0:x1], (placed(-x0, -y0) @ pose, (x1 - x0, y1 - y0))
    truth = np.asarray(warp(Image.fromarray(lines + np.uint8(1)), *where, Image.Resampling.NEAREST))
    if street.caps[region][truth > 0].any():
        return
    sign = -1 if rng.random() < 0.45 else 1
    ink = sign * np.asarray(warp(Image.fromarray(pixels), *where, Image.Resampling.BICUBIC))
    depth, board = -float(pixels.min()), ground if sign > 0 else 1 - ground
    showing = 0 if rng.random() < 0.55 else min(rng.uniform(0.05, 0.25) * depth / (scene[region].std() + 1e-3), 1)
    np.copyto(scene[region], board + ink + showing * (scene[region] - scene[region].mean()), where=truth > 0)
    street.caps[region][truth > 0], street.lines[region][truth > 1] = sign * round(zoom * photo.cap), True


def street_of(photos: list[LinePhoto], rng: np.random.Generator, surfaces: Surfaces, stacks: int = 0) -> Street:
    """The lines that find room are posted, the first `stacks` of them as letters under each other."""
    scene = surroundings(rng, SHAPE, surfaces)
    if rng.random() < 0.15:  # a sheet of paper
        scene = np.float32(rng.uniform(0.6, 1)) + (scene - scene.mean()) * np.float32(log_uniform(rng, 0.01, 0.2))
    street = Street(np.empty(SHAPE, np.uint8), np.zeros(SHAPE, np.int16), np.zeros(SHAPE, bool))
    for k, photo in enumerate(photos):
        if photo.text:
            _post(scene, street, photo, rng, k < stacks)
    scene = camera.light(scene * np.float32(min(rng.uniform(0.35, 1.5), 1)), max(SHAPE) / 8, rng)
    scene = camera.blur(scene, log_uniform(rng, 0.3, 1.1), rng) if rng.random() < 0.6 else scene
    quality = int(rng.uniform(50, 97)) if rng.random() < 0.8 else None
    street.pixels[:] = camera.record(scene, log_uniform(rng, 0.001, 0.02), quality, rng)
    return street


def streets_of(corpus: Corpus, shard: int, stacks: int = 0) -> list[Street]:
    """From one shard of lines. They are kept beside it."""
    number = corpus.first_shard + shard

    def render() -> list[Street]:
        photos, rng = corpus.shard(shard), np.random.default_rng([corpus.seed, number, 1 + stacks])
        surfaces = Surfaces(rng)
        return [street_of(photos[k : k + POSTERS], rng, surfaces, stacks) for k in range(0, len(photos), POSTERS)]

    return corpus.kept(f"streets-{number:04}-{stacks}", render)
