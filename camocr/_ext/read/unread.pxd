from camocr._ext.cut.masks cimport Char
from camocr._ext.lines.cover cimport Cover


cdef void cover_characters(const Char* chars, Py_ssize_t count, float least, Cover* taken) noexcept nogil
