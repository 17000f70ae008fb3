from camocr._ext.base.common cimport Arena
from camocr._ext.cut.masks cimport Char, Yield
from camocr._ext.read.decoding cimport Letter
from camocr._ext.read.recognition cimport Networks, Transcript


cdef void label_char(Networks networks, const Letter* letter, Char* record) noexcept nogil
cdef int collect(Arena* arena, Networks networks, const Transcript* line, int first, int stop, int opens,
                 Yield* out) except -1 nogil
