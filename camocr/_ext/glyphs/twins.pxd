from camocr._ext.glyphs.glyph_line cimport Glyphs
from camocr._ext.read.recognition cimport Networks


cdef void weigh_twins(Networks networks, Glyphs* glyphs) noexcept nogil
