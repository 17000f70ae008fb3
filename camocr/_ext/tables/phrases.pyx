"""Groups words into phrases, which no column's edge can part, and those into lines across the page."""

from camocr._ext.base.common cimport Arena, release, take_zeros
from camocr._ext.tables.sheet cimport overlap
from camocr._ext.tables.straightening cimport straighten


cdef enum:
    MOST_BINS = 16384
    SHORTEST_LEADER = 4


# In heights of the text.
cdef double WIDEST_SPACE = 1.6, NARROWEST_GAP = 0.42  # a wall or two numbers part words that are this far apart
cdef double WIDEST_INDENT = 3  # after a list's marker
cdef double FIXED_SPACE = 1.7  # characters; in a fixed pitch, mere spaces line up as a gutter does
cdef double SAME_LINE = 0.3, THICKEST_LINE = 0.6  # from one phrase to the next, and from a line's first


cdef bint is_marker(Phrase word) noexcept:
    """A list's bullet, number or tick box."""
    if word.length == 1:
        return word.opening in "•·*-–—☐☒"
    cdef bint counts = word.letters + word.digits <= 2 and not (word.letters and word.digits)
    return counts and word.length <= 4 and word.closing in ".)"


cdef bint are_two_numbers(Phrase one, Phrase other) noexcept:
    """Not one with its thousands, nor one with its error in brackets."""
    if not (one.digits and other.digits and one.is_number() and other.is_number()) or other.opening in "([":
        return False
    cdef bint bare = one.length - one.digits <= (one.opening < "0")  # but for a sign
    return one.closing not in ",;" and not (bare and one.digits <= 3 <= other.digits)


cdef bint are_apart(Sheet sheet, Phrase phrase, Phrase last, Phrase word) noexcept:
    """Whether a word opens another phrase, after one whose `last` word is given."""
    cdef double height = min(last.height, word.height), gap = (word.left - last.right) / height
    word.walled = gap > NARROWEST_GAP and sheet.wall_beside(last.right, word.left, word.y, height)
    word.wall = sheet.wall
    if word.walled or last.length >= SHORTEST_LEADER and not last.letters + last.digits and last.opening == ".":
        return True
    if phrase.length == last.length and is_marker(last) and word.letters and gap < WIDEST_INDENT:
        return False
    if phrase.length == 1 and last.opening in "$£€¥₹" and word.digits:  # accountants set it apart
        return False
    cdef double advance = max((last.right - last.left) / last.length, (word.right - word.left) / word.length)
    cdef bint gutter = sheet.upright.words[<Py_ssize_t> word.words[0]].after_gutter
    if gap > WIDEST_SPACE or gutter and gap * height > FIXED_SPACE * advance:
        return True
    return gap > NARROWEST_GAP and are_two_numbers(last, word)


def _y(Phrase phrase):
    return phrase.y


def _left(Phrase phrase):
    return phrase.left


cdef list lines_of(list phrases):
    """From the top down, each a list of phrases from left to right."""
    cdef list lines = [], line = []
    cdef Phrase phrase, first = None, last = None
    for phrase in sorted(phrases, key=_y):
        if (last is None or phrase.y - last.y > SAME_LINE * phrase.height
                or phrase.y - first.y > THICKEST_LINE * phrase.height):
            line, first = [], phrase
            lines.append(line)
        line.append(phrase)
        last = phrase
    for line in lines:
        if len(line) > 1:
            line.sort(key=_left)
    return lines


cdef list phrases_of_runs(Sheet sheet):
    cdef list phrases = []
    cdef Phrase phrase = None, last = None, word
    cdef Py_ssize_t k
    for k in range(sheet.upright.count):
        word = sheet.phrase_of(k)
        if sheet.upright.words[k].opens_run or are_apart(sheet, phrase, last, word):
            phrase = word
            phrases.append(phrase)
        else:
            phrase.extend(word)
        last = word
    return phrases


cdef list joined_across_runs(Sheet sheet, list line):
    cdef list joined = line[:1]
    cdef Phrase phrase = line[0], other, word
    for other in line[1:]:
        if sheet.upright.words[<Py_ssize_t> other.words[0]].opens_run:
            word = sheet.phrase_of(other.words[0])
            if not are_apart(sheet, phrase, sheet.phrase_of(phrase.words[len(phrase.words) - 1]), word):
                phrase.extend(other)
                continue
            other.walled, other.wall = word.walled, word.wall
        phrase = other
        joined.append(phrase)
    return joined


cdef void link_above(list lines):
    """Through a skyline, which holds the last phrase over each stretch of the page's width."""
    cdef list phrases = [None] + [one for line in lines for one in line]
    cdef Phrase phrase, other
    cdef double left = 1e30, right = -1e30, unit = 1e30
    cdef Arena arena = Arena(NULL)
    cdef Py_ssize_t place, k, first, stop, upper, met
    for phrase in phrases[1:]:
        left, right, unit = min(left, phrase.left), max(right, phrase.right), min(unit, phrase.height / 2)
    unit = max(unit, (right - left) / MOST_BINS, 1e-3)
    cdef Py_ssize_t bins = <Py_ssize_t> max((right - left) / unit, 0) + 1
    try:
        skyline = <Py_ssize_t*> take_zeros(&arena, bins * sizeof(Py_ssize_t))
        for place in range(1, len(phrases)):
            phrase = phrases[place]
            first, stop = <Py_ssize_t> ((phrase.left - left) / unit), <Py_ssize_t> ((phrase.right - left) / unit) + 1
            phrase.above = None
            met = 0
            for k in range(first, min(stop, bins)):
                upper, skyline[k] = skyline[k], place
                if upper == met:
                    continue
                other, met = phrases[upper], upper
                if other is not None and overlap(phrase, other) and (phrase.above is None or other.y > phrase.above.y):
                    phrase.above = other
    finally:
        release(&arena, NULL)


cdef list linked_lines(Sheet sheet):
    cdef list lines = [joined_across_runs(sheet, line) for line in lines_of(phrases_of_runs(sheet))]
    link_above(lines)
    return lines


cdef list phrase_lines(Sheet sheet):
    """Each phrase knows the one above it. There are none unless several lines have several phrases."""
    cdef list lines = linked_lines(sheet)
    if sum([len(line) > 1 for line in lines]) < 2:
        return []
    return linked_lines(sheet) if straighten(sheet.upright, lines) else lines
