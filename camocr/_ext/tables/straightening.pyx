"""Corrects the upright page by the rows and columns that its phrases form.

It was first fitted to the runs' own directions and stems. Short runs give those poorly, and italics lean.
"""

from libc.math cimport fabs

from camocr._ext.layout.upright cimport Trend, Unwarping, Vector, add, solve
from camocr._ext.tables.sheet cimport Phrase, median_of


cdef enum:
    FEWEST_PAIRS = 6
    PROSE_LENGTH = 20  # characters; columns of prose need not share their baselines


# In heights of the text.
cdef double WIDEST_PITCH = 5
cdef double SCATTER = 0.3  # of phrases that line up
cdef double NOTICEABLE = 0.3  # the least that some phrase must move
cdef double RIDGE = 4  # holds a fan back while its pairs lie within this of each other
cdef double MOST_LEAN = 0.35  # a slope


cdef double drift_of(Phrase phrase, double lean) noexcept:
    """From the phrase above, of that end or middle which is nearest to this lean."""
    cdef double left = phrase.left - phrase.above.left, right = phrase.right - phrase.above.right
    cdef double expected = lean * (phrase.y - phrase.above.y), middle = (left + right) / 2
    left = right if fabs(right - expected) < fabs(left - expected) else left
    return middle if fabs(middle - expected) < fabs(left - expected) else left


cdef Vector lean_of(list lines, double height):
    cdef list leans = [], paired = []
    cdef Phrase phrase
    cdef double pitch, lean
    cdef Trend sums = Trend(1e-30, 0, 0, 0, 0)
    for line in lines:
        for phrase in line:
            if phrase.above is not None and height < phrase.y - phrase.above.y < WIDEST_PITCH * height:
                lean = drift_of(phrase, 0) / (phrase.y - phrase.above.y)
                if fabs(lean) < MOST_LEAN:
                    leans.append(lean)
                    paired.append(phrase)
    if len(paired) < FEWEST_PAIRS:
        return Vector(0, 0)
    lean = median_of(leans)
    for phrase in paired:
        pitch = phrase.y - phrase.above.y
        if fabs(drift_of(phrase, lean) - lean * pitch) < SCATTER * height:
            add(&sums, (phrase.left + phrase.right) / 2, drift_of(phrase, lean) / pitch, pitch)
    return solve(sums, (RIDGE * height) ** 2)


cdef Vector slope_of(list lines, double height):
    cdef Trend sums = Trend(1e-30, 0, 0, 0, 0)
    cdef Phrase phrase, before
    cdef double step
    cdef int pairs = 0
    for line in lines:
        before = None
        for phrase in line:
            if before is not None and min(before.length, phrase.length) < PROSE_LENGTH:
                step = (phrase.left + phrase.right - before.left - before.right) / 2
                if step > height:
                    add(&sums, phrase.y, (phrase.y - before.y) / step, step)
                    pairs += 1
            before = phrase
    return solve(sums, (RIDGE * height) ** 2) if pairs >= FEWEST_PAIRS else Vector(0, 0)


cdef bint straighten(UprightWords upright, list lines) except -1:
    """Returns whether it has moved the words."""
    cdef double height = median_of([(<Phrase> line[0]).height for line in lines]), x, most = 0
    cdef Unwarping page = upright.page
    cdef Vector slope = slope_of(lines, height), lean = lean_of(lines, height)
    cdef Phrase phrase
    for line in lines:
        for phrase in line:
            x = (phrase.left + phrase.right) / 2
            most = max(most, fabs((slope.x + slope.y * phrase.y) * x), fabs((lean.x + lean.y * x) * phrase.y))
    if most > NOTICEABLE * height:
        upright.stand_by(Unwarping(page.centre, page.along, page.slope + slope.x, page.fan + slope.y,
                                   page.lean + lean.x, page.splay + lean.y))
    return most > NOTICEABLE * height
