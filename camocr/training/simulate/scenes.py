"""Simulated whole photographs, in colour and perspective, that know every character's mask."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.typing import NDArray
from PIL import Image, ImageDraw
from scipy import ndimage

from camocr.training.simulate import camera
from camocr.training.simulate.faces import CAP, Face
from camocr.training.simulate.fonts import FontLibrary
from camocr.training.simulate.surfaces import Surfaces, log_uniform
from camocr.training.simulate.text import Writer
from camocr.training.simulate.typeset import BASELINE, MARGIN, Setting, typeset

Matrix = NDArray[np.float64]
Colour = NDArray[np.float32]
LUMA = np.array([0.3, 0.59, 0.11], np.float32)


@dataclass(frozen=True)
class TrueChar:
    text: str
    box: tuple[int, int, int, int]
    line: int
    light: bool


@dataclass
class Scene:
    """`owners` is k + 1 on the ink of `chars[k]`. `quads` bound the `lines`."""

    pixels: NDArray[Any]
    owners: NDArray[np.int32]
    chars: list[TrueChar] = field(default_factory=list)
    lines: list[str] = field(default_factory=list)
    quads: list[Matrix] = field(default_factory=list)


def projected(matrix: Matrix, points: Any) -> Matrix:
    moved = np.asarray(points, float) @ matrix[:, :2].T + matrix[:, 2]
    return moved[:, :2] / moved[:, 2:]


def placed(x: float, y: float, scale_x: float = 1, scale_y: float = 1) -> Matrix:
    return np.array([[scale_x, 0, x], [0, scale_y, y], [0, 0, 1]])


def turned(angle: float, tilt: Any) -> Matrix:
    cos, sin = np.cos(angle), np.sin(angle)
    return np.array([[cos, sin, 0], [-sin, cos, 0], [*tilt, 1]])


def corners(x0: float, y0: float, x1: float, y1: float) -> list[tuple[float, float]]:
    return [(x0, y0), (x1, y0), (x1, y1), (x0, y1)]


def warp(image: Image.Image, matrix: Matrix, size: tuple[int, int], resample: Image.Resampling) -> Image.Image:
    inverse = np.linalg.inv(matrix)
    return image.transform(size, Image.Transform.PERSPECTIVE, list((inverse / inverse[2, 2]).ravel()[:8]), resample)


def _print(scene: Scene, setting: Setting, matrix: Matrix, colour: Colour, light: bool) -> None:
    """Print a line whose canvas `matrix` maps into the photograph."""
    rows = np.flatnonzero(setting.ink.any(1))
    quad = projected(matrix, corners(MARGIN - 4, rows[0] - 3, setting.ink.shape[1] - MARGIN + 4, rows[-1] + 4))
    x0, y0 = np.maximum(quad.min(0), 0).astype(int)
    x1, y1 = np.minimum(quad.max(0) + 1, scene.owners.shape[::-1]).astype(int)
    if x1 <= x0 or y1 <= y0:
        return
    zoom = float(np.hypot(*(quad[3] - quad[0]))) / (rows[-1] - rows[0] + 7)
    fine, size, local = int(np.clip(1.4 / zoom, 1, 4)), (x1 - x0, y1 - y0), placed(-x0, -y0) @ matrix
    enlarged = placed(0, 0, fine, fine) @ local, (size[0] * fine, size[1] * fine)
    ink = np.asarray(warp(Image.fromarray(setting.ink), *enlarged, Image.Resampling.BILINEAR).reduce(fine), "f") / 255
    ink = np.clip((ink - 0.5) * max(1, 0.7 * zoom) + 0.5, 0, 1)[..., None]
    scene.pixels[y0:y1, x0:x1] += ink * (colour - scene.pixels[y0:y1, x0:x1])
    owners = np.zeros(setting.ink.shape, np.int32)
    for char in setting.chars:
        solid = char.coverage >= min(110, char.coverage.max())
        points = projected(matrix, np.argwhere(solid)[:, ::-1] + (char.x + 0.5, char.y + 0.5))
        left, top, right, bottom = np.rint([*points.min(0) - zoom / 2, *points.max(0) + zoom / 2]).astype(int).tolist()
        scene.chars.append(TrueChar(char.text, (left, top, right, bottom), len(scene.lines), light))
        owners[char.region][solid] = len(scene.chars)
    moved = np.asarray(warp(Image.fromarray(owners), local, size, Image.Resampling.NEAREST))
    np.copyto(scene.owners[y0:y1, x0:x1], moved, where=moved > 0)
    scene.lines.append(setting.text)
    scene.quads.append(quad)


def _fill(scene: Scene, outline: Matrix, colour: Colour, opacity: float = 1) -> None:
    mask = Image.new("1", (scene.owners.shape[1], scene.owners.shape[0]))
    ImageDraw.Draw(mask).polygon(list(outline.ravel()), 1)
    inside = np.asarray(mask)
    scene.pixels[inside] += opacity * (colour - scene.pixels[inside])


class SceneSimulator:
    """Photographs business cards on desks, and signs and notices among clutter."""

    def __init__(self, fonts: FontLibrary, writer: Writer, rng: np.random.Generator) -> None:
        self.fonts, self.writer, self.rng = fonts, writer, rng
        self.surfaces = Surfaces(rng)

    def _colour(self, brightness: float) -> Colour:
        tint = self.rng.normal(0, 0.12, 3)
        return np.clip(brightness + tint - tint @ LUMA, 0, 1).astype(np.float32)

    def _backdrop(self, size: tuple[int, int], strength: float) -> Scene:
        rng, pixels = self.rng, np.empty((size[1], size[0], 3), np.float32)
        pixels[:] = self._colour(rng.uniform(0.2, 0.7))
        for zoom in (log_uniform(rng, 1, 3), log_uniform(rng, 2, 10)):
            patch = self.surfaces.patch(rng, (int(size[1] / zoom), int(size[0] / zoom)))
            layer = np.asarray(Image.fromarray(patch).resize(size, Image.Resampling.BILINEAR))
            pixels += layer[..., None] * (self._colour(0.5) * np.float32(2 * strength * rng.uniform(0.2, 1)))
        return Scene(pixels, np.zeros(pixels.shape[:2], np.int32))

    def _pose(self, centre: Any, extent: tuple[float, float], angle: float, tilt: float) -> Matrix:
        slope = self.rng.uniform(-tilt, tilt, 2) / max(extent)
        return placed(*centre) @ turned(angle, slope) @ placed(-extent[0] / 2, -extent[1] / 2)

    def _expose(self, scene: Scene, sigma: float, noise: float) -> Scene:
        rng = self.rng
        gain = camera.light(np.full(scene.owners.shape, 0.9, np.float32), max(scene.owners.shape) / 8, rng)
        blurred = ndimage.gaussian_filter(
            scene.pixels * np.maximum(gain, 0.4)[..., None], (sigma, sigma, 0), truncate=3
        )
        scene.pixels = camera.record(blurred, noise, int(rng.uniform(60, 95)), rng)
        return scene

    def _card_lines(self) -> list[str]:
        writer = self.writer
        kinds = (writer.address, writer.phone, writer.url, writer.phone, writer.url, writer.prose, writer.words)
        return [writer.name(), writer.words().title(), *(kind() for kind in kinds)]

    def card(self, size: tuple[int, int] = (1600, 1200), angle: float | None = None, tracking: float = 0.02,
             lines: list[str] | None = None, grain: float = 0.04) -> Scene:  # fmt: skip
        """A card at `angle` degrees counter-clockwise, or at any. Less `tracking` makes more characters touch."""
        rng, scene = self.rng, self._backdrop(size, grain)
        width = min(size) * rng.uniform(0.78, 0.86)
        turn = rng.uniform(0, 2 * np.pi) if angle is None else np.radians(angle)
        pose = self._pose(np.array(size) / 2, (width, 0.6 * width), turn, 0.18)
        light = bool(rng.random() < 0.3)
        paper, ink = self._colour(rng.uniform(0.8, 0.95)), self._colour(rng.uniform(0.05, 0.25))
        paper, ink = (ink, paper) if light else (paper, ink)
        _fill(scene, projected(pose, corners(0, 0, width, 0.6 * width)), paper)
        spokes = np.linspace(0, 2 * np.pi, rng.choice([4, 7, 40]))
        logo = width * (np.array([0.9, 0.09]) + 0.04 * np.column_stack([np.cos(spokes), np.sin(spokes)]))
        _fill(scene, projected(pose, logo), self._colour(0.5))
        baseline, face = 0.035 * width, self._lettered_face()
        for index, text in enumerate(lines or self._card_lines()):
            setting = self._set(text, face, tracking + rng.normal(0, 0.015))
            if setting.chars:
                cap = width * (0.04 if index == 0 else rng.uniform(0.02, 0.025))
                zoom = min(cap / CAP, 0.76 * width / (setting.ink.shape[1] - 2 * MARGIN))
                baseline += 0.03 * width + cap
                where = placed(0.06 * width - MARGIN * zoom, baseline - BASELINE * zoom, zoom, zoom)
                _print(scene, setting, pose @ where, ink, light)
        return self._expose(scene, rng.uniform(0.6, 1.1), rng.uniform(0.004, 0.015))

    def _set(self, text: str, face: Face, tracking: float) -> Setting:
        return typeset(text, face, self.rng, tracking)

    def _lettered_face(self) -> Face:
        while (face := self.fonts.pick(self.rng)).seven_segment:
            pass
        return face

    def _notice(self, scene: Scene, centre: Any, room: float) -> None:
        rng = self.rng
        cap, face = log_uniform(rng, 6, 0.45 * room), self.fonts.pick(rng)
        leading, squeeze = cap * rng.uniform(1.35, 2.4), np.exp(rng.normal(-0.1, 0.3))
        extent = (room * rng.uniform(0.7, 1), min(room, leading * rng.integers(1, 14)) + cap)
        pose = self._pose(centre, extent, rng.normal(0, 0.08) if rng.random() < 0.6 else rng.uniform(0, 7), 0.2)
        light, contrast = bool(rng.random() < 0.4), rng.uniform(0.15, 0.8)
        darker = rng.uniform(0.02, 0.98 - contrast)
        ink, paper = (self._colour(darker + contrast * side) for side in (light, not light))
        opacity = 1.0 if rng.random() < 0.6 else rng.uniform(1 - contrast, 1)
        _fill(scene, projected(pose, corners(0, 0, *extent)), paper, opacity)
        for baseline in np.arange(1.5 * cap, extent[1] - 0.3 * cap, leading):
            text = " ".join(self.writer.line() for _ in range(4))[: max(1, int(extent[0] / cap / squeeze) - 1)]
            setting = typeset(text, face, rng, rng.uniform(-0.06, 0.12))
            if setting.chars:
                zoom = cap / CAP
                where = placed(0.4 * cap - MARGIN * zoom * squeeze, baseline - BASELINE * zoom, zoom * squeeze, zoom)
                _print(scene, setting, pose @ where, ink, light)

    def street(self, size: tuple[int, int] = (640, 400), notices: int = 2) -> Scene:
        """Clutter, with some notices side by side on it."""
        rng, scene = self.rng, self._backdrop(size, log_uniform(self.rng, 0.03, 0.25))
        for k in range(notices):
            self._notice(scene, ((k + 0.5) * size[0] / notices, size[1] / 2), 0.9 * size[0] / notices)
        return self._expose(scene, rng.uniform(0.4, 1.2), log_uniform(rng, 0.002, 0.03))
