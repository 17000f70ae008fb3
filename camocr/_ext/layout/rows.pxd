from libc.stdint cimport int32_t


# As a CELL record.
cdef struct Place:
    int32_t row
    int32_t column
    int32_t row_span
    int32_t column_span
    int32_t first
    int32_t stop
    float quad[8]
