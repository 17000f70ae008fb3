"""Works with smooth surfaces that are kept as one value for each 8 by 8 block: the ground's light, or a threshold."""

import numpy as np

from libc.stdint cimport int32_t, uint8_t, uint16_t
from libc.string cimport memset

from camocr._ext.base.common cimport Arena, Plane, plane_of, release, take, take_zeros
from camocr._ext.base.simd cimport avx2, avx2_void, loops
from camocr._ext.ink.labelling cimport Bits, Labelling, Run, label_bits, new_bits
from camocr._ext.ink.surface cimport BLOCK, Surface, open_surface, surface_row

BLOCK_SIZE = BLOCK


cdef enum:
    GLOW = 48  # added to both sides of a ratio, so that noise on a black ground is not taken for light ink


cdef inline void reduce_across(const uint8_t* low, const uint8_t* high, const uint16_t* total, Py_ssize_t blocks,
                               int side, uint8_t* out, Py_ssize_t stride) noexcept nogil:
    cdef Py_ssize_t x, k
    cdef uint8_t least, most
    cdef uint16_t added
    for x in range(blocks):
        least = 255
        for k in range(side):
            least = min(least, low[side * x + k])
        out[x] = least
    for x in range(blocks):
        added = 0
        for k in range(side):
            added += total[side * x + k]
        out[stride + x] = added // (side * side)
    for x in range(blocks):
        most = 0
        for k in range(side):
            most = max(most, high[side * x + k])
        out[2 * stride + x] = most


def block_statistics(const uint8_t[:, ::1] grey, int side, Py_ssize_t rows, Py_ssize_t columns):
    """The darkest, mean and lightest grey of `rows` by `columns` blocks. Beyond the image its border repeats."""
    cdef Plane plane = plane_of(grey)
    if not plane.data or not 1 <= side <= 16 or rows < 1 or columns < 1:
        raise ValueError("expected an image, and at least one block of 1 to 16 pixels a side")
    result = np.empty((3, rows, columns), np.uint8)
    cdef uint8_t[:, :, ::1] out = result
    cdef Arena arena = Arena(NULL)
    cdef Py_ssize_t x, y, width = columns * side, inside = min(width, plane.width)
    cdef int r
    cdef const uint8_t* row
    cdef uint16_t* total = <uint16_t*> take(&arena, width * sizeof(uint16_t))
    cdef uint8_t* low = <uint8_t*> take(&arena, width)
    cdef uint8_t* high = <uint8_t*> take(&arena, width)
    with nogil:
        for y in range(rows):
            for x in range(inside):
                low[x], high[x], total[x] = 255, 0, 0
            for r in range(side):
                row = plane.data + min(y * side + r, plane.height - 1) * plane.width
                for x in range(inside):
                    low[x], high[x], total[x] = min(low[x], row[x]), max(high[x], row[x]), total[x] + row[x]
            for x in range(inside, width):
                low[x], high[x], total[x] = low[inside - 1], high[inside - 1], total[inside - 1]
            if side == 2:  # a constant side lets the loops vectorise
                reduce_across(low, high, total, columns, 2, &out[0, y, 0], rows * columns)
            elif side == 4:
                reduce_across(low, high, total, columns, 4, &out[0, y, 0], rows * columns)
            else:
                reduce_across(low, high, total, columns, side, &out[0, y, 0], rows * columns)
    release(&arena, NULL)
    return result


cdef inline void divide_row(const uint8_t* pixels, const uint8_t* lights, Py_ssize_t width, bint light,
                            uint8_t* flat) noexcept nogil:
    cdef Py_ssize_t x
    cdef int32_t white = 255
    if light:
        for x in range(width):
            flat[x] = min(<int32_t> (<float> 255 * (255 - lights[x] + GLOW) / <float> (pixels[x] + GLOW)), white)
    else:
        for x in range(width):
            flat[x] = min(<int32_t> (<float> 255 * (pixels[x] + 1) / <float> (lights[x] + 1)), white)


cdef avx2_void divide_row_avx2(const uint8_t* pixels, const uint8_t* lights, Py_ssize_t width, bint light,
                               uint8_t* flat) noexcept nogil:
    divide_row(pixels, lights, width, light, flat)


def divide_by_ground(const uint8_t[:, ::1] grey, const uint8_t[:, ::1] ground, bint light):
    """The image as if evenly lit, dark on white. For `light` ink, `ground` is that of the inverted image."""
    cdef Arena arena = Arena(NULL)
    cdef Plane plane = plane_of(grey), blocks = plane_of(ground)
    cdef Surface surface
    cdef Py_ssize_t y, width = plane.width
    result = np.empty((plane.height, plane.width), np.uint8)
    cdef uint8_t[:, ::1] out = result
    try:
        with nogil:
            open_surface(&arena, blocks, &plane, &surface)
            for y in range(plane.height):
                lights, pixels, flat = surface_row(&surface, y), plane.data + y * width, &out[y, 0]
                if avx2():
                    divide_row_avx2(pixels, lights, width, light, flat)
                else:
                    divide_row(pixels, lights, width, light, flat)
    finally:
        release(&arena, NULL)
    return result


cdef void keep_strong(Labelling found, Plane grey, Plane strong, uint8_t flip, uint8_t* kept,
                      uint8_t* ink) noexcept nogil:
    cdef Py_ssize_t y, x
    cdef int32_t run
    cdef Run own
    cdef bint deep
    for y in range(found.height):
        pixels, limits = grey.data + y * grey.width, strong.data + y // BLOCK * strong.width
        for run in range(found.rows[y], found.rows[y + 1]):
            if not kept[found.owners[run]]:
                own, deep = found.runs[run], False
                for x in range(own.start, own.stop):
                    deep |= pixels[x] ^ flip < limits[<size_t> x // BLOCK]
                kept[found.owners[run]] = deep
    for y in range(found.height):
        row = ink + y * grey.width
        for run in range(found.rows[y], found.rows[y + 1]):
            own = found.runs[run]
            memset(row + own.start, True, (own.stop - own.start) * kept[found.owners[run]])


def add_ink(const uint8_t[:, ::1] grey, const uint8_t[:, ::1] weak, const uint8_t[:, ::1] strong, bint light,
            uint8_t[:, ::1] ink):
    """Set `ink` on the components darker than `weak` that have a pixel darker than `strong`.

    For `light` ink, both surfaces are thresholds for the inverted image.
    """
    cdef Arena arena = Arena(NULL)
    cdef Plane plane = plane_of(grey), limits = plane_of(weak), marks = plane_of(strong)
    if (marks.height, marks.width) != (limits.height, limits.width) or np.shape(ink) != np.shape(grey):
        raise ValueError("the two surfaces, or the image and its ink, differ in shape")
    cdef Surface surface
    cdef Bits bits
    cdef Labelling found
    cdef Py_ssize_t x, y
    try:
        with nogil:
            open_surface(&arena, limits, &plane, &surface)
            new_bits(&arena, plane.width, plane.height, &bits)
            inverse = <uint8_t*> take(&arena, plane.width)
            for y in range(plane.height):
                pixels = plane.data + y * plane.width
                if light:
                    for x in range(plane.width):
                        inverse[x] = ~pixels[x]
                loops.less(<const uint8_t*> inverse if light else pixels, surface_row(&surface, y), plane.width,
                           bits.words + y * bits.stride)
            label_bits(&arena, &bits, True, &found)
            keep_strong(found, plane, marks, 255 * light, <uint8_t*> take_zeros(&arena, found.count), &ink[0, 0])
    finally:
        release(&arena, NULL)
