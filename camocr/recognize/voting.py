"""Finds characters by the votes of their corners and curves (Iwamura et al.), at one size."""

from __future__ import annotations

from collections.abc import Iterable
from functools import cache, lru_cache
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray
from PIL import Image

from camocr._ext.spotting.feature_points import NO_EDGE, edge_directions, find_points, smoothed
from camocr._ext.spotting.voting import Electorate
from camocr.detect.checks import grey_pixels, number
from camocr.loading.pixels import Pixels
from camocr.recognize.references import CAP
from camocr.recognize.thresholds import T1

FEATURES = ("upper left", "upper right", "lower right", "lower left", "up", "right", "down", "left")
OPPOSITES = np.array([2, 3, 0, 1, 6, 7, 4, 5], np.int32)  # what each becomes in light text
MOST_VECTORS = 96  # neighbouring points say the same, so an even sample of them votes
STRIDE = 0.9  # of the radius, between the places whose votes are counted
BOWL = 7  # pixels: the radius of the drawn curve, about that of a small letter where it is searched for
MARGIN = 12  # pixels by which a point may lie outside its character, and so outside the image
OVERHANG = 2  # pixels by which the character itself may
EDGE_SHARE, FAINTEST_EDGE = 0.25, 20  # of the image's strong gradients, and in Sobel's units


class Reference(NamedTuple):
    """`vectors` are (x, y, feature) from MARGIN - OVERHANG before the ink's `box` in the scaled reference image."""

    vectors: NDArray[np.int32]
    light_vectors: NDArray[np.int32]
    box: tuple[int, int, int, int]
    middle: float  # of the capitals, below the box's top


@cache
def model_histograms() -> NDArray[np.float32]:
    """A column for each feature, from the area at the tip of a drawn right angle or of a disc."""
    ys, xs = (np.mgrid[:168, :168] + 0.5) / 8 - 10.5
    corner, curve = (xs > -0.5) & (ys > -0.5), np.hypot(xs, ys - BOWL) < BOWL
    models = np.zeros((20, 8), np.float32)
    for feature in range(8):
        ink = np.rot90(corner if feature < 4 else curve, -feature).reshape(21, 8, 21, 8).mean((1, 3))
        directions = edge_directions(smoothed((255 - 255 * ink).astype(np.uint8, order="C")), 160)[8:13, 8:13]
        directions = directions[directions != NO_EDGE]
        bins = directions >> 4 if feature < 4 else 4 + (directions & 15)
        models[:, feature] = np.bincount(bins, minlength=20) / len(bins)
    return models


def edge_threshold(grey: Pixels) -> int:
    """A share of the strongest gradients, so that faint photographs keep their edges."""
    sample = grey[:: 1 + len(grey) // 200].astype(np.int16)
    steps = np.abs(sample[:, 2:] - sample[:, :-2])
    strongest = np.searchsorted(np.cumsum(Image.fromarray(steps.astype(np.uint8)).histogram()), 0.999 * steps.size)
    return max(int(EDGE_SHARE * 4 * strongest), FAINTEST_EDGE)


def feature_points(grey: Pixels, t1: float = T1) -> Pixels:
    """An image with bit i set at each point of FEATURES[i]."""
    smooth, t1 = smoothed(np.ascontiguousarray(grey_pixels(grey))), number(t1, "t1", 0, 1)
    return find_points(edge_directions(smooth, edge_threshold(smooth)), model_histograms(), t1)


def register(image: Pixels, cap: float, stretch: float = 1, slant: float = 0, t1: float = T1) -> Reference:
    """The voting vectors of a reference image, for capitals `cap` pixels high. `slant` leans it to the right."""
    if slant:
        lean = slant * len(image)
        matrix = 1, slant, -lean, 0, 1, 0
        image = np.asarray(
            Image.fromarray(image).transform(
                (image.shape[1] + int(lean), len(image)),
                Image.Transform.AFFINE,
                matrix,
                Image.Resampling.BILINEAR,
                fillcolor=255,
            )
        )
    size = max(round(image.shape[1] * cap / CAP * stretch), 1), round(image.shape[0] * cap / CAP)
    scaled = np.pad(np.asarray(Image.fromarray(image).resize(size, Image.Resampling.HAMMING)), 3, constant_values=255)
    points = feature_points(scaled, t1)
    ys, xs, features = np.nonzero(np.unpackbits(points[..., None], axis=2, bitorder="little"))
    box = Image.fromarray(scaled < 200).getbbox() or (0, 0, 1, 1)
    vectors = np.column_stack([xs - box[0], ys - box[1], features]).astype(np.int32)
    vectors = vectors[(vectors[:, :2] > -8).all(1) & (xs < box[2] + 8) & (ys < box[3] + 8)]
    # A scattered order lets a wrong place be left sooner.
    order = np.argsort(np.arange(len(vectors)) * 0.618034 % 1)[:MOST_VECTORS]
    vectors = vectors[order] + np.array([MARGIN - OVERHANG, MARGIN - OVERHANG, 0], np.int32)
    return Reference(
        vectors, np.column_stack([vectors[:, :2], OPPOSITES[vectors[:, 2]]]), box, len(scaled) / 2 - box[1]
    )


@lru_cache(maxsize=4096)
def _remembered(content: bytes, width: int, *style: float) -> Reference:
    return register(np.frombuffer(content, np.uint8).reshape(-1, width), *style)


def registered(image: Pixels, cap: float, styles: Iterable[tuple[float, float]], t1: float) -> list[Reference]:
    """For each stretch and slant. Registering takes longer than voting does, so later calls share the results."""
    content = image.tobytes()
    return [_remembered(content, image.shape[1], round(cap, 3), *style, t1) for style in styles]


class Ballot:
    """An image's feature points, each spread over the radius within which it votes."""

    def __init__(self, points: Pixels, radius: float, everywhere: bool = False) -> None:
        """Places closer than the radius get nearly the same votes, so few are counted, unless `everywhere`."""
        self.points, self.stride = points, 1 if everywhere else max(round(radius * STRIDE), 1)
        self.electorate = Electorate(points, radius, self.stride, MARGIN)

    def _poll(self, reference: Reference, light: bool) -> tuple[NDArray[np.int32], int, int] | None:
        (x0, y0, x1, y1), (height, width) = reference.box, self.points.shape
        rows = (height - y1 + y0 + 2 * OVERHANG) // self.stride + 1
        columns = (width - x1 + x0 + 2 * OVERHANG) // self.stride + 1
        if rows < 1 or columns < 1 or not len(reference.vectors):
            return None
        return reference.light_vectors if light else reference.vectors, rows, columns

    def votes(self, reference: Reference, light: bool = False) -> NDArray[np.float32]:
        """V / F of Equation 9, for the top left of the character's ink at every `stride`-th pixel."""
        poll = self._poll(reference, light)
        return self.electorate.votes(*poll) if poll else np.zeros((0, 0), np.float32)

    def peaks(self, reference: Reference, light: bool, least: float) -> NDArray[Any]:
        """Rows of x, y and share: the middle of each patch where the share of votes is highest, plus OVERHANG."""
        poll = self._poll(reference, light)
        return self.electorate.peaks(*poll, least) if poll else np.zeros((0, 3), np.float32)
