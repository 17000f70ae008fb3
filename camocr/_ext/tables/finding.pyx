"""Finds the tables among the words of one direction.

    words -> phrases -> regions without prose -> columns -> rows and cells -> is it a table? -> its grid
"""

from camocr._ext.layout.upright cimport Unwarping, UprightWords
from camocr._ext.tables.census cimport is_table
from camocr._ext.tables.columns cimport Columns, column_at, find_columns, put_in_columns
from camocr._ext.tables.grids cimport grid_of
from camocr._ext.tables.phrases cimport find_phrases
from camocr._ext.tables.regions cimport Regions, find_regions
from camocr._ext.tables.rows cimport Row, Rows, count_cells, find_rows
from camocr._ext.tables.sheet cimport Lines, Phrase, Phrases, Sheet, middle_of, phrases_in

# In heights of the text.
cdef double HEADING_STEP = 2.4  # at most, from a heading that spans columns to the line under it
cdef double BORDER = 8  # within which a table's outer wall lies from its words
cdef double LARGER = 1.2  # than its table, from which a line above it is a title


cdef bint is_framed(Sheet sheet, const Columns* columns, const Phrase* phrase) noexcept nogil:
    """Whether a ruled table's walls go on at both sides of a lone phrase."""
    cdef double left = columns.edges[0], right = columns.edges[columns.count], reach = BORDER * phrase.height
    return (columns.ruled and sheet.wall_beside(min(left, phrase.left) - reach, phrase.left, phrase.y, phrase.height)
            and sheet.wall_beside(phrase.right, max(right, phrase.right) + reach, phrase.y, phrase.height))


cdef bint has_wall_under(Sheet sheet, const Columns* columns, const Row* row, int column) noexcept nogil:
    cdef double below = row.bottom + HEADING_STEP * row.height
    return sheet.wall_under(columns.edges[column], columns.edges[column + 1], row.bottom, below, row.height)


cdef Lines without_title(Sheet sheet, const Columns* columns, Lines lines) noexcept nogil:
    """A lone phrase above the first row belongs to it if it is framed, or is a heading of the later columns."""
    cdef int first = 0
    cdef bint heads
    while lines.at[first].count < 2:
        first += 1
    while first:
        own, lower = lines.at[first - 1].phrases[0], lines.at[first].phrases[0]
        heads = column_at(columns, own.left) > 0 and own.height < LARGER * lower.height and not columns.ruled
        if not (heads and lower.y - own.y < HEADING_STEP * own.height or is_framed(sheet, columns, own)):
            break
        first -= 1
    return Lines(lines.at + first, lines.count - first)


cdef Rows without_notes(Sheet sheet, const Columns* columns, Rows rows) noexcept nogil:
    """Lone cells under the last row are notes, unless a border holds them or a cell above reaches down to them."""
    cdef int k, reached = 0
    for k in range(count_cells(rows)):
        if rows.at.cells[k].last_row > rows.at.cells[k].first_row:
            reached = max(reached, rows.at.cells[k].last_row)
    while rows.count > reached + 1:
        row = &rows.at[rows.count - 1]
        if row.count > 1 or is_framed(sheet, columns, row.cells.last):
            break
        if has_wall_under(sheet, columns, row, 0) and has_wall_under(sheet, columns, row, columns.count - 1):
            break
        rows.count -= 1
    return rows


cdef bint holds_prose(const Columns* columns, Rows rows, Phrases prose) noexcept nogil:
    cdef Phrase* phrase
    for phrase in prose.at[:prose.count]:
        if (rows.at.top < phrase.y < rows.at[rows.count - 1].bottom
                and columns.edges[0] < middle_of(phrase) < columns.edges[columns.count]):
            return True
    return False


cdef bint find_table(Sheet sheet, Lines lines, Phrases prose, Columns* columns, Rows* rows) except -1 nogil:
    """Returns whether the region with these lines is one."""
    find_columns(sheet, lines, columns)
    if columns.count < 2:
        return False
    lines = without_title(sheet, columns, lines)
    put_in_columns(sheet, columns, lines)
    find_rows(sheet, columns, lines, rows)
    rows[0] = without_notes(sheet, columns, rows[0])
    return is_table(sheet, columns, rows[0], phrases_in(lines).count) and not holds_prose(columns, rows[0], prose)


def find_tables(UprightWords upright not None, grey):
    """FoundTables, and a flag for each word that is in one. `grey` is the photograph, or None."""
    cdef bytearray taken = bytearray(upright.count)
    cdef list tables = []
    if upright.count < 4:
        return tables, taken
    cdef Sheet sheet = Sheet(upright, grey)
    cdef Unwarping as_given = upright.page
    cdef Regions regions
    cdef Columns columns
    cdef Lines lines
    cdef Rows rows
    cdef int k
    with nogil:
        find_phrases(sheet, &lines)
        find_regions(sheet, lines, &regions)
    for k in range(regions.count):
        if find_table(sheet, regions.at[k], regions.prose, &columns, &rows):
            tables.append(grid_of(sheet, &columns, rows, taken))
    if not tables:  # then its rows and columns may have been chance
        upright.stand_by(as_given)
    return tables, taken
