from libc.stdint cimport uint8_t

from camocr._ext.glyphs.lettering cimport Glyph, Lettering


cdef enum:
    GLYPH_FEATURES = 448


cdef void describe_whole(const Lettering* line, int place, uint8_t* features) noexcept nogil
cdef void describe_join(const Lettering* line, const Glyph* joined, const Glyph* slices, int count,
                        uint8_t* features) noexcept nogil
