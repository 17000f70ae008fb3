"""Lines resampled with square pixels, and the way from their pieces back to the photograph."""

from __future__ import annotations

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from camocr._ext.cut.masks import lift_pieces
from camocr._ext.ink.pyramid import Pyramid
from camocr._ext.lines.shapes import DOWN, MIDDLE, Track
from camocr._ext.lines.strip import lay_frames, resample
from camocr.loading.pixels import Pixels
from camocr.records import OPENS_RUN, Points, Records

FLAT_ROWS = 64


class FlatLine(NamedTuple):
    """`grey` is level and dark on light, with the capitals taking `cap_rows` about its middle row."""

    grey: Pixels
    frames: Points  # for each column, as a track's knots
    cap_rows: float
    inverted: bool

    def to_photo(self, columns: Any, rows: Any) -> Points:
        """Photograph coordinates of places in `grey`, where pixel c covers c to c + 1."""
        columns, rows = np.broadcast_arrays(np.asarray(columns, float) - 0.5, rows)
        before = columns.clip(0, len(self.frames) - 2).astype(int)
        frames = self.frames[before] + (self.frames[before + 1] - self.frames[before]) * (columns - before)[..., None]
        down = (rows - len(self.grey) / 2) / self.cap_rows
        return (frames[..., MIDDLE] + down[..., None] * frames[..., DOWN]).astype(np.float32)

    def lift(
        self, photo: Pixels, owners: NDArray[Any], count: int, threshold: int
    ) -> tuple[Records, NDArray[np.bool_]]:
        """One run of the pieces 1 to `count` of `owners`, and which of them it holds."""
        transposed = np.ascontiguousarray(owners.T, np.uint16)
        chars, masks, kept = lift_pieces(photo, self.frames, transposed, self.cap_rows, self.inverted, count, threshold)
        chars["opens"][:1] = OPENS_RUN
        return Records(chars, masks), kept


def square_frames(knots: Points, cap_rows: float, margin: float) -> Points:
    """A frame for every column along the knots, and `margin` capital heights beyond each end."""
    return lay_frames(np.ascontiguousarray(knots, np.float32), cap_rows, margin * cap_rows)


def flatten_line(
    pyramid: Pyramid, track: Track, cap_rows: float = 30, margin: float = 0.6, rows: int = FLAT_ROWS
) -> FlatLine:
    frames = square_frames(track.knots, cap_rows, margin)
    return FlatLine(resample(pyramid, frames, track.inverted, rows, cap_rows).T, frames, cap_rows, track.inverted)


def track_through(chars: NDArray[Any]) -> Track:
    """The course of some CHAR records that stand side by side, from the left of the first to the right of the last."""
    frames, quads = chars["frame"], chars["quad"]
    ends = frames[[0, -1]]
    ends[0, MIDDLE] -= (quads[0, 2] - quads[0, 3]) / 2
    ends[1, MIDDLE] += (quads[-1, 2] - quads[-1, 3]) / 2
    knots = np.concatenate([ends[:1], frames[1:-1:2], ends[1:]])
    length = np.hypot(*np.diff(knots[:, MIDDLE], axis=0).T).sum()
    return Track(knots, float(np.clip(length / len(chars) / (np.hypot(*frames[:, DOWN].T).mean() + 1e-6), 0.3, 2)))


def side_by_side(chars: NDArray[Any]) -> list[int]:
    """Where unbroken stretches of a line's characters begin, and then its end. Each letter of a stack is one."""
    frames = chars["frame"]
    steps, downs = np.diff(frames[:, MIDDLE], axis=0), frames[1:, DOWN]
    squares = (downs**2).sum(1) + 1e-6
    ahead = (steps[:, 0] * downs[:, 1] - steps[:, 1] * downs[:, 0]) / squares
    lower = np.abs((steps * downs).sum(1)) / squares
    resized = np.abs(np.log(squares / ((frames[:-1, DOWN] ** 2).sum(1) + 1e-6))) > 0.6
    return [
        0,
        *(np.flatnonzero((ahead <= 0) | (ahead > 3) | (lower > 0.15 + 0.7 * ahead) | resized) + 1).tolist(),
        len(chars),
    ]
