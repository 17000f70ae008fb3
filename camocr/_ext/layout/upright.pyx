"""Carries runs of text into the coordinates of the upright page, and parts them where a gutter crosses them."""

from libc.math cimport hypot
from libc.stdlib cimport qsort

from camocr._ext.base.common cimport Arena, release, take
from camocr._ext.cut.masks cimport NEW_RUN, NEW_WORD, Char, chars_of
from camocr._ext.layout.gutters cimport Place, count_aligned

from camocr._ext.layout.shapes import Stretch


cdef struct Vector:
    double x
    double y


# Of some characters in the photograph: the ends of their middle line, and from cap line to baseline.
cdef struct Course:
    Vector start
    Vector end
    Vector down
    Py_ssize_t first
    Py_ssize_t stop
    bint opens_run
    bint after_gutter


# Undoes the page's turn. Perspective also fans out the runs and their stems, and each fan is closed.
cdef struct Unwarping:
    Vector centre
    Vector along
    double slope
    double fan
    double lean
    double splay


# The weighted sums for a straight line.
cdef struct Trend:
    double total
    double x
    double y
    double xx
    double xy


cdef struct Ranked:
    Place place
    Py_ssize_t word


cdef Course course_of(const Char* chars, Py_ssize_t first, Py_ssize_t stop) noexcept nogil:
    """It is never without length or height."""
    cdef const Char* a = &chars[first]
    cdef const Char* b = &chars[stop - 1]
    return Course(Vector(a.frame.x - (a.quad[4] - a.quad[6]) / 2, a.frame.y - (a.quad[5] - a.quad[7]) / 2),
                  Vector(b.frame.x + (b.quad[4] - b.quad[6]) / 2 + 1e-3, b.frame.y + (b.quad[5] - b.quad[7]) / 2),
                  Vector((a.frame.dx + b.frame.dx) / 2, (a.frame.dy + b.frame.dy) / 2 + 1e-3),
                  first, stop, a.opens >= NEW_RUN, False)


cdef Py_ssize_t list_courses(const Char* chars, Py_ssize_t first, Py_ssize_t stop, int opens,
                             Course* out) noexcept nogil:
    cdef Py_ssize_t k, count = 0
    for k in range(first + 1, stop + 1):
        if k == stop or chars[k].opens >= opens:
            out[count], count, first = course_of(chars, first, k), count + 1, k
    return count


cdef inline Vector between(Vector start, Vector end) noexcept nogil:
    return Vector(end.x - start.x, end.y - start.y)


cdef inline Vector turned(Vector point, Vector along) noexcept nogil:
    return Vector(point.x * along.x + point.y * along.y, point.y * along.x - point.x * along.y)


cdef inline Vector unit(Vector vector) noexcept nogil:
    cdef double size = hypot(vector.x, vector.y)
    return Vector(vector.x / size, vector.y / size) if size else Vector(1, 0)


cdef inline void add(Trend* sums, double x, double y, double weight) noexcept nogil:
    sums[0] = Trend(sums.total + weight, sums.x + weight * x, sums.y + weight * y, sums.xx + weight * x * x,
                    sums.xy + weight * x * y)


cdef Vector solve(Trend sums, double ridge) noexcept nogil:
    """The intercept and the slope, which `ridge` holds back."""
    cdef double x = sums.x / sums.total, y = sums.y / sums.total
    cdef double slope = (sums.xy / sums.total - x * y) / (sums.xx / sums.total - x * x + ridge)
    return Vector(y - slope * x, slope)


cdef Unwarping unwarping_of(const Course* runs, Py_ssize_t count) noexcept nogil:
    cdef Vector along = Vector(0, 0), centre = Vector(0, 0), start, end
    cdef Trend slopes = Trend(1e-30, 0, 0, 0, 0), leans = slopes
    cdef double height = 0, size
    cdef Py_ssize_t k
    for k in range(count):
        along = Vector(along.x + runs[k].end.x - runs[k].start.x, along.y + runs[k].end.y - runs[k].start.y)
        centre = Vector(centre.x + runs[k].start.x / count, centre.y + runs[k].start.y / count)
        height += hypot(runs[k].down.x, runs[k].down.y) / count
    along = unit(along)
    for k in range(count):
        start, end = turned(between(centre, runs[k].start), along), turned(between(centre, runs[k].end), along)
        size = hypot(end.x - start.x, end.y - start.y)
        add(&slopes, (start.y + end.y) / 2, unit(between(start, end)).y, size * size)
        add(&leans, (start.x + end.x) / 2, unit(turned(runs[k].down, along)).x, size)
    start, end = solve(slopes, 4 * height * height + 1e-12), solve(leans, 4 * height * height + 1e-12)
    return Unwarping(centre, along, start.x, start.y, end.x, end.y)


