from libc.stdint cimport uint8_t

from camocr._ext.base.common cimport Arena
from camocr._ext.ink.pyramid cimport Levels
from camocr._ext.lines.linking cimport Seed
from camocr._ext.lines.strip cimport Track
from camocr._ext.read.recognition cimport Networks, Transcript


cdef enum:
    LEAD_FEATURES = 64


# What came of a lead, and then what is said of the part of it that is judged. Sizes and counts are logarithms.
cdef struct LeadFeatures:
    uint8_t scout_odds
    uint8_t chain_odds
    uint8_t blobs
    uint8_t strength  # of each
    uint8_t growth  # from its seed's height to its own
    uint8_t was_read
    uint8_t sites
    uint8_t centres  # their mean probability
    uint8_t junk
    uint8_t sight  # of their likeliest shapes
    uint8_t repeats  # the share that are like the site before
    uint8_t evidence  # of those shapes
    uint8_t merit  # of a letter
    uint8_t whole_merit
    uint8_t stretch  # of a line of glyphs
    uint8_t height
    uint8_t length  # in heights
    uint8_t share  # of the lead's
    uint8_t upright
    uint8_t contrast
    uint8_t rhythm  # how exactly it repeats itself
    uint8_t sameness  # of its rows along it, as of a stripe
    uint8_t margins  # the edges above and below it, over those within
    uint8_t two_toned  # the share of its greys that lie far from their mean
    uint8_t filtered  # the word filter has judged its reading,
    uint8_t belief  # and takes this share of it to be there
    uint8_t likeliest  # of its words
    uint8_t leads  # of its photograph
    # Against the characters that stand.
    uint8_t characters
    uint8_t distance  # to the nearest
    uint8_t neighbours  # of about its size and direction
    uint8_t agreement  # with their usual direction


cdef struct Lead:
    Track track
    const Levels* levels
    LeadFeatures features


cdef class Leads:
    cdef Arena arena
    cdef Lead* leads
    cdef Py_ssize_t count
    cdef Py_ssize_t room
    cdef set pyramids  # that they point into
    cdef dict readings  # by their leads' places

    cdef int add(self, Networks networks, const Levels* levels, const Track* track, float odds, const Seed* seed,
                 const Transcript* line) except -1 nogil
    cdef int watch(self, list readings) except -1
