from libc.stdint cimport int8_t, int16_t, uint8_t

from camocr._ext.base.common cimport Arena
from camocr._ext.base.mlp cimport Mlp
from camocr._ext.cjk.cutting cimport Cell


cdef class CellClassifier:
    cdef Mlp network
    cdef Mlp coarse
    cdef const float[::1] gains
    cdef const int8_t[:, ::1] prototypes
    cdef const float[::1] scales
    cdef const float[::1] biases
    cdef const float[::1] commonness
    cdef const float[::1] coarse_biases  # with the commonness
    cdef readonly int classes

    cdef int classify(self, Arena* arena, const uint8_t* pixels, int width, bint column, Cell* cells,
                      int count) except -1 nogil
    cdef void weigh(self, const float* code, const int16_t* rough, Cell* cell) noexcept nogil
