from camocr._ext.read.line_ink cimport LineInk
from camocr._ext.read.recognition cimport Networks, Transcript


cdef enum:
    SHORTEST_SMALL = 4  # rows
    WIDEST_GAP = 5  # columns, within a run


# Columns of a strip whose ink is all high or all low.
cdef struct OffLine:
    int left, right, top, bottom
    int gap_before, gap_after  # blank columns
    bint low  # which of the two is being sought,
    int resume  # and from which column


cdef inline OffLine before_first() noexcept nogil:
    return OffLine(0, 0, 0, 0, 0, 0, False, 0)


cdef inline bint is_cut_off(const Transcript* line, const OffLine* run) noexcept nogil:
    return run.right + WIDEST_GAP >= line.strip.width and not line.fenced


cdef bint next_off_line(Networks networks, const Transcript* line, const LineInk* ink, OffLine* run) noexcept nogil
cdef bint is_box(const LineInk* ink, int piece, OffLine* run) noexcept nogil
