"""Decides which lines of a table open a row, and which go on in the cells above them."""

from camocr._ext.tables.sheet cimport median_of


cdef enum:
    MOST_HEADING_LINES = 8
    LONGEST_LONE_BAND = 4  # lines, that are one row in a table whose other rows have no walls
    FEWEST_BANDS = 3  # between walls, from which a table may have one for each row


# In heights of the text.
cdef double CLOSEST_LINES = 1.15  # a closer one is beside the other, as a centred cell's is
cdef double WIDEST_LEADING = 2.5  # within a cell
cdef double SPACE = 0.5
cdef double TIGHTER = 0.86, LOOSER = 1.08  # a step within a cell, over that between rows
cdef double CENTRED = 0.15  # of a step
cdef double FULL = 0.6  # of the columns


cdef class Cell:
    pass


cdef class Row:
    pass


cdef class Line:
    cdef list phrases
    cdef double y, height
    cdef bint walled  # above
    cdef double wall  # its y
    cdef set open  # its phrases with no wall above them
    cdef bint stacks_numbers  # one of its numbers stands right under another
    cdef bint record  # most columns have a phrase, and the first starts a text
    cdef bint heading
    cdef bint enclosed  # between two walls, with the other lines of one row


cdef bint are_two_values(Phrase upper, Phrase lower) noexcept:
    """Not a range, nor a number with its error."""
    return upper.is_number() and lower.is_number() and (upper.closing not in "-–" or not upper.digits) and (lower.opening != "(" or upper.opening == "(")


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
        while under < len(described) and line.y - (<Line> described[under]).y > CLOSEST_LINES * line.height:
            clear, under = described[under], under + 1
        described.append(line)
        for phrase in phrases:
            upper = phrase.above = lowest[phrase.first_column]
            if clear is not None and sheet.wall_under(phrase.left, phrase.right, clear.y, phrase.y, line.height):
                (<Line> described[under]).walled, (<Line> described[under]).wall = True, sheet.wall
            else:
                line.open.add(phrase)
            if upper is not None and phrase.y - upper.y < 2 * WIDEST_LEADING * line.height:
                line.stacks_numbers |= are_two_values(upper, phrase)
            for column in range(phrase.first_column, phrase.last_column + 1):
                lowest[column] = phrase
        line.record = len(phrases) >= max(FULL * columns.count, 2) and not (<Phrase> phrases[0]).goes_on()
    return described


cdef bint has_numbers(Line line):
    return 2 * sum([(<Phrase> one).is_number() for one in line.phrases[1:]]) >= len(line.phrases)


cdef Py_ssize_t count_headings(list lines):
    """The lines above the last wall before the first row of data, or else down to the first column's heading."""
    cdef Py_ssize_t k, count = 0
    cdef Line line
    for k in range(min(len(lines), MOST_HEADING_LINES + 1)):
        line = lines[k]
        if line.walled:
            count = k
            if len(line.open) < len(line.phrases) and (<Phrase> line.phrases[0]).first_column == 0 and line.phrases[0] not in line.open:
                return k
        elif line.stacks_numbers and not count:
            break
    if count:
        return count
    for k in range(min(len(lines) - 1, MOST_HEADING_LINES)):
        line = lines[k]
        if line.stacks_numbers:
            return k if k else 0
        if (<Phrase> line.phrases[0]).first_column == 0:
            return k + (not has_numbers(line) and len(line.phrases) > 1)
    return 0


cdef bint read_as_headings(list lines, bint loose):
    """Rather than as rows of their own: the first column has one text at most, and no line under it holds values."""
    cdef Line line
    cdef Phrase first
    cdef int texts = 0
    for line in lines:
        first = line.phrases[0]
        if texts and has_numbers(line) and len(line.phrases) > 1 or loose and any([(<Phrase> one).digits for one in line.phrases]):
            return False
        texts += first.first_column == 0 and not first.goes_on()
    return texts < 2


cdef void mark_bands(Columns columns, list lines):
    """A band of lines between two walls is one row, unless it holds several records and few other bands are rows."""
    cdef Py_ssize_t headings = count_headings(lines), k
    if headings > 1 and not (columns.ruled or columns.count > 2 and read_as_headings(lines[:headings], columns.loose)):
        headings = 0
    cdef list starts = [k for k in range(headings, len(lines)) if k == headings or (<Line> lines[k]).walled]
    cdef list bands = [lines[first:stop] for first, stop in zip(starts, [*starts[1:], len(lines)])]
    cdef list numbered = [any([(<Line> one).stacks_numbers for one in band[1:]]) for band in bands]
    cdef list several = [len(band) > LONGEST_LONE_BAND or sum([(<Line> one).record for one in band]) > 1
                         for band in bands]
    cdef bint ruled = len(bands) >= FEWEST_BANDS and 2 * sum(numbered) < len(bands)
    ruled &= columns.ruled or 3 * sum(several) <= len(bands)
    ruled &= not (columns.loose and (any(numbered) or any(several)))
    cdef Line line
    for line in lines[:headings]:
        line.heading = True
        for phrase in line.phrases:
            (<Phrase> phrase).heading = True
    for k in range(len(bands)):
        for line in bands[k]:
            line.enclosed = not numbered[k] and (ruled or columns.ruled and not several[k])


