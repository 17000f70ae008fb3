from libc.stdint cimport uint8_t


cdef enum:
    TALL = 48  # rows of a line's strip,
    SQUARE = 40  # of which a full character takes these, and as many columns
    ZONES = 12  # along each side of a cell
    DIRECTIONS = 8
    CELL_FEATURES = ZONES * ZONES * DIRECTIONS


cdef int checked_width(const uint8_t[:, ::1] strip) except -1
cdef void describe_cell(const uint8_t* pixels, int width, float left, float right, bint column,
                        uint8_t* features) noexcept nogil
