from libc.stdint cimport uint8_t

from camocr._ext.base.common cimport Arena
from camocr._ext.base.mlp cimport Mlp
from camocr._ext.glyphs.classifying cimport Verdict
from camocr._ext.glyphs.lettering cimport Lettering
from camocr._ext.read.recognition cimport Networks


cdef enum:
    INSET_FEATURES = 128


# Some of a line's glyphs, labelled again among typo lines of their own.
cdef struct OffLine:
    int start
    int end
    int resume  # the glyph from which to look for the next
    Lettering run
    Verdict* verdicts
    uint8_t features[INSET_FEATURES]


cdef int next_off_line(Arena* arena, Networks networks, Mlp shapes, const Lettering* line, const Verdict* verdicts,
                       OffLine* own) except -1 nogil
cdef Verdict* read_insets(Arena* arena, Networks networks, Mlp shapes, Mlp judge, Lettering* line,
                          Verdict* verdicts) except NULL nogil
