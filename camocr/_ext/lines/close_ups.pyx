"""A strip network's window on a small part of a line, at about twice a strip's scale."""

import numpy as np

from libc.stdint cimport uint8_t

from camocr._ext.base.common cimport Arena, release
from camocr._ext.ink.pyramid cimport Levels, Pyramid
from camocr._ext.lines.features cimport WINDOW, Cells, describe, gather
from camocr._ext.lines.strip cimport ROWS, Knot, between, sample


cdef enum:
    COLUMNS = 54  # an odd number of steps, so that one is in the middle

cdef float CAP_ROWS = 29  # so the rows span 1.1 capital heights


cdef int describe_close_up(Arena* arena, const Levels* levels, Knot left, Knot right, float drop, bint inverted,
                           uint8_t* window) except -1 nogil:
    """From one frame to another, and `drop` capital heights below their middles."""
    cdef Knot[COLUMNS] frames
    cdef uint8_t[COLUMNS * ROWS] pixels
    cdef void* mark = arena.newest
    cdef Cells cells
    cdef int k
    for k in range(COLUMNS):
        frames[k] = between(&left, &right, k / <float> (COLUMNS - 1))
        frames[k].x, frames[k].y = frames[k].x + drop * frames[k].dx, frames[k].y + drop * frames[k].dy
    sample(levels, frames, COLUMNS, ROWS, CAP_ROWS, inverted, pixels)
    describe(arena, pixels, COLUMNS, &cells)
    gather(&cells, COLUMNS // 4, window)
    release(arena, mark)
    return 0


cdef object to_close_ups(Pyramid pyramid, const float[:, :, ::1] frames, float drop):
    """An array of windows, for one of pairs of frames."""
    cdef Arena arena = Arena(NULL)
    cdef Py_ssize_t k
    if frames is None or (frames.shape[1], frames.shape[2]) != (2, 4) or not np.isfinite(frames).all():
        raise ValueError("expected two finite frames for each window")
    result = np.empty((frames.shape[0], WINDOW), np.uint8)
    cdef uint8_t[:, ::1] out = result
    try:
        for k in range(frames.shape[0]):
            pair = <const Knot*> &frames[k, 0, 0]
            describe_close_up(&arena, &pyramid.levels, pair[0], pair[1], drop, False, &out[k, 0])
    finally:
        release(&arena, NULL)
    return result
