"""Chooses characters as intervals whose left edge, centre and right edge a network believes in."""

import numpy as np

from libc.math cimport logf
from libc.stdint cimport int32_t

from camocr._ext.base.common cimport Arena, release, take


cdef enum:
    NARROWEST = 3  # steps
    WIDEST = 16


def choose_intervals(const float[:, ::1] odds, float bias, float usual=8, float strictness=0):
    """First and last steps of the best intervals, and their score. Each step has log odds of centre, left and right.

    An interval also gains `bias`, and pays `strictness` for the squared log of its width over `usual`.
    """
    if odds.shape[1] < 3 or not usual > 0:
        raise ValueError("each step has three odds, and the usual width is positive")
    cdef Arena arena = Arena(NULL)
    cdef Py_ssize_t steps = odds.shape[0], left, right, count = 0
    cdef float total, score
    cdef float[WIDEST + 1] gains
    result = np.empty((steps, 2), np.int32)
    cdef int32_t[:, ::1] out = result
    cdef float* best = <float*> take(&arena, 8 * (steps + 1))
    cdef int32_t* lefts = <int32_t*> (best + steps + 1)
    with nogil:
        for left in range(NARROWEST, WIDEST + 1):
            gains[left] = bias - strictness * logf(left / usual) ** 2
        best[0] = 0
        for right in range(steps):  # neighbours may share the step between them
            best[right], lefts[right] = best[right - 1] if right else 0, -1
            for left in range(max(right - WIDEST, 0), right - NARROWEST + 1):
                total = (best[left] + gains[right - left] + odds[left, 1] + odds[right, 2]
                         + max(odds[(left + right) // 2, 0], odds[(left + right + 1) // 2, 0]))
                if total > best[right]:
                    best[right], lefts[right] = total, left
        right, score = steps - 1, best[max(steps - 1, 0)]
        while right > 0:
            if lefts[right] < 0:
                right -= 1
            else:
                out[count, 0], out[count, 1], count, right = lefts[right], right, count + 1, lefts[right]
    release(&arena, NULL)
    return result[:count][::-1], score
