from camocr._ext.base.common cimport Arena
from camocr._ext.glyphs.lettering cimport Glyph, Lettering


cdef bint are_attached(const Glyph* first) noexcept nogil
cdef int find_obstacles(Arena* arena, Lettering* line) except -1 nogil
