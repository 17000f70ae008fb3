"""The language prior: how spelling and case run on, which letters share a word, and which words exist."""

import numpy as np

from libc.stdint cimport int8_t, uint8_t, uint16_t, uint32_t, uint64_t
from libc.string cimport memcpy

from camocr._ext.read.word_hash import FINGERPRINT_FACTOR, HASH_FACTOR, HASH_START, SPARE_SLOTS

TRAITS = np.dtype([("languages", "u8"), ("bias", "f4"), ("narrowest", "f4"), ("top", "f4"), ("bottom", "f4"),
                   ("breadth", "f4"), ("twin", "i4"), ("shape", "i4"), ("folded", "u4"), ("cousins", "i4", COUSINS),
                   ("shares", "f4", COUSINS), ("symbol", "u1"), ("kind", "u1"), ("reach", "u1"), ("script", "u1"),
                   ("group", "u1"), ("side", "u1"), ("suspect", "u1")], align=True)
HIGHEST_FLUENCY = 2.0  # nats, that an entry of a table may have
FOREIGN_SYMBOL = 31  # the place in a spelling table of any letter from another script


cdef enum:
    NO_CODE, AFTER_DIGIT, AFTER_SYMBOL


cdef enum:
    LONGEST_AFTER_SYMBOL = 3  # letters

cdef float BARRED = 40  # nats; more than any reading of a letter or leaving it out costs, but never without a way on
cdef uint32_t FOREIGN = FOREIGN_SYMBOL
cdef float EIGHTH = 0.125  # of a nat: the tables' unit
cdef uint32_t START = HASH_START, FACTOR = HASH_FACTOR, MARK_FACTOR = FINGERPRINT_FACTOR
cdef uint64_t ANY_LANGUAGE = ~(<uint64_t> 0)
# Of the word lists' gain, by a word's length: nearly any two or three letters are in some list.
cdef float[6] RARE_WORTH = [0, 0, 0, 0.25, 0.7, 0.9]
cdef float[6] COMMON_WORTH = [0, 0, 0.25, 0.8, 1, 1]


cdef class Language:
    """`spellings` has a table or None for each script, and `casing` is one more table.

    Each holds log(P(next | three before) / P(next)) in eighths of a nat, over 32 symbols or 8 kinds, of which 0 is a
    space. `traits` has a TRAITS record for each class, and `word_lists` are tables that word_hash.py made.
    """

    def __init__(self, list spellings, const int8_t[::1] casing, traits, list word_lists, dict tunables,
                 bint foreign=False):
        cdef const int8_t[::1] spelling
        cdef const uint8_t[::1] raw
        if len(spellings) != SCRIPTS or len(word_lists) > WORD_LISTS or casing.shape[0] != 8 ** 4:
            raise ValueError(f"expected {SCRIPTS} scripts, at most {WORD_LISTS} word lists and 8 ** 4 kinds")
        if (traits.dtype != TRAITS or not len(traits) or traits["script"].max() >= SCRIPTS
                or max(traits["twin"].max(), traits["cousins"].max()) >= len(traits)):
            raise ValueError("expected TRAITS records whose twins and cousins are among them")
        raw = np.ascontiguousarray(traits).view("u1").copy()
        self.arrays, self.tuning, self.classes = [spellings[:], casing, raw, word_lists[:]], tunables, len(traits)
        self.traits, self.casing, self.foreign = <const Traits*> &raw[0], &casing[0], foreign
        for script, table in enumerate(spellings):
            if table is not None:
                spelling = table
                if spelling.shape[0] != 32 ** 4:
                    raise ValueError("a spelling table has 32 ** 4 entries")
                self.spellings[script] = &spelling[0]
        for slots in word_lists:
            self.word_lists[self.list_count] = checked_list(slots)
            self.list_count += 1
        self.most_for_word = max(self.tuning.listed_word, 0)
        self.most_fluency = HIGHEST_FLUENCY * (self.tuning.spelling_weight + self.tuning.casing_weight)
        self.most_for_space = self.most_for_word + self.most_fluency
        self.unspelt = without_spelling(self)

    def commonness(self, str word):
        """2 for a common word in small letters, 1 for a rare one, and 0 for one that is in no list."""
        cdef uint32_t hashed = START
        for char in word:
            hashed = extend_hash(hashed, ord(char))
        return look_up(self, hashed)


