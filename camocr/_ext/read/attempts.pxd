from camocr._ext.base.common cimport Arena
from camocr._ext.ink.pyramid cimport Levels
from camocr._ext.lines.cover cimport Cover
from camocr._ext.lines.linking cimport Seed
from camocr._ext.lines.strip cimport Knot, Track
from camocr._ext.read.recognition cimport Networks, Transcript
from camocr._ext.read.tracking cimport Claims


# What the lines read so far say about the next.
cdef struct Outlook:
    float down_x  # the sum of their downward directions
    float down_y
    bint bold  # none is well read, so seeds that the scout doubts are read too
    bint sparing  # what cannot be read is of no use, so it is given up early


# The lines of glyphs that were read before the sweep. Unlike the sweep's own claims, this stays as it is.
cdef struct Print:
    Cover ground  # without cells if there are none
    float height  # their usual one, or 0 if they are too few to make a page
    float down_x  # a unit vector
    float down_y
    float light_share


# What came of one seed. It depends on its page only through `outlook` and `claims`.
cdef struct Trial:
    Arena arena  # holds `track`; the line has its own
    Outlook outlook
    Claims claims
    bint followed
    bint doubted  # by the scout
    float odds  # its last, of there being text
    Track track  # as far as it was followed
    Transcript line


cdef class Attempt:
    cdef Trial trial
    cdef Py_ssize_t version  # of the page, when it was made


cdef bint is_unlike(Networks networks, const Print* held, const Seed* seed, const Knot* knots) noexcept nogil
cdef int try_out(Networks networks, const Levels* levels, const Cover* claimed, const Print* held, Outlook outlook,
                 const Seed* seed, const Knot* knots, Trial* trial) except -1 nogil
cdef void forget(Trial* trial) noexcept nogil
