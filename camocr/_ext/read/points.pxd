from camocr._ext.base.common cimport Arena
from camocr._ext.base.mlp cimport Mlp
from camocr._ext.read.recognition cimport Networks, Transcript


cdef enum:
    POINT_OUTPUTS = 2


cdef int weigh_points(Arena* arena, Networks networks, Mlp network, Transcript* line) except -1 nogil
