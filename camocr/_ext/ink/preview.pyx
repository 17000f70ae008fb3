"""Looks in a small preview of a photograph for edges that only its colours show."""

from libc.stdint cimport int16_t, uint8_t
from libc.stdlib cimport abs

from camocr._ext.base.common cimport Arena, next_unlike, release, take


cdef enum:
    FRINGE = 2  # pixels beside an edge of brightness that JPEG tints
    LONE_SHARE = 24  # 128ths of a step in colour, by which brightness may vary round it; a grey step has 43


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


cdef inline bint may_be_lone(const uint8_t* red, Py_ssize_t plane, Py_ssize_t distance, int16_t least) noexcept nogil:
    """Whether two pixels differ by `least`, and little in brightness. Every step and ridge has such a pair."""
    cdef int16_t r = red[distance] - red[0], g = red[plane + distance] - red[plane]
    cdef int16_t b = red[2 * plane + distance] - red[2 * plane], brightness = 38 * r + 75 * g + 15 * b
    cdef int16_t size = max(r, <int16_t> -r) + max(g, <int16_t> -g) + max(b, <int16_t> -b)
    return (size >= least) & (max(brightness, <int16_t> -brightness) <= <int16_t> (LONE_SHARE * size))


cdef uint8_t* mark_suspects(Arena* arena, const uint8_t[:, :, ::1] rgb, int16_t least) except NULL nogil:
    """With the channels apart, so that many pixels are compared at once. The last FRINGE rows are not marked."""
    cdef Py_ssize_t width = rgb.shape[1], plane = rgb.shape[0] * width, channels = rgb.shape[2], k
    cdef uint8_t* planes = <uint8_t*> take(arena, 3 * plane)
    cdef uint8_t* suspects = <uint8_t*> take(arena, plane)
    cdef const uint8_t* p = &rgb[0, 0, 0]
    cdef Py_ssize_t[3] distances = [1, FRINGE, FRINGE * width]
    cdef Py_ssize_t distance
    for k in range(plane):
        planes[k], planes[plane + k], planes[2 * plane + k], suspects[k] = p[0], p[1], p[2], False
        p += channels
    for distance in distances:
        for k in range(plane - FRINGE * width):
            suspects[k] |= may_be_lone(planes + k, plane, distance, least)
    return suspects


def lone_hue_edges(const uint8_t[:, :, ::1] rgb, int least, int enough):
    """How many steps and how many ridges of `least` in colour have no edge of brightness near; up to `enough` of each.

    A pixel is a step if it differs from the next, and a ridge if it differs from both sides, as small print does.
    """
    if rgb.shape[2] < 3:
        raise ValueError("expected RGB pixels")
    cdef Py_ssize_t x, y, channels = rgb.shape[2], stride = channels * rgb.shape[1], stop = rgb.shape[1] - FRINGE - 1
    cdef int size, steps = 0, ridges = 0
    cdef const uint8_t* p
    cdef Arena arena = Arena(NULL)
    if stop <= FRINGE or rgb.shape[0] <= 2 * FRINGE:
        return 0, 0
    try:
        with nogil:
            suspects = mark_suspects(&arena, rgb, min(max(least, 0), 766))
            for y in range(FRINGE, rgb.shape[0] - FRINGE):
                x = next_unlike(suspects + y * rgb.shape[1], FRINGE, stop, False)
                while x < stop and min(steps, ridges) < enough:
                    p = &rgb[y, x, 0]
                    size = step_size(p, channels)
                    steps += size >= least and is_lone(p, stride, channels, size)
                    size = max(ridge_height(p, FRINGE * channels, least), ridge_height(p, FRINGE * stride, least))
                    ridges += size >= least and is_lone(p, stride, channels, size)
                    x = next_unlike(suspects + y * rgb.shape[1], x + 1, stop, False)
    finally:
        release(&arena, NULL)
    return min(steps, enough), min(ridges, enough)
