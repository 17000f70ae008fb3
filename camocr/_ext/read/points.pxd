from camocr._ext.base.common cimport Arena
from camocr._ext.base.mlp cimport Mlp
from camocr._ext.read.recognition cimport Networks, Transcript


cdef enum:
    POINT_OUTPUTS = 2


cdef bint is_display(Arena* arena, Networks networks, Mlp network, const Transcript* line) except -1 nogil
cdef int weigh_points(Arena* arena, Networks networks, Mlp network, Transcript* line) except -1 nogil
