from camocr._ext.base.common cimport Arena
from camocr._ext.read.line_ink cimport LineInk
from camocr._ext.read.ranking cimport Rows
from camocr._ext.read.recognition cimport Networks, Transcript


cdef enum:
    GAP_FEATURES = 64


cdef int describe_gaps(Arena* arena, Networks networks, const Transcript* line, const LineInk* ink, float separate,
                       Rows* rows) except -1 nogil
cdef void set_spaces(Transcript* line, const Rows* rows, const float* chances) noexcept nogil
