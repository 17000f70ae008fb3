from libc.stdint cimport uint32_t

from camocr._ext.base.common cimport Arena
from camocr._ext.read.line_ink cimport LineInk
from camocr._ext.read.ranking cimport Rows
from camocr._ext.read.recognition cimport Networks, Transcript


cdef enum:
    WORD_FEATURES = 64


cdef void find_unexplained(Networks networks, const Transcript* line, const LineInk* ink, uint32_t* left) noexcept nogil
cdef int doubt_blots(Arena* arena, Networks networks, Transcript* line, const LineInk* ink) except -1 nogil
cdef int describe_words(Arena* arena, Networks networks, const Transcript* line, const LineInk* ink, float separate,
                        Rows* rows) except -1 nogil
