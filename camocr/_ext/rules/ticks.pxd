from camocr._ext.rules.sheet cimport Sheet


cdef int find_ticks(Sheet* sheet) except -1 nogil
