from camocr._ext.base.common cimport Arena
from camocr._ext.glyphs.lettering cimport Glyph, Lettering


cdef enum:
    MOST_JOINED = 8  # slices in one character


cdef int most_slices(const Glyph* glyph) noexcept nogil
cdef int slice_glyph(Arena* arena, const Lettering* line, int place, Glyph* slices) except -1 nogil
cdef bint is_too_wide(const Glyph* glyph) noexcept nogil
cdef int list_joins(const Glyph* slices, int count, Glyph* joined) noexcept nogil
