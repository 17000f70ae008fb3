"""Tells a crop of screen type or clean print, whose ink lies on one even ground and clear of the edges."""

from libc.stdint cimport uint8_t
from libc.string cimport memset

from camocr._ext.base.common cimport Arena, Plane, plane_of, release, take

from camocr._ext.lines.shapes import CleanInk


cdef enum:
    EVEN = 3  # greys by which the ground may vary along the crop's border; paper varies more, and is worn too
    LEAST_CONTRAST = 64


cdef struct Greys:
    uint8_t low
    uint8_t high


cdef inline Greys widened(Greys greys, const uint8_t* pixels, Py_ssize_t count, Py_ssize_t step) noexcept nogil:
    cdef Py_ssize_t k
    for k in range(count):
        greys = Greys(min(greys.low, pixels[k * step]), max(greys.high, pixels[k * step]))
    return greys


cdef Greys border_of(const Plane* plane) noexcept nogil:
    cdef Greys greys = widened(Greys(255, 0), plane.data, plane.width, 1)
    greys = widened(greys, plane.data + (plane.height - 1) * plane.width, plane.width, 1)
    greys = widened(greys, plane.data, plane.height, plane.width)
    return widened(greys, plane.data + plane.width - 1, plane.height, plane.width)


cdef void find_darkest(const Plane* plane, uint8_t flip, uint8_t* columns, uint8_t* rows) noexcept nogil:
    cdef Py_ssize_t x, y, width = plane.width
    cdef uint8_t darkest
    memset(columns, 255, width)
    for y in range(plane.height):
        row, darkest = plane.data + y * width, 255
        for x in range(width):
            columns[x], darkest = min(columns[x], <uint8_t> (row[x] ^ flip)), min(darkest, <uint8_t> (row[x] ^ flip))
        rows[y] = darkest


cdef (Py_ssize_t, Py_ssize_t) span_below(const uint8_t* greys, Py_ssize_t stop, int limit) noexcept nogil:
    cdef Py_ssize_t first = 0
    while greys[first] > limit:
        first += 1
    while greys[stop - 1] > limit:
        stop -= 1
    return first, stop


def clean_ink(const uint8_t[:, ::1] grey):
    """The CleanInk of a crop, or None if its border is uneven or nothing stands out from that."""
    cdef Plane plane = plane_of(grey)
    if not plane.data:
        return None
    cdef Greys ground = border_of(&plane)
    if ground.high - ground.low > EVEN:
        return None
    cdef Greys every = widened(ground, plane.data, plane.width * plane.height, 1)
    cdef int below = ground.low - every.low, above = every.high - ground.high
    cdef bint light = above > below
    if max(below, above) < LEAST_CONTRAST:
        return None
    cdef int limit = (255 - ground.high if light else ground.low) - max(below, above) // 2
    cdef Arena arena = Arena(NULL)
    try:
        columns, rows = <uint8_t*> take(&arena, plane.width), <uint8_t*> take(&arena, plane.height)
        find_darkest(&plane, 255 * light, columns, rows)
        left, right = span_below(columns, plane.width, limit)
        top, bottom = span_below(rows, plane.height, limit)
        return CleanInk(light, left, top, right, bottom)
    finally:
        release(&arena, NULL)
