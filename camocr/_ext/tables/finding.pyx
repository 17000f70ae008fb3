"""Finds the tables among the words of one direction.

    words -> phrases -> regions without prose -> columns -> rows and cells -> is it a table? -> its grid
"""

from libc.math cimport fabs

from camocr._ext.layout.upright cimport Unwarping, UprightWords
from camocr._ext.tables.columns cimport Columns, columns_of, in_columns
from camocr._ext.tables.grids cimport grid_of
from camocr._ext.tables.phrases cimport phrase_lines
from camocr._ext.tables.regions cimport regions_of
from camocr._ext.tables.rows cimport Cell, Row, rows_of
from camocr._ext.tables.sheet cimport Phrase, Sheet, median_of, overlap


cdef enum:
    WORDY_ROWS = 6  # from which two bare columns of words are no card
    LONGEST_NUMBER = 12  # characters; a longer one is a telephone's or an account's


# In heights of the text.
cdef double HEADING_STEP = 2.4  # at most, from a heading that spans columns to the line under it
cdef double BORDER = 8  # within which a table's outer wall lies from its words
cdef double ALIGNED = 0.6, LEVEL = 0.35
cdef double SAME_SIZE = 1.35  # ratio of heights
cdef double LARGER = 1.2  # than its table, from which a line above it is a title
# Shares of the cells.
cdef double MOST_ODD = 0.2  # whose size is not the usual one
cdef double MOST_ASKEW = 0.2  # of the rows
cdef double LEAST_FILLED = 0.3, MOST_UNTIDY = 0.08, RULED_UNTIDY = 0.35, LEAST_NUMBERS = 0.7


cdef bint is_framed(Sheet sheet, Columns columns, Phrase phrase):
    """Whether a ruled table's walls go on at both sides of a lone phrase."""
    cdef double left = columns.edges[0], right = columns.edges[columns.count], reach = BORDER * phrase.height
    return (columns.ruled and sheet.wall_beside(min(left, phrase.left) - reach, phrase.left, phrase.y, phrase.height)
            and sheet.wall_beside(phrase.right, max(right, phrase.right) + reach, phrase.y, phrase.height))


cdef bint is_closed(Sheet sheet, Columns columns, Row row):
    """Whether a wall runs under a row's first and last column."""
    cdef double below = row.bottom + HEADING_STEP * row.height
    return all([sheet.wall_under(columns.edges[k], columns.edges[k + 1], row.bottom, below, row.height)
                for k in (0, columns.count - 1)])


cdef list without_title(Sheet sheet, Columns columns, list lines):
    """A lone phrase above the first row belongs to it if it is framed, or is a heading of the later columns."""
    cdef Py_ssize_t first = 0
    cdef Phrase own, lower
    cdef bint heads
    while len(lines[first]) < 2:
        first += 1
    while first:
        own, lower = lines[first - 1][0], lines[first][0]
        heads = columns.at(own.left) > 0 and own.height < LARGER * lower.height and not columns.ruled
        if not (heads and lower.y - own.y < HEADING_STEP * own.height or is_framed(sheet, columns, own)):
            break
        first -= 1
    return lines[first:]


cdef list without_notes(Sheet sheet, Columns columns, list rows):
    """Lone cells under the last row are notes, unless a border holds them or a cell above reaches down to them."""
    cdef Row row
    cdef Py_ssize_t stop = len(rows)
    cdef int reached = max([(<Cell> one).last_row * ((<Cell> one).last_row > (<Cell> one).first_row)
                            for own in rows for one in (<Row> own).cells])
    while stop > reached + 1:
        row = rows[stop - 1]
        if len(row.cells) > 1 or is_framed(sheet, columns, (<Cell> row.cells[0]).last) or is_closed(sheet, columns, row):
            break
        stop -= 1
    return rows[:stop]


