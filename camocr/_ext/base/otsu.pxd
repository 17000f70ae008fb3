from libc.stdint cimport int64_t


cdef int otsu_level(const int64_t* counts) noexcept nogil
