from libc.stdint cimport uint8_t

from camocr._ext.base.common cimport Arena
from camocr._ext.lines.strip cimport Knot
from camocr._ext.read.ranking cimport Rows
from camocr._ext.read.recognition cimport Networks, Transcript


cdef enum:
    FEATURES = 128
    MOST_LEADERS = 96


# A well-read line, with which the others are compared.
cdef struct Leader:
    const Transcript* line
    Knot middle
    float height


# Counts and sums are logarithms.
cdef struct PageFeatures:
    uint8_t lines  # that were swept
    uint8_t glyphs
    uint8_t merit  # of its leaders
    uint8_t poor_share  # of the swept letters, that are in lines without merit
    uint8_t repeats  # the share of them that are like the one before
    uint8_t blind


cdef struct Page:
    Leader leaders[MOST_LEADERS]
    int count
    float down_x  # their mean direction, each by its merit
    float down_y
    float size  # the mean logarithm of their heights
    float light_share
    PageFeatures features


cdef void survey_page(Networks networks, Transcript** lines, Py_ssize_t count, Page* page) noexcept nogil
cdef int describe_candidates(Arena* arena, Networks networks, const Page* page, const Transcript* line,
                             Rows* rows) except -1 nogil
cdef Transcript** transcripts_of(Arena* arena, list readings) except NULL
