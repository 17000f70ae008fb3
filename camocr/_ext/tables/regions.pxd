from camocr._ext.tables.sheet cimport Sheet


cdef list regions_of(Sheet sheet, list lines)
