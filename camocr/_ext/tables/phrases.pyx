"""Groups words into phrases, which no column's edge can part, and those into lines across the page."""

from camocr._ext.base.common cimport release, take, take_zeros
from camocr._ext.base.sorting cimport Keyed, sort, take_keyed
from camocr._ext.tables.sheet cimport Line, Phrase, count_full, is_number, overlap, phrases_in
from camocr._ext.tables.straightening cimport straighten


cdef enum:
    MOST_BINS = 16384
    SHORTEST_LEADER = 4


# In heights of the text.
cdef double WIDEST_SPACE = 1.6, NARROWEST_GAP = 0.42  # a wall or two numbers part words that are this far apart
cdef double WIDEST_INDENT = 3  # after a list's marker
cdef double FIXED_SPACE = 1.7  # characters; in a fixed pitch, mere spaces line up as a gutter does
cdef double SAME_LINE = 0.3, THICKEST_LINE = 0.6  # from one phrase to the next, and from a line's first


cdef bint is_marker(const Phrase* word) noexcept nogil:
    """A list's bullet, number or tick box."""
    if word.length == 1:
        return word.opening in "•·*-–—☐☒"
    cdef bint counts = word.letters + word.digits <= 2 and not (word.letters and word.digits)
    return counts and word.length <= 4 and word.closing in ".)"


cdef bint are_two_numbers(const Phrase* one, const Phrase* other) noexcept nogil:
    """Not one with its thousands, nor one with its error in brackets."""
    if not (one.digits and other.digits and is_number(one) and is_number(other)) or other.opening in "([":
        return False
    cdef bint bare = one.length - one.digits <= (one.opening < "0")  # but for a sign
    return one.closing not in ",;" and not (bare and one.digits <= 3 <= other.digits)


cdef bint are_apart(Sheet sheet, const Phrase* phrase, Phrase* other) noexcept nogil:
    """Judged by the two words that meet. The other is told of a wall between them."""
    cdef const Phrase* last = &sheet.words[phrase.last_word]
    cdef const Phrase* word = &sheet.words[other.first_word]
    cdef double height = min(last.height, word.height), gap = (word.left - last.right) / height
    other.walled = gap > NARROWEST_GAP and sheet.wall_beside(last.right, word.left, word.y, height)
    other.wall = sheet.wall
    if other.walled or last.length >= SHORTEST_LEADER and not last.letters + last.digits and last.opening == ".":
        return True
    if phrase.words == 1 and is_marker(last) and word.letters and gap < WIDEST_INDENT:
        return False
    if phrase.length == 1 and last.opening in "$£€¥₹" and word.digits:  # accountants set it apart
        return False
    cdef double advance = max((last.right - last.left) / last.length, (word.right - word.left) / word.length)
    if gap > WIDEST_SPACE or sheet.upright.words[word.first_word].after_gutter and gap * height > FIXED_SPACE * advance:
        return True
    return gap > NARROWEST_GAP and are_two_numbers(last, word)


cdef bint opens_line(const Phrase* first, const Phrase* last, const Phrase* phrase) noexcept nogil:
    return phrase.y - last.y > SAME_LINE * phrase.height or phrase.y - first.y > THICKEST_LINE * phrase.height


cdef int sort_into_lines(Sheet sheet, Phrases phrases, Lines* lines) except -1 nogil:
    """They are sorted in place."""
    lines[0] = Lines(<Line*> take_zeros(&sheet.arena, phrases.count * sizeof(Line)), 0)
    cdef void* mark = sheet.arena.newest
    cdef Keyed* keyed = take_keyed(&sheet.arena, phrases.count)
    cdef Line* line = NULL
    cdef int k
    for k in range(phrases.count):
        keyed[k] = Keyed(phrases.at[k].y, phrases.at[k])
    sort(keyed, phrases.count)
    for k in range(phrases.count):
        phrases.at[k] = <Phrase*> keyed[k].item
        if k == 0 or opens_line(line.phrases[0], phrases.at[k - 1], phrases.at[k]):
            line, lines.count = &lines.at[lines.count], lines.count + 1
            line.phrases = &phrases.at[k]
        line.count += 1
    for line in lines.at[:lines.count]:
        for k in range(line.count):
            keyed[k] = Keyed(line.phrases[k].left, line.phrases[k])
        sort(keyed, line.count)
        for k in range(line.count):
            line.phrases[k] = <Phrase*> keyed[k].item
    release(&sheet.arena, mark)
    return 0


