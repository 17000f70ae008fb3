from libc.stdint cimport int8_t, int32_t, uint8_t, uint16_t, uint32_t, uint64_t

from camocr._ext.base.common cimport prefetch
from camocr._ext.base.tuning cimport Tuning


cdef enum:
    SCRIPTS = 4  # none, Latin, Greek and Cyrillic
    LATIN = 1
    COUSINS = 4
    WORD_LISTS = 7
    SPACE = -1
    SMALL = 1  # the kind of small letters
    CAPITAL = 2
    DIGITS = 3  # a kind; those below it are letters, and those above it marks
    REACHES_X_LINE = 1
    REACHES_CAP_LINE = 2


# What is known of one character. The first classes are the classifiers' shapes, and the rest letters that share one.
cdef struct Traits:
    uint64_t languages  # a bit for each that has it
    float bias
    float narrowest  # the fewest columns that it usually takes
    float top  # of its ink, in capital heights above the baseline
    float bottom
    float breadth  # of its ink, in columns
    int32_t twin  # the class that differs only in size, or -1
    int32_t shape  # the class that it is drawn like, which is mostly itself
    uint32_t folded  # its code in a word list
    int32_t cousins[COUSINS]  # the characters that this shape may stand for; -1 where there are fewer
    float shares[COUSINS]
    uint8_t symbol  # its place in the spelling table
    uint8_t kind  # and in the casing table
    uint8_t reach  # the typo line that its top touches, or 0 if that is uncertain
    uint8_t script
    uint8_t group  # of shapes that the second stage treats alike
    uint8_t side  # of characters that are spaced alike
    uint8_t suspect  # the quick classifier may take one of its page's foreign letters for it


# What the prior remembers of the characters so far.
cdef struct History:
    uint64_t languages  # that have all the letters of this word
    uint32_t symbols
    uint32_t kinds
    uint32_t word  # the hash of its letters
    uint8_t letters
    uint8_t script  # of the last letter
    uint8_t coded  # whether its letters follow a digit or a Greek symbol, and which
    uint8_t closing  # the bracket that would close the last open one, or 0
    uint8_t listed  # how common the last whole word was: 0 if it is in no list


cdef struct WordList:
    const uint16_t* slots
    uint32_t size


cdef class Language:
    cdef Tuning tuning
    cdef const Traits* traits
    cdef const int8_t* spellings[SCRIPTS]
    cdef const int8_t* casing
    cdef WordList word_lists[WORD_LISTS]
    cdef int list_count
    cdef readonly int classes
    cdef readonly bint foreign  # it is for a page that shows letters which English lacks
    cdef float most_fluency  # that the two tables give for one step
    cdef float most_for_word
    cdef float most_for_space
    cdef list arrays
    cdef Language unspelt  # the same for a display, whose digits follow no habit


cdef inline float most_gain(Language language, int label, bint thorough) noexcept nogil:
    """That `advance` can give for a class."""
    cdef bint ends_word = thorough and language.traits[label].kind >= DIGITS
    cdef bint closes = thorough and (language.traits[label].folded == c")" or language.traits[label].folded == c"]")
    return (language.traits[label].bias + language.most_fluency + ends_word * language.most_for_word
            + closes * language.tuning.closing_bracket)


cdef inline float explained_reach(Language language, int label) noexcept nogil:
    """The columns each side of a character's centre whose ink it explains."""
    return language.tuning.tile_reach * language.traits[label].breadth + language.tuning.tile_slack


cdef inline void foresee(Language language, const History* history, bint thorough) noexcept nogil:
    """Fetch what `advance` may need next. The tables are too large to stay in cache."""
    cdef int k
    if language.spellings[history.script or LATIN] != NULL:
        prefetch(language.spellings[history.script or LATIN] + (history.symbols << 5 & 0xFFFFF))
    if thorough and history.letters > 1:
        for k in range(language.list_count):
            prefetch(first_slot(&language.word_lists[k], history.word))


cdef inline const uint16_t* first_slot(const WordList* words, uint32_t hashed) noexcept nogil:
    return words.slots + (<uint64_t> hashed * words.size >> 32)


cdef uint32_t extend_hash(uint32_t hashed, uint32_t code) noexcept nogil
cdef int look_up(Language language, uint32_t hashed) noexcept nogil
cdef History opening() noexcept nogil
cdef float fluency_of(Language language, History* history, int label) noexcept nogil
cdef float advance(Language language, History* history, int label, bint thorough) noexcept nogil
