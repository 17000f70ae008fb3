"""The cuts whose pieces have the highest mean score (Yu et al., Equation 12).

A table of best sums does not maximise a mean. So the table also counts its pieces, and is filled again with
the best mean so far taken off every score, until that mean stops rising. This is Dinkelbach's method, and exact.
"""

import numpy as np

from libc.math cimport INFINITY
from libc.stdint cimport int32_t

from camocr._ext.base.common cimport Arena, release, take


cdef struct Entry:
    double total
    int32_t pieces
    int32_t previous


cdef void fill(const float* scores, int points, int band, double mean, Entry* table) noexcept nogil:
    cdef int stop, start
    cdef double total
    table[0] = Entry(0, 0, -1)
    for stop in range(1, points):
        table[stop] = Entry(-INFINITY, 0, -1)
        for start in range(max(stop - band, 0), stop):
            total = table[start].total + scores[<Py_ssize_t> start * band + stop - start - 1] - mean
            if total > table[stop].total:
                table[stop] = Entry(total, table[start].pieces + 1, start)


cdef int trace_back(const Entry* table, int points, int32_t* chosen) noexcept nogil:
    cdef int k, point = points - 1, count = table[point].pieces + 1 if table[point].pieces else 0
    for k in range(count - 1, -1, -1):
        chosen[k], point = point, table[point].previous
    return count


cdef int best_cuts(Arena* arena, const float* scores, int points, int band, int32_t* chosen) except -1 nogil:
    """`scores[i * band + k]` rates the piece from point i to point i + 1 + k, or is -inf to forbid it.

    Writes the chosen points, both ends included, and returns their number: 0 if there is no way across.
    """
    if points < 2:
        return 0
    cdef void* mark = arena.newest
    cdef Entry* table = <Entry*> take(arena, points * sizeof(Entry))
    cdef Entry* end = &table[points - 1]
    cdef double mean = 0
    cdef int turn
    for turn in range(points + 1):
        fill(scores, points, band, mean, table)
        if end.pieces == 0 or (turn and end.total < 1e-9):
            break
        mean += end.total / end.pieces
    cdef int count = trace_back(table, points, chosen)
    release(arena, mark)
    return count


def choose_points(const float[:, ::1] scores, bint by_sum=False):
    """The chosen points for a table of shape (points, band), as `best_cuts` describes it, or for the best sum."""
    cdef Arena arena = Arena(NULL)
    cdef int count = 0, points = scores.shape[0], band = scores.shape[1]
    cdef Entry* table
    result = np.empty(points, np.int32)
    cdef int32_t[::1] chosen = result
    if points and band:
        with nogil:
            if by_sum:
                table = <Entry*> take(&arena, points * sizeof(Entry))
                fill(&scores[0, 0], points, band, 0, table)
                count = trace_back(table, points, &chosen[0])
                release(&arena, NULL)
            else:
                count = best_cuts(&arena, &scores[0, 0], points, band, &chosen[0])
    return result[:count]
