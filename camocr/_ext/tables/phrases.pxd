from camocr._ext.tables.sheet cimport Lines, Phrases, Sheet


cdef int sort_into_lines(Sheet sheet, Phrases phrases, Lines* lines) except -1 nogil
cdef int find_phrases(Sheet sheet, Lines* lines) except -1 nogil
