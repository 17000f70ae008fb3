from camocr._ext.glyphs.glyph_line cimport GlyphLine


cdef inline int word_end(GlyphLine line, int first) noexcept nogil:
    """The glyph after the last of the word that begins at `first`."""
    first += 1
    while first < line.line.count and not line.line.letters[first].after_space:
        first += 1
    return first
