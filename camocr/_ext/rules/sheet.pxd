# The finest level's ink in one polarity, and the rules that were found in it.
#
# A rule's places are `along` its nearer axis and `across` that: x and y, or y and x if it is steep.

from libc.stdint cimport int32_t, uint8_t
from libc.stdlib cimport abs

from camocr._ext.base.common cimport Arena, Plane
from camocr._ext.ink.labelling cimport Bits, Component, Labelling
from camocr._ext.ink.pyramid cimport Levels
from camocr._ext.ink.threshold cimport BLOCK, Surroundings
from camocr._ext.rules.combs cimport Joints


cdef enum:
    THICKEST = 10  # pixels; the local threshold hollows out a thicker stroke
    FAR = 3  # blocks to the surroundings that no longer overlap a place's own
    EVEN_GROUND = 10  # its contrast, over the most by which their grounds may differ from its own
    MOST_UNLIKE = 1  # of the eight


cdef struct Rule:
    float* middles  # across, for each place along it from `first`
    int32_t first
    int32_t stop
    float thickness
    float ground  # as if the ink were dark
    bint steep


cdef struct Sheet:
    Arena* arena
    const Levels* levels
    const Surroundings* around
    const Labelling* found
    Bits ink
    Bits ruled  # the bands of the rules so far; without words until there is one
    uint8_t flip  # makes the ink dark
    float* course  # scratch, as long as the longer side
    int32_t* tried  # for each column, the row down to which strokes have failed
    Py_ssize_t steps_left  # which bounds the time that a texture can take
    Rule* rules
    Py_ssize_t count
    Py_ssize_t room
    bint dotted  # any of them
    Joints* joints  # or NULL


cdef inline bint bit_at(const Bits* bits, bint steep, Py_ssize_t along, Py_ssize_t across) noexcept nogil:
    cdef size_t x = across if steep else along, y = along if steep else across
    if x >= <size_t> bits.width or y >= <size_t> bits.height:
        return False
    return bits.words[y * bits.stride + (x >> 6)] >> (x & 63) & 1


cdef inline bint is_ruled(const Sheet* sheet, bint steep, Py_ssize_t along, Py_ssize_t across) noexcept nogil:
    return sheet.ruled.words != NULL and bit_at(&sheet.ruled, steep, along, across)


cdef inline bint is_other_ink(const Sheet* sheet, bint steep, Py_ssize_t along, Py_ssize_t across) noexcept nogil:
    return bit_at(&sheet.ink, steep, along, across) and not is_ruled(sheet, steep, along, across)


cdef inline uint8_t grey_at(const Sheet* sheet, bint steep, Py_ssize_t along, Py_ssize_t across) noexcept nogil:
    """The border goes on beyond the photograph."""
    cdef const Plane* plane = &sheet.levels.planes[0]
    cdef Py_ssize_t x = across if steep else along, y = along if steep else across
    x, y = min(max(x, 0), plane.width - 1), min(max(y, 0), plane.height - 1)
    return plane.data[y * plane.width + x] ^ sheet.flip


cdef inline int32_t whole(float place) noexcept nogil:
    """Its floor, for a place that is not far outside the photograph."""
    return <int32_t> (place + 64) - 64


cdef inline float half_band(const Rule* rule) noexcept nogil:
    """With the blur of its edges."""
    return <float> 0.6 * rule.thickness + 1


cdef inline bint is_sparse(const Sheet* sheet, Py_ssize_t x, Py_ssize_t y) noexcept nogil:
    """Whether the ground here is of the other polarity. If not, a thin stroke is the gap between two things."""
    cdef Py_ssize_t block = y // BLOCK * sheet.around.width + x // BLOCK
    cdef int mean = sheet.around.mean[block]
    cdef int down = mean - sheet.around.darkest[block], up = sheet.around.lightest[block] - mean
    return 2 * up > 3 * down if sheet.flip else 2 * down > 3 * up


cdef inline bint is_on_paper(const Sheet* sheet, Py_ssize_t x, Py_ssize_t y) noexcept nogil:
    """Whether most places round this one have its ground. The rails and wires of a scene are not worth following."""
    cdef const uint8_t* grounds = sheet.around.darkest if sheet.flip else sheet.around.lightest
    cdef Py_ssize_t width = sheet.around.width, column = x // BLOCK, row = y // BLOCK, block = row * width + column
    cdef Py_ssize_t[3] columns = [max(column - FAR, 0), column, min(column + FAR, width - 1)]
    cdef Py_ssize_t[3] rows = [max(row - FAR, 0), row, min(row + FAR, sheet.around.height - 1)]
    cdef int slack = (sheet.around.lightest[block] - sheet.around.darkest[block]) // EVEN_GROUND, k, unlike = 0
    if not is_sparse(sheet, x, y):
        return False
    for k in range(9):
        unlike += abs(grounds[rows[k // 3] * width + columns[k % 3]] - grounds[block]) > slack
    return unlike <= MOST_UNLIKE


cdef inline int32_t run_from(const Labelling* found, Py_ssize_t x, Py_ssize_t y) noexcept nogil:
    """The first run of a row that stops beyond `x`, or else the first of the next row."""
    cdef int32_t low = found.rows[y], high = found.rows[y + 1], middle
    while low < high:
        middle = low + (high - low) // 2
        if found.runs[middle].stop <= x:
            low = middle + 1
        else:
            high = middle
    return low


cdef inline int size_of(const Component* part) noexcept nogil:
    return max(part.x1 - part.x0, part.y1 - part.y0)
