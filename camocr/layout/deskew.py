"""Deskews a crop's ink and divides it into lines (Mancas-Thillou and Gosselin, Section 4.1)."""

from __future__ import annotations

import math

import numpy as np
from numpy.typing import ArrayLike, NDArray

from camocr._ext.ink.extents import turned_extents
from camocr._ext.lines.shapes import Track
from camocr.detect.checks import box_rows, ink_mask
from camocr.detect.components import label, spans_of
from camocr.layout.typo_lines import fit_typo_lines

STEPS = np.radians(np.arange(-89, 91))
AXES = np.column_stack([np.cos(STEPS), -np.sin(STEPS)]).astype(np.float32)
MOST_ROWS = 1 << 20
LEVEL = 0.8  # a turn must bring the height below this share, or it only tips a tall letter


def skew_angle(ink: ArrayLike) -> float:
    """The clockwise turn, by whole degrees and in radians, at which the ink's bounding box is lowest."""
    ink = ink_mask(ink)
    rows = np.flatnonzero(ink.any(1))
    if not len(rows):
        return 0.0
    ends = np.concatenate([ink[rows].argmax(1), ink.shape[1] - 1 - ink[rows, ::-1].argmax(1)])
    downs = AXES @ np.array([np.concatenate([rows, rows]), ends], np.float32)
    heights = downs.max(1) - downs.min(1)
    return float(STEPS[heights.argmin()]) if heights.min() < LEVEL * (rows[-1] - rows[0]) else 0.0


def cluster_rows(boxes: ArrayLike) -> NDArray[np.intp]:
    """Each box's line: k-means on the centres' heights, with k from Equation 5."""
    if not len(boxes := box_rows(boxes)):
        return np.zeros(0, np.intp)
    middles, height = (boxes[:, 1] + boxes[:, 3]) / 2, max(float((boxes[:, 3] - boxes[:, 1]).mean()), 1)
    if np.ptp(middles) <= 0.9 * height:
        return np.zeros(len(boxes), np.intp)
    count = math.floor(1 + (boxes[:, 3].max() - boxes[:, 1].min() - height / 2) / (1.5 * height))
    centres = np.linspace(middles.min(), middles.max(), min(max(count, 1), MOST_ROWS))
    for _ in range(5):
        rows = np.searchsorted((centres[1:] + centres[:-1]) / 2, middles)
        sizes = np.bincount(rows)
        centres = np.bincount(rows, middles)[sizes > 0] / sizes[sizes > 0]
        centres = centres[np.diff(centres, prepend=-np.inf) > 0.9 * height]  # ascenders make Equation 5 count too many
    return np.searchsorted((centres[1:] + centres[:-1]) / 2, middles)


def split_lines(ink: NDArray[np.bool_]) -> list[Track]:
    """The lines of a crop's ink, top to bottom."""
    parts = label(ink)
    sides = (parts.boxes[:, 2:] - parts.boxes[:, :2]).max(1, initial=0)
    edges = (parts.boxes[:, :2] == 0).sum(1) + (parts.boxes[:, 2:] == ink.shape[::-1]).sum(1)
    # Specks, and frames or stripes of ground that run along the crop's edges, would mislead the measures.
    weights = np.where((edges > 0) & (sides > 0.9 * max(ink.shape)), 0.05, 1.0) * parts.areas
    large = (weights > 0.08 * weights.max(initial=0)) & (sides > 4)
    if not large.any():
        return []
    angle = skew_angle(np.append(False, large)[parts.labels]) if large.sum() > 1 else 0.0
    boxes = turned_extents(parts.labels, spans_of(parts, np.flatnonzero(large)), angle)
    heights = boxes[:, 3] - boxes[:, 1]
    boxes = boxes[heights > 0.4 * np.sort(heights)[len(heights) * 3 // 4]]
    rows = cluster_rows(boxes)
    return [fit_typo_lines(boxes[rows == row]).track(angle) for row in sorted(set(rows.tolist()))]
