from camocr._ext.tables.sheet cimport Lines, Sheet


cdef bint straighten(Sheet sheet, Lines lines) except -1 nogil
