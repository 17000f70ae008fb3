from libc.stdint cimport uint8_t, uint32_t

from camocr._ext.crops.crop cimport Crop
from camocr._ext.read.recognition cimport Transcript


cdef enum:
    JUDGE_FEATURES = 64
    PLANNER_FEATURES = 128
    MOST_ATTEMPTS = 24


# Probabilities are log odds unless they are called shares, and sizes are logarithms.
cdef struct TextFeatures:
    uint8_t empty
    uint8_t settled
    uint8_t letters
    uint8_t words
    uint8_t merit  # of a letter
    uint8_t whole_merit
    uint8_t junk  # for each letter
    uint8_t whole_junk
    uint8_t weakest  # confidence
    uint8_t confidence
    uint8_t dimmest  # sight
    uint8_t sight
    uint8_t least_word  # probability
    uint8_t word_share  # its mean over the letters
    uint8_t all_words  # and its product over the words
    uint8_t all_words_share
    uint8_t fluency
    uint8_t listed_share
    uint8_t mark_share
    uint8_t bar_share  # letters that clutter can give
    uint8_t low_share  # small letters
    uint8_t kind_changes
    uint8_t rarest
    uint8_t passed_over  # sites that may hold a character
    uint8_t spacing  # of the letters on the strip
    uint8_t unexplained  # ink, for each letter
    uint8_t unexplained_ends
    uint8_t clutter
    uint8_t end_sight  # of the dimmer of its outer letters, which may be scraps of other words
    uint8_t lone_ends  # how many of those are words on their own


cdef struct CourseFeatures:
    uint8_t text_odds  # the scout's three
    uint8_t upright_odds
    uint8_t polarity_odds
    uint8_t across  # the share of the crop that it spans
    uint8_t down
    uint8_t reach  # and of the length of the edges' axis
    uint8_t thickness
    uint8_t astray  # from the middle of that axis
    uint8_t askew
    uint8_t end_margin  # from its outer letters to the nearest edge of the crop
    uint8_t upright
    uint8_t lean
    uint8_t bend
    uint8_t growth
    uint8_t pitch
    uint8_t height


cdef struct CropFeatures:
    uint8_t one_word  # of a longer line
    uint8_t aspect
    uint8_t axis_angle
    uint8_t axis_thickness
    uint8_t axis_elongation
    uint8_t colour_share
    uint8_t brightness_share
    uint8_t in_colour


cdef struct RivalFeatures:
    uint8_t rivals
    uint8_t agreeing  # how many give the same text
    uint8_t agreeing_chance  # the highest of theirs
    uint8_t differing_chance
    uint8_t nearly_agreeing  # apart from case and marks
    uint8_t merit_lead  # over the best that differs
    uint8_t group_lead  # and of the best that agrees
    uint8_t vote_share
    uint8_t letter_lead  # over the number of letters that the others vote for
    uint8_t letter_support  # the share of its pairs of letters that they have too


cdef struct JudgeFeatures:
    TextFeatures text
    CourseFeatures course
    CropFeatures crop
    RivalFeatures rivals


# Some letters of a transcript, which may be the text of a crop or of one of its words.
cdef struct Candidate:
    Transcript* line
    int first
    int stop
    float upright_odds
    float polarity_odds
    uint32_t text  # a hash of its shapes and spaces
    uint32_t bare_text  # and of its letters and digits, without their case
    uint32_t pairs[8]  # a bit for the hash of each two neighbours
    float merit
    float chance  # that a word of it is right, before the judge
    float right_words  # the sum of those chances
    float value
    float exact  # the judge's probability that all of it is
    JudgeFeatures features


cdef void describe_candidate(Crop crop, bint one_word, Candidate* candidate) noexcept nogil
cdef void describe_rivals(Candidate* candidates, int count, int own) noexcept nogil
