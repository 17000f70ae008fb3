from libc.stdint cimport uint8_t

from camocr._ext.base.common cimport Arena
from camocr._ext.read.language cimport Traits
from camocr._ext.read.line_ink cimport LineInk
from camocr._ext.read.ranking cimport Rows
from camocr._ext.read.recognition cimport Networks, Transcript


cdef enum:
    GAP_FEATURES = 64
    SIDES = 14


cdef struct Gap:
    float step  # columns from centre to centre
    float blank
    float low_blank
    float air  # what the usual widths of the two characters leave of the step
    float space  # the finder's probability
    float boundary


# Means over the gaps that the finder takes for none, and over those that it takes for spaces.
cdef struct Usual:
    Gap inner
    Gap outer
    float inners
    float outers
    float roughness  # of the steps, as multiples of the inner one: near 0 in fixed pitch
    float spread  # of the inner blanks


cdef struct NeighbourFeatures:
    uint8_t blank
    uint8_t space
    uint8_t step_ratio


# GAP_FEATURES bytes in all.
cdef struct GapFeatures:
    uint8_t space_odds
    uint8_t space
    uint8_t boundary
    uint8_t blank
    uint8_t low_blank
    uint8_t air
    uint8_t step
    uint8_t step_ratio  # these four against the usual gap inside a word
    uint8_t extra_blank
    uint8_t extra_low_blank
    uint8_t extra_air
    uint8_t blank_of_space  # these two against the usual space
    uint8_t air_of_space
    uint8_t space_contrast  # by how much that is wider than a gap inside a word
    uint8_t inners
    uint8_t outers
    uint8_t roughness
    uint8_t spread
    uint8_t usual_blank
    uint8_t usual_step
    NeighbourFeatures neighbours[4]  # two each side
    uint8_t left_breadth
    uint8_t right_breadth
    uint8_t separateness
    uint8_t clutter
    uint8_t left_side[SIDES]  # which kind of character stands there
    uint8_t right_side[SIDES]


cdef Usual usual_gaps(const Gap* gaps, int count) noexcept nogil
cdef void describe_gap(const Gap* gaps, int count, int k, const Usual* usual, GapFeatures* out) noexcept nogil
cdef void describe_sides(const Traits* left, const Traits* right, GapFeatures* out) noexcept nogil
cdef int describe_gaps(Arena* arena, Networks networks, const Transcript* line, const LineInk* ink, float separate,
                       Rows* rows) except -1 nogil
cdef void set_spaces(Transcript* line, const Rows* rows, const float* chances) noexcept nogil
