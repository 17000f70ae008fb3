"""Says which letters and words tell of their page's languages."""

import numpy as np

from libc.stdint cimport uint32_t

from camocr._ext.base.letters cimport is_capital
from camocr._ext.read.decoding cimport Letter
from camocr._ext.read.language cimport DIGITS, LATIN, Traits, extend_hash, look_up, opening
from camocr._ext.read.recognition cimport Reading, opens_word


cdef enum:
    WORD_CAPITALS = 3  # beside a Greek one; a unit or a formula has fewer
    SHORTEST_WORD = 3  # letters; nearly any two are a word of some language
    MOST_WORDS = 96  # more would say nothing new


cdef inline bint is_foreign(Networks networks, const Letter* letter) noexcept nogil:
    return networks.language.traits[letter.label].script > LATIN


cdef inline bint is_figure(uint32_t code) noexcept nogil:
    return c"1" <= code <= c"9"


cdef int capitals_beside(Networks networks, const Transcript* line, int k, int step) noexcept nogil:
    """In a row, in its word. Until its script is known, a word's O may be read as a zero; a number's is one."""
    cdef int count = 0, n = k + step
    while count < WORD_CAPITALS and not opens_word(line, max(n, n - step)):
        code = networks.codes[line.letters[n].label]
        if not (is_capital(code) or code == c"0"):
            break
        count, n = count + 1, n + step
    return 0 if not opens_word(line, max(n, n - step)) and is_figure(networks.codes[line.letters[n].label]) else count


cdef bint is_lone_symbol(Networks networks, const Transcript* line, int k) noexcept nogil:
    """A Greek letter as in a formula, which says nothing of its page's language.

    It is none beside another of its script, or in a word of capitals.
    """
    if networks.language.traits[line.letters[k].label].kind <= DIGITS:
        return False
    if (not opens_word(line, k) and is_foreign(networks, &line.letters[k - 1])
            or not opens_word(line, k + 1) and is_foreign(networks, &line.letters[k + 1])):
        return False
    cdef int capitals = capitals_beside(networks, line, k, -1) + capitals_beside(networks, line, k, 1)
    return capitals < WORD_CAPITALS or not is_capital(networks.codes[line.letters[k].label])


cdef bint is_in_other_script(Networks networks, const Transcript* line, int k) noexcept nogil:
    return is_foreign(networks, &line.letters[k]) and not is_lone_symbol(networks, line, k)


cdef bint shows_its_script(Networks networks, const Transcript* line) noexcept nogil:
    """A glyph is labelled without its neighbours' shapes, so a small capital or a worn letter may look Cyrillic."""
    cdef int k, foreign = 0
    for k in range(line.count):
        foreign += is_foreign(networks, &line.letters[k]) and line.letters[k].sight > networks.tuning.sure_quick
    return foreign > max(networks.tuning.foreign_share * line.count, <float> 1)


cdef bint is_script_in_doubt(Networks networks, const Transcript* line) noexcept nogil:
    """Of a line of glyphs: some are of another script, but too few to tell."""
    cdef int k
    for k in range(line.count):
        if is_in_other_script(networks, line, k):
            return not shows_its_script(networks, line)
    return False


def tally_letters(Networks networks not None, list readings, float least):
    """For each class, the summed probability of its letters above `least`, in the Readings that have any merit."""
    cdef const Transcript* line
    cdef int k
    result = np.zeros(networks.language.classes, np.float32)
    cdef float[::1] tally = result
    for reading in readings:
        line = &(<Reading?> reading).line
        if line.score <= 0:
            continue
        own_script = not line.by_glyphs or shows_its_script(networks, line)
        for k in range(line.count):
            telling = own_script and is_in_other_script(networks, line, k) or not is_foreign(networks, &line.letters[k])
            if telling and line.letters[k].sight > least:
                tally[line.letters[k].label] += line.letters[k].sight
    return result


cdef int list_words(Networks networks, const Transcript* line, float least, uint32_t* hashes, int room) noexcept nogil:
    """Add the runs of Latin letters that touch no digit, and are all above `least`. Returns how many."""
    cdef const Traits* traits
    cdef uint32_t hashed = 0
    cdef int k, count = 0, letters = 0
    cdef bint spoilt = False
    for k in range(line.count):
        traits = &networks.language.traits[line.letters[k].label]
        if traits.kind <= DIGITS:
            hashed, letters = extend_hash(hashed if letters else opening().word, traits.folded), letters + 1
            spoilt |= traits.script != LATIN or line.letters[k].sight < least
        if traits.kind > DIGITS or opens_word(line, k + 1):
            if letters >= SHORTEST_WORD and not spoilt and count < room:
                hashes[count], count = hashed, count + 1
            letters, spoilt = 0, False
    return count


cdef bint has_strange_words(Networks networks, const Transcript* line, float least) noexcept nogil:
    """Whether two or more are in none of the prior's lists."""
    cdef uint32_t[MOST_WORDS] hashes
    cdef int k, strange = 0
    for k in range(list_words(networks, line, least, hashes, MOST_WORDS)):
        strange += not look_up(networks.language, hashes[k])
    return strange > 1


def sure_words(Networks networks not None, list readings, float least):
    """Packed hashes of the first words whose letters are all above `least`, in the Readings that have any merit."""
    cdef uint32_t[MOST_WORDS] hashes
    cdef const Transcript* line
    cdef int count = 0
    for reading in readings:
        line = &(<Reading?> reading).line
        if line.score > 0 and count < MOST_WORDS:
            count += list_words(networks, line, least, &hashes[count], MOST_WORDS - count)
    return (<char*> &hashes[0])[:count * sizeof(uint32_t)]
