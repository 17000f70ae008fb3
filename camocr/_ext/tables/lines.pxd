from camocr._ext.tables.columns cimport Columns
from camocr._ext.tables.sheet cimport Line, Lines, Phrase, Sheet


cdef inline bint is_beside(const Line* upper, const Line* lower) noexcept nogil:
    """Too close to be under it, as the line of a centred cell is to its neighbour's."""
    return lower.y - upper.y < 1.15 * lower.height


cdef bint are_two_values(const Phrase* upper, const Phrase* lower) noexcept nogil
cdef int describe_lines(Sheet sheet, const Columns* columns, Lines lines) except -1 nogil
