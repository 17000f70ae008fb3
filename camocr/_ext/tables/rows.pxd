from camocr._ext.tables.columns cimport Columns
from camocr._ext.tables.sheet cimport Phrase, Sheet


cdef class Cell:
    cdef list phrases  # one for each of its lines
    cdef Phrase last
    cdef int first_row, last_row, first_column, last_column


cdef class Row:
    cdef list cells  # that start in it
    cdef double top, bottom  # the middles of its first and last line
    cdef double height  # of its text
    cdef bint walled  # above
    cdef double wall  # its y
    cdef bint heading


cdef list rows_of(Sheet sheet, Columns columns, list lines)
