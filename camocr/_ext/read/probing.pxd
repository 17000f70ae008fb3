from camocr._ext.base.common cimport Arena
from camocr._ext.read.line_ink cimport LineInk
from camocr._ext.read.recognition cimport Networks, Transcript


cdef int probe_ink(Arena* arena, Networks networks, Transcript* line, const LineInk* ink) except -1 nogil
cdef void take_marks(Transcript* line) noexcept nogil
