from libc.stdint cimport uint8_t

from camocr._ext.read.inset_kinds cimport Inset
from camocr._ext.read.line_ink cimport LineInk
from camocr._ext.read.recognition cimport Networks, Transcript


cdef enum:
    STRIP_INSET_FEATURES = 384
    STRIP_INSET_OUTPUTS = 4


# What the network says of a run, as log odds: that it is an inset, and that it has each of these traits.
cdef struct Verdict:
    float inset
    float smaller
    float spaced_before
    float spaced_after


# Columns of a strip whose ink is all high or all low.
cdef struct OffLine:
    int left, right, top, bottom
    int gap_before, gap_after  # blank columns
    bint low  # which of the two is being sought,
    int resume  # and from which column


cdef inline OffLine before_first() noexcept nogil:
    return OffLine(0, 0, 0, 0, 0, 0, False, 0)


cdef bint next_off_line(Networks networks, const Transcript* line, const LineInk* ink, OffLine* run) noexcept nogil
cdef bint is_box(const LineInk* ink, int piece, OffLine* run) noexcept nogil
cdef void describe_run(Networks networks, const Transcript* line, const LineInk* ink, const OffLine* run,
                       uint8_t* row) noexcept nogil
cdef Inset kind_of(const OffLine* run, Verdict verdict) noexcept nogil
cdef int read_run(Networks networks, const Transcript* line, const OffLine* run, Inset inset,
                  Transcript* own) except -1 nogil
cdef int read_as_low_letters(Networks networks, const Transcript* line, const OffLine* run,
                             Transcript* own) except -1 nogil
cdef void describe_reading(Networks networks, const Transcript* own, const OffLine* run, uint8_t* row) noexcept nogil
cdef int take_inset(Networks networks, Transcript* line, const OffLine* run, Inset inset, Verdict verdict,
                    Transcript* own) except -1 nogil
cdef void paint_out_insets(Transcript* line, const LineInk* ink) noexcept nogil
