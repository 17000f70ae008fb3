from libc.stdint cimport uint8_t

from camocr._ext.glyphs.glyph_line cimport Glyphs
from camocr._ext.glyphs.lettering cimport Point
from camocr._ext.read.recognition cimport Networks, Transcript


cdef void describe_line(Networks networks, const Glyphs* glyphs, const Transcript* line, Point page, bint lent,
                        uint8_t* row) noexcept nogil
