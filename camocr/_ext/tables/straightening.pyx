"""Corrects the upright page by the rows and columns that its phrases form.

It was first fitted to the runs' own directions and stems. Short runs give those poorly, and italics lean.
"""

from libc.math cimport fabs

from camocr._ext.base.sorting cimport Keyed, median_key, take_keyed
from camocr._ext.layout.upright cimport Trend, Unwarping, Vector, add, solve
from camocr._ext.tables.sheet cimport Line, Phrase, Phrases, middle_of, phrases_in


cdef enum:
    FEWEST_PAIRS = 6
    PROSE_LENGTH = 20  # characters; columns of prose need not share their baselines


# In heights of the text.
cdef double WIDEST_PITCH = 5
cdef double SCATTER = 0.3  # of phrases that line up
cdef double NOTICEABLE = 0.3  # the least that some phrase must move
cdef double RIDGE = 4  # holds a fan back while its pairs lie within this of each other
cdef double MOST_LEAN = 0.35  # a slope


cdef double drift_of(const Phrase* phrase, double lean) noexcept nogil:
    """From the phrase above, of that end or middle which is nearest to this lean."""
    cdef double left = phrase.left - phrase.above.left, right = phrase.right - phrase.above.right
    cdef double expected = lean * (phrase.y - phrase.above.y), middle = (left + right) / 2
    left = right if fabs(right - expected) < fabs(left - expected) else left
    return middle if fabs(middle - expected) < fabs(left - expected) else left


cdef inline double first_lean(const Phrase* phrase, double height) noexcept nogil:
    """Towards the phrase above, or too much if none is near."""
    if phrase.above == NULL or not height < phrase.y - phrase.above.y < WIDEST_PITCH * height:
        return MOST_LEAN
    return drift_of(phrase, 0) / (phrase.y - phrase.above.y)


cdef Vector lean_of(Phrases phrases, double height, Keyed* leans) noexcept nogil:
    cdef Trend sums = Trend(1e-30, 0, 0, 0, 0)
    cdef Phrase* phrase
    cdef double pitch, lean
    cdef int pairs = 0
    for phrase in phrases.at[:phrases.count]:
        leans[pairs].key = first_lean(phrase, height)
        pairs += fabs(leans[pairs].key) < MOST_LEAN
    if pairs < FEWEST_PAIRS:
        return Vector(0, 0)
    lean = median_key(leans, pairs)
    for phrase in phrases.at[:phrases.count]:
        if fabs(first_lean(phrase, height)) < MOST_LEAN:
            pitch = phrase.y - phrase.above.y
            if fabs(drift_of(phrase, lean) - lean * pitch) < SCATTER * height:
                add(&sums, middle_of(phrase), drift_of(phrase, lean) / pitch, pitch)
    return solve(sums, (RIDGE * height) ** 2)


cdef Vector slope_of(Lines lines, double height) noexcept nogil:
    cdef Trend sums = Trend(1e-30, 0, 0, 0, 0)
    cdef Line* line
    cdef double step
    cdef int k, pairs = 0
    for line in lines.at[:lines.count]:
        for k in range(1, line.count):
            before, phrase = line.phrases[k - 1], line.phrases[k]
            step = (phrase.left + phrase.right - before.left - before.right) / 2
            if min(before.length, phrase.length) < PROSE_LENGTH and step > height:
                add(&sums, phrase.y, (phrase.y - before.y) / step, step)
                pairs += 1
    return solve(sums, (RIDGE * height) ** 2) if pairs >= FEWEST_PAIRS else Vector(0, 0)


cdef bint straighten(Sheet sheet, Lines lines) except -1 nogil:
    """Returns whether it has moved the words."""
    cdef Phrases phrases = phrases_in(lines)
    cdef Keyed* keyed = take_keyed(&sheet.arena, phrases.count)
    cdef int k
    for k in range(lines.count):
        keyed[k].key = lines.at[k].phrases[0].height
    cdef double height = median_key(keyed, lines.count), x, most = 0
    cdef Unwarping page = sheet.upright.page
    cdef Vector slope = slope_of(lines, height), lean = lean_of(phrases, height, keyed)
    cdef Phrase* phrase
    for phrase in phrases.at[:phrases.count]:
        x = middle_of(phrase)
        most = max(most, fabs((slope.x + slope.y * phrase.y) * x), fabs((lean.x + lean.y * x) * phrase.y))
    if most > NOTICEABLE * height:
        sheet.upright.stand_by(Unwarping(page.centre, page.along, page.slope + slope.x, page.fan + slope.y,
                                         page.lean + lean.x, page.splay + lean.y))
    return most > NOTICEABLE * height
