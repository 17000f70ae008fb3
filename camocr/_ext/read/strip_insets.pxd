from camocr._ext.read.inset_kinds cimport Inset
from camocr._ext.read.line_ink cimport LineInk
from camocr._ext.read.off_line cimport OffLine
from camocr._ext.read.recognition cimport Networks, Transcript


cdef enum:
    STRIP_INSET_OUTPUTS = 4


# What the network says of a run, as log odds: that it is an inset, and that it has each of these traits.
cdef struct Verdict:
    float inset
    float smaller
    float spaced_before
    float spaced_after


cdef Inset kind_of(const OffLine* run, Verdict verdict) noexcept nogil
cdef int read_run(Networks networks, const Transcript* line, const OffLine* run, Inset inset,
                  Transcript* own) except -1 nogil
cdef int read_as_low_letters(Networks networks, const Transcript* line, const OffLine* run,
                             Transcript* own) except -1 nogil
cdef int take_inset(Networks networks, Transcript* line, const OffLine* run, Inset inset, Verdict verdict,
                    Transcript* own) except -1 nogil
cdef void paint_out_insets(Transcript* line, const LineInk* ink) noexcept nogil
