from camocr._ext.tables.sheet cimport Phrase, Sheet


cdef list lines_of(list phrases)
cdef list phrase_lines(Sheet sheet)
cdef void link_above(list lines)
