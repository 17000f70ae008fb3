from camocr._ext.ink.labelling cimport Bits
from camocr._ext.lines.strip cimport Knot


# The part of a line between two frames, in pixels of the photograph.
cdef struct Band:
    Knot start
    Knot stop


# The ground that lines which are already read have explained.
cdef struct Explained:
    Band* bands
    Py_ssize_t count
    Py_ssize_t room


cdef void erase(const Explained* explained, int level, Bits* ink) noexcept nogil
