from camocr._ext.base.common cimport Arena
from camocr._ext.glyphs.gathering cimport InkLayer
from camocr._ext.glyphs.lettering cimport Glyph, Lettering
from camocr._ext.ink.pyramid cimport Pyramid
from camocr._ext.ink.threshold cimport Surroundings


cdef class KnownLayer:
    cdef Arena arena
    cdef Pyramid pyramid
    cdef Surroundings around
    cdef InkLayer layer
    cdef Lettering line
    cdef Glyph* slices
    cdef int slice_count
