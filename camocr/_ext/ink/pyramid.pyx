"""A grey image at every power-of-two reduction, made in one pass over the colours."""

import numpy as np

from libc.stdlib cimport abs

from camocr._ext.base.common cimport Plane, plane_of
from camocr._ext.base.simd cimport loops

LUMA = (38, 75, 15)  # in 128ths

cdef enum:
    SMALLEST_SIDE = 8


cdef bint is_mix(const int* weights) noexcept:
    return (-128 <= min(weights[0], weights[1], weights[2]) and max(weights[0], weights[1], weights[2]) <= 127
            and abs(weights[0]) + abs(weights[1]) + abs(weights[2]) <= 128)


cdef class Pyramid:
    """From contiguous grey or RGB pixels. `mix` weighs red, green and blue; its magnitudes sum to at most 128."""

    def __init__(self, pixels, mix=LUMA):
        cdef const uint8_t[:, :, ::1] rgb
        cdef const uint8_t* colours = NULL
        cdef int[4] weights
        cdef uint8_t[::1] store
        cdef Py_ssize_t size = 0
        if not pixels.size:
            raise ValueError("a pyramid needs at least one pixel")
        if pixels.ndim == 3:
            rgb = pixels
            weights[0], weights[1], weights[2] = mix
            if rgb.shape[2] != 3 or not is_mix(weights):
                raise ValueError("a mix takes three channels, with weights whose magnitudes sum to at most 128")
            weights[3] = 64 - 255 * (min(weights[0], 0) + min(weights[1], 0) + min(weights[2], 0))
            colours = &rgb[0, 0, 0]
            pixels = np.empty(pixels.shape[:2], np.uint8)
        self.grey, self.borrowed = pixels, colours == NULL
        self.store = store = np.empty(pixels.size // 3 + 1, np.uint8)
        cdef Plane* plane = self.levels.planes
        cdef int depth = 1
        plane[0] = plane_of(pixels)
        while depth < MAX_LEVELS and min(plane.width, plane.height) >> depth >= SMALLEST_SIDE:
            plane[depth] = Plane(&store[size], plane.width >> depth, plane.height >> depth)
            size += plane[depth].width * plane[depth].height
            depth += 1
        self.levels.depth = depth
        with nogil:
            self.reduce(colours, weights, 0, plane.height)

    cdef void reduce(self, const uint8_t* colours, const int* weights, Py_ssize_t top, Py_ssize_t stop) noexcept nogil:
        """Fill the coarser levels from some rows of the finest, and those from the `colours` unless they are NULL."""
        cdef const Plane* plane = self.levels.planes
        cdef const uint8_t* upper
        cdef Py_ssize_t y
        cdef int level
        for y in range(max(top, 0), min(stop, plane.height)):
            if colours:
                loops.mix(colours + 3 * y * plane.width, plane.width, weights, <uint8_t*> plane.data + y * plane.width)
            level = 0  # each second row completes a row of the level above, while both are in cache
            while level + 1 < self.levels.depth and ((y >> level) & 1 or y + 1 == stop):
                if y >> (level + 1) < plane[level + 1].height:
                    upper = plane[level].data + (y >> level & ~1) * plane[level].width
                    loops.halve(upper, upper + plane[level].width, plane[level + 1].width,
                                <uint8_t*> plane[level + 1].data + (y >> (level + 1)) * plane[level + 1].width)
                level += 1

    cdef uint8_t* own_grey(self) except NULL:
        """The finest level, to paint on. A caller's array is copied first."""
        if self.borrowed:
            self.grey, self.borrowed = self.grey.copy(), False
            self.levels.planes[0] = plane_of(self.grey)
        return <uint8_t*> self.levels.planes[0].data

    def __len__(self):
        return self.levels.depth

    def level(self, int index):
        """The image reduced `2 ** index` times."""
        if not 0 <= index < self.levels.depth:
            raise IndexError(f"the pyramid has {self.levels.depth} levels")
        if index == 0:
            return self.grey
        cdef Plane plane = self.levels.planes[index]
        start = plane.data - self.levels.planes[1].data
        return self.store[start:start + plane.width * plane.height].reshape(plane.height, plane.width)
