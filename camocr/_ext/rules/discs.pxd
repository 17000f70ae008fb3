from libc.stdint cimport uint8_t

from camocr._ext.rules.frames cimport Frame, Frames
from camocr._ext.rules.sheet cimport Sheet


cdef int find_discs(const Sheet* sheet, Frames* out) except -1 nogil
cdef void paint_disc(const Sheet* sheet, const Frame* disc, uint8_t* grey) noexcept nogil
