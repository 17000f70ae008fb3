from camocr._ext.lines.strip cimport Strip


cdef void even_blanks(Strip* strip) noexcept nogil
