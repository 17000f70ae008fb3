"""The 63 features of a 16 by 16 character (Mancas-Thillou and Gosselin, Section 5.1), each from 0 to 63.

32 probes from the sides, 12 from the corners, 12 from inside, the aspect ratio, and 6 Tchebychev moments.
"""

import numpy as np

from libc.math cimport log2f
from libc.stdint cimport int32_t, uint8_t

from camocr._ext.base.common cimport clamp
from camocr._ext.base.piece cimport Span, checked_spans, shrink


cdef enum:
    PROBES = 56
    FEATURES = 63


def _probes():
    for k in (0, 2, 4, 6, 9, 11, 13, 15):
        yield from [(0, k, 1, 0), (k, 0, 0, 1), (15, k, -1, 0), (k, 15, 0, -1)]
    for x, dx in ((0, 1), (15, -1)):
        for y, dy in ((0, 1), (15, -1)):
            yield from [(x, y, dx, dy), (x + 5 * dx, y, dx, dy), (x, y + 5 * dy, dx, dy)]
    for y in (4, 8, 11):
        yield from [(7, y, -1, 0), (8, y, 1, 0), (8, y, 0, -1), (8, y, 0, 1)]


def _polynomials():
    steps = np.arange(16) - 7.5
    return [row / np.abs(row).sum() for row in (np.ones(16), steps, steps ** 2 - np.mean(steps ** 2))]


PROBE_TABLE = list(_probes())  # x, y and the step in each
POLYNOMIALS = _polynomials()  # Tchebychev's, up to order 2
cdef int[PROBES][4] TABLE = PROBE_TABLE
cdef float[3][16] WEIGHTS = POLYNOMIALS


cdef uint8_t probe(const uint8_t* square, int x, int y, int dx, int dy) noexcept nogil:
    """Four for each clear pixel before solid ink, less for a partly inked one; 63 if there is none."""
    cdef int distance = 0
    while 0 <= x < 16 and 0 <= y < 16:
        distance += 4 - square[16 * y + x]
        if square[16 * y + x] >= 2:
            return distance
        x, y = x + dx, y + dy
    return 63


cdef void add_moments(const uint8_t* square, uint8_t* out) noexcept nogil:
    cdef float[16] columns
    cdef int p, q, x, y
    cdef float moment
    for q in range(3):
        for x in range(16):
            columns[x] = 0
        for y in range(16):
            for x in range(16):
                columns[x] += WEIGHTS[q][y] * square[16 * y + x]
        for p in range(3 - q):
            moment = 0
            for x in range(16):
                moment += WEIGHTS[p][x] * columns[x]
            out[0] = <uint8_t> clamp(32 + 30 * moment if p + q else 15.9 * moment, 0, 63)
            out += 1


def probe_features(const int32_t[:, ::1] labels, const int32_t[:, ::1] spans):
    cdef const Span* pieces = checked_spans(labels, spans)
    cdef uint8_t[256] square
    cdef Py_ssize_t k, n
    cdef float aspect
    result = np.empty((spans.shape[0], FEATURES), np.uint8)
    cdef uint8_t[:, ::1] out = result
    with nogil:
        for k in range(spans.shape[0]):
            shrink(&labels[0, 0], labels.shape[1], pieces[k], square)
            for n in range(PROBES):
                out[k, n] = probe(square, TABLE[n][0], TABLE[n][1], TABLE[n][2], TABLE[n][3])
            aspect = <float> (pieces[k].y1 - pieces[k].y0) / (pieces[k].x1 - pieces[k].x0)
            out[k, PROBES] = <uint8_t> clamp(26 + 14 * log2f(aspect), 0, 63)
            add_moments(square, &out[k, PROBES + 1])
    return result
