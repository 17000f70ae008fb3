"""Sets the text that was found again, upright, flat and dark on white, for another OCR engine."""

from __future__ import annotations

from dataclasses import dataclass
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from camocr._ext.ink.pyramid import LUMA, Pyramid
from camocr._ext.lines.shapes import DOWN, Track
from camocr.detect.colour import CHANNELS, as_mix
from camocr.detect.lighting import spread
from camocr.errors import OptionError
from camocr.layout.flat import FlatLine, flatten_line, side_by_side, track_through
from camocr.loading.pixels import Pixels
from camocr.records import OPENS_LINE, OPENS_WORD, Points, Records

PREPARED_CAP_ROWS, PREPARED_ROWS = 26, 52  # of each line in the prepared image
BORDER = 16
WIDEST_GAP = 6  # capital heights; wider gaps in a row are closed up to this
SHIFT = np.array([1, 1, 0, 0], np.float32)  # moves a knot by a pixel each way
GAIN = 1.25  # so that the ground's grain comes out white


class Patch(NamedTuple):
    line: FlatLine
    x: int
    y: int


@dataclass(frozen=True, eq=False)
class Prepared:
    """A prepared `image` that remembers where in the photograph each part of it came from."""

    image: Pixels
    _patches: list[Patch]

    def to_photo(self, points: ArrayLike) -> Points:
        """Photograph coordinates of (x, y) points in `image`, each by way of the nearest stretch of text."""
        array = np.asarray(points, float)
        if array.shape[-1:] != (2,) or not np.isfinite(array).all():
            raise OptionError(f"points are finite (x, y) pairs, not an array of shape {array.shape}")
        if not self._patches:
            raise OptionError("no text was found, so the prepared image is blank and maps to nothing")
        flat, mapped = array.reshape(-1, 2), np.empty((array.size // 2, 2), np.float32)
        nearest = np.full(len(flat), np.inf)
        for line, x, y in self._patches:
            local = flat - (x, y)
            distances = np.hypot(*(local - local.clip(0, line.grey.shape[::-1])).T)
            closer = distances < nearest
            nearest[closer], mapped[closer] = distances[closer], line.to_photo(*local[closer].T)
        return mapped.reshape(array.shape)


def _clean_stretch(records: Records, first: int, stop: int, pixels: Pixels) -> FlatLine:
    """The greys along some characters, stretched from their ink to their ground, and white away from their masks."""
    chars = records.chars[first:stop]
    reach = int(np.abs(chars["frame"][:, DOWN]).max()) + 2
    x0, y0 = np.maximum(chars["box"][:, :2].min(0) - reach, 0).tolist()
    x1, y1 = (chars["box"][:, 2:].max(0) + reach).tolist()
    region = np.ascontiguousarray(pixels[y0:y1, x0:x1])
    masks = np.zeros(region.shape[:2], np.uint8)
    for index, (left, top, right, bottom) in enumerate(chars["box"].tolist(), first):
        masks[top - y0 : bottom - y0, left - x0 : right - x0][records.mask(index)] = 255
    offset = np.array([x0, y0, 0, 0], np.float32)
    track = Track(track_through(chars).knots - offset)

    def flat(image: Pixels, mix: Any = LUMA) -> FlatLine:
        return flatten_line(Pyramid(image, mix), track, PREPARED_CAP_ROWS, 0.25, PREPARED_ROWS)

    # Sampling repeats the border, which would smear a mask that touches it.
    border = 2 + reach // 8
    line = flatten_line(
        Pyramid(np.pad(masks, border)),
        Track(track.knots + np.float32(border) * SHIFT),
        PREPARED_CAP_ROWS,
        0.25,
        PREPARED_ROWS,
    )
    offset -= border * SHIFT
    core, near = line.grey >= max(0.8 * line.grey.max(), 1), spread(line.grey > 60, 1)
    around = spread(near, 2) & (line.grey == 0)
    if not core.any() or not around.any():
        return line._replace(grey=~line.grey, frames=line.frames + offset)
    if region.ndim == 3:
        channels = np.array([flat(region, mix).grey for mix in CHANNELS])
        contrast = channels[:, around].mean(1) - channels[:, core].mean(1)
        grey = np.tensordot(np.array(as_mix(contrast + 1e-6), np.float32), channels, 1)
    else:
        grey = flat(region).grey.astype(np.float32)
    ink, ground = _column_levels(grey, core), _column_levels(grey, around)
    span = ground - ink
    shade = ((grey - ink) / np.where(np.abs(span) > 1e-3, span, 1e-3) * GAIN).clip(0, 1)
    return line._replace(grey=np.where(near, 255 * shade, 255).astype(np.uint8), frames=line.frames + offset)


def _column_levels(grey: NDArray[Any], chosen: NDArray[np.bool_]) -> NDArray[Any]:
    """The mean of the chosen pixels within about a character of each column."""
    window = np.bartlett(2 * PREPARED_CAP_ROWS + 1)
    sums, counts = (
        np.convolve(part.sum(0), window)[PREPARED_CAP_ROWS:-PREPARED_CAP_ROWS] for part in (grey * chosen, chosen)
    )
    return (sums + grey[chosen].mean()) / (counts + 1)


def _gap(before: Any, after: Any) -> int:
    """Columns to leave between two stretches of a row, besides their own margins."""
    if after["opens"] < OPENS_WORD:
        return 0
    distance = np.hypot(*(after["quad"][3] - before["quad"][2])) / (np.hypot(*after["frame"][2:]) + 1e-6)
    return int(PREPARED_CAP_ROWS * np.clip(distance - 0.5, 0.3, WIDEST_GAP))


def rectify(records: Records, pixels: Pixels) -> Prepared:
    """One row for each line, in reading order and at one size."""
    patches = []
    for row, (start, stop) in enumerate(pairwise(records.starts(OPENS_LINE))):
        x = BORDER
        for first, last in pairwise(start + k for k in side_by_side(records.chars[start:stop])):
            x += _gap(records.chars[first - 1], records.chars[first]) if first > start else 0
            patches.append(Patch(_clean_stretch(records, first, last, pixels), x, BORDER // 2 + row * PREPARED_ROWS))
            x += patches[-1].line.grey.shape[1]
    width = max((patch.x + patch.line.grey.shape[1] for patch in patches), default=BORDER) + BORDER
    image = np.full(((patches[-1].y if patches else 0) + PREPARED_ROWS + BORDER // 2, width), 255, np.uint8)
    for line, x, y in patches:
        image[y : y + PREPARED_ROWS, x : x + line.grey.shape[1]] = line.grey
    return Prepared(image, patches)
