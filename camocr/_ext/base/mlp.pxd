from libc.stdint cimport int8_t, int32_t, uint8_t
from libc.string cimport memcpy

from camocr._ext.base.common cimport Arena, clamp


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
    cdef readonly int code_size
    cdef list arrays

    cdef int run(self, Arena* arena, const uint8_t* x, Py_ssize_t rows, float* logits) except -1 nogil
    cdef int encode(self, Arena* arena, const uint8_t* x, Py_ssize_t rows, float* logits,
                    uint8_t* codes) except -1 nogil


cdef int check_sizes(str name, Mlp network, int inputs, int outputs) except -1
cdef void logistic(const float* logits, Py_ssize_t count, float* chances) noexcept nogil


cdef inline uint8_t level_of(float value) noexcept nogil:
    """A number as a network's input."""
    return <uint8_t> clamp(value, 0, MAX_ACTIVATION)


cdef inline uint8_t whole_level(int32_t value) noexcept nogil:
    """The same from a whole number, which needs no branch."""
    return min(max(value, 0), <int32_t> MAX_ACTIVATION)


cdef inline int32_t log_bits(float value) noexcept nogil:
    """A float's bits are nearly its binary logarithm: within 0.09, at 2 ** 23 to the octave."""
    cdef int32_t bits
    memcpy(&bits, &value, 4)
    return bits - 0x3F800000


cdef inline float octaves(float value) noexcept nogil:
    return log_bits(value) * <float> (1.0 / 0x800000)


cdef inline uint8_t odds_level(float chance) noexcept nogil:
    """A probability as an input, by its log odds from -8 to 8."""
    cdef float odds = clamp(chance, 1e-4, 1) / clamp(1 - chance, 1e-4, 1)
    return level_of(32 + log_bits(odds) * <float> (2.77 / 0x800000))
