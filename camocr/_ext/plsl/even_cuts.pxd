from camocr._ext.base.common cimport Arena
from camocr._ext.plsl.separation cimport Paths
from camocr._ext.plsl.word_axes cimport LaidWord


cdef int separate_evenly(Arena* arena, const LaidWord* word, Paths* paths) except -1 nogil
