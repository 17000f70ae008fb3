from camocr._ext.base.common cimport Arena
from camocr._ext.lines.strip cimport Track
from camocr._ext.read.line_ink cimport LineInk, Mark
from camocr._ext.read.recognition cimport Networks, Transcript


cdef enum:
    CAP_ROW, X_ROW, BASE_ROW, STRETCH, GUIDES


# What the sure letters round a site say of each typo line's row, and of their widths over the usual ones.
cdef struct Guides:
    float values[GUIDES]
    float weights[GUIDES]


cdef void find_guides(Networks networks, const Transcript* line, const Mark* marks, Guides* guides) noexcept nogil
cdef float row_of(const Guides* guides, float height) noexcept nogil
cdef float refit_track(Arena* arena, Networks networks, const Transcript* line, const LineInk* ink, bint tallest,
                       Track* track) except -1 nogil
