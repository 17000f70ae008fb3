from camocr._ext.base.common cimport Arena
from camocr._ext.ink.pyramid cimport Levels
from camocr._ext.lines.strip cimport Track


cdef int lay_band(Arena* arena, const Levels* levels, float fill, Track* track) except -1 nogil
