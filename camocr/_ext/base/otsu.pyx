"""Otsu's threshold."""

from libc.stdint cimport int64_t, uint8_t
from libc.string cimport memset


cdef int otsu_level(const int64_t* counts) noexcept nogil:
    """For a histogram of 256 greys, the lowest grey of the light class; 0 if there is only one grey."""
    cdef int64_t total = 0, moment = 0, dark = 0, dark_moment = 0
    cdef double spread, best = 0
    cdef int grey, first = 0, last = 0
    for grey in range(256):
        total, moment = total + counts[grey], moment + grey * counts[grey]
    for grey in range(255):
        dark, dark_moment = dark + counts[grey], dark_moment + grey * counts[grey]
        if dark == total:
            break
        if counts[grey]:
            spread = (<double> moment * dark - <double> dark_moment * total) ** 2 / (<double> dark * (total - dark))
            if spread > best:
                best, first, last = spread, grey + 1, grey + 1
        elif dark and last == grey:  # greys that do not occur tie: take their middle
            last = grey + 1
    return (first + last) // 2


def otsu(const uint8_t[:, :] grey):
    """The threshold that best splits the greys; pixels below it are the dark class."""
    cdef int64_t[256] counts
    cdef Py_ssize_t x, y
    with nogil:
        memset(counts, 0, sizeof(counts))
        for y in range(grey.shape[0]):
            for x in range(grey.shape[1]):
                counts[grey[y, x]] += 1
    return otsu_level(counts)
