"""Doubts a word if what lies at one of its ends may be, or may hide, more of it.

Both readers see only ink of their line's polarity and size. A letter under glare or a blot, or in another colour,
escapes them, and the rest of its word would stand as a sure one. A small network looks at the photograph itself there.
"""

from libc.math cimport INFINITY
from libc.stdint cimport uint8_t, uint32_t
from libc.string cimport memcpy, memset

from camocr._ext.base.common cimport Arena, Plane, clamp, length, release, sigmoid, to_array
from camocr._ext.base.letters cimport is_alphanumeric, is_letter, lowered
from camocr._ext.base.mlp cimport Mlp, check_sizes, level_of, octaves
from camocr._ext.cut.masks cimport NEW_RUN, NEW_WORD, Char, chars_of
from camocr._ext.ink.pyramid cimport Levels, Pyramid
from camocr._ext.lines.strip cimport SIDE, Knot, sample_square
from camocr._ext.read.language cimport Language, extend_hash, look_up, opening

# These belong to the network's model, and are not tunables.
cdef enum:
    FEATURES = SIDE * SIDE
    OWN_COLUMNS = 7  # of the square, that lie in the word
    PROBES = 8  # along each of two rows
    PLAIN = 14  # greys within which they all lie on plain ground
    YES = 40


cdef enum:
    MOST_SEARCHES = 500  # through all the characters

END_FEATURES = FEATURES

cdef float NEARLY_SURE = 0.9
# In capital heights.
cdef float INWARD = 0.65, OUTWARD = 0.95, TALL = 1.6  # the square
cdef float ROOM = 0.75  # from a word to the next, for a letter and a space
cdef float FIRST_PROBE = 0.2, PROBE_STEP = 0.07


# They take the place of the square's innermost column.
cdef struct WordFeatures:
    uint8_t at_start
    uint8_t listed
    uint8_t common
    uint8_t letters
    uint8_t alphabetic  # the share of its characters
    uint8_t capital  # its character at this end is
    uint8_t mark
    uint8_t height
    uint8_t contrast
    uint8_t room


cdef struct End:
    Py_ssize_t first  # its word's characters
    Py_ssize_t stop
    int way  # -1 at its start
    Knot edge
    float room  # up to the next word of its run


cdef Knot edge_of(const Char* char, int way) noexcept nogil:
    """Its frame, moved to one side of its ink."""
    cdef Knot frame = char.frame
    cdef const float* quad = &char.quad[0]
    cdef float x = (quad[2] + quad[4] - quad[0] - quad[6]) / 4, y = (quad[3] + quad[5] - quad[1] - quad[7]) / 4
    return Knot(frame.x + way * x, frame.y + way * y, frame.dx, frame.dy)


cdef End end_of(const Char* chars, Py_ssize_t count, Py_ssize_t first, Py_ssize_t stop, int way) noexcept nogil:
    cdef Py_ssize_t border = first if way < 0 else stop
    cdef End end = End(first, stop, way, edge_of(&chars[border - (way > 0)], way), INFINITY)
    cdef Knot other
    if 0 < border < count and chars[border].opens < NEW_RUN:
        other = edge_of(&chars[border - (way < 0)], -way)
        end.room = length(other.x - end.edge.x, other.y - end.edge.y) / length(end.edge.dx, end.edge.dy)
    return end


cdef inline Knot beyond(const End* end, float outward, float down) noexcept nogil:
    cdef Knot edge = end.edge
    return Knot(edge.x + end.way * outward * edge.dy + down * edge.dx,
                edge.y - end.way * outward * edge.dx + down * edge.dy, TALL * edge.dx, TALL * edge.dy)


cdef inline uint8_t grey_at(const Plane* photo, Knot place) noexcept nogil:
    return photo.data[<Py_ssize_t> clamp(place.y, 0, photo.height - 1) * photo.width
                      + <Py_ssize_t> clamp(place.x, 0, photo.width - 1)]


cdef bint is_plain(const Plane* photo, const End* end) noexcept nogil:
    """Whether a few pixels beyond the end are all like the ground above the word. Most ends need no more than this."""
    cdef uint8_t low = grey_at(photo, beyond(end, -0.5, -0.72)), high = low, upper, lower
    cdef int k
    for k in range(PROBES):
        upper = grey_at(photo, beyond(end, FIRST_PROBE + k * PROBE_STEP, -0.1))
        lower = grey_at(photo, beyond(end, FIRST_PROBE + k * PROBE_STEP, 0.3))
        low, high = min(low, upper, lower), max(high, upper, lower)
    return high - low <= PLAIN


