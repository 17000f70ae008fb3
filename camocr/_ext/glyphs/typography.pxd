from libc.stdint cimport uint8_t

from camocr._ext.cut.masks cimport Char, Yield


cdef int join_quotes(Yield* out, Py_ssize_t first) except -1 nogil
cdef void lower_small_capitals(Char* chars, Py_ssize_t count, const uint8_t* masks) noexcept nogil
