"""Least-squares coefficients that predict each pixel of a normalised component from twelve earlier ones."""

import numpy as np

from libc.stdint cimport int16_t, int32_t, uint8_t
from libc.string cimport memset

from camocr._ext.base.piece cimport Span, checked_spans, shrink
from camocr._ext.base.simd cimport avx2, avx2_void


cdef enum:
    TERMS = 12
    STRIDE = 20  # of the 16 by 16 square with two clear pixels round it
    SIZE = 16 * STRIDE

EARLIER = [(0, -1), (0, -2), *[(dy, dx) for dy in (-1, -2) for dx in range(-2, 3)]]
RIDGE = 8.0  # so that a solid block has a solution
cdef Py_ssize_t[TERMS + 1] OFFSETS = [dy * STRIDE + dx for dy, dx in EARLIER] + [0]
cdef double DAMPING = RIDGE


cdef void regress(const uint8_t* square, float* out) noexcept nogil:
    cdef int16_t[SIZE + 5 * STRIDE] padded  # products of 16-bit words are summed in one instruction
    cdef double[TERMS + 1][TERMS + 1] sums
    cdef const int16_t* origin = padded + 2 * STRIDE + 2
    cdef Py_ssize_t i, j, k
    cdef int32_t total
    cdef double factor
    memset(padded, 0, sizeof(padded))
    for i in range(16):
        for j in range(16):
            padded[(i + 2) * STRIDE + 4 + j] = square[16 * i + j]
    for i in range(TERMS + 1):
        for j in range(i + 1):
            total = 0
            for k in range(SIZE):
                total += origin[k + OFFSETS[i]] * origin[k + OFFSETS[j]]
            sums[i][j] = sums[j][i] = total
        sums[i][i] += DAMPING
    cdef double energy = sums[TERMS][TERMS]
    for k in range(TERMS):  # Gauss-Jordan; the last row is left with the residual
        for i in range(TERMS + 1):
            factor = sums[i][k] / sums[k][k] if i != k else 0
            for j in range(k, TERMS + 1):
                sums[i][j] -= factor * sums[k][j]
    for k in range(TERMS):
        out[k] = sums[k][TERMS] / sums[k][k]
    out[TERMS], out[TERMS + 1] = sums[TERMS][TERMS] / energy, energy / (16 * 256)


cdef avx2_void regress_avx2(const uint8_t* square, float* out) noexcept nogil:
    regress(square, out)


def autoregressive_features(const int32_t[:, ::1] labels, const int32_t[:, ::1] spans):
    """For each span: the coefficients in the order of EARLIER, the share left unexplained, and the mean square."""
    cdef const Span* pieces = checked_spans(labels, spans)
    cdef uint8_t[256] square
    cdef Py_ssize_t k
    result = np.empty((spans.shape[0], TERMS + 2), np.float32)
    cdef float[:, ::1] out = result
    with nogil:
        for k in range(spans.shape[0]):
            shrink(&labels[0, 0], labels.shape[1], pieces[k], square)
            if avx2():
                regress_avx2(square, &out[k, 0])
            else:
                regress(square, &out[k, 0])
    return result
