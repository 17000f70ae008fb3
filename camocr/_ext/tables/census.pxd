from camocr._ext.tables.columns cimport Columns


cdef bint is_table(Columns columns, list rows, list phrases)
