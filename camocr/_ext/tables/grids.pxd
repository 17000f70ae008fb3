from camocr._ext.tables.columns cimport Columns
from camocr._ext.tables.sheet cimport Sheet


cdef object grid_of(Sheet sheet, Columns columns, list rows)
