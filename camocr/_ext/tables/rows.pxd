from camocr._ext.tables.columns cimport Columns
from camocr._ext.tables.sheet cimport Lines, Phrase, Sheet


# It has a phrase for each of its lines, and each of those knows the one `below`.
cdef struct Cell:
    Phrase* first
    Phrase* last
    int first_row, last_row, first_column, last_column


cdef struct Row:
    Cell* cells  # that start in it
    int count
    double top, bottom  # the middles of its first and last line
    double height  # of its text
    bint walled  # above
    double wall  # its y
    bint heading


# Their cells lie end to end in one array.
cdef struct Rows:
    Row* at
    int count


cdef inline int count_cells(Rows rows) noexcept nogil:
    return rows.at[rows.count - 1].cells + rows.at[rows.count - 1].count - rows.at.cells


cdef int find_rows(Sheet sheet, const Columns* columns, Lines lines, Rows* rows) except -1 nogil
