from libc.stdint cimport int8_t, int32_t, uint8_t, uint64_t


cdef void dense(const uint8_t* x, Py_ssize_t rows, int inputs, const int8_t* weights, int outputs,
                int32_t* sums) noexcept nogil
cdef void mix_colours(const uint8_t* rgb, Py_ssize_t count, const int* mix, uint8_t* grey) noexcept nogil
cdef void pack_less(const uint8_t* a, const uint8_t* b, Py_ssize_t count, uint64_t* bits) noexcept nogil
