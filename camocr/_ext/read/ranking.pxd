from libc.stdint cimport uint8_t

from camocr._ext.base.common cimport Arena
from camocr._ext.base.mlp cimport Mlp
from camocr._ext.read.line_ink cimport LineInk, Mark
from camocr._ext.read.recognition cimport Networks, Transcript


cdef enum:
    OPTION_FEATURES = 128


# Rows of features for a network of the second stage, and what each is about: a site or letter, and one more number.
cdef struct Rows:
    uint8_t* features
    int* firsts
    int* seconds
    int count


cdef int new_rows(Arena* arena, int room, int features, Rows* rows) except -1 nogil
cdef float* judged(Arena* arena, Mlp network, const Rows* rows) except NULL nogil
cdef float separateness(Networks networks, const Transcript* line, const Mark* marks) noexcept nogil
cdef int describe_options(Arena* arena, Networks networks, const Transcript* line, const LineInk* ink,
                          const Mark* marks, Rows* rows) except -1 nogil
cdef void rank_options(Transcript* line, const Rows* rows, const float* chances) noexcept nogil
