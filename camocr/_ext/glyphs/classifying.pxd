from libc.stdint cimport uint8_t

from camocr._ext.base.common cimport Arena
from camocr._ext.base.mlp cimport Mlp
from camocr._ext.glyphs.lettering cimport Lettering
from camocr._ext.read.decoding cimport Site
from camocr._ext.read.recognition cimport Networks


cdef enum:
    CODE_SIZE = 128


# What the glyph network says of one glyph. The site's `nothing` is the chance that it is not one whole character.
cdef struct Verdict:
    Site site
    uint8_t code[CODE_SIZE]  # the last hidden layer, in which equal shapes lie close together


cdef Verdict* label_glyphs(Arena* arena, Networks networks, Mlp network, const Lettering* line) except NULL nogil
cdef Verdict* regroup(Arena* arena, Networks networks, Mlp network, Lettering* line,
                      const Verdict* verdicts) except NULL nogil
