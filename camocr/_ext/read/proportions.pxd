from libc.stdint cimport int32_t, uint8_t

from camocr._ext.base.common cimport Arena
from camocr._ext.read.decoding cimport Site
from camocr._ext.read.line_ink cimport Mark
from camocr._ext.read.recognition cimport Networks, Transcript


# The ink at a site. Its lengths are in one unit along the line, and 0 where they are not known.
cdef struct Measured:
    Site* site
    float middle
    float width
    float height  # of its top above the baseline
    float pixel
    int run  # only characters of one size and baseline are compared


# The sites whose shape has look-alikes, with a row of features for each.
cdef struct Comparisons:
    uint8_t* features
    int32_t* places
    int32_t* labels  # three for each: the small letter, the capital and the digit, or else the dashes; -1 for none
    int count


cdef int compare_sites(Arena* arena, Networks networks, const Measured* sites, int count,
                       Comparisons* out) except -1 nogil
cdef int weigh_proportions(Arena* arena, Networks networks, const Measured* sites, int count) except -1 nogil
cdef Measured* measure_marks(Arena* arena, Networks networks, const Transcript* line,
                             const Mark* marks) except NULL nogil
cdef tuple to_rows(const Comparisons* compared)
