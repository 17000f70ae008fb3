# A word on the upright page.
cdef struct Place:
    float left
    float right
    float y
    float height


cdef int count_aligned(const Place* words, Py_ssize_t count, Py_ssize_t start, float narrowest, float reach,
                       float slack) noexcept nogil
