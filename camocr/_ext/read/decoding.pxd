from libc.stdint cimport int32_t

from camocr._ext.base.common cimport Arena
from camocr._ext.read.language cimport Language


cdef enum:
    OPTIONS = 6
    ALTERNATIVES = 3


# How much the decoder takes into account.
cdef enum Care:
    HASTY  # the classifiers' shapes with the two tables, which is enough to compare readings
    THOROUGH  # also scripts and word lists
    CALIBRATED  # and the sites' probabilities are true ones, with nothing to make up for


# A place on the strip where a character may be centred.
cdef struct Site:
    float column
    float centre  # the finder's probability of a centre; 0 if only the ink proposed it
    float boundary  # the strongest sign of a boundary or a space since the site before
    float space
    float nothing  # the probability that no character is centred here; negative if it may not be left out
    float junk  # the part of that which says that this is not text at all
    float allowed  # the share of the characters' probability that the charset allows
    int32_t count
    int32_t labels[OPTIONS]  # most likely first
    float chances[OPTIONS]


cdef struct Letter:
    float column
    float confidence  # its twin's included
    float exact  # without its twin's
    float sight  # the classifiers' own probability, before the language prior
    float fluency  # the language prior's log ratio
    float allowed
    float probability  # that its whole word is right, or -1 before that is known
    int32_t label
    int32_t site
    int32_t listed  # how common the word is that it ends, as the word lists say
    int32_t after_space
    int32_t dropped  # a better reading holds this place
    int32_t other_labels[ALTERNATIVES]  # -1 where there are fewer
    float other_chances[ALTERNATIVES]


# For each column, the cost of leaving all the ink before it unexplained.
cdef struct Toll:
    const float* sums
    int width


cdef void add_option(Site* site, int label, float chance) noexcept nogil
cdef int decode(Arena* arena, Language language, const Site* sites, int count, Care care, const Toll* toll,
                Letter* letters) except -1 nogil