cdef void describe_word(Language language, const Char* chars, const End* end, WordFeatures* out) noexcept nogil:
    cdef uint32_t hashed = opening().word, outer = chars[end.first if end.way < 0 else end.stop - 1].code
    cdef Py_ssize_t k, letters = 0
    for k in range(end.first, end.stop):
        if is_letter(chars[k].code):
            hashed, letters = extend_hash(hashed, lowered(chars[k].code)), letters + 1
    cdef int listed = look_up(language, hashed) if letters > 1 else 0
    out.at_start, out.listed, out.common = YES * (end.way < 0), YES * (listed > 0), YES * (listed > 1)
    out.letters, out.alphabetic = level_of(14 * octaves(end.stop - end.first)), YES * letters // (end.stop - end.first)
    out.capital, out.mark = YES * (lowered(outer) != outer), YES * (not is_alphanumeric(outer))
    out.height, out.room = level_of(12 * octaves(length(end.edge.dx, end.edge.dy)) - 24), level_of(20 * end.room)


cdef bint describe_end(Language language, const Levels* levels, const Char* chars, const End* end,
                       uint8_t* row) noexcept nogil:
    """Returns False, and describes nothing, where no letter can be missing. Ink is high, whatever its polarity."""
    cdef uint8_t[FEATURES] greys
    cdef uint8_t low = 255, high = 0
    cdef int k, total = 0
    cdef WordFeatures word
    if not end.room > ROOM or is_plain(levels.planes, end):
        return False
    sample_square(levels, beyond(end, -INWARD, 0), beyond(end, OUTWARD, 0), greys)
    for k in range(OWN_COLUMNS * SIDE):
        low, high, total = min(low, greys[k]), max(high, greys[k]), total + greys[k]
    cdef bint light = 2 * total < (low + high) * OWN_COLUMNS * SIDE
    cdef float ground = low if light else high, scale = (30 if light else -30) / <float> (high - low + PLAIN)
    for k in range(FEATURES):
        row[k] = level_of(18 + scale * (greys[k] - ground))
    describe_word(language, chars, end, &word)
    word.contrast = level_of(14 * octaves(1 + high - low) - 55)
    memcpy(memset(row, 0, SIDE), &word, sizeof(word))
    return True


cdef inline Py_ssize_t word_stop(const Char* chars, Py_ssize_t count, Py_ssize_t first) noexcept nogil:
    cdef Py_ssize_t stop = first + 1
    while stop < count and chars[stop].opens < NEW_WORD:
        stop += 1
    return stop


cdef bint meets_a_character(const Char* chars, Py_ssize_t count, const End* end) noexcept nogil:
    """Of another run, such as a large initial or the rest of its line, which layout will join."""
    cdef Knot near = beyond(end, ROOM / 2, 0), far = beyond(end, ROOM, 0)
    cdef float slack = length(end.edge.dx, end.edge.dy) / 5
    cdef float left = min(near.x, far.x) - slack, right = max(near.x, far.x) + slack
    cdef float top = min(near.y, far.y) - slack, bottom = max(near.y, far.y) + slack
    cdef Py_ssize_t k
    for k in range(count):
        if chars[k].box[0] < right and left < chars[k].box[2] and chars[k].box[1] < bottom and top < chars[k].box[3]:
            if not end.first <= k < end.stop:
                return True
    return False


cdef float whole_chance(Language language, Mlp network, const Levels* levels, const Char* chars,
                        const End* end) except -1 nogil:
    cdef Arena arena = Arena(NULL)
    cdef uint8_t[FEATURES] row
    cdef float odds
    if not describe_end(language, levels, chars, end, row):
        return 1
    try:
        network.run(&arena, row, 1, &odds)
    finally:
        release(&arena, NULL)
    return sigmoid(language.tuning.whole_odds - odds)


def doubt_ends(Language language not None, Mlp network not None, Pyramid pyramid not None, records):
    """Multiply the probability of each word of some CHAR records by the chance that it is whole."""
    cdef Char* chars = <Char*> chars_of(records)
    cdef Py_ssize_t first = 0, stop, count = len(records), k, searches = MOST_SEARCHES
    cdef float chance
    cdef End end
    cdef int way
    check_sizes("network for the ends of words", network, FEATURES, 1)
    if not records.flags.writeable:
        raise ValueError("the records are read-only")
    with nogil:
        while first < count:
            stop = word_stop(chars, count, first)
            for way in range(-1, 2, 2):
                end = end_of(chars, count, first, stop, way)
                chance = whole_chance(language, network, &pyramid.levels, chars, &end)
                if chance < NEARLY_SURE and end.room == INFINITY and searches:
                    chance, searches = 1 if meets_a_character(chars, count, &end) else chance, searches - 1
                for k in range(first, stop):
                    chars[k].probability *= chance if chars[k].probability > 0 else 1
            first = stop


def end_rows(Language language not None, Pyramid pyramid not None, records):
    """For fitting: the features of each end that is looked at, the knot at its edge, and -1 if it is a start or 1."""
    cdef const Char* chars = chars_of(records)
    cdef Py_ssize_t first = 0, stop, count = len(records)
    cdef uint8_t[FEATURES] row
    cdef End end
    found = []
    while first < count:
        stop = word_stop(chars, count, first)
        for way in (-1, 1):
            end = end_of(chars, count, first, stop, way)
            if describe_end(language, &pyramid.levels, chars, &end, row):
                found.append((to_array(row, FEATURES, "u1"), to_array(&end.edge, 4, "f4"), way))
        first = stop
    return found
