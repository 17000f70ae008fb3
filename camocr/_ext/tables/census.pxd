from camocr._ext.tables.columns cimport Columns
from camocr._ext.tables.rows cimport Rows
from camocr._ext.tables.sheet cimport Sheet


cdef bint is_table(Sheet sheet, const Columns* columns, Rows rows, int phrases) except -1 nogil
