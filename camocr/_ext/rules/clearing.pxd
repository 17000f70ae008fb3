from camocr._ext.base.common cimport Arena
from camocr._ext.ink.labelling cimport Bits
from camocr._ext.ink.pyramid cimport Pyramid
from camocr._ext.ink.sieve cimport Labelled
from camocr._ext.read.recognition cimport Networks
from camocr._ext.rules.combs cimport Joints


cdef enum:
    NOTHING, PAINTING, LABELLING, SURVEYING


cdef int clear_rules(Arena* arena, Networks networks, object load_network, Pyramid pyramid, const Labelled* labelled,
                     const Bits* ink, Joints* joints) except -1 nogil
