"""Finds the parts of a page that may be tables: phrases side by side and under each other, without the prose."""

from libc.math cimport INFINITY, fabs

from camocr._ext.tables.phrases cimport lines_of
from camocr._ext.tables.sheet cimport Phrase, median_of, overlap


cdef enum:
    # Characters.
    LONG_LINE = 12
    FULL_LINE = 34  # lines of this length are prose even if they start with capitals
    # Lines.
    PROSE_LINES = 3
    LONGEST_CELL = 8


# In heights of the text.
cdef double WIDEST_LEADING = 3.4  # double spacing stays below it
cdef double PADDING = 2.4  # from the middle of a cell's outer line, within which its wall lies
cdef double SAME_BASELINE = 0.2
cdef double FARTHEST_ROW = 6, WIDE_STEP = 3.2  # from line to line
cdef double SAME_SIZE = 1.3  # ratio of heights
cdef double NEW_PARAGRAPH = 1.3  # times the step so far
cdef double WIDER = 1.9  # times the usual step, that may part two tables
cdef double GOING_ON = 0.6, WORDS = 1.4  # of the lines of narrow prose, and in each
cdef double ACROSS = 0.55  # of a region's width, that a heading between two tables takes


cdef class Stack:
    """Lines of words under each other, as a paragraph or a column of prose has them."""

    cdef Phrase first, last
    cdef int lines, long_lines, length, words, going_on
    cdef int level, astray  # lines with a short phrase beside them: those that open a row with it, and the others
    cdef Stack opened_beside  # the one that starts at its left, on its first baseline
    cdef bint prose
    cdef Stack region  # as a union's parent


cdef inline bint is_long(Phrase phrase) noexcept:
    return phrase.length >= LONG_LINE and len(phrase.words) > 1 and 3 * phrase.letters > 2 * phrase.length


cdef inline bint are_level(Phrase one, Phrase other) noexcept:
    return fabs(one.y - other.y) < SAME_BASELINE * one.height


cdef bint continues(Sheet sheet, Stack stack, Phrase lower) noexcept:
    cdef Phrase upper = stack.last
    if not (is_long(upper) or upper.letters and lower.goes_on()) or lower.y - upper.y > WIDEST_LEADING * upper.height:
        return False
    if (lower.y - upper.y) * (stack.lines - 1) > NEW_PARAGRAPH * (upper.y - stack.first.y):
        return False
    return (max(upper.height, lower.height) < SAME_SIZE * min(upper.height, lower.height)
            and not sheet.wall_under(lower.left, lower.right, upper.y, lower.y, lower.height))


cdef dict stacks_of(Sheet sheet, list lines):
    """The stack of each phrase, in the order of the lines."""
    cdef dict stacks = {}
    cdef Phrase phrase, before
    cdef Stack stack
    for line in lines:
        before = None
        for phrase in line:
            stack = stacks.get(phrase.above)
            if stack is None or stack.last is not phrase.above or not continues(sheet, stack, phrase):
                stack = Stack.__new__(Stack)
                stack.first = phrase
                if before is not None and are_level(before, phrase) and (<Stack> stacks[before]).first is before:
                    stack.opened_beside = stacks[before]
            stack.last, stack.lines, stack.long_lines = phrase, stack.lines + 1, stack.long_lines + is_long(phrase)
            stack.length, stack.going_on = stack.length + phrase.length, stack.going_on + phrase.goes_on()
            stack.words += len(phrase.words)
            stacks[phrase] = stack
            before = phrase
    return stacks


cdef void note_neighbours(dict stacks, list line):
    cdef Phrase own, other
    cdef Py_ssize_t k, side
    cdef Stack stack
    for k in range(len(line)):
        own, stack = line[k], stacks[line[k]]
        for side in range(k - 1, k + 2, 2):
            if stack.lines >= PROSE_LINES and 0 <= side < len(line):
                other = line[side]
                if (<Stack> stacks[other]).lines == 1 or not (other.goes_on() or is_long(other)):
                    stack.level += are_level(own, other) and not own.goes_on()
                    stack.astray += not are_level(own, other) or own.goes_on()
                    break


cdef bint is_boxed(Sheet sheet, Stack stack) noexcept:
    cdef Phrase first = stack.first, last = stack.last
    return (sheet.wall_under(first.left, first.right, first.y - PADDING * first.height, first.y, first.height)
            and sheet.wall_under(first.left, first.right, last.y, last.y + PADDING * last.height, last.height))


cdef bint is_prose(Sheet sheet, Stack stack) noexcept:
    """Unless it is a cell, which is boxed in or starts beside another, or a column whose lines open rows."""
    cdef bint narrow = stack.going_on > max(GOING_ON * stack.lines, PROSE_LINES) and stack.words > WORDS * stack.lines
    cdef bint running = 3 * stack.going_on >= stack.lines or stack.length >= FULL_LINE * stack.lines
    if not (narrow or running and stack.long_lines >= PROSE_LINES):
        return False
    cdef bint in_row = stack.opened_beside is not None and not stack.opened_beside.prose
    if stack.lines <= LONGEST_CELL and (in_row or is_boxed(sheet, stack)):
        return False
    return not (stack.level > 3 * stack.astray and LONGEST_CELL * stack.level >= stack.lines)


