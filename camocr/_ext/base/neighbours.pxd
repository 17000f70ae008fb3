from libc.stdint cimport int32_t

from camocr._ext.base.common cimport Arena


cdef struct Box:
    float x0
    float y0
    float x1
    float y1


cdef int find_neighbours(Arena* arena, const Box* boxes, int32_t count, int wanted, float reach, int32_t* nearest,
                         float* lengths) except -1 nogil
