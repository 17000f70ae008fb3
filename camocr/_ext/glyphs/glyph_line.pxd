from libc.stdint cimport uint8_t

from camocr._ext.base.common cimport Arena
from camocr._ext.base.mlp cimport Mlp
from camocr._ext.glyphs.classifying cimport Verdict
from camocr._ext.glyphs.lettering cimport Lettering
from camocr._ext.ink.pyramid cimport Pyramid
from camocr._ext.lines.strip cimport Knot, Track
from camocr._ext.read.language cimport Traits
from camocr._ext.read.recognition cimport Networks, Reading, Transcript


cdef enum:
    LINE_FEATURES = 64


# A line's glyphs with their labels. Letter `k` of its transcript is glyph `k`, and all is in that one's arena.
cdef struct Glyphs:
    Lettering lettering
    Verdict* verdicts
    float* caps  # the capitals' height at each glyph
    float sure_share  # of its length
    float sure_length  # in heights
    float evidence  # that its sure glyphs give of there being text
    uint8_t features[LINE_FEATURES]  # that the network for lines saw


cdef class GlyphLine(Reading):
    cdef Glyphs glyphs
    cdef readonly list stretches


cdef class GlyphNetworks:
    cdef Mlp shapes
    cdef Mlp gaps
    cdef Mlp words
    cdef Mlp insets
    cdef Mlp lines


cdef bint shows_its_height(const Traits* traits) noexcept nogil
cdef int read_glyphs(Arena* arena, Arena* scratch, Networks networks, GlyphNetworks own, Glyphs* glyphs) except -1 nogil
cdef float guessed_space(const Glyphs* glyphs, int k) noexcept nogil
cdef int transcribe_glyphs(Networks networks, Glyphs* glyphs, Transcript* line) except -1 nogil
cdef Knot frame_of(const Glyphs* glyphs, int k, float u) noexcept nogil
cdef int lay_track(Arena* arena, Networks networks, const Glyphs* glyphs, int first, int stop,
                   Track* track) except -1 nogil
cdef GlyphLine adopt_glyphs(Transcript* line, const Glyphs* glyphs, Pyramid pyramid)
