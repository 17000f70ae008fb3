from libc.stdint cimport int8_t, uint8_t

from camocr._ext.base.common cimport Arena


cdef enum:
    MAX_LAYERS = 6
    MAX_ACTIVATION = 63


cdef struct Layer:
    const int8_t* weights
    const float* scales
    const float* biases
    int inputs
    int outputs


cdef class Mlp:
    cdef Layer layers[MAX_LAYERS]
    cdef int depth
    cdef int widest
    cdef readonly int inputs
    cdef readonly int outputs
    cdef int row_size
    cdef list arrays

    cdef int run(self, Arena* arena, const uint8_t* x, Py_ssize_t rows, float* logits) except -1 nogil


cdef void logistic(const float* logits, Py_ssize_t count, float* chances) noexcept nogil
