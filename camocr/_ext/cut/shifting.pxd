from camocr._ext.cut.masks cimport Char
from camocr._ext.read.inset_kinds cimport Inset


cdef void shift_char(Char* record, Inset inset, bint respells) noexcept nogil
