# Scratch memory and small arithmetic shared by the kernels.

from cpython.buffer cimport PyBUF_WRITABLE, PyBuffer_Release, PyObject_GetBuffer
from cpython.exc cimport PyErr_NoMemory
from libc.math cimport sqrtf
from libc.stdint cimport int32_t, uint8_t
from libc.stdlib cimport free, malloc
from libc.string cimport memcpy, memset


cdef extern from *:
    int lowest_bit "__builtin_ctzll"(unsigned long long) noexcept nogil
    int leading_zeros "__builtin_clzll"(unsigned long long) noexcept nogil
    int count_bits "__builtin_popcountll"(unsigned long long) noexcept nogil


# A chain of allocations that are freed together. Entry points own one and release it in `finally`.
cdef struct Arena:
    void* newest


cdef struct Plane:
    const uint8_t* data  # rows follow each other without padding
    Py_ssize_t width
    Py_ssize_t height


cdef inline void* take(Arena* arena, size_t size) except NULL nogil:
    cdef void** block = <void**> malloc(size + 16)
    if block == NULL:
        with gil:
            PyErr_NoMemory()
    block[0] = arena.newest
    arena.newest = block
    return <char*> block + 16


cdef inline void* take_zeros(Arena* arena, size_t size) except NULL nogil:
    return memset(take(arena, size), 0, size)


cdef inline void* enlarged(Arena* arena, const void* old, size_t used, size_t size) except NULL nogil:
    cdef void* block = take(arena, size)
    if used:
        memcpy(block, old, used)
    return block


cdef inline void* with_room(Arena* arena, void* items, Py_ssize_t used, Py_ssize_t needed, Py_ssize_t* room,
                            size_t size) except NULL nogil:
    """A growing array: `items` itself if it has room for `needed`, or else a copy with twice that."""
    if items != NULL and needed <= room[0]:
        return items
    room[0] = 2 * needed + 16
    return enlarged(arena, items, used * size, room[0] * size)


cdef inline void release(Arena* arena, void* mark) noexcept nogil:
    """Free all that was taken since `mark` was `arena.newest`; NULL frees everything."""
    cdef void* block
    while arena.newest != mark:
        block = arena.newest
        arena.newest = (<void**> block)[0]
        free(block)


cdef inline float clamp(float value, float low, float high) noexcept nogil:
    """Also turns NaN into `low`, so that the result is safe to use as an index."""
    value = value if value > low else low
    return value if value < high else high


cdef inline int highest_bit(unsigned long long bits) noexcept nogil:
    return 63 - leading_zeros(bits)


cdef inline float length(float x, float y) noexcept nogil:
    return sqrtf(x * x + y * y)


cdef inline float exponential(float x) noexcept nogil:
    """Within a part in 100,000 of exp. It vectorises, and is the same with every C library."""
    cdef float power = clamp(x * <float> 1.442695, -125, 125), scale
    cdef int32_t whole = <int32_t> (power + <float> 127.5)
    cdef float f = power - (whole - 127)
    whole <<= 23
    memcpy(&scale, &whole, 4)
    cdef float tail = <float> 0.2402235 + f * (<float> 0.055922 + f * <float> 0.0096664)
    return scale * (1 + f * (<float> 0.693121 + f * tail))


cdef inline float sigmoid(float logit) noexcept nogil:
    return 1 / (1 + exponential(-logit))


cdef inline Plane plane_of(const uint8_t[:, ::1] pixels) noexcept:
    cdef Plane plane
    plane.height, plane.width = pixels.shape[0], pixels.shape[1]
    plane.data = &pixels[0, 0] if plane.height and plane.width else NULL
    return plane


cdef inline object to_array(const void* data, Py_ssize_t count, object dtype):
    """A NumPy copy of `count` records."""
    import numpy
    array = numpy.empty(count, dtype)
    cdef Py_buffer raw
    if count:
        PyObject_GetBuffer(array, &raw, PyBUF_WRITABLE)
        memcpy(raw.buf, data, raw.len)
        PyBuffer_Release(&raw)
    return array
