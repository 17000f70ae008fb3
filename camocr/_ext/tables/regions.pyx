"""Finds the parts of a page that may be tables: phrases side by side and under each other, without the prose."""

from libc.math cimport INFINITY

from camocr._ext.base.common cimport take, take_zeros
from camocr._ext.base.sorting cimport Keyed, median_key, take_keyed
from camocr._ext.tables.phrases cimport sort_into_lines
from camocr._ext.tables.sheet cimport Line, Phrase, count_full, middle_of, overlap, phrases_in
from camocr._ext.tables.stacks cimport LONGEST_CELL, Stack, stacks_of


cdef enum:
    FEWEST_PHRASES = 4


cdef double FARTHEST_ROW = 6, WIDE_STEP = 3.2  # heights of the text, from line to line
cdef double WIDER = 1.9  # times the usual step, that may part two tables
cdef double ACROSS = 0.55  # of a region's width, that a heading between two tables takes


# There is one for each stack. A union's root has the phrases of all.
cdef struct Group:
    Group* parent
    int size
    Phrases phrases


# Some lines, from the first to the last of them.
cdef struct Span:
    int first, last, count


cdef Group* root_of(Group* group) noexcept nogil:
    while group.parent != NULL:
        if group.parent.parent != NULL:
            group.parent = group.parent.parent
        group = group.parent
    return group


cdef void unite(Group* groups, const Phrase* one, const Phrase* other) noexcept nogil:
    if not (one.prose or other.prose):
        root, other_root = root_of(&groups[one.stack]), root_of(&groups[other.stack])
        if root != other_root:
            root.parent = other_root


cdef Group* groups_of(Sheet sheet, Lines lines) except NULL nogil:
    """Each root has room for twice its phrases, unless those are too few."""
    cdef Phrases phrases = phrases_in(lines)
    cdef Group* groups = <Group*> take_zeros(&sheet.arena, phrases.count * sizeof(Group))
    cdef Phrase* phrase
    cdef Line* line
    cdef int k
    for line in lines.at[:lines.count]:
        for k in range(line.count):
            phrase = line.phrases[k]
            if k:
                unite(groups, phrase, line.phrases[k - 1])
            if phrase.above != NULL and phrase.y - phrase.above.y < 2 * FARTHEST_ROW * phrase.height:
                unite(groups, phrase, phrase.above)
    for phrase in phrases.at[:phrases.count]:
        root_of(&groups[phrase.stack]).size += not phrase.prose
    for phrase in phrases.at[:phrases.count]:
        root = root_of(&groups[phrase.stack])
        if root.size >= FEWEST_PHRASES:
            if root.phrases.at == NULL:
                root.phrases.at = <Phrase**> take(&sheet.arena, 2 * root.size * sizeof(Phrase*))
            root.phrases.at[root.phrases.count] = phrase
            root.phrases.count += 1
    return groups


cdef bint agree(const Line* upper, const Line* lower) noexcept nogil:
    """Whether most phrases of two lines pair off, each under just one. A few of a heading line will do."""
    cdef int k = 0, n = 0, pairs = 0
    while k < upper.count and n < lower.count:
        one, other = upper.phrases[k], lower.phrases[n]
        if overlap(one, other):
            pairs, k, n = pairs + 1, k + 1, n + 1
        else:
            k, n = k + (one.left < other.left), n + (one.left >= other.left)
    return 3 * pairs >= 2 * max(upper.count, lower.count) or pairs >= max(upper.count, 3)


cdef inline double step_before(Lines lines, int k) noexcept nogil:
    """In heights."""
    upper, lower = lines.at[k - 1].phrases[0], lines.at[k].phrases[0]
    return (lower.y - upper.y) / min(upper.height, lower.height)


cdef bint runs_across(Sheet sheet, Lines lines, int k, const Line* row) noexcept nogil:
    """Whether line `k` is one phrase over several columns of a `row`, and is not walled in as a cell would be."""
    own, upper, lower = lines.at[k].phrases[0], lines.at[k - 1].phrases[0], lines.at[k + 1].phrases[0]
    cdef int n, under = 0, walls = 0
    if own.right - own.left < ACROSS * (row.phrases[row.count - 1].right - row.phrases[0].left):
        return False
    for n in range(row.count):
        under, walls = under + overlap(own, row.phrases[n]), walls + row.phrases[n].walled
    return under > 1 and not (walls and sheet.wall_under(own.left, own.right, upper.y, own.y, own.height)
                              and sheet.wall_under(own.left, own.right, own.y, lower.y, own.height))