cdef bint is_askew(Row row):
    """Whether a cell stands level neither with its row's top, nor with its middle, nor with its bottom."""
    cdef double top, bottom
    cdef Cell cell
    cdef Py_ssize_t most_lines = 0
    for cell in row.cells:
        top, bottom = (<Phrase> cell.phrases[0]).y - row.top, cell.last.y - row.bottom
        most_lines = max(most_lines, len(cell.phrases))
        if cell.last_row == cell.first_row and min(fabs(top), fabs(bottom), fabs(top + bottom) / 2) > LEVEL * row.height:
            return True
    return most_lines == 1 and row.bottom - row.top > LEVEL * row.height


cdef bint is_untidy(Row row, Cell cell):
    """The first column may have indents and long titles."""
    cdef Phrase own = cell.phrases[0], upper = own.above
    if cell.last_column > cell.first_column:
        return cell.first_column > 0 or len(row.cells) > 1
    if upper is None or cell.first_column == 0 or upper.heading or upper.last_column > upper.first_column:
        return False
    cdef double left = own.left - upper.left, right = own.right - upper.right
    return min(fabs(left), fabs(right), fabs(left + right) / 2) > ALIGNED * own.height and not (own.is_number() and overlap(own, upper))


cdef struct Census:
    int cells
    int full_rows  # with several cells
    int walls  # between rows
    int numbers  # beyond the first column
    int labels  # that end in a colon, and the items of lists
    int untidy  # phrases of the body that span columns, or stand out of line
    int askew  # rows of the body
    int odd  # in size


cdef Census census_of(list rows, list phrases, bint loose):
    cdef Census census = Census(0, 0, 0, 0, 0, 0, 0, 0)
    cdef double height = median_of([(<Phrase> one).height for one in phrases])
    cdef Row row
    cdef Cell cell
    cdef Phrase phrase
    for row in rows:
        census.cells, census.full_rows = census.cells + len(row.cells), census.full_rows + (len(row.cells) > 1)
        census.walls, census.askew = census.walls + row.walled, census.askew + ((loose or not row.heading) and is_askew(row))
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
        return own.full_rows > 2 and (own.walls or own.numbers >= LEAST_NUMBERS * (own.full_rows - 1) or own.full_rows >= WORDY_ROWS)
    return own.full_rows > 2 or (own.walls or columns.count > 3) and 2 * own.numbers >= columns.count - 1


cdef bint holds_prose(Columns columns, list rows, list prose):
    cdef double top = (<Row> rows[0]).top, bottom = (<Row> rows[len(rows) - 1]).bottom
    cdef double left = columns.edges[0], right = columns.edges[columns.count]
    cdef Phrase phrase
    for phrase in prose:
        if top < phrase.y < bottom and left < (phrase.left + phrase.right) / 2 < right:
            return True
    return False


def find_tables(UprightWords upright not None, grey):
    """FoundTables, and a flag for each word that is in one. `grey` is the photograph, or None."""
    cdef Sheet sheet = Sheet(upright, grey)
    cdef Unwarping as_given = upright.page
    cdef Columns columns
    cdef Phrase phrase
    cdef list tables = [], lines = phrase_lines(sheet) if upright.count > 3 else []
    cdef bytearray taken = bytearray(upright.count)
    cdef list regions = regions_of(sheet, lines), prose = [one for line in lines for one in line if (<Phrase> one).prose]
    for lines in regions:
        columns = columns_of(lines) if sum([len(line) > 1 for line in lines]) > 1 else None
        if columns is None or columns.count < 2:
            continue
        lines = [in_columns(sheet, columns, line) for line in without_title(sheet, columns, lines)]
        rows = without_notes(sheet, columns, rows_of(sheet, columns, lines))
        phrases = [one for row in rows for cell in (<Row> row).cells for one in (<Cell> cell).phrases]
        if is_table(columns, rows, phrases) and not holds_prose(columns, rows, prose):
            tables.append(grid_of(sheet, columns, rows))
            for phrase in phrases:
                for word in phrase.words:
                    taken[word] = True
    if not tables:  # then its rows and columns may have been chance
        upright.stand_by(as_given)
    return tables, taken
