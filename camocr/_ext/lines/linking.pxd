from libc.stdint cimport int32_t


# A chain of blobs: the place where reading a line starts. Its knots are knots[first:first + count].
cdef struct Seed:
    float strength
    float height
    int32_t blobs
    int32_t layer
    int32_t first
    int32_t count
