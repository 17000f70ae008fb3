from camocr._ext.base.common cimport Arena
from camocr._ext.glyphs.gathering cimport Gathering, InkLayer
from camocr._ext.glyphs.lettering cimport Lettering


cdef int lay_out(Arena* arena, Arena* scratch, const InkLayer* layer, const Gathering* gathered, bint turned,
                 float usual_lean, Lettering* line) except -1 nogil
