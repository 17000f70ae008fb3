from camocr._ext.glyphs.glyph_line cimport Glyphs
from camocr._ext.glyphs.lettering cimport Sizing
from camocr._ext.read.recognition cimport Networks


cdef Sizing sizing_of(Networks networks, const Glyphs* glyphs) noexcept nogil
