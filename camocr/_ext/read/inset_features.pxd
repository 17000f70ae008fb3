from libc.stdint cimport uint8_t

from camocr._ext.read.line_ink cimport LineInk
from camocr._ext.read.off_line cimport OffLine
from camocr._ext.read.recognition cimport Networks, Transcript


cdef enum:
    STRIP_INSET_FEATURES = 384


cdef void describe_run(Networks networks, const Transcript* line, const LineInk* ink, const OffLine* run,
                       uint8_t* row) noexcept nogil
cdef void describe_reading(Networks networks, const Transcript* own, const OffLine* run, uint8_t* row) noexcept nogil
