from camocr._ext.base.common cimport Arena
from camocr._ext.glyphs.gathering cimport Gathering, InkLayer
from camocr._ext.glyphs.lettering cimport Lettering
from camocr._ext.ink.erasing cimport Explained


cdef void mark_members(InkLayer* layer, const Gathering* gathered, const Lettering* line, bint taken) noexcept nogil
cdef int explain_ground(Arena* arena, const Lettering* line, Explained* ground) except -1 nogil
