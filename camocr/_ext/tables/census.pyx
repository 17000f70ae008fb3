"""Says whether some rows and columns are a table, or only the fields of a card, a form or a receipt."""

from libc.math cimport fabs

from camocr._ext.base.sorting cimport Keyed, median_key, take_keyed
from camocr._ext.tables.rows cimport Cell, Row, count_cells
from camocr._ext.tables.sheet cimport is_number, overlap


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


cdef inline double misalignment(double start, double end) noexcept nogil:
    """Of two things that may line up at their starts, their ends or their middles."""
    return min(fabs(start), fabs(end), fabs(start + end) / 2)


cdef bint is_askew(const Row* row) noexcept nogil:
    """Whether a cell stands level neither with its row's top, nor with its middle, nor with its bottom."""
    cdef bint wraps = False
    cdef Cell* cell
    for cell in row.cells[:row.count]:
        wraps |= cell.first != cell.last
        if (cell.last_row == cell.first_row
                and misalignment(cell.first.y - row.top, cell.last.y - row.bottom) > LEVEL * row.height):
            return True
    return not wraps and row.bottom - row.top > LEVEL * row.height


cdef bint is_untidy(const Row* row, const Cell* cell) noexcept nogil:
    """The first column may have indents and long titles."""
    own, upper = cell.first, cell.first.above
    if cell.last_column > cell.first_column:
        return cell.first_column > 0 or row.count > 1
    if upper == NULL or cell.first_column == 0 or upper.heading or upper.last_column > upper.first_column:
        return False
    if is_number(own) and overlap(own, upper):  # as at their decimal points
        return False
    return misalignment(own.left - upper.left, own.right - upper.right) > ALIGNED * own.height


cdef double usual_height(Rows rows, Keyed* heights) noexcept nogil:
    cdef int k, count = 0
    for k in range(count_cells(rows)):
        phrase = rows.at.cells[k].first
        while phrase != NULL:
            heights[count].key, count, phrase = phrase.height, count + 1, phrase.below
    return median_key(heights, count)


cdef Census census_of(Rows rows, double height, bint loose) noexcept nogil:
    cdef Census census = Census(0, 0, 0, 0, 0, 0, 0, 0)
    cdef Row* row
    cdef Cell* cell
    for row in rows.at[:rows.count]:
        census.cells, census.full_rows = census.cells + row.count, census.full_rows + (row.count > 1)
        census.walls += row.walled
        census.askew += (loose or not row.heading) and is_askew(row)
        for cell in row.cells[:row.count]:
            phrase = cell.first
            census.numbers += cell.first_column > 0 and is_number(phrase) and phrase.length <= LONGEST_NUMBER
            census.labels += phrase.closing == ":" or phrase.opening in "•·☐☒"
            census.odd += max(phrase.height, height) > SAME_SIZE * min(phrase.height, height)
            census.untidy += not row.heading and is_untidy(row, cell)
    return census


cdef bint is_table(Sheet sheet, const Columns* columns, Rows rows, int phrases) except -1 nogil:
    """The fewer walls and columns it has, the more rows it needs. They hold no more than so many `phrases`."""
    cdef Census own = census_of(rows, usual_height(rows, take_keyed(&sheet.arena, phrases)), columns.loose)
    cdef double filled = own.cells / (<double> rows.count * columns.count)
    if own.full_rows < 2 or own.odd > MOST_ODD * own.cells:
        return False
    if columns.ruled and own.walls:
        return filled > LEAST_FILLED / 2 and own.untidy < RULED_UNTIDY * own.cells
    if own.askew > (0 if columns.loose else MOST_ASKEW * rows.count):
        return False
    if filled < LEAST_FILLED or own.untidy > MOST_UNTIDY * own.cells or 2 * own.labels >= own.full_rows:
        return False
    cdef bint priced = own.numbers >= LEAST_NUMBERS * (own.full_rows - 1)
    if columns.count == 2:
        return own.full_rows >= (3 if own.walls or priced else WORDY_ROWS)
    return own.full_rows > 2 or (own.walls or columns.count > 3) and 2 * own.numbers >= columns.count - 1
