"""Cheap summaries of where an image's edges lie, and in which colours they show."""

import numpy as np

from libc.stdint cimport int64_t, uint8_t
from libc.stdlib cimport abs

from camocr._ext.base.common cimport Plane
from camocr._ext.ink.pyramid cimport Pyramid


cdef enum:
    ENOUGH = 3000  # pixels to find an axis from
    FRINGE = 2  # pixels beside an edge of brightness that JPEG tints
    LONE_SHARE = 24  # 128ths of a step in colour, by which brightness may vary round it; a grey step has 43
    HUE_STEP = 45  # summed over the channels; JPEG's colour fringes stay below it


def edge_moments(Pyramid pyramid not None):
    """The centre (x, y) and the second moments (xx, xy, yy) of the gradient's energy."""
    cdef int level = 0
    while level + 1 < pyramid.levels.depth and (
            pyramid.levels.planes[level + 1].width * pyramid.levels.planes[level + 1].height > ENOUGH):
        level += 1
    cdef Plane plane = pyramid.levels.planes[level]
    cdef double total = 1e-9, sx = 0, sy = 0, sxx = 0, sxy = 0, syy = 0, row, row_x, row_xx, scale = 1 << level
    cdef Py_ssize_t x, y
    cdef const uint8_t* p
    cdef int energy
    with nogil:
        for y in range(1, plane.height):
            p, row, row_x, row_xx = plane.data + y * plane.width, 0, 0, 0
            for x in range(1, plane.width):
                energy = max(abs(p[x] - p[x - plane.width - 1]) + abs(p[x - 1] - p[x - plane.width]) - 4, 0)
                row, row_x, row_xx = row + energy, row_x + energy * x, row_xx + energy * <double> x * x
            total, sx, sy = total + row, sx + row_x, sy + row * y
            sxx, sxy, syy = sxx + row_xx, sxy + row_x * y, syy + row * y * y
    sx, sy = sx / total, sy / total
    return (sx * scale, sy * scale, max(sxx / total - sx * sx, 0) * scale * scale,
            (sxy / total - sx * sy) * scale * scale, max(syy / total - sy * sy, 0) * scale * scale)


def colour_steps(const uint8_t[:, :, ::1] rgb, Py_ssize_t row_step, Py_ssize_t distance, bint hue_only):
    """The 3 by 3 scatter of colour differences along some rows, and how many were counted.

    With `hue_only`, only large differences that hardly change the brightness count.
    """
    if rgb.shape[2] != 3 or row_step < 1 or distance < 1:
        raise ValueError("expected RGB pixels and positive steps")
    cdef Py_ssize_t x, y = row_step // 2, count = 0
    cdef int64_t rr = 0, rg = 0, rb = 0, gg = 0, gb = 0, bb = 0
    cdef int r, g, b, size
    cdef const uint8_t* p
    with nogil:
        while y < rgb.shape[0] and distance < rgb.shape[1]:
            for x in range((rgb.shape[1] - 1) // distance):
                p = &rgb[y, x * distance, 0]
                r, g, b = p[3 * distance] - p[0], p[3 * distance + 1] - p[1], p[3 * distance + 2] - p[2]
                size = abs(r) + abs(g) + abs(b)
                if hue_only and (size < HUE_STEP or abs(38 * r + 75 * g + 15 * b) > 14 * size):
                    continue
                rr, rg, rb, gg, gb, bb = rr + r * r, rg + r * g, rb + r * b, gg + g * g, gb + g * b, bb + b * b
                count += 1
            y += row_step
    return np.array([[rr, rg, rb], [rg, gg, gb], [rb, gb, bb]], float), count


cdef int brightness_range(const uint8_t* middle, Py_ssize_t stride, Py_ssize_t channels) noexcept nogil:
    """In 128ths of a grey, within FRINGE pixels."""
    cdef int low = 1 << 20, high = 0, brightness, x, y
    cdef const uint8_t* p
    for y in range(-FRINGE, FRINGE + 1):
        for x in range(-FRINGE, FRINGE + 2):
            p = middle + y * stride + x * channels
            brightness = 38 * p[0] + 75 * p[1] + 15 * p[2]
            low, high = min(low, brightness), max(high, brightness)
    return high - low


def lone_hue_steps(const uint8_t[:, :, ::1] rgb, int least, int enough):
    """How many pixels differ from the next in colour by `least`, with no edge of brightness near; up to `enough`."""
    if rgb.shape[2] < 3:
        raise ValueError("expected RGB pixels")
    cdef Py_ssize_t x, y, channels = rgb.shape[2]
    cdef int size, count = 0
    cdef const uint8_t* p
    with nogil:
        for y in range(FRINGE, rgb.shape[0] - FRINGE):
            for x in range(FRINGE, rgb.shape[1] - FRINGE - 1):
                p = &rgb[y, x, 0]
                size = abs(p[channels] - p[0]) + abs(p[channels + 1] - p[1]) + abs(p[channels + 2] - p[2])
                if size >= least and count < enough:
                    count += brightness_range(p, channels * rgb.shape[1], channels) <= LONE_SHARE * size
    return count
