from camocr._ext.tables.columns cimport Columns
from camocr._ext.tables.sheet cimport Phrase, Sheet


cdef class Line:
    cdef list phrases
    cdef double y, height
    cdef bint walled  # above
    cdef double wall  # its y
    cdef set open  # its phrases with no wall above them
    cdef bint stacks_numbers  # one of its numbers stands right under another
    cdef bint record  # most columns have a phrase, and the first starts a text
    cdef bint heading
    cdef bint enclosed  # between two walls, with the other lines of one row


cdef inline bint is_beside(Line upper, Line lower) noexcept:
    """Too close to be under it, as the line of a centred cell is to its neighbour's."""
    return lower.y - upper.y < 1.15 * lower.height


cdef bint are_two_values(Phrase upper, Phrase lower) noexcept
cdef list described_lines(Sheet sheet, Columns columns, list lines)
