"""Skeletons by Zhang and Suen's thinning. Only the outline is visited, so the cost follows the ink's area."""

import numpy as np

from libc.stdint cimport uint8_t

from camocr._ext.base.common cimport Arena, release, take, take_zeros


cdef enum:
    INK = 1
    LISTED = 2


def _removable(ring, phase):
    n, _, e, _, s, _, w, _ = bits = [ring >> k & 1 for k in range(8)]
    rises = sum([bits[(k + 7) % 8] < bits[k] for k in range(8)])
    open_side = not (n * e * w or n * s * w) if phase else not (n * e * s or e * s * w)
    return 2 <= sum(bits) <= 6 and rises == 1 and open_side


cdef uint8_t[2][256] REMOVABLE = [[_removable(ring, phase) for ring in range(256)] for phase in range(2)]


cdef inline int ring_at(const uint8_t* cell, const Py_ssize_t* around) noexcept nogil:
    cdef int k, ring = 0
    for k in range(8):
        ring |= (cell[around[k]] & INK) << k
    return ring


cdef int thin(Arena* arena, uint8_t* cells, Py_ssize_t size, Py_ssize_t stride, Py_ssize_t area) except -1 nogil:
    cdef Py_ssize_t[8] around = [-stride, 1 - stride, 1, stride + 1, stride, stride - 1, -1, -stride - 1]
    cdef Py_ssize_t* listed = <Py_ssize_t*> take(arena, area * sizeof(Py_ssize_t))
    cdef Py_ssize_t* doomed = <Py_ssize_t*> take(arena, area * sizeof(Py_ssize_t))
    cdef Py_ssize_t count = 0, kept, lost, k, place
    cdef int n, phase = 0, ring
    for k in range(size):
        if cells[k] and ring_at(cells + k, around) != 255:
            cells[k], listed[count], count = INK | LISTED, k, count + 1
    while count:
        kept = lost = 0
        for k in range(count):
            place = listed[k]
            ring = ring_at(cells + place, around)
            if REMOVABLE[phase][ring]:
                doomed[lost], lost = place, lost + 1
            elif REMOVABLE[1 - phase][ring]:
                listed[kept], kept = place, kept + 1
            else:
                cells[place] = INK  # settled, until a neighbour goes
        for k in range(lost):
            cells[doomed[k]] = 0
        for k in range(lost):
            for n in range(8):
                place = doomed[k] + around[n]
                if cells[place] == INK:
                    cells[place], listed[kept], kept = INK | LISTED, place, kept + 1
        count, phase = kept, 1 - phase
    return 0


def skeleton(const uint8_t[:, :] ink):
    cdef Arena arena = Arena(NULL)
    cdef Py_ssize_t x, y, stride = ink.shape[1] + 2, size = stride * (ink.shape[0] + 2), area = 0
    result = np.empty((ink.shape[0], ink.shape[1]), np.uint8)
    cdef uint8_t[:, ::1] out = result
    try:
        with nogil:
            cells = <uint8_t*> take_zeros(&arena, size)
            for y in range(ink.shape[0]):
                for x in range(ink.shape[1]):
                    cells[(y + 1) * stride + x + 1] = ink[y, x] != 0
                    area += ink[y, x] != 0
            thin(&arena, cells, size, stride, area)
            for y in range(ink.shape[0]):
                for x in range(ink.shape[1]):
                    out[y, x] = cells[(y + 1) * stride + x + 1] & INK
    finally:
        release(&arena, NULL)
    return result.view(bool)
