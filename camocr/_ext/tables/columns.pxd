from camocr._ext.tables.sheet cimport Sheet


cdef class Columns:
    cdef list edges  # from the left of the first to the right of the last
    cdef list walled  # for each, whether it has a wall at its left
    cdef int count
    cdef bint ruled  # most of them have
    cdef bint loose  # they are few and have none, so they may be the fields of a receipt or a form

    cdef int at(self, double x)


cdef Columns columns_of(list lines)
cdef list in_columns(Sheet sheet, Columns columns, list line)
