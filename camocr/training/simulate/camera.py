"""What a printer, a sign maker and a camera do to ideal text."""

from __future__ import annotations

import io

import numpy as np
from numpy.typing import NDArray
from PIL import Image
from scipy import ndimage

from camocr.training.simulate.surfaces import Floats, Surfaces, log_uniform, smooth_noise


def wear(ink: Floats, cap: float, rng: np.random.Generator) -> Floats:
    """Faded patches, a dead thermal element or flaked paint."""
    shape, kind = (ink.shape[0], ink.shape[1]), rng.random()
    if kind < 0.4:
        loss = smooth_noise(rng, shape, cap * rng.uniform(0.2, 2), cap * rng.uniform(0.2, 3)) * 0.3 + 0.2
    elif kind < 0.65:
        loss = smooth_noise(rng, shape, 1e4, max(1, cap / 10)) * 0.6 - rng.uniform(0, 0.5)
    elif kind < 0.75:
        loss = smooth_noise(rng, shape, max(1, cap / 10), 1e4) * 0.6 - rng.uniform(0, 0.5)
    else:
        grain = max(1, cap * rng.uniform(0.05, 0.2))
        loss = smooth_noise(rng, shape, grain, grain) * 0.6 - rng.uniform(0, 0.4)
    return ink * (1 - np.clip(loss, 0, 0.9))


def buckle(ink: Floats, cap: float, rng: np.random.Generator) -> Floats:
    """Creased paper and an unsteady hand; it also makes shapes that no font has."""
    shape, grain = (ink.shape[0], ink.shape[1]), cap * rng.uniform(0.35, 0.9)
    places = np.indices(shape, np.float32)
    for axis in places:
        axis += smooth_noise(rng, shape, grain, grain) * np.float32(grain * rng.uniform(0.02, 0.07))
    return ndimage.map_coordinates(ink, places, order=1, mode="nearest")


def shifted(ink: Floats, dy: float, dx: float) -> Floats:
    return np.roll(ink, (round(dy), round(dx)), (0, 1))


def letter(ink: Floats, cap: float, rng: np.random.Generator, surfaces: Surfaces, decorated: bool) -> Floats:
    """Darkness of the lettering on its ground: 0 is the ground and 1 is the ink."""
    ground = np.zeros_like(ink)
    if rng.random() < (0.5 if decorated else 0.12):
        ground += surfaces.patch(rng, ink.shape) * log_uniform(rng, 0.02, 0.24 if decorated else 0.1)
    face: Floats | float = 1.0
    if not decorated:
        return ground * (1 - ink) + ink
    if rng.random() < 0.25:
        face = 1 + surfaces.patch(rng, ink.shape) * rng.uniform(0.05, 0.25)
    kind, depth = rng.random(), max(1.0, cap * rng.uniform(0.04, 0.15))
    dy, dx = depth * np.sin(angle := rng.uniform(0, 2 * np.pi)), depth * np.cos(angle)
    if kind < 0.2:  # a cast shadow, or the sides of solid letters
        shadow = np.maximum(shifted(ink, dy, dx), shifted(ink, dy / 2, dx / 2))
        ground += shadow * rng.choice([rng.uniform(-1.5, -0.2), rng.uniform(0.2, 0.7)])
    elif kind < 0.38:  # an outline
        halo = np.clip(ndimage.gaussian_filter(ink, 0.6 * depth) * rng.uniform(2.5, 7), 0, 1)
        tone = rng.choice([rng.uniform(-1.5, -0.2), rng.uniform(0.3, 1.6)])
        ground = ground * (1 - halo) + halo * tone
        if tone > 0.9:
            face = rng.uniform(0, 1)
    elif kind < 0.52:  # carved or embossed
        relief = (shifted(ink, dy / 2, dx / 2) - shifted(ink, -dy / 2, -dx / 2)) * rng.uniform(0.3, 1)
        return ground + relief + ink * rng.uniform(0.0, 0.8)
    elif kind < 0.58:  # hollow, or lit like a neon tube
        core = np.clip((ndimage.gaussian_filter(ink, 0.5 * depth) - 0.62) * 6, 0, 1)
        face = 1 - core * rng.uniform(0.6, 1.3)
    return (ground * (1 - ink) + face * ink).astype(np.float32)


