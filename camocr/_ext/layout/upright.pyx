"""Carries runs of text into the coordinates of the upright page, and parts them where a gutter crosses them."""

import numpy as np

from libc.math cimport fabs, hypot
from libc.stdlib cimport free, malloc
from libc.string cimport memcmp, memcpy

from camocr._ext.base.common cimport Arena, release, take
from camocr._ext.base.sorting cimport Keyed, sort, take_keyed
from camocr._ext.cut.masks cimport NEW_RUN, NEW_WORD, Char, chars_of
from camocr._ext.layout.gutters cimport Place, count_aligned

from camocr._ext.layout.shapes import Stretch

# A chart's slanting labels hang from its axis, and say nothing of the page's direction.
cdef double PARALLEL = 0.99, LEAST_OBLIQUE = 0.45, MOST_OBLIQUE = 0.95  # cosines
cdef double HANGING = 1.5  # heights off their line
cdef double FEWEST_LABELS = 3, HANGING_SHARE = 0.7
cdef double LEAST_SCALE = 0.2  # of the upright page, far out on a steep fan


cdef Course course_of(const Char* chars, Py_ssize_t first, Py_ssize_t stop) noexcept nogil:
    """It is never without length or height."""
    cdef const Char* a = &chars[first]
    cdef const Char* b = &chars[stop - 1]
    return Course(Vector(a.frame.x - (a.quad[4] - a.quad[6]) / 2, a.frame.y - (a.quad[5] - a.quad[7]) / 2),
                  Vector(b.frame.x + (b.quad[4] - b.quad[6]) / 2 + 1e-3, b.frame.y + (b.quad[5] - b.quad[7]) / 2),
                  Vector((a.frame.dx + b.frame.dx) / 2, (a.frame.dy + b.frame.dy) / 2 + 1e-3),
                  first, stop, a.opens >= NEW_RUN, False, False)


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


cdef void add(Trend* sums, double x, double y, double weight) noexcept nogil:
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


cdef int mark_gutters(Arena* arena, Course* words, Py_ssize_t count, float narrowest, float reach, float slack,
                      int lines) except -1 nogil:
    cdef Keyed* ranked = take_keyed(arena, count)
    cdef Place* places = <Place*> take(arena, count * sizeof(Place))
    cdef Course* word
    cdef Py_ssize_t k
    for k in range(count):
        ranked[k] = Keyed(<float> words[k].start.y, &words[k])
    sort(ranked, count)
    for k in range(count):
        word = <Course*> ranked[k].item
        places[k] = Place(word.start.x, word.end.x, word.start.y, hypot(word.down.x, word.down.y))
    for k in range(count):
        word = <Course*> ranked[k].item
        if word.opens_run or word.start.x - (word - 1).end.x > narrowest * places[k].height:
            word.after_gutter = count_aligned(places, count, k, narrowest, reach, slack) >= lines
    return 0


cdef inline Vector way_of(const Course* run) noexcept nogil:
    return unit(between(run.start, run.end))


cdef inline bint is_longer(const Course* run, const Course* other) noexcept nogil:
    """Slanting labels come last."""
    if other == NULL or run.slanting != other.slanting:
        return other == NULL or other.slanting
    return run.stop - run.first > other.stop - other.first


cdef inline bint lies_along(Vector step, double reach) noexcept nogil:
    return fabs(step.y) < reach < fabs(step.x)


cdef bint mark_hanging(Course* runs, Py_ssize_t count, const Course* label, Vector axis) noexcept nogil:
    """If the runs that are parallel to a label all have one end on a line along the axis, they are slanting."""
    cdef Vector way = way_of(label)
    cdef double reach = HANGING * hypot(label.down.x, label.down.y)
    cdef Py_ssize_t k, parallel = 0, starts = 0, ends = 0
    for k in range(count):
        if turned(way_of(&runs[k]), way).x > PARALLEL:
            parallel += 1
            starts += &runs[k] == label or lies_along(turned(between(label.start, runs[k].start), axis), reach)
            ends += &runs[k] == label or lies_along(turned(between(label.end, runs[k].end), axis), reach)
    if max(starts, ends) < max(FEWEST_LABELS, HANGING_SHARE * parallel):
        return False
    for k in range(count):
        runs[k].slanting = turned(way_of(&runs[k]), way).x > PARALLEL
    return True


cdef void mark_slanting(Course* runs, Py_ssize_t count) noexcept nogil:
    """Of the longest run and the longest that is oblique to it, either may be a label and the other give the axis."""
    cdef const Course* longest = NULL
    cdef const Course* oblique = NULL
    cdef Py_ssize_t k
    for k in range(count):
        if is_longer(&runs[k], longest):
            longest = &runs[k]
    for k in range(count):
        if LEAST_OBLIQUE < turned(way_of(&runs[k]), way_of(longest)).x < MOST_OBLIQUE and is_longer(&runs[k], oblique):
            oblique = &runs[k]
    if oblique != NULL and not mark_hanging(runs, count, longest, way_of(oblique)):
        mark_hanging(runs, count, oblique, way_of(longest))


