"""Grey surroundings without text: things that hide each other, with grain, foliage, lattices, edges and figures."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np
from PIL import Image, ImageDraw
from scipy import ndimage

from camocr.training.simulate.surfaces import Floats, Surfaces, log_uniform, smooth_noise

Shape = tuple[int, int]
MATERIALS = 3  # textures that the things of one picture share


def _grain(rng: np.random.Generator, shape: Shape) -> Floats:
    """Asphalt, stone, cloth and wood, or the sparkle of a rough surface."""
    size, streak = log_uniform(rng, 1, 5), rng.choice([1, 1, 1, 2.5, 8]) ** rng.choice([-1.0, 1.0])
    field = smooth_noise(rng, shape, max(size / streak**0.5, 1), max(size * streak**0.5, 1))
    if rng.random() < 0.4:
        field = np.maximum(field - np.float32(rng.uniform(0, 1.6)), 0) * np.float32(rng.choice([-3, 3]))
    return field * np.exp(smooth_noise(rng, shape, 60, 60) * np.float32(rng.uniform(0, 0.7)))


def _foliage(rng: np.random.Generator, shape: Shape) -> Floats:
    """Leaves, pebbles or a crowd: small things at many depths, with dark gaps between them."""
    size, field = log_uniform(rng, 2, 12), np.full(shape, -1.5, np.float32)
    for depth in np.linspace(-1, 1, 4):
        near = smooth_noise(rng, shape, size * log_uniform(rng, 0.7, 2), size * log_uniform(rng, 0.7, 2)) > 0.6
        np.copyto(field, depth + 0.7 * smooth_noise(rng, shape, size, size), where=near)
    return field


def _slanted(rng: np.random.Generator, shape: Shape, surfaces: Surfaces) -> Floats:
    """A stock texture on a wall or a floor that recedes."""
    patch, zoom = surfaces.patch(rng, (2 * shape[0], 2 * shape[1])), log_uniform(rng, 0.25, 1.3)
    turn = np.eye(2) + rng.normal(0, 0.25, (2, 2))
    rows = np.column_stack([zoom * turn, np.array(shape[::-1]) / 3])
    coefficients = [*rows.ravel(), *rng.uniform(-0.3, 0.8, 2) / max(shape)]
    return np.asarray(
        Image.fromarray(patch).transform(
            shape[::-1], Image.Transform.PERSPECTIVE, coefficients, Image.Resampling.BILINEAR
        )
    )


def _material(rng: np.random.Generator, shape: Shape, surfaces: Surfaces) -> Floats:
    kind = rng.random()
    return _grain(rng, shape) if kind < 0.3 else _foliage(rng, shape) if kind < 0.5 else _slanted(rng, shape, surfaces)


def _things(rng: np.random.Generator, shape: Shape) -> tuple[np.ndarray, int]:
    """The number of the thing at each pixel, and how many there are. Edges are upright or run to a vanishing point."""
    canvas, count = Image.new("I", shape[::-1]), int(log_uniform(rng, 2, 900))
    pen, vanishing = ImageDraw.Draw(canvas), rng.normal(0.5, log_uniform(rng, 0.3, 5), 2) * shape[::-1]
    upright, built = np.array([rng.normal(0, 0.08), 1]), rng.random()
    for number in range(1, count):
        centre, size = rng.random(2) * shape[::-1], 0.4 * max(shape) * number ** -rng.uniform(0.4, 0.7)
        along = (vanishing - centre) / np.hypot(*(vanishing - centre)) if rng.random() < 0.6 else np.array([1, 0])
        width, height = size * np.exp(rng.normal(-0.3, 0.8, 2))
        if rng.random() < built:
            if rng.random() < 0.3:  # a rail, a post or a joint
                width, height = rng.permutation([3 * size, log_uniform(rng, 0.4, 3)])
            signs = np.array([[-1, -1], [1, -1], [1, 1], [-1, 1]])
            outline = signs @ np.array([width * along, height * upright])
        else:
            spokes = np.linspace(0, 2 * np.pi, rng.integers(5, 30), endpoint=False)
            reach = np.exp(rng.normal(0, rng.uniform(0, 0.35), len(spokes)))
            outline = np.column_stack([width * reach * np.cos(spokes), height * reach * np.sin(spokes)])
        step = (2 * width * along if rng.random() < 0.6 else 2 * height * upright) * rng.uniform(1.1, 3)
        for copy in range(rng.integers(2, 14) if rng.random() < 0.12 else 1):  # windows, lamps and steps come in rows
            pen.polygon(list((centre + copy * step + outline).ravel()), number)
    return np.asarray(canvas), count


def _plain(rng: np.random.Generator, shape: Shape, surfaces: Surfaces) -> Floats:
    things, count = _things(rng, shape)
    tones = np.clip(rng.normal(rng.uniform(0.2, 0.7), rng.uniform(0.08, 0.3), count), 0.02, 1.1).astype(np.float32)
    scene, kinds = tones[things], rng.integers(MATERIALS + rng.integers(3), size=count)
    for kind in range(MATERIALS):
        strengths = (kinds == kind) * log_uniform(rng, 0.02, 0.22) * rng.uniform(0.4, 1, count)
        scene += strengths.astype(np.float32)[things] * _material(rng, shape, surfaces)
    return scene


def _add_vistas(scene: Floats, rng: np.random.Generator) -> None:
    """Parts of it show again from further off, so that there is structure at every scale."""
    whole, (height, width) = Image.fromarray(scene.copy()), scene.shape
    for _ in range(rng.integers(8)):
        size = max(int(width * log_uniform(rng, 0.08, 0.5)), 1), max(int(height * log_uniform(rng, 0.04, 0.5)), 1)
        x, y = rng.integers(width - size[0] + 1), rng.integers(height - size[1] + 1)
        far = np.asarray(whole.resize(size, Image.Resampling.BOX))[:, :: rng.choice([-1, 1])]
        scene[y : y + size[1], x : x + size[0]] = far.mean() + rng.uniform(0.8, 2) * (far - far.mean())


def _add_figures(scene: Floats, figures: Sequence[Image.Image], rng: np.random.Generator) -> None:
    """Alone, in rows of one kind, and in crowds."""
    height, width = scene.shape
    for _ in range(int(log_uniform(rng, 1, 25)) - 1):
        size, slender, step = log_uniform(rng, 8, 110), np.exp(rng.normal(-0.2, 0.4)), rng.uniform(0.5, 1.5)
        (x, y), rise, variety = rng.random(2) * (width, height), rng.normal(0, 0.1), rng.choice([0, 0.1, 0.3])
        first, gain, lift = rng.integers(len(figures)), rng.uniform(0, 1.3) * rng.choice([1, 1, -1]), rng.random()
        for _ in range(1 if rng.random() < 0.5 else rng.integers(2, 12)):
            figure = figures[int(first + rng.integers(1 + int(variety * 200))) % len(figures)]
            scale = size / max(figure.size) * np.exp(rng.normal(0, variety))
            own = max(int(figure.width * scale * slender), 2), max(int(figure.height * scale), 2)
            place = scene[max(int(y), 0) :, int(x) :][: own[1], : own[0]]
            drawn = np.asarray(figure.resize(own, Image.Resampling.BILINEAR), np.float32) / 255
            grey, opacity = drawn[: place.shape[0], : place.shape[1]].transpose(2, 0, 1)
            place += opacity * ((lift + gain * (grey - 0.6)).clip(0, 1.1) - place)
            x, y = x + step * own[0], y + rise * own[0]


def surroundings(rng: np.random.Generator, shape: Shape, surfaces: Surfaces, figures: Sequence[Image.Image]) -> Floats:
    """Brightness from about 0 to 1. `figures` are grey pictures with their opacity."""
    scene = _plain(rng, shape, surfaces)
    _add_figures(scene, figures, rng)
    _add_vistas(scene, rng)
    scene *= np.exp(smooth_noise(rng, shape, 40, 40) * np.float32(rng.uniform(0, 0.2)))
    return ndimage.gaussian_filter(scene, rng.uniform(0.3, 0.8), truncate=3)
