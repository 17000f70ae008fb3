from libc.stdint cimport uint8_t

from camocr._ext.layout.upright cimport UprightWords, Vector


# One channel of the photograph, however it is strided.
cdef struct Picture:
    const uint8_t* data
    Py_ssize_t row_step
    Py_ssize_t column_step
    double last_row
    double last_column


cdef class Phrase:
    cdef list words  # their places among the UprightWords, from left to right
    cdef double left, right, y, height
    cdef int length, letters, digits
    cdef Py_UCS4 opening, closing
    cdef bint walled  # from the phrase at its left
    cdef double wall  # its x
    cdef bint prose, heading
    cdef Phrase above  # the nearest
    cdef int first_column, last_column

    cdef void extend(self, Phrase other)
    cdef bint is_number(self) noexcept
    cdef bint goes_on(self) noexcept


cdef class Sheet:
    cdef UprightWords upright
    cdef const uint8_t[:, :] grey
    cdef Picture picture
    cdef double wall  # the x or the y of the last one that was found

    cdef Phrase phrase_of(self, Py_ssize_t word)
    cdef bint has_wall(self, Vector start, Vector stop, Vector aside, double first, double last) noexcept
    cdef bint wall_beside(self, double start, double stop, double y, double height) noexcept
    cdef bint wall_under(self, double left, double right, double start, double stop, double height) noexcept


cdef inline bint overlap(Phrase one, Phrase other) noexcept:
    return one.left < other.right and other.left < one.right


cdef double median_of(list values)
