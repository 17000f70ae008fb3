from libc.stdint cimport uint8_t, uint32_t

from camocr._ext.base.common cimport Arena
from camocr._ext.read.line_ink cimport LineInk
from camocr._ext.read.ranking cimport Rows
from camocr._ext.read.recognition cimport Networks, Transcript


cdef enum:
    WORD_FEATURES = 64


# What a word's own letters say about it.
cdef struct LetterFeatures:
    uint8_t product_odds  # of their confidences
    uint8_t product
    uint8_t seen  # that product before the language prior
    uint8_t weakest
    uint8_t second_weakest
    uint8_t dimmest  # the weakest before the language prior
    uint8_t joined  # the chance of no space inside
    uint8_t space_before
    uint8_t space_after
    uint8_t fluency
    uint8_t worst_fluency
    uint8_t rarest  # the lowest bias of any letter
    uint8_t listed
    uint8_t common
    uint8_t kind_changes  # between small letters, capitals, digits and marks
    uint8_t length
    uint8_t faintest_centre
    uint8_t kinds[5]  # the shares of small letters, capitals, digits, marks, and bars or rings


# What was passed over in it and beside it.
cdef struct SiteFeatures:
    uint8_t clear_inside  # the chance that the sites which were passed over hold nothing
    uint8_t clear_beside
    uint8_t junk
    uint8_t ink_inside  # that no letter explains
    uint8_t ink_before
    uint8_t ink_after
    uint8_t opens_line
    uint8_t ends_line
    uint8_t letter_before  # the confidence of the nearest letter of the next word
    uint8_t letter_after


cdef void describe_surroundings(const Transcript* line, int first, int stop, SiteFeatures* out) noexcept nogil
cdef void describe_letters(Networks networks, const Transcript* line, int first, int stop,
                           LetterFeatures* out) noexcept nogil
cdef void find_unexplained(Networks networks, const Transcript* line, const LineInk* ink, uint32_t* left) noexcept nogil
cdef int doubt_blots(Arena* arena, Networks networks, Transcript* line, const LineInk* ink) except -1 nogil
cdef int describe_words(Arena* arena, Networks networks, const Transcript* line, const LineInk* ink, float separate,
                        Rows* rows) except -1 nogil