cdef Language without_spelling(Language language):
    """It also leaves out what is likelier no character than one."""
    cdef Language own = Language.__new__(Language)
    own.arrays, own.tuning, own.classes, own.foreign = language.arrays, language.tuning, language.classes, False
    own.traits, own.casing = language.traits, language.casing
    own.tuning.spelling_weight = own.tuning.casing_weight = own.tuning.settled_skipping = 0
    return own


cdef uint32_t extend_hash(uint32_t hashed, uint32_t code) noexcept nogil:
    return (hashed ^ code) * FACTOR


cdef WordList checked_list(const uint16_t[::1] slots) except *:
    if not SPARE_SLOTS < slots.shape[0] < 1 << 30 or slots[slots.shape[0] - 1]:
        raise ValueError("a word list does not end in an empty slot")
    return WordList(&slots[0], slots.shape[0] - SPARE_SLOTS)


cdef inline int tier_in(const WordList* words, uint32_t hashed) noexcept nogil:
    cdef const uint16_t* slot = first_slot(words, hashed)
    cdef uint16_t mark = <uint32_t> (hashed * MARK_FACTOR) >> 18
    while slot[0] and slot[0] >> 2 != mark:
        slot += 1
    return slot[0] & 3


cdef int look_up(Language language, uint32_t hashed) noexcept nogil:
    cdef int k, tier = 0
    for k in range(language.list_count):
        tier = max(tier, tier_in(&language.word_lists[k], hashed))
    return tier


