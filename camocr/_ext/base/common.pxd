# Scratch memory and small arithmetic shared by the kernels.

from cpython.buffer cimport PyBUF_WRITABLE, PyBuffer_Release, PyObject_GetBuffer
from cpython.exc cimport PyErr_NoMemory
from libc.math cimport sqrtf
from libc.stdint cimport int32_t, uint8_t, uint32_t, uint64_t
from libc.stdlib cimport free, malloc
from libc.string cimport memcpy, memset


cdef extern from *:
    """
    #ifndef CAMOCR_SEPARATE
    #define CAMOCR_SEPARATE 0
    #endif
    """
    const bint SEPARATE "CAMOCR_SEPARATE"  # every array gets an allocation of its own, whose ends a sanitizer guards
    int lowest_bit "__builtin_ctzll"(unsigned long long) noexcept nogil
    int leading_zeros "__builtin_clzll"(unsigned long long) noexcept nogil
    void prefetch "__builtin_prefetch"(const void*) noexcept nogil
    int count_bits "__builtin_popcountll"(unsigned long long) noexcept nogil


# A chain of allocations that are freed together. Entry points own one and release it in `finally`.
cdef struct Arena:
    void* newest


# It comes before each array. Small arrays are laid end to end in a chunk, which the first of them owns.
cdef struct Header:
    void* older
    char* free  # where the next small array may go
    char* limit
    size_t owns


cdef enum:
    CHUNK = 16384


cdef struct Plane:
    const uint8_t* data  # rows follow each other without padding
    Py_ssize_t width
    Py_ssize_t height


cdef inline void* take(Arena* arena, size_t size) except NULL nogil:
    cdef Header own = Header(arena.newest, NULL, NULL, True)
    cdef size_t room = sizeof(Header) + (size if SEPARATE else (size + 15) & ~(<size_t> 15))
    cdef bint small = size < CHUNK // 4 and not SEPARATE
    cdef Header* block = NULL
    if arena.newest != NULL:
        own.free, own.limit = (<Header*> arena.newest).free, (<Header*> arena.newest).limit
    if own.free != NULL and size < CHUNK and room <= <size_t> (own.limit - own.free):
        block, own.free, own.owns = <Header*> own.free, own.free + room, False
    elif room >= size:
        block = <Header*> malloc(<size_t> CHUNK if small else room)
        if small and block != NULL:
            own.free, own.limit = <char*> block + room, <char*> block + CHUNK
    if block == NULL:
        with gil:
            PyErr_NoMemory()
    block[0], arena.newest = own, block
    return block + 1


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
    cdef Header* block
    while arena.newest != mark:
        block = <Header*> arena.newest
        arena.newest = block.older
        if block.owns:
            free(block)


cdef inline void hand_over(Arena* arena, Arena* heir) noexcept nogil:
    """All that was taken from the one now belongs to the other."""
    cdef Header* oldest = <Header*> arena.newest
    if oldest != NULL:
        while oldest.older != NULL:
            oldest = <Header*> oldest.older
        oldest.older, heir.newest, arena.newest = heir.newest, arena.newest, NULL


cdef inline float clamp(float value, float low, float high) noexcept nogil:
    """Also turns NaN into `low`, so that the result is safe to use as an index."""
    value = value if value > low else low
    return value if value < high else high


cdef inline int count_few_bits(uint32_t bits) noexcept nogil:
    """Without an instruction for it, `count_bits` is a call."""
    bits -= bits >> 1 & 0x55555555U
    bits = (bits & 0x33333333U) + (bits >> 2 & 0x33333333U)
    return <uint32_t> ((bits + (bits >> 4) & 0x0F0F0F0FU) * 0x01010101U) >> 24


cdef inline int highest_bit(unsigned long long bits) noexcept nogil:
    return 63 - leading_zeros(bits)


cdef inline Py_ssize_t next_unlike(const uint8_t* row, Py_ssize_t x, Py_ssize_t stop, uint8_t blank) noexcept nogil:
    """The first place from `x` whose byte is not `blank`, or `stop`."""
    cdef uint64_t eight
    while x + 8 <= stop:
        memcpy(&eight, row + x, 8)
        if eight != blank * 0x0101010101010101ULL:
            break
        x += 8
    while x < stop and row[x] == blank:
        x += 1
    return x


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


cdef inline object filled(object array, const void* data):
    """A new array, once it has its content."""
    cdef Py_buffer raw
    PyObject_GetBuffer(array, &raw, PyBUF_WRITABLE)
    if raw.len:
        memcpy(raw.buf, data, raw.len)
    PyBuffer_Release(&raw)
    return array


cdef inline object to_array(const void* data, Py_ssize_t count, object dtype):
    """A NumPy copy of `count` records."""
    import numpy
    return filled(numpy.empty(count, dtype), data)
