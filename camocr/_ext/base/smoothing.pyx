"""Whittaker's smoother: weighted least squares with penalties on slope and on curvature."""

import numpy as np

from camocr._ext.base.common cimport Arena, release, take_zeros


cdef int smooth(Arena* arena, const float* values, const float* weights, int count, float level, float stiffness,
                float* out) except -1 nogil:
    """`level` weighs first differences and `stiffness` second ones. Weights are positive; `out` may be `values`."""
    cdef void* mark = arena.newest
    cdef double* diagonal = <double*> take_zeros(arena, (count + 2) * sizeof(double))
    cdef double* first = <double*> take_zeros(arena, (count + 2) * sizeof(double))
    cdef double* second = <double*> take_zeros(arena, (count + 2) * sizeof(double))
    cdef double* side = <double*> take_zeros(arena, (count + 2) * sizeof(double))
    cdef double near, far
    cdef int k
    for k in range(count):
        diagonal[k] += weights[k]
        side[k] = <double> weights[k] * values[k]
        if k + 1 < count:
            diagonal[k] += level
            diagonal[k + 1] += level
            first[k] -= level
        if k + 2 < count:
            diagonal[k] += stiffness
            diagonal[k + 1] += 4.0 * stiffness
            diagonal[k + 2] += stiffness
            first[k] -= 2.0 * stiffness
            first[k + 1] -= 2.0 * stiffness
            second[k] = stiffness
    for k in range(count):  # eliminate the two bands below the diagonal
        diagonal[k] = 1 / diagonal[k]
        near, far = first[k] * diagonal[k], second[k] * diagonal[k]
        diagonal[k + 1] -= near * first[k]
        first[k + 1] -= near * second[k]
        diagonal[k + 2] -= far * second[k]
        side[k + 1] -= near * side[k]
        side[k + 2] -= far * side[k]
    for k in range(count - 1, -1, -1):
        side[k] = (side[k] - first[k] * side[k + 1] - second[k] * side[k + 2]) * diagonal[k]
        out[k] = side[k]
    release(arena, mark)
    return 0


def smoothed(const float[::1] values, const float[::1] weights, float level, float stiffness):
    cdef Arena arena = Arena(NULL)
    if values.shape[0] != weights.shape[0]:
        raise ValueError("every value needs a weight")
    result = np.empty(values.shape[0], np.float32)
    cdef float[::1] out = result
    if values.shape[0]:
        smooth(&arena, &values[0], &weights[0], values.shape[0], level, stiffness, &out[0])
    return result
