"""Decides which lines of a table open a row, and which go on in the cells above them."""

cimport cython

from camocr._ext.tables.lines cimport Line, are_two_values, described_lines, is_beside
from camocr._ext.tables.sheet cimport median_of

# In heights of the text.
cdef double WIDEST_LEADING = 2.5  # within a cell
cdef double SPACE = 0.5
cdef double TIGHTER = 0.86, LOOSER = 1.08  # a step within a cell, over that between rows
cdef double CENTRED = 0.15  # of a step


@cython.no_gc  # it is in no cycle
cdef class Cell:
    pass


@cython.no_gc  # it is in no cycle
cdef class Row:
    pass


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
        cdef bint centred = abs(upper.left + upper.right - lower.left - lower.right) < word.height
        if lower.first_column == 0 and upper.left - lower.left > SPACE * word.height and not centred:
            return False
        return needed > <double> self.widths[lower.first_column] - word.height

    cdef bint is_wrapped(self, Phrase lower):
        cdef bint unfinished = lower.goes_on() or lower.above.closing in "-,/"
        return unfinished and not lower.above.is_number() and self.overflowed(lower)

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
        if is_beside(self.before, line):
            return wrapped or not self.loose and abs(2 * self.before.y - line.y - phrase.above.y) < CENTRED * step
        if step < TIGHTER * self.step:
            return wrapped or all([phrase.goes_on() or not self.loose and self.overflowed(phrase) for phrase in pairs])
        return wrapped and len(pairs) < len(row.cells) and step < LOOSER * self.step

    cdef bint opens_row(self, Line line):
        cdef Phrase phrase
        cdef list pairs = []
        if self.before is None or line.walled:
            return True
        for phrase in line.phrases:
            if self.cell_above(phrase, line) is not None:
                pairs.append(phrase)
            elif any([one is not None and (<Cell> one).last_row == len(self.rows) - 1
                      for one in self.lowest[phrase.first_column:phrase.last_column + 1]]):
                return True
        if line.heading or line.enclosed and not self.before.heading:
            return False
        if not pairs:
            return not is_beside(self.before, line)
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
    cdef list described = described_lines(sheet, columns, lines)
    cdef Line line, upper
    cdef Phrase phrase
    cdef int column
    builder.sheet, builder.rows, builder.lowest = sheet, [], [None] * columns.count
    builder.step = median_of([line.y - upper.y for upper, line in zip(described, described[1:])
                              if line.record and not line.heading])
    builder.widths, builder.loose = [0.0] * columns.count, columns.loose
    for line in described:
        for phrase in line.phrases:
            column = phrase.first_column
            if column == phrase.last_column:
                builder.widths[column] = max(<double> builder.widths[column], phrase.right - phrase.left)
    for line in described:
        builder.add(line)
    return builder.rows