cdef inline Vector upright(const Unwarping* page, Vector point) noexcept nogil:
    point = turned(between(page.centre, point), page.along)
    return Vector(point.x - (page.lean + page.splay * point.x) * point.y,
                  point.y - (page.slope + page.fan * point.y) * point.x)


cdef int from_the_top(const void* a, const void* b) noexcept nogil:
    cdef const Ranked* first = <const Ranked*> a
    cdef const Ranked* second = <const Ranked*> b
    if first.place.y != second.place.y:
        return 1 if first.place.y > second.place.y else -1
    return 1 if first.word > second.word else -1


cdef int mark_gutters(Arena* arena, Course* words, Py_ssize_t count, float narrowest, float reach, float slack,
                      int lines) except -1 nogil:
    cdef Ranked* ranked = <Ranked*> take(arena, count * sizeof(Ranked))
    cdef Place* places = <Place*> take(arena, count * sizeof(Place))
    cdef Course* word
    cdef Py_ssize_t k
    for k in range(count):
        word = &words[k]
        ranked[k] = Ranked(Place(word.start.x, word.end.x, word.start.y, hypot(word.down.x, word.down.y)), k)
    qsort(ranked, count, sizeof(Ranked), from_the_top)
    for k in range(count):
        places[k] = ranked[k].place
    for k in range(count):
        word = &words[ranked[k].word]
        if word.opens_run or word.start.x - (word - 1).end.x > narrowest * places[k].height:
            word.after_gutter = count_aligned(places, count, k, narrowest, reach, slack) >= lines
    return 0


cdef Py_ssize_t take_group(Course* waiting, Py_ssize_t count, double same_direction, Course* group) noexcept nogil:
    """Move the longest run and those of its direction into `group`, and return how many those are."""
    cdef Py_ssize_t k, longest = 0, taken = 0
    for k in range(count):
        if waiting[k].stop - waiting[k].first > waiting[longest].stop - waiting[longest].first:
            longest = k
    cdef Vector along = unit(between(waiting[longest].start, waiting[longest].end))
    for k in range(count):
        if k == longest or turned(unit(between(waiting[k].start, waiting[k].end)), along).x > same_direction:
            group[taken], taken = waiting[k], taken + 1
        else:
            waiting[k - taken] = waiting[k]
    return taken


cdef list stretches_of(const Course* words, Py_ssize_t count, bint words_apart):
    cdef Py_ssize_t k, first = 0
    cdef const Course* a
    cdef const Course* b
    stretches = []
    for k in range(1, count + 1):
        if k == count or words_apart or words[k].opens_run or words[k].after_gutter:
            a, b, first = &words[first], &words[k - 1], k
            height = (hypot(a.down.x, a.down.y) + hypot(b.down.x, b.down.y)) / 2
            fields = a.start.x, b.end.x, a.start.y, b.end.y, height, a.first, b.stop, a.after_gutter
            stretches.append(tuple.__new__(Stretch, <object> fields))
    return stretches


def upright_groups(records, bint words_apart, double same_direction, gutter):
    """From CHAR records: a list of the Stretches of the commonest direction, then one of the next, and so on.

    With `words_apart`, each word is a stretch. Runs have one direction if its cosine is above `same_direction`.
    """
    cdef const Char* chars = chars_of(records)
    cdef Py_ssize_t total = len(records), waiting, size, count, k
    cdef Arena arena = Arena(NULL)
    cdef Unwarping page
    groups = []
    try:
        runs, group = <Course*> take(&arena, total * sizeof(Course)), <Course*> take(&arena, total * sizeof(Course))
        words = <Course*> take(&arena, total * sizeof(Course))
        waiting = list_courses(chars, 0, total, NEW_RUN, runs)
        while waiting:
            size, count = take_group(runs, waiting, same_direction, group), 0
            page, waiting = unwarping_of(group, size), waiting - size
            for k in range(size):
                count += list_courses(chars, group[k].first, group[k].stop, NEW_WORD, words + count)
            for k in range(count):
                words[k].start, words[k].end = upright(&page, words[k].start), upright(&page, words[k].end)
            words.opens_run = True
            mark_gutters(&arena, words, count, gutter.narrowest, gutter.reach, gutter.slack, gutter.lines)
            groups.append(stretches_of(words, count, words_apart))
        return groups
    finally:
        release(&arena, NULL)
