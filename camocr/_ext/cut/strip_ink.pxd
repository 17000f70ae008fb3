from libc.stdint cimport uint8_t

from camocr._ext.base.tuning cimport Tuning
from camocr._ext.read.recognition cimport Networks, Transcript


# The columns that a character may take, the rows that its ink may lie in, and its own threshold.
cdef struct Cell:
    int left
    int right
    int top
    int bottom
    int threshold
    float centre


cdef void lay_cells(Networks networks, const Transcript* line, Cell* cells) noexcept nogil
cdef void threshold_strip(const Tuning* tuning, const Transcript* line, Cell* cells, uint8_t* ink) noexcept nogil