cdef int list_phrases(Sheet sheet, Phrases* phrases) except -1 nogil:
    """None of them leaves its run."""
    cdef Phrase* own = <Phrase*> take(&sheet.arena, sheet.upright.count * sizeof(Phrase))
    cdef int k, count = 0
    phrases.at = <Phrase**> take(&sheet.arena, sheet.upright.count * sizeof(Phrase*))
    for k in range(sheet.upright.count):
        own[count] = sheet.words[k]
        if sheet.upright.words[k].opens_run or are_apart(sheet, &own[count - 1], &own[count]):
            phrases.at[count], count = &own[count], count + 1
        else:
            sheet.extend(&own[count - 1], &own[count])
    phrases.count = count
    return 0


cdef void join_across_runs(Sheet sheet, Lines lines) noexcept nogil:
    cdef Phrase** out = lines.at.phrases
    cdef Phrase* phrase
    cdef Line* line
    cdef int count
    for line in lines.at[:lines.count]:
        count = 0
        for phrase in line.phrases[:line.count]:
            if count and sheet.upright.words[phrase.first_word].opens_run:
                if not are_apart(sheet, out[count - 1], phrase):
                    sheet.extend(out[count - 1], phrase)
                    continue
            out[count], count = phrase, count + 1
        line.phrases, line.count, out = out, count, out + count


cdef int link_above(Sheet sheet, Phrases phrases) except -1 nogil:
    """Through a skyline, which holds the last phrase over each stretch of the page's width."""
    cdef double left = 1e30, right = -1e30, unit = 1e30
    cdef Py_ssize_t k, first, stop
    cdef Phrase* phrase
    cdef Phrase* met
    for phrase in phrases.at[:phrases.count]:
        left, right, unit = min(left, phrase.left), max(right, phrase.right), min(unit, phrase.height / 2)
    unit = max(unit, (right - left) / MOST_BINS, 1e-3)
    cdef Py_ssize_t bins = <Py_ssize_t> max((right - left) / unit, 0) + 1
    cdef Phrase** skyline = <Phrase**> take_zeros(&sheet.arena, bins * sizeof(Phrase*))
    for phrase in phrases.at[:phrases.count]:
        first, stop = <Py_ssize_t> ((phrase.left - left) / unit), <Py_ssize_t> ((phrase.right - left) / unit) + 1
        met = NULL
        for k in range(first, min(stop, bins)):
            if skyline[k] != met:
                met = skyline[k]
                if met != NULL and overlap(phrase, met) and (phrase.above == NULL or met.y > phrase.above.y):
                    phrase.above = met
            skyline[k] = phrase
    return 0


cdef int link_lines(Sheet sheet, Lines* lines) except -1 nogil:
    cdef Phrases phrases
    sheet.place_words()
    list_phrases(sheet, &phrases)
    sort_into_lines(sheet, phrases, lines)
    join_across_runs(sheet, lines[0])
    return link_above(sheet, phrases_in(lines[0]))


cdef int find_phrases(Sheet sheet, Lines* lines) except -1 nogil:
    """Each knows the one above it. There are none unless several lines have several phrases."""
    cdef void* mark = sheet.arena.newest
    link_lines(sheet, lines)
    if count_full(lines[0]) < 2:
        lines.count = 0
    elif straighten(sheet, lines[0]):
        release(&sheet.arena, mark)
        link_lines(sheet, lines)
    return 0
