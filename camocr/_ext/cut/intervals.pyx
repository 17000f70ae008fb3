"""Chooses characters as intervals whose left edge, centre and right edge a network believes in."""

import numpy as np

from libc.math cimport INFINITY, logf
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
    cdef float* best = <float*> take(&arena, (steps + 1) * sizeof(float))
    cdef int32_t* lefts = <int32_t*> take(&arena, (steps + 1) * sizeof(int32_t))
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


def choose_counted(const float[:, ::1] odds, const float[::1] widths, float strictness, float gap_cost):
    """Exactly one interval for each of `widths`, and their score; none and -inf if there is no room.

    An interval pays `strictness` for the squared log of its width over the given one, in steps, and `gap_cost` for each
    step between it and the one before.
    """
    cdef Py_ssize_t steps = odds.shape[0], count = widths.shape[0], k, left, right, end = -1
    if odds.shape[1] < 3 or not count or not np.all(np.asarray(widths) > 0):
        raise ValueError("each step has three odds, and there is at least one positive width")
    result = np.empty((count, 2), np.int32)
    cdef int32_t[:, ::1] out = result
    # For each character and step: the best total of a row that ends by that step, and its last interval.
    cdef float[:, ::1] best = np.zeros((2, steps + 1), np.float32)
    cdef int32_t[:, :, ::1] last = np.empty((count, steps, 2), np.int32)
    cdef float[WIDEST + 1] costs
    cdef float total, own = -INFINITY, score = -INFINITY
    with nogil:
        for k in range(count):
            for left in range(2, WIDEST + 1):
                costs[left] = strictness * logf(left / widths[k]) ** 2
            own = -INFINITY
            for right in range(steps):
                if right:
                    own -= gap_cost if k + 1 < count else 0
                    last[k, right, 0], last[k, right, 1] = last[k, right - 1, 0], last[k, right - 1, 1]
                for left in range(max(right - WIDEST, 0), right - 1):
                    total = (best[k & 1, left] - costs[right - left] + odds[left, 1] + odds[right, 2]
                             + max(odds[(left + right) // 2, 0], odds[(left + right + 1) // 2, 0]))
                    if total > own:
                        own, last[k, right, 0], last[k, right, 1] = total, left, right
                best[~k & 1, right] = own
        if steps and own > -INFINITY:
            score, end = own, steps - 1
            for k in range(count - 1, -1, -1):
                out[k, 0], out[k, 1] = last[k, end, 0], last[k, end, 1]
                end = out[k, 0]
    return result[:count if end >= 0 else 0], score