cdef inline void add_to(Span* span, int line) noexcept nogil:
    span[0] = Span(span.first if span.count else line, line, span.count + 1)


cdef Span parting_lines(Sheet sheet, Lines lines, int upper, int lower) noexcept nogil:
    """Between two rows: those that run across, or many that stand alone."""
    cdef const Line* row = &lines.at[upper if lines.at[upper].count >= lines.at[lower].count else lower]
    cdef Span across = Span(0, 0, 0), lone = across
    cdef int k
    for k in range(upper + 1, lower):
        if runs_across(sheet, lines, k, row):
            add_to(&across, k)
        if not lines.at[k].phrases[0].goes_on:
            add_to(&lone, k)
    return lone if lone.count > LONGEST_CELL else across


cdef int widest_step(Lines lines, int upper, int lower) noexcept nogil:
    """The line after it."""
    cdef int k, widest = lower
    for k in range(lower - 1, upper, -1):
        widest = k if step_before(lines, k) > step_before(lines, widest) else widest
    return widest


cdef void keep(Regions* regions, Lines lines, int first, int stop) noexcept nogil:
    cdef Lines part = Lines(lines.at + first, stop - first)
    if count_full(part) > 1:
        regions.at[regions.count] = part
        regions.count += 1


cdef int keep_parts(Sheet sheet, Lines lines, Regions* regions) except -1 nogil:
    """Another region begins after parting lines, or where the columns change after a wide step."""
    cdef Keyed* steps = take_keyed(&sheet.arena, lines.count)
    cdef int k, lower, upper = -1, first = 0
    cdef Span parting
    for k in range(1, lines.count):
        steps[k - 1].key = step_before(lines, k)
    cdef double step, wide = max(WIDER * median_key(steps, lines.count - 1), WIDE_STEP)
    for lower in range(lines.count):
        if lines.at[lower].count < 2:
            continue
        if upper >= 0:
            parting, k = parting_lines(sheet, lines, upper, lower), widest_step(lines, upper, lower)
            step = step_before(lines, k)
            if parting.count:
                keep(regions, lines, first, parting.first)
                first = parting.last + 1
            elif step > FARTHEST_ROW or step > wide and not agree(&lines.at[upper], &lines.at[lower]):
                keep(regions, lines, first, k)
                first = k
        upper = lower
    keep(regions, lines, first, lines.count)
    return 0


cdef void take_in_cells(Phrases* region, Phrases prose, const Stack* stacks) noexcept nogil:
    """A short paragraph that lies among many other phrases is a cell after all."""
    cdef double left = INFINITY, right = -INFINITY, top = INFINITY, bottom = -INFINITY
    cdef Phrase** inside = region.at + region.count
    cdef Phrase* phrase
    cdef int count = 0
    for phrase in region.at[:region.count]:
        left, right = min(left, phrase.left), max(right, phrase.right)
        top, bottom = min(top, phrase.y), max(bottom, phrase.y)
    for phrase in prose.at[:prose.count]:
        stack = &stacks[phrase.stack]
        if phrase.prose and left < middle_of(stack.first) < right and top <= stack.last.y and stack.first.y <= bottom:
            inside[count], count = phrase, count + 1
            if stack.lines > LONGEST_CELL or count == region.count:
                return
    for phrase in inside[:count]:
        phrase.prose = False
    region.count += count


cdef void list_prose(Phrases phrases, Phrases* prose) noexcept nogil:
    """The two may be one list."""
    cdef Phrase* phrase
    prose.count = 0
    for phrase in phrases.at[:phrases.count]:
        prose.at[prose.count] = phrase
        prose.count += phrase.prose


cdef int find_regions(Sheet sheet, Lines lines, Regions* regions) except -1 nogil:
    cdef Phrases phrases = phrases_in(lines)
    cdef Stack* stacks = stacks_of(sheet, lines)
    cdef Group* groups = groups_of(sheet, lines)
    cdef Phrase* phrase
    cdef Lines own
    regions.at, regions.count = <Lines*> take(&sheet.arena, phrases.count // FEWEST_PHRASES * sizeof(Lines)), 0
    regions.prose.at = <Phrase**> take(&sheet.arena, phrases.count * sizeof(Phrase*))
    list_prose(phrases, &regions.prose)
    for phrase in phrases.at[:phrases.count]:
        root = root_of(&groups[phrase.stack])
        if root.phrases.count:
            take_in_cells(&root.phrases, regions.prose, stacks)
            sort_into_lines(sheet, root.phrases, &own)
            keep_parts(sheet, own, regions)
            root.phrases.count = 0
    list_prose(regions.prose, &regions.prose)
    return 0
