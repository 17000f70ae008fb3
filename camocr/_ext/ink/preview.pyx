"""Looks in a small preview of a photograph for edges that only its colours show."""

from libc.stdint cimport uint8_t
from libc.stdlib cimport abs


cdef enum:
    FRINGE = 2  # pixels beside an edge of brightness that JPEG tints
    LONE_SHARE = 24  # 128ths of a step in colour, by which brightness may vary round it; a grey step has 43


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


cdef inline int ridge_height(const uint8_t* p, Py_ssize_t distance) noexcept nogil:
    """Summed over the channels: how far a pixel lies beyond both of those `distance` bytes from it."""
    cdef int channel, low, high, height = 0
    for channel in range(3):
        low = min(p[channel - distance], p[channel + distance])
        high = max(p[channel - distance], p[channel + distance])
        height += max(p[channel] - high, low - p[channel], 0)
    return height


cdef inline bint is_flat_round(const uint8_t* p, Py_ssize_t stride, Py_ssize_t channels, int least) noexcept nogil:
    """A ridge is no higher than its step to one side, which is quicker to find."""
    cdef const uint8_t* below = p + FRINGE * stride
    cdef const uint8_t* beside = p + FRINGE * channels
    return (abs(below[0] - p[0]) + abs(below[1] - p[1]) + abs(below[2] - p[2]) < least
            and abs(beside[0] - p[0]) + abs(beside[1] - p[1]) + abs(beside[2] - p[2]) < least)


def lone_hue_ridges(const uint8_t[:, :, ::1] rgb, int least, int enough):
    """The same for those that differ from both sides, as small print does in a preview and a shape's edge does not."""
    if rgb.shape[2] < 3:
        raise ValueError("expected RGB pixels")
    cdef Py_ssize_t x, y, channels = rgb.shape[2], stride = channels * rgb.shape[1]
    cdef int size, count = 0
    cdef const uint8_t* p
    with nogil:
        for y in range(FRINGE, rgb.shape[0] - FRINGE):
            for x in range(FRINGE, rgb.shape[1] - FRINGE - 1):
                p = &rgb[y, x, 0]
                if is_flat_round(p, stride, channels, least):
                    continue
                size = max(ridge_height(p, FRINGE * stride), ridge_height(p, FRINGE * channels))
                if size >= least and count < enough:
                    count += brightness_range(p, stride, channels) <= LONE_SHARE * size
    return count
