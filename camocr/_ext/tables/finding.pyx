"""Finds the tables among the words of one direction.

    words -> phrases -> regions without prose -> columns -> rows and cells -> is it a table? -> its grid
"""

from camocr._ext.layout.upright cimport Unwarping, UprightWords
from camocr._ext.tables.census cimport is_table
from camocr._ext.tables.columns cimport Columns, columns_of, in_columns
from camocr._ext.tables.grids cimport grid_of
from camocr._ext.tables.phrases cimport phrase_lines
from camocr._ext.tables.regions cimport regions_of
from camocr._ext.tables.rows cimport Cell, Row, rows_of
from camocr._ext.tables.sheet cimport Phrase, Sheet

# In heights of the text.
cdef double HEADING_STEP = 2.4  # at most, from a heading that spans columns to the line under it
cdef double BORDER = 8  # within which a table's outer wall lies from its words
cdef double LARGER = 1.2  # than its table, from which a line above it is a title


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
    cdef Cell cell
    cdef Py_ssize_t stop = len(rows)
    cdef int reached = max([(<Cell> one).last_row * ((<Cell> one).last_row > (<Cell> one).first_row)
                            for own in rows for one in (<Row> own).cells])
    while stop > reached + 1:
        row = rows[stop - 1]
        cell = row.cells[0]
        if len(row.cells) > 1 or is_framed(sheet, columns, cell.last) or is_closed(sheet, columns, row):
            break
        stop -= 1
    return rows[:stop]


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
    cdef list regions = regions_of(sheet, lines)
    cdef list prose = [one for line in lines for one in line if (<Phrase> one).prose]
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
