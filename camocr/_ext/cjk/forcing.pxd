from libc.stdint cimport int32_t

from camocr._ext.base.common cimport Arena
from camocr._ext.cjk.cutting cimport Cell
from camocr._ext.cjk.decoding cimport Choice, Weights


cdef int force(Arena* arena, const Weights* weights, const Cell* cells, int count, const int32_t* labels, int length,
               Choice* choices) except -1 nogil
