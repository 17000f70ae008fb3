"""Piece-wise linear segmentation lines (Sharma et al.): paths between characters that bend round the ink.

        p4  .  p5       A path steps to the first free pixel of p1, p2, p3. Failing those it goes sideways,
        p2  p1 p3       and failing that it takes the shortest of the three ways through the ink.
"""

import numpy as np

from libc.stdint cimport int32_t, uint8_t

from camocr._ext.cut.profiles cimport View, view_of


cdef Lattice upright_lattice(View ink) noexcept nogil:
    return Lattice(ink, 0.5, 0.5, 1, 0, ink.width, ink.height)


cdef inline int way_round(const Lattice* lattice, int column, int row, int step, int low, int high,
                          int first_side) noexcept nogil:
    """The nearest column of the next row that free pixels of this row lead to, or -1."""
    cdef int distance, turn, side, target
    cdef bint[2] shut
    shut[0] = shut[1] = False
    for distance in range(1, high - low + 1):
        for turn in range(2):
            side = -first_side if turn else first_side
            target = column + side * distance
            # Needing the pixel beside to be free keeps a path from slipping through a diagonal stroke.
            shut[turn] = shut[turn] or not low <= target <= high or inked(lattice, target, row)
            if not shut[turn] and not inked(lattice, target, row + step):
                return target
        if shut[0] and shut[1]:
            break
    return -1


cdef inline int ink_ahead(const Lattice* lattice, int column, int row, int step, int side, int low, int high,
                          int limit) noexcept nogil:
    cdef int distance = 0
    while distance <= limit:
        column, row = column + side, row + step
        if not low <= column <= high:
            break
        if not 0 <= row < lattice.rows or not inked(lattice, column, row):
            return distance
        distance += 1
    return limit + 1


cdef int trace(const Lattice* lattice, int start, int reach, int crossing, bint upwards, int32_t* path) noexcept nogil:
    """Write the path's column in each row and return the ink pixels crossed, or -1 if the path is blocked.

    It stays within `reach` columns of `start`, and crosses at most `crossing` pixels of ink in all.
    """
    cdef int low = max(start - reach, 0), high = min(start + reach, lattice.columns - 1)
    cdef int step = -1 if upwards else 1, row = lattice.rows if upwards else -1
    cdef int last = 0 if upwards else lattice.rows - 1
    cdef int column = start, crossed = 0, target, side, best_side, distance, shortest
    while row != last:
        if not inked(lattice, column, row + step):
            target = column
        else:
            target = way_round(lattice, column, row, step, low, high, -1 if column >= start else 1)
        if target >= 0:
            column, row = target, row + step
            path[row] = column
            continue
        best_side, shortest = 0, ink_ahead(lattice, column, row, step, 0, low, high, crossing - crossed)
        for side in range(-1, 2, 2):
            distance = ink_ahead(lattice, column, row, step, side, low, high, crossing - crossed)
            if 0 < distance and 3 * distance < 2 * shortest:  # a diagonal step is half as long again
                best_side, shortest = side, distance
        crossed += shortest
        if crossed > crossing:
            return -1
        for _ in range(shortest):
            column, row = column + best_side, row + step
            path[row] = column
    return crossed


def trace_path(const uint8_t[:, :] ink, int start, int reach, int crossing=0, bint upwards=False):
    """The path's column in each row, or None if it is blocked."""
    cdef Lattice lattice = upright_lattice(view_of(ink))
    cdef int crossed = 0
    if not 0 <= start < ink.shape[1] or not 0 <= reach <= 1 << 29 or not 0 <= crossing <= 1 << 29:
        raise ValueError("a path starts in one of the image's columns, and its limits are not negative")
    result = np.empty(ink.shape[0], np.int32)
    cdef int32_t[::1] path = result
    if ink.shape[0]:
        with nogil:
            crossed = trace(&lattice, start, reach, crossing, upwards, &path[0])
    return result if crossed >= 0 else None