cdef Stack root_of(Stack stack):
    while stack.region is not None:
        if stack.region.region is not None:
            stack.region = stack.region.region
        stack = stack.region
    return stack


cdef void unite(Stack one, Stack other):
    if not (one.prose or other.prose):
        one, other = root_of(one), root_of(other)
        if one is not other:
            one.region = other


cdef bint agree(list upper, list lower):
    """Whether most phrases of two lines pair off, each under just one. A few of a heading line will do."""
    cdef Py_ssize_t k = 0, n = 0, pairs = 0
    cdef Phrase one, other
    while k < len(upper) and n < len(lower):
        one, other = upper[k], lower[n]
        if overlap(one, other):
            pairs, k, n = pairs + 1, k + 1, n + 1
        else:
            k, n = k + (one.left < other.left), n + (one.left >= other.left)
    return 3 * pairs >= 2 * max(len(upper), len(lower)) or pairs >= max(len(upper), 3)


cdef inline double step_before(list lines, Py_ssize_t k):
    """In heights."""
    cdef Phrase upper = lines[k - 1][0], lower = lines[k][0]
    return (lower.y - upper.y) / min(upper.height, lower.height)


cdef bint runs_across(Sheet sheet, list lines, Py_ssize_t k, list row, double width):
    """Whether line `k` is one phrase over several columns of a `row`, and is not walled in as a cell would be."""
    cdef Phrase own = lines[k][0], upper = lines[k - 1][0], lower = lines[k + 1][0]
    if own.right - own.left < ACROSS * width or sum([overlap(own, one) for one in row]) < 2:
        return False
    return not (sheet.wall_under(own.left, own.right, upper.y, own.y, own.height)
                and sheet.wall_under(own.left, own.right, own.y, lower.y, own.height)
                and any([(<Phrase> one).walled for one in row]))


cdef list parted(Sheet sheet, list lines):
    """Another region begins where a line runs across, many stand alone, or the columns change after a wide step."""
    cdef list rows = [k for k in range(len(lines)) if len(lines[k]) > 1], starts = [0]
    cdef Py_ssize_t upper, lower, n
    cdef double widest, width
    if len(rows) < 2:
        return []
    cdef double wide = max(WIDER * median_of([step_before(lines, n) for n in range(1, len(lines))]), WIDE_STEP)
    for upper, lower in zip(rows, rows[1:]):
        row = max(lines[upper], lines[lower], key=len)
        width = (<Phrase> row[len(row) - 1]).right - (<Phrase> row[0]).left
        across = [n for n in range(upper + 1, lower) if runs_across(sheet, lines, n, row, width)]
        widest, n = max([(step_before(lines, n), n) for n in range(upper + 1, lower + 1)])
        lone = [n for n in range(upper + 1, lower) if not (<Phrase> lines[n][0]).goes_on()]
        if len(lone) > LONGEST_CELL:
            across = lone
        if across:
            starts += [across[0], across[len(across) - 1] + 1]
        elif widest > FARTHEST_ROW or widest > wide and not agree(lines[upper], lines[lower]):
            starts.append(n)
    return [lines[upper:lower] for upper, lower in zip(starts, [*starts[1:], len(lines)])]


cdef void take_in_cells(list region, list prose, dict stacks):
    """A short paragraph that lies among many other phrases is a cell after all."""
    cdef double left = INFINITY, right = -INFINITY, top = INFINITY, bottom = -INFINITY
    cdef Phrase phrase, first
    cdef Stack stack
    for phrase in region:
        left, right = min(left, phrase.left), max(right, phrase.right)
        top, bottom = min(top, phrase.y), max(bottom, phrase.y)
    cdef list inside = []
    for phrase in prose:
        stack = stacks[phrase]
        first = stack.first
        if phrase.prose and left < (first.left + first.right) / 2 < right and top <= stack.last.y and first.y <= bottom:
            if stack.lines > LONGEST_CELL:
                return
            inside.append(phrase)
    if len(inside) < len(region):
        for phrase in inside:
            phrase.prose = False
        region += inside


cdef list regions_of(Sheet sheet, list lines):
    """Each is a list of lines. The phrases of prose are flagged."""
    cdef dict stacks = stacks_of(sheet, lines), regions = {}
    cdef Phrase phrase, before
    cdef Stack stack
    for line in lines:
        note_neighbours(stacks, line)
    for phrase, stack in stacks.items():
        if phrase is stack.first:
            stack.prose = is_prose(sheet, stack)
    for line in lines:
        before = None
        for phrase in line:
            if before is not None:
                unite(stacks[phrase], stacks[before])
            if phrase.above is not None and phrase.y - phrase.above.y < 2 * FARTHEST_ROW * phrase.height:
                unite(stacks[phrase], stacks[phrase.above])
            before = phrase
    for phrase, stack in stacks.items():
        if not stack.prose:
            regions.setdefault(root_of(stack), []).append(phrase)
    cdef list large = [phrases for phrases in regions.values() if len(phrases) > 3]
    cdef list prose = [phrase for phrase, stack in stacks.items() if stack.prose]
    for phrase in prose:
        phrase.prose = True
    for phrases in large:
        take_in_cells(phrases, prose, stacks)
    return [part for phrases in large for part in parted(sheet, lines_of(phrases))]
