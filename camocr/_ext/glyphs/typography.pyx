"""Gives a line of print the characters that its typesetter meant, where the shapes alone say otherwise."""

from libc.stdint cimport int32_t, uint8_t
from libc.string cimport memset

from camocr._ext.base.common cimport length, with_room
from camocr._ext.base.letters cimport is_capital, is_small, lowered
from camocr._ext.cut.masks cimport JOINED


cdef float QUOTE_STEP = 0.66  # capital heights between its ticks; in a fixed pitch, two apostrophes are further apart
cdef float LOWEST_SMALL = 0.62, HIGHEST_SMALL = 0.89  # a small capital's height over that of its word's initial
cdef float SAME_HEIGHT = 0.07  # of theirs, and half a pixel more


cdef inline bint is_quote(const Char* first) noexcept nogil:
    cdef float step = length(first[1].frame.x - first.frame.x, first[1].frame.y - first.frame.y)
    return (first.code == c"'" and first[1].code == c"'" and first[1].opens == JOINED
            and step < QUOTE_STEP * length(first.frame.dx, first.frame.dy))


cdef int join_pair(Yield* out, Char* first) except -1 nogil:
    """The first takes in the next, in a new mask."""
    cdef int32_t[4] box
    cdef int k
    cdef Py_ssize_t x, y
    for k in range(4):
        box[k] = min(first.box[k], first[1].box[k]) if k < 2 else max(first.box[k], first[1].box[k])
    cdef Py_ssize_t width = box[2] - box[0], size = width * (box[3] - box[1])
    out.masks = <uint8_t*> with_room(&out.arena, out.masks, out.used, out.used + size, &out.mask_room, 1)
    cdef uint8_t* mask = <uint8_t*> memset(out.masks + out.used, 0, size)
    for k in range(2):
        source = out.masks + first[k].mask_start
        for y in range(first[k].box[1] - box[1], first[k].box[3] - box[1]):
            for x in range(first[k].box[0] - box[0], first[k].box[2] - box[0]):
                mask[y * width + x], source = mask[y * width + x] | source[0], source + 1
    for k in range(4):
        first.box[k], first.quad[2 + k] = box[k], first[1].quad[2 + k]
    first.code, first.mask_start, out.used = c'"', out.used, out.used + size
    first.frame.x, first.frame.y = (first.frame.x + first[1].frame.x) / 2, (first.frame.y + first[1].frame.y) / 2
    memset(first.other_codes, 0, sizeof(first.other_codes))
    memset(first.other_chances, 0, sizeof(first.other_chances))
    return 0


cdef int join_quotes(Yield* out, Py_ssize_t first) except -1 nogil:
    """From character `first` on, two close apostrophes become one double quote."""
    cdef Py_ssize_t k = first, kept = first
    cdef bint pair
    while k < out.count:
        pair = k + 1 < out.count and is_quote(&out.chars[k])
        if pair:
            join_pair(out, &out.chars[k])
        out.chars[kept], kept, k = out.chars[k], kept + 1, k + 1 + pair
    out.count = kept
    return 0


cdef float height_of(const Char* char) noexcept nogil:
    """Of its top above the baseline, in pixels."""
    cdef float cap = length(char.frame.dx, char.frame.dy) + <float> 1e-6
    cdef float x = char.frame.x - (char.quad[0] + char.quad[2]) / 2
    cdef float y = char.frame.y - (char.quad[1] + char.quad[3]) / 2
    return cap / 2 + (x * char.frame.dx + y * char.frame.dy) / cap


cdef inline bint are_level(float a, float b) noexcept nogil:
    return abs(a - b) < SAME_HEIGHT * b + <float> 0.5


cdef bint is_parted(const Char* char, const uint8_t* masks) noexcept nogil:
    """Whether a row or a column of its mask is empty, as when it has taken in a comma of the line above."""
    cdef const uint8_t* mask = masks + char.mask_start
    cdef Py_ssize_t[2] sides = [char.box[2] - char.box[0], char.box[3] - char.box[1]]
    cdef Py_ssize_t[2] steps = [1, sides[0]]
    cdef Py_ssize_t k, n
    cdef int axis, inked
    for axis in range(2):
        for k in range(sides[axis]):
            inked = 0
            for n in range(sides[1 - axis]):
                inked |= mask[k * steps[axis] + n * steps[1 - axis]]
            if not inked:
                return True
    return False


cdef float small_height(const Char* word, Py_ssize_t count, const uint8_t* masks) noexcept nogil:
    """Of three equal capitals after a plain one that is clearly taller, or 0."""
    cdef float initial = height_of(word), total = 0, height
    cdef int k
    if count < 4 or not c"A" <= word.code <= c"Z":
        return 0
    for k in range(1, 4):
        height = height_of(&word[k])
        if word[k].opens != JOINED or not is_capital(word[k].code) or not are_level(height, height_of(&word[1])):
            return 0
        total += height / 3
    cdef bint smaller = LOWEST_SMALL * initial < total < min(HIGHEST_SMALL * initial, initial - <float> 1.5)
    return total if smaller and not is_parted(word, masks) else 0


cdef void lower_small_capitals(Char* chars, Py_ssize_t count, const uint8_t* masks) noexcept nogil:
    """In each run without small letters, of which some word shows what size they have."""
    cdef Py_ssize_t first = 0, stop, k
    cdef float small
    cdef bint goes_on
    cdef int n
    while first < count:
        stop, small = first, 0
        while stop < count and not is_small(chars[stop].code):
            if not small and (stop == 0 or chars[stop].opens != JOINED):
                small = small_height(&chars[stop], count - stop, masks)
            stop += 1
        while first < stop < count and chars[stop].opens == JOINED:  # the initial of a word in small letters
            stop -= 1
        for k in range(first, stop * (small > 0)):
            goes_on = k > first and chars[k].opens == JOINED and is_small(chars[k - 1].code)
            if is_capital(chars[k].code) and (goes_on or are_level(height_of(&chars[k]), small)):
                chars[k].code = lowered(chars[k].code)
                for n in range(3):
                    chars[k].other_codes[n] = lowered(chars[k].other_codes[n])
        first = stop + 1
        while first < count and chars[first].opens == JOINED:
            first += 1
