from camocr._ext.base.common cimport Arena
from camocr._ext.glyphs.gathering cimport Gathering, InkLayer
from camocr._ext.glyphs.lettering cimport Axes, Lettering, Sizing


cdef int fit_direction(Arena* scratch, const Gathering* gathered, bint turned, Axes* axes) except -1 nogil
cdef void measure_usual(Lettering* line) noexcept nogil
cdef int lay_out(Arena* arena, Arena* scratch, const InkLayer* layer, const Gathering* gathered, bint turned,
                 float usual_lean, Sizing sizing, Lettering* line) except -1 nogil
