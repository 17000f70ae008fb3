from camocr._ext.base.common cimport Arena, Plane
from camocr._ext.cut.masks cimport Yield
from camocr._ext.lines.strip cimport Strip


cdef int outline_cells(Arena* arena, const Plane* photo, const Strip* strip, const float* ends, int count,
                       Yield* out) except -1 nogil
