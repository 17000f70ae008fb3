from camocr._ext.base.common cimport Arena
from camocr._ext.ink.pyramid cimport Levels
from camocr._ext.lines.linking cimport Seed
from camocr._ext.lines.strip cimport Knot, Track
from camocr._ext.read.progress cimport Progress
from camocr._ext.read.recognition cimport Networks, Transcript
from camocr._ext.read.tracking cimport Claims


# What the lines read so far say about the next.
cdef struct Outlook:
    float down_x  # the sum of their downward directions
    float down_y
    bint sparing  # what cannot be read is of no use, so it is given up early


# What came of one seed. It depends on its page only through `outlook`, `claims` and the lines of glyphs.
cdef struct Trial:
    Arena arena  # holds `track`; the line has its own
    Outlook outlook
    Claims claims
    bint followed
    float odds  # its last, of there being text
    Track track  # as far as it was followed
    Transcript line


cdef class Attempt:
    cdef Trial trial
    cdef Py_ssize_t version  # of the page, when it was made


cdef int try_out(Networks networks, const Levels* levels, const Progress* page, Outlook outlook, const Seed* seed,
                 const Knot* knots, Trial* trial) except -1 nogil
cdef void forget(Trial* trial) noexcept nogil
