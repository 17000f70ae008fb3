"""Connected components of an ink image."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike, NDArray

from camocr._ext.ink import labelling
from camocr.detect.checks import ink_bytes
from camocr.errors import OptionError


@dataclass(frozen=True, eq=False)
class Components:
    """Component k is k + 1 in `labels`. Boxes are x0, y0, x1, y1 with ends exclusive; centroids are x, y."""

    labels: NDArray[np.int32]
    boxes: NDArray[np.int32]
    areas: NDArray[np.int64]
    centroids: NDArray[np.float64]

    def __len__(self) -> int:
        return len(self.areas)


def spans_of(parts: Components, chosen: NDArray[np.intp]) -> NDArray[np.int32]:
    """Some components as the kernels take pieces: a box, and the first and last label in it."""
    return np.column_stack([parts.boxes[chosen], chosen + 1, chosen + 1]).astype(np.int32)


def label(ink: ArrayLike, connectivity: int = 8) -> Components:
    """Label the non-zero pixels, in the order of each component's first pixel.

    A centroid is the mean of its pixels' indices, as in SciPy and OpenCV.
    """
    if connectivity not in (4, 8):
        raise OptionError(f"connectivity is {connectivity!r}; choose 4 or 8")
    labels, parts = labelling.label(np.ascontiguousarray(ink_bytes(ink)), connectivity == 8)
    areas = parts["area"].copy()
    return Components(labels, parts["box"].copy(), areas, parts["twice_sums"] / (2 * areas[:, None]) - 0.5)
