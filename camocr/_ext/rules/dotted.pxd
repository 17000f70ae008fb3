from camocr._ext.rules.sheet cimport Sheet


cdef int find_dotted_rules(Sheet* sheet) except -1 nogil
