from libc.stdint cimport uint8_t

from camocr._ext.base.common cimport Arena
from camocr._ext.ink.labelling cimport Labelling
from camocr._ext.ink.pyramid cimport Levels
from camocr._ext.read.progress cimport Progress
from camocr._ext.read.recognition cimport Networks
from camocr._ext.read.transcripts cimport Transcripts


# A thin component, by the middle and the sides of its box.
cdef struct Sliver:
    float x
    float y
    float width
    float height
    float area
    float light


cdef struct Slivers:
    Sliver* slivers
    Py_ssize_t count
    Py_ssize_t room


cdef int add_slivers(Arena* arena, const Labelling* found, const uint8_t* states, bint light,
                     Slivers* out) except -1 nogil
cdef int glean_dashes(Networks networks, const Levels* levels, Progress* page, const Sliver* slivers, Py_ssize_t count,
                      Transcripts* out) except -1 nogil
