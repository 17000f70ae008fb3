from libc.stdint cimport int32_t

from camocr._ext.base.common cimport Arena


cdef int best_cuts(Arena* arena, const float* scores, int points, int band, int32_t* chosen) except -1 nogil