cdef Py_ssize_t take_group(Course* waiting, Py_ssize_t count, double same_direction, Course* group) noexcept nogil:
    """Move the longest run and those of its direction into `group`, and return how many those are."""
    cdef Py_ssize_t k, longest = 0, taken = 0
    for k in range(count):
        longest = k if is_longer(&waiting[k], &waiting[longest]) else longest
    cdef Vector along = way_of(&waiting[longest])
    cdef bint slanting = waiting[longest].slanting
    for k in range(count):
        if k == longest or waiting[k].slanting == slanting and turned(way_of(&waiting[k]), along).x > same_direction:
            group[taken], taken = waiting[k], taken + 1
        else:
            waiting[k - taken] = waiting[k]
    return taken


cdef class UprightWords:
    """The words of one direction, in the order of their runs."""

    def __dealloc__(self):
        free(self.words)

    cdef Vector photographed(self, double x, double y) noexcept nogil:
        """The reverse of `upright`. Each coordinate depends little on the other, so a few rounds settle them."""
        cdef const Unwarping* page = &self.page
        cdef Vector point = Vector(x, y)
        for _ in range(3):
            point.x = (x + page.lean * point.y) / max(1 - page.splay * point.y, LEAST_SCALE)
            point.y = (y + page.slope * point.x) / max(1 - page.fan * point.x, LEAST_SCALE)
        point = turned(point, Vector(page.along.x, -page.along.y))
        return Vector(page.centre.x + point.x, page.centre.y + point.y)

    cdef void stand_by(self, Unwarping page) noexcept nogil:
        """Carry the words onto another upright page."""
        cdef Py_ssize_t k
        cdef Course own
        if not memcmp(&page, &self.page, sizeof(page)):
            return
        self.page = page
        for k in range(self.count):
            own = course_of(self.chars, self.words[k].first, self.words[k].stop)
            self.words[k].start, self.words[k].end = upright(&self.page, own.start), upright(&self.page, own.end)

    cdef object stretch(self, Py_ssize_t first, Py_ssize_t stop, bint apart):
        """Of some words of one run."""
        cdef const Course* a = &self.words[first]
        cdef const Course* b = &self.words[stop - 1]
        cdef double height = (hypot(a.down.x, a.down.y) + hypot(b.down.x, b.down.y)) / 2
        fields = a.start.x, b.end.x, a.start.y, b.end.y, height, a.first, b.stop, apart or a.after_gutter
        return tuple.__new__(Stretch, <object> fields)

    def stretches(self, bint words_apart=False, const unsigned char[::1] taken=None):
        """Its runs, parted at gutters, or with `words_apart` each word. `taken` flags the words to leave out."""
        cdef Py_ssize_t k, first = 0
        if taken is not None and len(taken) != self.count:
            raise ValueError("expected a flag for each word")
        stretches = []
        for k in range(1, self.count + 1):
            if (k == self.count or words_apart or self.words[k].opens_run or self.words[k].after_gutter
                    or taken is not None and taken[k] != taken[first]):
                if taken is None or not taken[first]:
                    stretches.append(self.stretch(first, k, False))
                first = k
        return stretches


cdef UprightWords kept(records, const Course* words, Py_ssize_t count, Unwarping page):
    cdef UprightWords group = UprightWords.__new__(UprightWords)
    group.words = <Course*> malloc(count * sizeof(Course))
    if group.words == NULL:
        raise MemoryError
    memcpy(group.words, words, count * sizeof(Course))
    group.records, group.chars, group.count, group.page = records, chars_of(records), count, page
    return group


def upright_groups(records, double same_direction, gutter):
    """From CHAR records: the UprightWords of the commonest direction, then those of the next, and so on.

    Runs have one direction if its cosine is above `same_direction`.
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
        mark_slanting(runs, waiting)
        while waiting:
            size, count = take_group(runs, waiting, same_direction, group), 0
            page, waiting = unwarping_of(group, size), waiting - size
            for k in range(size):
                count += list_courses(chars, group[k].first, group[k].stop, NEW_WORD, words + count)
            for k in range(count):
                words[k].start, words[k].end = upright(&page, words[k].start), upright(&page, words[k].end)
            words.opens_run = True
            mark_gutters(&arena, words, count, gutter.narrowest, gutter.reach, gutter.slack, gutter.lines)
            groups.append(kept(records, words, count, page))
        return groups
    finally:
        release(&arena, NULL)


def without_slanting(records):
    """A flag for each CHAR record that is in no slanting label."""
    cdef Arena arena = Arena(NULL)
    cdef Py_ssize_t k, count
    kept = np.ones(len(records), bool)
    try:
        runs = <Course*> take(&arena, len(records) * sizeof(Course))
        count = list_courses(chars_of(records), 0, len(records), NEW_RUN, runs)
        mark_slanting(runs, count)
        for k in range(count):
            if runs[k].slanting:
                kept[runs[k].first:runs[k].stop] = False
        return kept
    finally:
        release(&arena, NULL)
