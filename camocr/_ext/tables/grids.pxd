from camocr._ext.tables.columns cimport Columns
from camocr._ext.tables.rows cimport Rows
from camocr._ext.tables.sheet cimport Sheet


cdef object grid_of(Sheet sheet, const Columns* columns, Rows rows, char* taken)