def light(scene: Floats, size: float, rng: np.random.Generator) -> Floats:
    """Uneven light, the edge of a shadow and glare on a grey scene from 0 to 1; `size` is their scale."""
    shape = (scene.shape[0], scene.shape[1])
    if rng.random() < 0.5:
        scene = scene * np.exp(smooth_noise(rng, shape, 4 * size, 4 * size) * rng.uniform(0, 0.2))
    ys, xs = np.arange(shape[0], dtype=np.float32)[:, None], np.arange(shape[1], dtype=np.float32)
    ys, xs = ys - rng.uniform(0, shape[0]), xs - rng.uniform(0, shape[1])
    if rng.random() < 0.12:
        angle = rng.uniform(0, 2 * np.pi)
        beyond = (xs * float(np.cos(angle)) + ys * float(np.sin(angle))) / (size * log_uniform(rng, 0.05, 1))
        scene = scene * (1 - rng.uniform(0.15, 0.55) * np.clip(beyond, 0, 1))
    if rng.random() < 0.11:
        glare = rng.uniform(0.4, 0.9) * np.exp(-(xs**2 + ys**2) / (size * rng.uniform(0.6, 3)) ** 2)
        scene = scene + ((1.0 if rng.random() < 0.6 else 0.0) - scene) * glare
    return scene


def blur(scene: Floats, sigma: float, rng: np.random.Generator) -> Floats:
    """Defocus or shake, sometimes followed by a camera's sharpening halo."""
    if rng.random() < 0.15:
        reach = int(1.6 * sigma) + 1
        kernel = np.zeros((2 * reach + 1, 2 * reach + 1), np.float32)
        steps, angle = np.linspace(-1.6, 1.6, 15) * sigma, rng.uniform(0, np.pi)
        rows, columns = (np.rint(reach + steps * part).astype(int) for part in (np.sin(angle), np.cos(angle)))
        np.add.at(kernel, (rows, columns), 1 / 15)
        return ndimage.convolve(scene, kernel, mode="nearest")
    scene = ndimage.gaussian_filter(scene, sigma * np.exp(rng.normal(0, 0.15, 2)), mode="nearest", truncate=3)
    if rng.random() < 0.25:
        scene = scene + rng.uniform(0.3, 1.5) * (scene - ndimage.gaussian_filter(scene, rng.uniform(0.8, 1.8)))
    return scene


def record(scene: Floats, noise: float, quality: int | None, rng: np.random.Generator) -> NDArray[np.uint8]:
    """Sensor noise, eight bits and, given a `quality`, JPEG."""
    noisy = scene + noise * rng.standard_normal(scene.shape, np.float32)
    pixels = (np.clip(noisy, 0, 1) * 255 + 0.5).astype(np.uint8)
    if quality is None:
        return pixels
    encoded = io.BytesIO()
    Image.fromarray(pixels).save(encoded, "JPEG", quality=quality)
    return np.array(Image.open(encoded, formats=["JPEG"]))


def show(ink: Floats, rng: np.random.Generator) -> NDArray[np.uint8]:
    """As a screenshot holds it: sharp, with a renderer's own weight, and seldom compressed."""
    ground = 1.0 if rng.random() < 0.5 else rng.uniform(0.6, 1)
    contrast = ground * (1.0 if rng.random() < 0.5 else rng.uniform(0.4, 1))
    scene = ground - contrast * np.clip(ink, 0, 1) ** np.float32(log_uniform(rng, 0.7, 1.4))
    return record(scene, 0.0, int(rng.uniform(50, 95)) if rng.random() < 0.15 else None, rng)


def threshold(ink: Floats, cap: float, rng: np.random.Generator) -> NDArray[np.uint8]:
    """As a bilevel scanner sees print on rough paper: too lean or too fat, and with specks."""
    shape, grain = (ink.shape[0], ink.shape[1]), max(cap * rng.uniform(0.05, 0.14), 1.2)
    soft = ndimage.gaussian_filter(ink, cap * rng.uniform(0.012, 0.035), truncate=3)
    soft /= max(float(soft.max()), 0.3)
    uneven = smooth_noise(rng, shape, grain, grain) * rng.uniform(0.02, 0.16)
    uneven += smooth_noise(rng, shape, cap, cap) * rng.uniform(0, 0.08)
    level = min(rng.uniform(0.2, 0.62), 0.85 * float(np.median(soft[soft > 0.25])))
    black = (soft + uneven * np.minimum(5 * soft, 1)) > level
    for _ in range(rng.poisson(0.03 * shape[1] / cap)):
        y, x, side = rng.integers(shape[0]), rng.integers(shape[1]), rng.integers(1, 2 + int(cap / 14))
        black[y : y + side, x : x + side] = True
    return ~black * np.uint8(255)
