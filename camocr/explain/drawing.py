"""Pictures of boxes, paths, pieces and profiles."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray
from PIL import Image, ImageDraw

from camocr.export.overlay import own_colour

Colour = tuple[int, int, int]

GREEN, RED, BLUE, ORANGE, GREY = (0, 150, 40), (225, 30, 30), (0, 90, 255), (245, 140, 0), (150, 150, 150)
MOST_LINES = 12  # that are drawn one by one


def picture_of(image: NDArray[Any]) -> Image.Image:
    """Ink is drawn black."""
    return Image.fromarray(np.ascontiguousarray(~image if image.dtype == bool else image)).convert("RGB")


class Sketch:
    """A faded image to draw on, in that image's coordinates. Small ones are enlarged."""

    def __init__(self, image: NDArray[Any], fade: float = 0.4, zoom: int | None = None) -> None:
        base = picture_of(image)
        self.zoom = zoom or min(max(600 // max(base.size), 1), 6)
        base = base.resize((base.width * self.zoom, base.height * self.zoom), Image.Resampling.NEAREST)
        self.picture = Image.blend(base, Image.new("RGB", base.size, "white"), fade)
        self.pen, self.width = ImageDraw.Draw(self.picture), 1 + min(base.size) // 700

    def paths(self, paths: Iterable[Any], colour: Colour) -> Sketch:
        for path in paths:
            self.pen.line((np.asarray(path, float) * self.zoom).ravel().tolist(), colour, self.width)
        return self

    def boxes(self, boxes: NDArray[Any], colour: Colour) -> Sketch:
        return self.paths(boxes[:, [0, 1, 2, 1, 2, 3, 0, 3, 0, 1]], colour)

    def columns(self, columns: Iterable[float], colour: Colour) -> Sketch:
        return self.paths(([x, 0, x, self.picture.height / self.zoom] for x in columns), colour)


def painted(owners: NDArray[Any]) -> NDArray[np.uint8]:
    """Each owner in its own colour, on white."""
    return np.array([(255, 255, 255), *map(own_colour, range(int(owners.max(initial=0))))], np.uint8)[owners]


def under_profiles(image: NDArray[Any], profiles: Sequence[NDArray[Any]], height: int = 24) -> NDArray[np.uint8]:
    """The image, with a bar chart of each profile below it."""
    levels = np.arange(height)[::-1, None] + 0.5
    charts = [np.where(levels < (height - 2) * row / max(row.max(initial=0), 1), 170, 255) for row in profiles]
    return np.vstack([np.asarray(picture_of(image)), *(np.dstack([chart] * 3) for chart in charts)]).astype(np.uint8)
