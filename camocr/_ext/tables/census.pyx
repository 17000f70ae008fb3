"""Says whether some rows and columns are a table, or only the fields of a card, a form or a receipt."""

from libc.math cimport fabs

from camocr._ext.tables.rows cimport Cell, Row
from camocr._ext.tables.sheet cimport Phrase, median_of, overlap


cdef enum:
    WORDY_ROWS = 6  # from which two bare columns of words are no card
    LONGEST_NUMBER = 12  # characters; a longer one is a telephone's or an account's


cdef double ALIGNED = 0.6, LEVEL = 0.35  # heights of the text
cdef double SAME_SIZE = 1.35  # ratio of heights
cdef double MOST_ASKEW = 0.2, LEAST_NUMBERS = 0.7  # of the rows
cdef double LEAST_FILLED = 0.3  # of the places, or half that between walls
cdef double MOST_ODD = 0.2, MOST_UNTIDY = 0.08, RULED_UNTIDY = 0.35  # of the cells


cdef struct Census:
    int cells
    int full_rows  # with several cells
    int walls  # between rows
    int numbers  # beyond the first column
    int labels  # that end in a colon, and the items of lists
    int untidy  # phrases of the body that span columns, or stand out of line
    int askew  # rows of the body
    int odd  # in size


cdef inline double misalignment(double start, double end) noexcept:
    """Of two things that may line up at their starts, their ends or their middles."""
    return min(fabs(start), fabs(end), fabs(start + end) / 2)


cdef bint is_askew(Row row):
    """Whether a cell stands level neither with its row's top, nor with its middle, nor with its bottom."""
    cdef double top, bottom
    cdef Cell cell
    cdef Py_ssize_t most_lines = 0
    for cell in row.cells:
        top, bottom = (<Phrase> cell.phrases[0]).y - row.top, cell.last.y - row.bottom
        most_lines = max(most_lines, len(cell.phrases))
        if cell.last_row == cell.first_row and misalignment(top, bottom) > LEVEL * row.height:
            return True
    return most_lines == 1 and row.bottom - row.top > LEVEL * row.height


cdef bint is_untidy(Row row, Cell cell):
    """The first column may have indents and long titles."""
    cdef Phrase own = cell.phrases[0], upper = own.above
    if cell.last_column > cell.first_column:
        return cell.first_column > 0 or len(row.cells) > 1
    if upper is None or cell.first_column == 0 or upper.heading or upper.last_column > upper.first_column:
        return False
    if own.is_number() and overlap(own, upper):  # as at their decimal points
        return False
    return misalignment(own.left - upper.left, own.right - upper.right) > ALIGNED * own.height


cdef Census census_of(list rows, list phrases, bint loose):
    cdef Census census = Census(0, 0, 0, 0, 0, 0, 0, 0)
    cdef double height = median_of([(<Phrase> one).height for one in phrases])
    cdef Row row
    cdef Cell cell
    cdef Phrase phrase
    for row in rows:
        census.cells, census.full_rows = census.cells + len(row.cells), census.full_rows + (len(row.cells) > 1)
        census.walls += row.walled
        census.askew += (loose or not row.heading) and is_askew(row)
        for cell in row.cells:
            phrase = cell.phrases[0]
            census.numbers += cell.first_column > 0 and phrase.is_number() and phrase.length <= LONGEST_NUMBER
            census.labels += phrase.closing == ":" or phrase.opening in "•·☐☒"
            census.odd += max(phrase.height, height) > SAME_SIZE * min(phrase.height, height)
            census.untidy += not row.heading and is_untidy(row, cell)
    return census


cdef bint is_table(Columns columns, list rows, list phrases):
    """The fewer walls and columns it has, the more rows it needs."""
    cdef Census own = census_of(rows, phrases, columns.loose)
    cdef double filled = own.cells / <double> (len(rows) * columns.count)
    if own.full_rows < 2 or own.odd > MOST_ODD * own.cells:
        return False
    if columns.ruled and own.walls:
        return filled > LEAST_FILLED / 2 and own.untidy < RULED_UNTIDY * own.cells
    if own.askew > (0 if columns.loose else MOST_ASKEW * len(rows)):
        return False
    if filled < LEAST_FILLED or own.untidy > MOST_UNTIDY * own.cells or 2 * own.labels >= own.full_rows:
        return False
    if columns.count == 2:
        priced = own.numbers >= LEAST_NUMBERS * (own.full_rows - 1)
        return own.full_rows >= (3 if own.walls or priced else WORDY_ROWS)
    return own.full_rows > 2 or (own.walls or columns.count > 3) and 2 * own.numbers >= columns.count - 1
