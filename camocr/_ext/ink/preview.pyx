"""Looks in a small preview of a photograph for edges that only its colours show."""

from libc.stdint cimport uint8_t
from libc.stdlib cimport abs

from camocr._ext.ink.edges cimport widest_step


cdef enum:
    FRINGE = 2  # pixels beside an edge of brightness that JPEG tints
    LONE_SHARE = 24  # 128ths of a step in colour, by which brightness may vary round it; a grey step has 43
    STRETCH = 8  # pixels that are passed over together where they are flat


cdef bint is_lone(const uint8_t* middle, Py_ssize_t stride, Py_ssize_t channels, int size) noexcept nogil:
    """Whether brightness hardly changes within FRINGE pixels of a difference in colour of this size."""
    cdef int low = 1 << 20, high = 0, brightness, x, y
    cdef const uint8_t* p
    for y in range(-FRINGE, FRINGE + 1):
        for x in range(-FRINGE, FRINGE + 2):
            p = middle + y * stride + x * channels
            brightness = 38 * p[0] + 75 * p[1] + 15 * p[2]
            low, high = min(low, brightness), max(high, brightness)
        if high - low > LONE_SHARE * size:
            return False
    return True


cdef inline int step_size(const uint8_t* p, Py_ssize_t distance) noexcept nogil:
    return abs(p[distance] - p[0]) + abs(p[distance + 1] - p[1]) + abs(p[distance + 2] - p[2])


cdef inline int ridge_height(const uint8_t* p, Py_ssize_t distance, int least) noexcept nogil:
    """Summed over the channels: how far a pixel lies beyond both of those `distance` bytes from it, or 0 if little."""
    cdef int channel, low, high, height = 0
    if step_size(p, distance) < least:
        return 0
    for channel in range(3):
        low = min(p[channel - distance], p[channel + distance])
        high = max(p[channel - distance], p[channel + distance])
        height += max(p[channel] - high, low - p[channel], 0)
    return height


def lone_hue_edges(const uint8_t[:, :, ::1] rgb, int least, int enough):
    """How many steps and how many ridges of `least` in colour have no edge of brightness near; up to `enough` of each.

    A pixel is a step if it differs from the next, and a ridge if it differs from both sides, as small print does.
    """
    if rgb.shape[2] < 3:
        raise ValueError("expected RGB pixels")
    cdef Py_ssize_t x, y, first, count, channels = rgb.shape[2], stride = channels * rgb.shape[1]
    cdef Py_ssize_t stop = rgb.shape[1] - FRINGE - 1
    cdef int size, steps = 0, ridges = 0
    cdef const uint8_t* p
    with nogil:
        for y in range(FRINGE, rgb.shape[0] - FRINGE):
            first = FRINGE
            while first < stop:
                p, count = &rgb[y, first, 0], min(stop - first, <Py_ssize_t> STRETCH)
                first += count
                if steps < enough and 3 * widest_step(p, count * channels, channels) >= least:
                    for x in range(count):
                        size = step_size(p + x * channels, channels)
                        steps += size >= least and is_lone(p + x * channels, stride, channels, size)
                if ridges < enough and 3 * max(widest_step(p, count * channels, FRINGE * channels),
                                               widest_step(p, count * channels, FRINGE * stride)) >= least:
                    for x in range(count):
                        size = max(ridge_height(p + x * channels, FRINGE * channels, least),
                                   ridge_height(p + x * channels, FRINGE * stride, least))
                        ridges += size >= least and is_lone(p + x * channels, stride, channels, size)
    return min(steps, enough), min(ridges, enough)
