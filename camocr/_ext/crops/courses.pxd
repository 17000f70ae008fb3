from camocr._ext.base.common cimport Arena
from camocr._ext.base.mlp cimport Mlp
from camocr._ext.base.tuning cimport Tuning
from camocr._ext.ink.edges cimport Axis
from camocr._ext.ink.pyramid cimport Levels
from camocr._ext.lines.strip cimport Strip, Track


cdef int lay_straight(Arena* arena, Axis axis, float fill, Track* track) except -1 nogil
cdef int lay_arc(Arena* arena, float width, float height, float rise, Track* track) except -1 nogil
cdef int lay_chain(Arena* arena, const Tuning* tuning, Mlp text_filter, const Levels* levels,
                   Track* track) except -1 nogil
cdef int lay_part(Arena* arena, const Strip* strip, float left, float right, Track* track) except -1 nogil
cdef void stand_up(Track* track) noexcept nogil
cdef void stand_stems(Track* track) noexcept nogil
cdef void resize(Track* track, float height, float pitch) noexcept nogil
