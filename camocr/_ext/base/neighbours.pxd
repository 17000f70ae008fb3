from libc.stdint cimport int32_t

from camocr._ext.base.common cimport Arena


cdef struct Box:
    float x0
    float y0
    float x1
    float y1


# Each cell lists the boxes that touch it: members[starts[cell]:starts[cell + 1]].
cdef struct Grid:
    float x
    float y
    float cell
    int columns
    int rows
    Py_ssize_t* starts
    int32_t* members


cdef struct CellRange:
    int left
    int top
    int right
    int bottom


cdef int build_grid(Arena* arena, const Box* boxes, int32_t count, Grid* grid) except -1 nogil
cdef CellRange span_of(const Grid* grid, const Box* box) noexcept nogil
cdef int find_neighbours(Arena* arena, const Box* boxes, int32_t count, int wanted, float reach, int32_t* nearest,
                         float* lengths, object crew) except -1 nogil
