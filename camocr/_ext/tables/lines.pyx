"""Describes a table's lines: which have a wall above them, which are headings, and which walls enclose as one row."""

cimport cython


cdef enum:
    MOST_HEADING_LINES = 8
    LONGEST_LONE_BAND = 4  # lines, that are one row in a table whose other rows have no walls
    FEWEST_BANDS = 3  # between walls, from which a table may have one for each row


cdef double RIGHT_UNDER = 5  # heights of the text
cdef double FULL = 0.6  # of the columns


@cython.no_gc  # it is in no cycle
cdef class Line:
    pass


cdef bint are_two_values(Phrase upper, Phrase lower) noexcept:
    """Not a range, nor a number with its error."""
    cdef bint ranges = upper.digits and upper.closing in "-–"
    cdef bint qualifies = lower.opening == "(" and upper.opening != "("
    return upper.is_number() and lower.is_number() and not (ranges or qualifies)


cdef list lines_with_walls(Sheet sheet, Columns columns, list lines):
    cdef list described = [], lowest = [None] * columns.count
    cdef Line line, clear = None
    cdef Phrase phrase, upper
    cdef Py_ssize_t under = 0  # the first line that lies beside this one, and not above it
    cdef int column
    for phrases in lines:
        line = Line.__new__(Line)
        line.phrases, line.open = phrases, set()
        for phrase in phrases:
            line.y, line.height = line.y + phrase.y / len(phrases), line.height + phrase.height / len(phrases)
        while under < len(described) and not is_beside(described[under], line):
            clear, under = described[under], under + 1
        described.append(line)
        for phrase in phrases:
            upper = phrase.above = lowest[phrase.first_column]
            if clear is not None and sheet.wall_under(phrase.left, phrase.right, clear.y, phrase.y, line.height):
                (<Line> described[under]).walled, (<Line> described[under]).wall = True, sheet.wall
            else:
                line.open.add(phrase)
            if upper is not None and phrase.y - upper.y < RIGHT_UNDER * line.height:
                line.stacks_numbers |= are_two_values(upper, phrase)
            for column in range(phrase.first_column, phrase.last_column + 1):
                lowest[column] = phrase
        line.record = len(phrases) >= max(FULL * columns.count, 2) and not (<Phrase> phrases[0]).goes_on()
    return described


cdef bint has_values(Line line):
    return 2 * sum([(<Phrase> one).is_number() for one in line.phrases[1:]]) >= len(line.phrases)


cdef Py_ssize_t count_headings(list lines):
    """The lines above the first column's first wall or any last one, or else down to that column's heading."""
    cdef Py_ssize_t k, count = 0
    cdef Line line
    cdef Phrase first
    for k in range(min(len(lines), MOST_HEADING_LINES + 1)):
        line, first = lines[k], (<Line> lines[k]).phrases[0]
        if line.walled and first.first_column == 0 and first not in line.open:
            return k
        if line.walled:
            count = k
        elif line.stacks_numbers and not count:
            break
    if count:
        return count
    for k in range(min(len(lines) - 1, MOST_HEADING_LINES)):
        line, first = lines[k], (<Line> lines[k]).phrases[0]
        if line.stacks_numbers:
            return k
        if first.first_column == 0:
            return k + (len(line.phrases) > 1 and not has_values(line))
    return 0


cdef bint read_as_headings(Columns columns, list lines):
    """Rather than as rows of their own: the first column has one text at most, and no line under it holds values."""
    cdef Line line
    cdef Phrase first
    cdef int texts = 0
    for line in lines:
        first = line.phrases[0]
        if texts and has_values(line) or columns.loose and any([(<Phrase> one).digits for one in line.phrases]):
            return False
        texts += first.first_column == 0 and not first.goes_on()
    return texts < 2 < columns.count


cdef void mark_enclosed(Columns columns, list lines):
    """A band of lines between two walls is one row, unless it holds several records and few other bands are rows."""
    cdef Py_ssize_t k
    cdef list starts = [k for k in range(len(lines)) if k == 0 or (<Line> lines[k]).walled]
    cdef list bands = [lines[first:stop] for first, stop in zip(starts, [*starts[1:], len(lines)])]
    cdef list numbered = [any([(<Line> one).stacks_numbers for one in band[1:]]) for band in bands]
    cdef list several = [len(band) > LONGEST_LONE_BAND or sum([(<Line> one).record for one in band]) > 1
                         for band in bands]
    cdef bint ruled = len(bands) >= FEWEST_BANDS and 2 * sum(numbered) < len(bands)
    ruled &= columns.ruled or 3 * sum(several) <= len(bands)
    ruled &= not (columns.loose and (any(numbered) or any(several)))
    for k in range(len(bands)):
        for line in bands[k]:
            (<Line> line).enclosed = not numbered[k] and (ruled or columns.ruled and not several[k])


cdef list described_lines(Sheet sheet, Columns columns, list lines):
    """From lists of phrases that have their columns. Each phrase's `above` becomes the last in its first column."""
    cdef list described = lines_with_walls(sheet, columns, lines)
    cdef Py_ssize_t headings = count_headings(described)
    cdef Line line
    if headings > 1 and not (columns.ruled or read_as_headings(columns, described[:headings])):
        headings = 0
    for line in described[:headings]:
        line.heading = True
        for phrase in line.phrases:
            (<Phrase> phrase).heading = True
    mark_enclosed(columns, described[headings:])
    return described
