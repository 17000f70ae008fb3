"""Carries a result from the upright image back to the pixels as a file with an EXIF orientation stores them."""

from __future__ import annotations

import numpy as np

from camocr._ext.lines.shapes import DOWN, MIDDLE
from camocr.loading.orientation import ORIENTATIONS
from camocr.records import Points, Records


def turned_back(records: Records, size: tuple[int, int], orientation: int) -> tuple[Records, tuple[int, int]]:
    """The records, and the size of the stored image."""
    turn, chars = ORIENTATIONS[orientation], records.chars.copy()
    flips, axes = np.array([turn.flips_x, turn.flips_y]), [1, 0] if turn.swaps else [0, 1]
    signs, origin = (1 - 2 * flips).astype(np.float32), (flips * size).astype(np.float32)

    def moved(points: Points) -> Points:
        return (origin + signs * points)[..., axes]

    chars["quad"], chars["frame"][:, MIDDLE] = moved(chars["quad"]), moved(chars["frame"][:, MIDDLE])
    chars["frame"][:, DOWN] = (signs * chars["frame"][:, DOWN])[:, axes]
    chars["box"] = np.sort(moved(chars["box"].reshape(-1, 2, 2)), axis=1).reshape(-1, 4)
    masks = [turn.stored(records.mask(index)).ravel() for index in range(len(records))]
    chars["mask_start"] = np.cumsum([0, *map(len, masks)])[:-1]
    cuts = {index: moved(cut) for index, cut in records.cuts.items()}
    grids = [grid._replace(cells=grid.cells.copy(), quad=moved(grid.quad)) for grid in records.grids]
    for grid in grids:
        grid.cells["quad"] = moved(grid.cells["quad"])
    every_mask = np.concatenate([np.zeros(0, bool), *masks])
    stored = Records(chars, every_mask, cuts, records.blocks, moved(records.unread), grids)
    return stored, (size[1], size[0]) if turn.swaps else size
