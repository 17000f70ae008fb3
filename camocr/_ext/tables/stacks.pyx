"""Stacks phrases that go on from each other, and says which stacks are prose."""

from libc.math cimport fabs

from camocr._ext.base.common cimport take_zeros
from camocr._ext.tables.sheet cimport Line, Phrases, phrases_in


cdef enum:
    # Characters.
    LONG_LINE = 12
    FULL_LINE = 34  # lines of this length are prose even if they start with capitals
    PROSE_LINES = 3
    RUNNING_SQUARES = 10  # ideographs, kana or syllables in a line, which has no small letters to show that it goes on


# In heights of the text.
cdef double WIDEST_LEADING = 3.4  # double spacing stays below it
cdef double PADDING = 2.4  # from the middle of a cell's outer line, within which its wall lies
cdef double SAME_BASELINE = 0.2
cdef double SAME_SIZE = 1.3  # ratio of heights
cdef double NEW_PARAGRAPH = 1.3  # times the step so far
cdef double GOING_ON = 0.6, WORDS = 1.4  # of the lines of narrow prose, and in each


cdef inline bint is_long(const Phrase* phrase) noexcept nogil:
    if phrase.squares >= RUNNING_SQUARES:
        return True
    return phrase.length >= LONG_LINE and phrase.words > 1 and 3 * phrase.letters > 2 * phrase.length


cdef inline bint runs_on(const Phrase* phrase) noexcept nogil:
    return phrase.goes_on or phrase.squares >= RUNNING_SQUARES


cdef inline bint are_level(const Phrase* one, const Phrase* other) noexcept nogil:
    return fabs(one.y - other.y) < SAME_BASELINE * one.height


cdef bint continues(Sheet sheet, const Stack* stack, const Phrase* lower) noexcept nogil:
    cdef const Phrase* upper = stack.last
    if not (is_long(upper) or upper.letters and lower.goes_on) or lower.y - upper.y > WIDEST_LEADING * upper.height:
        return False
    if (lower.y - upper.y) * (stack.lines - 1) > NEW_PARAGRAPH * (upper.y - stack.first.y):
        return False
    return (max(upper.height, lower.height) < SAME_SIZE * min(upper.height, lower.height)
            and not sheet.wall_under(lower.left, lower.right, upper.y, lower.y, lower.height))


cdef int pile_up(Sheet sheet, Lines lines, Stack* stacks) noexcept nogil:
    """Give each phrase its stack, and return how many there are."""
    cdef Line* line
    cdef Phrase* phrase
    cdef Phrase* before
    cdef Stack* stack
    cdef int count = 0
    for line in lines.at[:lines.count]:
        before = NULL
        for phrase in line.phrases[:line.count]:
            stack = NULL if phrase.above == NULL else &stacks[phrase.above.stack]
            if stack == NULL or stack.last != phrase.above or not continues(sheet, stack, phrase):
                stack, count = &stacks[count], count + 1
                stack.first = phrase
                if before != NULL and are_level(before, phrase) and stacks[before.stack].first == before:
                    stack.opened_beside = &stacks[before.stack]
            stack.last, stack.lines, stack.long_lines = phrase, stack.lines + 1, stack.long_lines + is_long(phrase)
            stack.length, stack.going_on = stack.length + phrase.length, stack.going_on + runs_on(phrase)
            stack.words += phrase.words
            phrase.stack, before = stack - stacks, phrase
    return count


cdef void note_neighbours(Stack* stacks, const Line* line) noexcept nogil:
    cdef int k, side
    for k in range(line.count):
        own, stack = line.phrases[k], &stacks[line.phrases[k].stack]
        for side in range(k - 1, k + 2, 2):
            if stack.lines >= PROSE_LINES and 0 <= side < line.count:
                other = line.phrases[side]
                if stacks[other.stack].lines == 1 or not (other.goes_on or is_long(other)):
                    stack.level += are_level(own, other) and not runs_on(own)
                    stack.astray += not are_level(own, other) or runs_on(own)
                    break


cdef bint is_boxed(Sheet sheet, const Phrase* first, const Phrase* last) noexcept nogil:
    return (sheet.wall_under(first.left, first.right, first.y - PADDING * first.height, first.y, first.height)
            and sheet.wall_under(first.left, first.right, last.y, last.y + PADDING * last.height, last.height))


cdef bint is_prose(Sheet sheet, const Stack* stack) noexcept nogil:
    """Unless it is a cell, which is boxed in or starts beside another, or a column whose lines open rows."""
    cdef bint narrow = stack.going_on > max(GOING_ON * stack.lines, PROSE_LINES) and stack.words > WORDS * stack.lines
    cdef bint running = 3 * stack.going_on >= stack.lines or stack.length >= FULL_LINE * stack.lines
    if not (narrow or running and stack.long_lines >= PROSE_LINES):
        return False
    cdef bint in_row = stack.opened_beside != NULL and not stack.opened_beside.prose
    if stack.lines <= LONGEST_CELL and (in_row or is_boxed(sheet, stack.first, stack.last)):
        return False
    return not (stack.level > 3 * stack.astray and LONGEST_CELL * stack.level >= stack.lines)


cdef Stack* stacks_of(Sheet sheet, Lines lines) except NULL nogil:
    """Each phrase is told its place among them, and whether it is prose."""
    cdef Phrases phrases = phrases_in(lines)
    cdef Stack* stacks = <Stack*> take_zeros(&sheet.arena, phrases.count * sizeof(Stack))
    cdef int k, count = pile_up(sheet, lines, stacks)
    cdef Phrase* phrase
    for k in range(lines.count):
        note_neighbours(stacks, &lines.at[k])
    for k in range(count):
        stacks[k].prose = is_prose(sheet, &stacks[k])
    for phrase in phrases.at[:phrases.count]:
        phrase.prose = stacks[phrase.stack].prose
    return stacks
