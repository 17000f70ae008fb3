from libc.stdint cimport uint8_t

from camocr._ext.lines.linking cimport Seed
from camocr._ext.lines.strip cimport Knot
from camocr._ext.read.progress cimport Progress


cdef enum:
    FEATURES = 64


cdef bint describe_seed(const Progress* page, const Seed* seed, const Knot* knots, uint8_t* features) noexcept nogil
