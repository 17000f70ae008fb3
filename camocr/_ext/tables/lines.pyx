"""Describes a table's lines: which have a wall above them, which are headings, and which walls enclose as one row."""

from camocr._ext.base.common cimport take_zeros
from camocr._ext.tables.sheet cimport is_number


cdef enum:
    MOST_HEADING_LINES = 8
    LONGEST_LONE_BAND = 4  # lines, that are one row in a table whose other rows have no walls
    FEWEST_BANDS = 3  # between walls, from which a table may have one for each row


cdef double RIGHT_UNDER = 5  # heights of the text
cdef double FULL = 0.6  # of the columns


# The lines between two walls.
cdef struct Band:
    int stop
    bint numbered  # it has numbers under each other
    bint several  # it seems to hold several rows


cdef bint are_two_values(const Phrase* upper, const Phrase* lower) noexcept nogil:
    """Not a range, nor a number with its error."""
    cdef bint ranges = upper.digits and upper.closing in "-–"
    cdef bint qualifies = lower.opening == "(" and upper.opening != "("
    return is_number(upper) and is_number(lower) and not (ranges or qualifies)


cdef int find_walls(Sheet sheet, const Columns* columns, Lines lines) except -1 nogil:
    cdef Phrase** lowest = <Phrase**> take_zeros(&sheet.arena, columns.count * sizeof(Phrase*))
    cdef Line* under = lines.at  # the first line that lies beside this one, and not above it
    cdef Line* line
    cdef Phrase* phrase
    cdef int column
    for line in lines.at[:lines.count]:
        for phrase in line.phrases[:line.count]:
            line.y, line.height = line.y + phrase.y / line.count, line.height + phrase.height / line.count
        while under != line and not is_beside(under, line):
            under += 1
        for phrase in line.phrases[:line.count]:
            phrase.above = lowest[phrase.first_column]
            phrase.open = under == lines.at or not sheet.wall_under(phrase.left, phrase.right, (under - 1).y, phrase.y,
                                                                    line.height)
            if not phrase.open:
                under.walled, under.wall = True, sheet.wall
            if phrase.above != NULL and phrase.y - phrase.above.y < RIGHT_UNDER * line.height:
                line.stacks_numbers |= are_two_values(phrase.above, phrase)
            for column in range(phrase.first_column, phrase.last_column + 1):
                lowest[column] = phrase
        line.record = line.count >= max(FULL * columns.count, 2) and not line.phrases[0].goes_on
    return 0


cdef bint has_values(const Line* line) noexcept nogil:
    cdef int k, numbers = 0
    for k in range(1, line.count):
        numbers += is_number(line.phrases[k])
    return 2 * numbers >= line.count


cdef bint has_digits(const Line* line) noexcept nogil:
    cdef int k
    for k in range(line.count):
        if line.phrases[k].digits:
            return True
    return False


cdef int count_headings(Lines lines) noexcept nogil:
    """The lines above the first column's first wall or any last one, or else down to that column's heading."""
    cdef int k, count = 0
    for k in range(min(lines.count, MOST_HEADING_LINES + 1)):
        line = &lines.at[k]
        if line.walled and line.phrases[0].first_column == 0 and not line.phrases[0].open:
            return k
        if line.walled:
            count = k
        elif line.stacks_numbers and not count:
            break
    if count:
        return count
    for k in range(min(lines.count - 1, MOST_HEADING_LINES)):
        line = &lines.at[k]
        if line.stacks_numbers:
            return k
        if line.phrases[0].first_column == 0:
            return k + (line.count > 1 and not has_values(line))
    return 0


cdef bint read_as_headings(const Columns* columns, Lines lines) noexcept nogil:
    """Rather than as rows of their own: the first column has one text at most, and no line under it holds values."""
    cdef Line* line
    cdef int texts = 0
    for line in lines.at[:lines.count]:
        if texts and has_values(line) or columns.loose and has_digits(line):
            return False
        texts += line.phrases[0].first_column == 0 and not line.phrases[0].goes_on
    return texts < 2 < columns.count


cdef Band band_from(Lines lines, int first) noexcept nogil:
    cdef int stop = first + 1, records = lines.at[first].record
    cdef bint numbered = False
    while stop < lines.count and not lines.at[stop].walled:
        numbered, records, stop = numbered or lines.at[stop].stacks_numbers, records + lines.at[stop].record, stop + 1
    return Band(stop, numbered, stop - first > LONGEST_LONE_BAND or records > 1)


cdef bint has_wall_for_each_row(const Columns* columns, Lines lines) noexcept nogil:
    cdef Band band = Band(0, False, False)
    cdef int bands = 0, numbered = 0, several = 0
    while band.stop < lines.count:
        band = band_from(lines, band.stop)
        bands, numbered, several = bands + 1, numbered + band.numbered, several + band.several
    if bands < FEWEST_BANDS or 2 * numbered >= bands or columns.loose and (numbered or several):
        return False
    return columns.ruled or 3 * several <= bands


cdef void mark_enclosed(const Columns* columns, Lines lines) noexcept nogil:
    """A band of lines between two walls is one row, unless it holds several records and few other bands are rows."""
    cdef bint ruled = has_wall_for_each_row(columns, lines)
    cdef Band band = Band(0, False, False)
    cdef int k
    for k in range(lines.count):
        if k == band.stop:
            band = band_from(lines, k)
        lines.at[k].enclosed = not band.numbered and (ruled or columns.ruled and not band.several)


cdef int describe_lines(Sheet sheet, const Columns* columns, Lines lines) except -1 nogil:
    """Their phrases have their columns. Each one's `above` becomes the last in its first column."""
    find_walls(sheet, columns, lines)
    cdef int headings = count_headings(lines)
    cdef Phrase* phrase
    cdef Line* line
    if headings > 1 and not (columns.ruled or read_as_headings(columns, Lines(lines.at, headings))):
        headings = 0
    for line in lines.at[:headings]:
        line.heading = True
        for phrase in line.phrases[:line.count]:
            phrase.heading = True
    mark_enclosed(columns, Lines(lines.at + headings, lines.count - headings))
    return 0
