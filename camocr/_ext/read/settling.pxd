from camocr._ext.base.mlp cimport Mlp
from camocr._ext.read.recognition cimport Networks, Transcript


cdef class Settler:
    cdef Mlp options
    cdef Mlp gaps
    cdef Mlp words
    cdef Mlp insets
    cdef Mlp points


cdef int settle_once(Networks networks, Settler settler, Transcript* line) except -1 nogil
