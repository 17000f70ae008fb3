"""A word's direction by PCA, and its profiles across that direction (Sharma et al., Section II.B)."""

from libc.math cimport M_PI, M_PI_2, atan2, cos, fabs, hypot, isnan, sin
from libc.stdint cimport int32_t, int64_t, uint8_t

from camocr._ext.base.common cimport Arena, Plane, plane_of, take, take_zeros
from camocr._ext.cut.paths cimport Lattice, inked
from camocr._ext.cut.profiles cimport View

cdef double LEVEL = 15 * M_PI / 180  # a word this near to level is taken to be
cdef double UPRIGHT = 6 * M_PI / 180  # and this near to vertical
cdef double JAGGED = 0.72  # a turned lattice meets the steps of a stroke's edge as further strokes
cdef double ROUND = 0.3  # of the moments' spread over their mean; ink rounder than this shows no direction


cdef double principal_angle(const Plane* ink) noexcept nogil:
    cdef double area = 1e-9, sx = 0, sy = 0, xx = 0, xy = 0, yy = 0
    cdef Py_ssize_t x, y
    cdef int64_t count, moment, squares, solid
    for y in range(ink.height):
        count = moment = squares = 0
        for x in range(ink.width):
            solid = -<int64_t> (ink.data[y * ink.width + x] != 0)  # no branch, since ink is unpredictable
            count, moment, squares = count - solid, moment + (x & solid), squares + (x * x & solid)
        area, sx, sy = area + count, sx + moment, sy + count * y
        xx, xy, yy = xx + squares, xy + <double> moment * y, yy + <double> count * y * y
    xx, xy, yy = xx - sx * sx / area, xy - sx * sy / area, yy - sy * sy / area
    cdef double angle = atan2(2 * xy, xx - yy) / 2
    if fabs(angle) < LEVEL or hypot(xx - yy, 2 * xy) <= ROUND * (xx + yy):
        return 0
    return M_PI_2 if fabs(angle) > M_PI_2 - UPRIGHT else angle


def direction_of(const uint8_t[:, ::1] ink):
    """Of a word, in radians clockwise. It is 0 if that is nearly level, or shows none."""
    cdef Plane plane = plane_of(ink)
    return principal_angle(&plane) if plane.data else 0.0


cdef Lattice lay_lattice(const Plane* ink, double angle) noexcept nogil:
    """The smallest lattice at this angle that covers the ink."""
    cdef double ux = cos(angle) if fabs(cos(angle)) > 1e-6 else 0, uy = sin(angle), along, down
    cdef double left = 1e30, right = -1e30, top = 1e30, bottom = -1e30
    cdef Py_ssize_t x, y
    cdef int step
    for y in range(ink.height):
        for step in range(-1, 2, 2):
            x = 0 if step > 0 else ink.width - 1
            while 0 <= x < ink.width and not ink.data[y * ink.width + x]:
                x += step
            if not 0 <= x < ink.width:
                break
            along, down = (x + 0.5) * ux + (y + 0.5) * uy, (y + 0.5) * ux - (x + 0.5) * uy
            left, right, top, bottom = min(left, along), max(right, along), min(top, down), max(bottom, down)
    cdef View view = View(ink.data, ink.width, ink.height, 1, ink.width)
    if left > right:
        return Lattice(view, 0, 0, 1, 0, 0, 0)
    return Lattice(view, left * ux - top * uy, left * uy + top * ux, ux, uy, <int> (right - left + 1.5),
                   <int> (bottom - top + 1.5))


cdef float mean_darkness(const Plane* ink) noexcept nogil:
    cdef int64_t total = 0, count = 0
    cdef Py_ssize_t k
    for k in range(ink.width * ink.height):
        total, count = total + ink.data[k], count + (ink.data[k] != 0)
    return total / <double> count if count else 1


cdef int survey_word(Arena* arena, const Plane* ink, float angle, LaidWord* word) except -1 nogil:
    """`angle` is in radians clockwise, or NaN to find it."""
    cdef Lattice lattice = lay_lattice(ink, principal_angle(ink) if isnan(angle) else angle)
    cdef Py_ssize_t columns = lattice.columns, rows = lattice.rows, column, row, used = 0
    cdef int32_t* top = <int32_t*> take_zeros(arena, columns * sizeof(int32_t))
    cdef int32_t* bottom = <int32_t*> take_zeros(arena, columns * sizeof(int32_t))
    cdef int32_t* projection = <int32_t*> take_zeros(arena, columns * sizeof(int32_t))
    cdef int32_t* before = <int32_t*> take(arena, rows * (columns + 1) * sizeof(int32_t))
    cdef uint8_t* here = <uint8_t*> take_zeros(arena, columns + 1) + 1
    cdef uint8_t* above = <uint8_t*> take_zeros(arena, columns + 1) + 1
    cdef double across = 0, down = 0, area = 0
    cdef const uint8_t* source
    cdef int32_t count, new_across, new_down
    for row in range(rows):
        count = new_across = new_down = before[row * (columns + 1)] = 0
        if lattice.ux == 1 and lattice.uy == 0:
            source = ink.data + (<Py_ssize_t> lattice.y + row) * ink.width + <Py_ssize_t> lattice.x
            for column in range(columns):
                here[column] = source[column] != 0
        else:
            for column in range(columns):
                here[column] = inked(&lattice, column, row) != 0
        for column in range(columns):
            count += here[column]
            before[row * (columns + 1) + column + 1] = count
        for column in range(columns):
            new_across += here[column] > here[column - 1]
            new_down += here[column] > above[column]
        for column in range(columns):  # loops of their own vectorise
            projection[column] += here[column]
        for column in range(columns):
            top[column] += projection[column] == 0
        for column in range(columns):
            bottom[column] = (bottom[column] + 1) & (here[column] - 1)
        across, down, area, here, above = across + new_across, down + new_down, area + count, above, here
    for column in range(columns):
        used += projection[column] > 0
    cdef double crossings = down / max(used, 1) * (JAGGED if lattice.ux and lattice.uy else 1)
    word[0] = LaidWord(lattice, before, top, bottom, projection, area, mean_darkness(ink), area / max(across + down, 1),
                       crossings)
    return 0
