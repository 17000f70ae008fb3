"""Cuts at an even pitch, for scripts whose characters are all as wide and may be made of separate parts."""

import numpy as np

from libc.math cimport INFINITY, logf
from libc.stdint cimport int32_t

from camocr._ext.base.common cimport Arena, release, take


cdef enum:
    PITCHES = 13

cdef float NARROWEST = 0.5  # of the usual pitch
cdef float PITCH_STEP = 1.11
cdef float GIVE = 0.22  # of the pitch, by which one character may differ


cdef int lay_row(const Gains* gains, float pitch, float stiffness, float cost, float* totals, float* opens,
                 int32_t* previous, float* score) noexcept nogil:
    """The end of the best row at one pitch. `previous` is negative, less one, where the row starts."""
    cdef int x, before, end = -1, low = max(<int> (pitch * (1 - GIVE) + 0.5), 1), high = <int> (pitch * (1 + GIVE) + 1)
    cdef float total, strain, best, spring = stiffness / (pitch * pitch)
    cdef int32_t chosen
    score[0] = -INFINITY
    for x in range(gains.places):
        best, chosen = -INFINITY, 0
        for before in range(max(x - high, 0), x - low + 1):
            strain = x - before - pitch
            total = opens[before] - spring * strain * strain
            if total > best:
                best, chosen = total, before
        totals[x] = best - cost
        previous[x] = chosen if x >= low and totals[chosen] + gains.cuts[chosen] > gains.starts[chosen] else -chosen - 1
        opens[x] = max(totals[x] + gains.cuts[x], gains.starts[x])
        if totals[x] + gains.ends[x] > score[0]:
            score[0], end = totals[x] + gains.ends[x], x
    return end


cdef int regular_cuts(Arena* arena, const Gains* gains, float usual, float stiffness, float oddness, int32_t* points,
                      float* score) except -1 nogil:
    """Write the best row's points, both ends included, and return how many; 0 if no character fits.

    A character pays `stiffness` for its squared strain, and `oddness` for the squared log of pitch over `usual`.
    """
    cdef void* mark = arena.newest
    cdef float* totals = <float*> take(arena, gains.places * sizeof(float))
    cdef int32_t* previous = <int32_t*> take(arena, gains.places * sizeof(int32_t))
    cdef float* opens = <float*> take(arena, gains.places * sizeof(float))
    cdef float pitch = NARROWEST * usual, total
    cdef int k, x, count = 0
    score[0] = -INFINITY
    for _ in range(PITCHES):
        x = lay_row(gains, pitch, stiffness, oddness * logf(pitch / usual) ** 2, totals, opens, previous, &total)
        if total > score[0]:
            score[0], count = total, 0
            while x >= 0:
                points[count], count, x = x, count + 1, previous[x]
            points[count], count = -x - 1, count + 1
        pitch *= PITCH_STEP
    for k in range(count // 2):
        points[k], points[count - 1 - k] = points[count - 1 - k], points[k]
    release(arena, mark)
    return count


def cut_regularly(const float[:, ::1] table, float usual, float stiffness, float oddness):
    """The points and their score, for rows of the gains of starts, ends and cuts."""
    if table.shape[0] != 3 or table.shape[1] > 1 << 28 or not 2 <= usual <= 1000:
        raise ValueError("expected three rows of gains, and a usual pitch from 2 to 1000")
    cdef Arena arena = Arena(NULL)
    cdef Gains gains
    cdef float score = -INFINITY
    cdef int count = 0
    result = np.empty(table.shape[1], np.int32)
    cdef int32_t[::1] points = result
    if table.shape[1]:
        gains = Gains(&table[0, 0], &table[1, 0], &table[2, 0], table.shape[1])
        with nogil:
            count = regular_cuts(&arena, &gains, usual, stiffness, oddness, &points[0], &score)
    return result[:count], score