cdef class Builder:
    cdef Sheet sheet
    cdef bint loose  # as its columns are
    cdef list rows
    cdef list lowest  # cell of each column
    cdef list widths  # of each column's widest phrase
    cdef double step  # the usual one from a row to the next
    cdef Line before

    cdef bint overflowed(self, Phrase lower):
        """Whether a phrase's first word would not have fitted on the line above it, which it does not outdent."""
        cdef Phrase upper = lower.above, word = self.sheet.phrase_of(lower.words[0])
        cdef double needed = upper.right - upper.left + SPACE * word.height + word.right - word.left
        cdef double outdent = upper.left - lower.left
        if outdent > SPACE * word.height and lower.first_column == 0 and abs(outdent + upper.right - lower.right) > word.height:
            return False
        return needed > <double> self.widths[lower.first_column] - word.height

    cdef bint is_wrapped(self, Phrase lower):
        return (lower.goes_on() or lower.above.closing in "-,/") and not lower.above.is_number() and self.overflowed(lower)

    cdef Cell cell_above(self, Phrase phrase, Line line):
        """That it could go on in."""
        cdef Cell cell = self.lowest[phrase.first_column]
        if cell is None or cell.last_row < len(self.rows) - 1 or phrase not in line.open:
            return None
        if not line.enclosed and (cell.first_column != phrase.first_column or cell.last_column != phrase.last_column):
            return None
        return cell

    cdef bint reads_on(self, Line line, list pairs):
        """Without walls to tell, from its step and from the phrases that have a cell above them."""
        cdef Phrase phrase = pairs[0]
        cdef Row row = self.rows[len(self.rows) - 1]
        cdef double step = phrase.y - phrase.above.y
        if line.stacks_numbers or step > WIDEST_LEADING * line.height:
            return False
        cdef bint wrapped = all([self.is_wrapped(one) for one in pairs])
        if len(pairs) < len(line.phrases):  # a row whose other cells stand beside its first one's last line
            return wrapped and len(row.cells) == len(pairs)
        if line.y - self.before.y < CLOSEST_LINES * line.height:
            return wrapped or not self.loose and abs(2 * self.before.y - line.y - phrase.above.y) < CENTRED * step
        if step < TIGHTER * self.step:
            return wrapped or all([(<Phrase> one).goes_on() or not self.loose and self.overflowed(one) for one in pairs])
        return wrapped and len(pairs) < len(row.cells) and step < LOOSER * self.step

    cdef bint opens_row(self, Line line):
        cdef Phrase phrase
        cdef Cell cell
        cdef list pairs = []
        if self.before is None or line.walled:
            return True
        for phrase in line.phrases:
            cell = self.lowest[phrase.first_column] or self.lowest[phrase.last_column]
            if self.cell_above(phrase, line) is not None:
                pairs.append(phrase)
            elif any([one is not None and (<Cell> one).last_row == len(self.rows) - 1
                      for one in self.lowest[phrase.first_column:phrase.last_column + 1]]):
                return True
        if line.heading or line.enclosed and not self.before.heading:
            return False
        if not pairs:
            return line.y - self.before.y > CLOSEST_LINES * line.height
        return not self.reads_on(line, pairs)

    cdef Cell cell_for(self, Phrase phrase, Line line, bint opens):
        """The one that it goes on in. Under a wall that ends short of it, that cell spans two rows."""
        cdef Cell cell = self.cell_above(phrase, line)
        if cell is None or not opens:
            return cell
        if cell.first_column != phrase.first_column or cell.last_column != phrase.last_column:
            return None
        if are_two_values(cell.last, phrase) or phrase.y - cell.last.y > WIDEST_LEADING * line.height:
            return None
        return cell if line.heading or line.walled and not self.before.heading and self.is_wrapped(phrase) else None

    cdef void add(self, Line line):
        cdef bint opens = self.opens_row(line)
        cdef list cells = [self.cell_for(one, line, opens) for one in line.phrases]
        cdef Phrase phrase
        cdef Cell cell
        cdef Row row
        cdef int column
        if opens and (not self.rows or None in cells):
            row = Row.__new__(Row)
            row.cells, row.top, row.height, row.heading = [], line.y, line.height, line.heading
            row.walled, row.wall = line.walled, line.wall
            self.rows.append(row)
        row, self.before = self.rows[len(self.rows) - 1], line
        row.bottom = line.y
        for phrase, cell in zip(line.phrases, cells):
            if cell is None:
                cell = Cell.__new__(Cell)
                cell.phrases, cell.first_row = [], len(self.rows) - 1
                cell.first_column, cell.last_column = phrase.first_column, phrase.last_column
                row.cells.append(cell)
            cell.phrases.append(phrase)
            cell.last, cell.last_row = phrase, len(self.rows) - 1
            for column in range(cell.first_column, cell.last_column + 1):
                self.lowest[column] = cell


cdef list rows_of(Sheet sheet, Columns columns, list lines):
    """From lines whose phrases have their columns."""
    cdef Builder builder = Builder.__new__(Builder)
    cdef list described = lines_with_walls(sheet, columns, lines)
    cdef Line line, upper
    cdef Phrase phrase
    mark_bands(columns, described)
    builder.sheet, builder.rows, builder.lowest = sheet, [], [None] * columns.count
    builder.step = median_of([line.y - upper.y for upper, line in zip(described, described[1:])
                              if line.record and not line.heading])
    builder.widths, builder.loose = [0.0] * columns.count, columns.loose
    for line in described:
        for phrase in line.phrases:
            if phrase.first_column == phrase.last_column:
                builder.widths[phrase.first_column] = max(builder.widths[phrase.first_column], phrase.right - phrase.left)
    for line in described:
        builder.add(line)
    return builder.rows