cdef class Lexis:
    """One word list, which counts the words that it has. Those are the bytes of their 32-bit hashes."""

    cdef WordList words
    cdef object slots

    def __init__(self, slots):
        self.words, self.slots = checked_list(slots), slots

    def count(self, bytes words not None, Lexis english not None):
        """How many of the words are in neither list, and how many are common in this one but not in English."""
        cdef uint32_t hashed
        cdef int k, own, other, unlisted = 0, telling = 0
        if self.slots is None or english.slots is None:
            raise ValueError("a word list is not initialised")
        for k in range(len(words) // 4):
            memcpy(&hashed, <const char*> words + 4 * k, 4)
            own, other = tier_in(&self.words, hashed), tier_in(&english.words, hashed)
            unlisted, telling = unlisted + (own == other == 0), telling + (own > 1 >= other)
        return unlisted, telling


cdef History opening() noexcept nogil:
    return History(ANY_LANGUAGE, 0, 0, START, 0, 0, NO_CODE, 0, 0)


cdef float fluency_of(Language language, History* history, int label) noexcept nogil:
    """Append a class or a SPACE, and return the two tables' score for it."""
    cdef const Traits* traits = &language.traits[max(label, 0)]
    history.symbols = (history.symbols << 5 | (0 if label == SPACE else traits.symbol & 31)) & 0xFFFFF
    history.kinds = (history.kinds << 3 | (0 if label == SPACE else traits.kind & 7)) & 0xFFF
    if label != SPACE and traits.script and traits.kind < DIGITS:  # a Greek letter may be a mere symbol
        history.script = traits.script
    cdef const int8_t* spelling = language.spellings[history.script]
    if spelling == NULL:  # the letters of a script without a table all have the Latin one's symbol for foreign
        spelling = language.spellings[LATIN]
    cdef float score = language.tuning.casing_weight * EIGHTH * language.casing[history.kinds]
    if spelling != NULL:
        score += language.tuning.spelling_weight * EIGHTH * spelling[history.symbols]
    if label == SPACE:
        history.symbols = 0  # spelling starts anew in each word, but case carries over
    return score


cdef float close_word(Language language, History* history, int code_follows) noexcept nogil:
    """The gain of a run of letters that has ended. One by a digit or a symbol is part of a code, and mostly Latin."""
    cdef float gain = 0
    cdef int length = min(history.letters, 5)
    if history.letters and (history.coded or code_follows):
        history.listed, gain = 0, -language.tuning.odd_mix * (history.script > LATIN)
    elif history.letters:
        history.listed = look_up(language, history.word) if length > 1 else 0
        if history.listed:
            gain = language.tuning.listed_word * (COMMON_WORTH[length] if history.listed > 1 else RARE_WORTH[length])
    history.languages, history.word, history.letters, history.coded = ANY_LANGUAGE, START, 0, code_follows
    return gain


cdef inline float pair_brackets(Language language, History* history, uint32_t code) noexcept nogil:
    if code == c"(" or code == c"[":
        history.closing = c")" if code == c"(" else c"]"
    elif history.closing and code == history.closing:
        history.closing = 0
        return language.tuning.closing_bracket
    return 0


cdef inline float symbol_toll(Language language, const History* history) noexcept nogil:
    """For a Greek symbol. It follows a Latin prefix or abbreviation, as in kΩ and TNFα, but hardly a word."""
    if history.letters and history.script > LATIN:
        return BARRED
    return language.tuning.stray_symbol if history.letters > 1 and history.kinds & 7 == SMALL else 0


cdef inline bint encloses_symbol(const History* history) noexcept nogil:
    """Whether a further letter would have a Greek symbol between itself and another."""
    return history.kinds & 7 > DIGITS and history.symbols & 31 == FOREIGN and 0 < history.kinds >> 3 & 7 < DIGITS


cdef inline float mixing_toll(Language language, const History* history, const Traits* letter) noexcept nogil:
    """No word changes its script. One after a Greek symbol is Latin and short, as in Δt and λmax."""
    if history.coded == AFTER_SYMBOL and (letter.script > LATIN or history.letters == LONGEST_AFTER_SYMBOL):
        return BARRED
    if encloses_symbol(history):
        return language.tuning.stray_symbol
    if history.script and letter.script and letter.script != history.script:
        return BARRED if history.letters else language.tuning.odd_mix
    return 0 if history.languages & letter.languages else language.tuning.odd_mix


cdef inline bint is_misplaced_accent(const History* history, const Traits* letter) noexcept nogil:
    """Greek in capitals has none, though its words are listed with theirs."""
    return letter.kind == CAPITAL and history.letters and <Py_UCS4> letter.folded in "άέήίόύώ"


cdef float advance(Language language, History* history, int label, bint thorough) noexcept nogil:
    """The prior's whole score for a class or a SPACE. Words and scripts count only if it is `thorough`."""
    cdef const Traits* traits = &language.traits[max(label, 0)]
    cdef float score = 0 if label == SPACE else traits.bias
    cdef bint symbol = label != SPACE and traits.kind > DIGITS and traits.script
    cdef int code = AFTER_SYMBOL if symbol else AFTER_DIGIT if label != SPACE and traits.kind == DIGITS else NO_CODE
    if thorough and (label == SPACE or traits.kind >= DIGITS):
        score -= symbol_toll(language, history) if symbol else 0
        score += close_word(language, history, code)
        score += pair_brackets(language, history, 0 if label == SPACE else traits.folded)
    elif thorough:
        score -= mixing_toll(language, history, traits) + is_misplaced_accent(history, traits) * language.most_for_word
        history.languages = history.languages & traits.languages or traits.languages
        history.word, history.letters = extend_hash(history.word, traits.folded), min(history.letters + 1, 255)
    return score + fluency_of(language, history, label)
