"""Lays a table's cells out on its grid, and gives them their places in the photograph and their order of reading."""

import numpy as np

from libc.math cimport fabs

from camocr._ext.base.common cimport filled, take, take_zeros
from camocr._ext.layout.rows cimport Place
from camocr._ext.layout.upright cimport Vector
from camocr._ext.tables.rows cimport Cell, Row, count_cells
from camocr._ext.tables.sheet cimport Phrase

from camocr._ext.layout.shapes import CELL, FoundTable

# In heights of the text.
cdef double MARGIN = 0.4  # round a table's outer words, where it has no border
cdef double BORDER = 3  # from the middle of its outer lines, within which one is sought


cdef struct Grid:
    const Columns* columns
    Rows rows
    Cell** owners  # the cell in each place, row by row, or NULL
    double* xs  # the edges of its columns
    double* ys


cdef inline Cell** owner_of(const Grid* grid, int row, int column) noexcept nogil:
    return &grid.owners[<Py_ssize_t> row * grid.columns.count + column]


cdef bint is_free(const Grid* grid, int first_row, int last_row, int first_column, int last_column) noexcept nogil:
    cdef int row, column
    if not (0 <= first_row <= last_row < grid.rows.count and 0 <= first_column <= last_column < grid.columns.count):
        return False
    for row in range(first_row, last_row + 1):
        for column in range(first_column, last_column + 1):
            if owner_of(grid, row, column)[0] != NULL:
                return False
    return True


cdef void occupy(Grid* grid, Cell* cell) noexcept nogil:
    cdef int row, column
    for row in range(cell.first_row, cell.last_row + 1):
        for column in range(cell.first_column, cell.last_column + 1):
            owner_of(grid, row, column)[0] = cell


cdef inline double middle(const Columns* columns, int column) noexcept nogil:
    return (columns.edges[column] + columns.edges[column + 1]) / 2


cdef void widen(Sheet sheet, Grid* grid, Cell* cell) noexcept nogil:
    """Over the empty places beside it, where the wall that other rows have is missing."""
    own, columns = cell.last, grid.columns
    while (is_free(grid, cell.first_row, cell.last_row, cell.first_column - 1, cell.first_column - 1)
           and columns.walled[cell.first_column]
           and not sheet.wall_beside(middle(columns, cell.first_column - 1), own.left, own.y, own.height)):
        cell.first_column -= 1
    while (is_free(grid, cell.first_row, cell.last_row, cell.last_column + 1, cell.last_column + 1)
           and columns.walled[cell.last_column + 1]
           and not sheet.wall_beside(own.right, middle(columns, cell.last_column + 1), own.y, own.height)):
        cell.last_column += 1
    occupy(grid, cell)


cdef bint is_open_above(Sheet sheet, const Grid* grid, int row, const Cell* cell) noexcept nogil:
    """Whether the wall above a row is missing where a cell is."""
    upper, lower = &grid.rows.at[row - 1], &grid.rows.at[row]
    if not (lower.walled and (grid.columns.ruled or lower.heading and not grid.columns.loose)):
        return False
    return not sheet.wall_under(cell.last.left, cell.last.right, upper.bottom, lower.top, lower.height)


cdef void deepen(Sheet sheet, Grid* grid, Cell* cell) noexcept nogil:
    while (is_free(grid, cell.first_row - 1, cell.first_row - 1, cell.first_column, cell.last_column)
           and is_open_above(sheet, grid, cell.first_row, cell)):
        cell.first_row -= 1
    while (is_free(grid, cell.last_row + 1, cell.last_row + 1, cell.first_column, cell.last_column)
           and is_open_above(sheet, grid, cell.last_row + 1, cell)):
        cell.last_row += 1
    occupy(grid, cell)


cdef double border(Sheet sheet, const Columns* columns, double y, double height) noexcept nogil:
    """Beyond an outer line. `height` is that of its text, and negative for the top."""
    if columns.ruled and sheet.wall_under(columns.edges[0], columns.edges[1], y, y + BORDER * height, fabs(height)):
        return sheet.wall
    return y + (0.5 + MARGIN) * height


cdef void find_row_edges(Sheet sheet, Grid* grid) noexcept nogil:
    cdef const Row* rows = grid.rows.at
    cdef int k, count = grid.rows.count
    for k in range(1, count):
        grid.ys[k] = rows[k].wall if rows[k].walled else (rows[k - 1].bottom + rows[k].top) / 2
    grid.ys[0] = border(sheet, grid.columns, rows[0].top, -rows[0].height)
    grid.ys[count] = border(sheet, grid.columns, rows[count - 1].bottom, rows[count - 1].height)


cdef void find_column_edges(Sheet sheet, Grid* grid) noexcept nogil:
    columns, row = grid.columns, &grid.rows.at[grid.rows.count // 2]
    cdef double left = columns.edges[0], right = columns.edges[columns.count]
    cdef int k
    for k in range(count_cells(grid.rows)):
        phrase = grid.rows.at.cells[k].first
        while phrase != NULL:
            left, right, phrase = min(left, phrase.left), max(right, phrase.right), phrase.below
    for k in range(1, columns.count):
        grid.xs[k] = columns.edges[k]
    cdef double reach = (right - left) / columns.count
    cdef bint walled = columns.ruled and sheet.wall_beside(left, left - reach, row.top, row.height)
    grid.xs[0] = sheet.wall if walled else left - MARGIN * row.height
    walled = columns.ruled and sheet.wall_beside(right, right + reach, row.top, row.height)
    grid.xs[columns.count] = sheet.wall if walled else right + MARGIN * row.height


cdef int lay_out(Sheet sheet, const Columns* columns, Rows rows, Grid* grid) except -1 nogil:
    cdef int k, count = count_cells(rows)
    grid.columns, grid.rows = columns, rows
    grid.owners = <Cell**> take_zeros(&sheet.arena, sizeof(Cell*) * rows.count * columns.count)
    grid.xs = <double*> take(&sheet.arena, (columns.count + 1) * sizeof(double))
    grid.ys = <double*> take(&sheet.arena, (rows.count + 1) * sizeof(double))
    for k in range(count):
        occupy(grid, &rows.at.cells[k])
    for k in range(count):
        widen(sheet, grid, &rows.at.cells[k])
    for k in range(count):
        deepen(sheet, grid, &rows.at.cells[k])
    find_column_edges(sheet, grid)
    find_row_edges(sheet, grid)
    return 0


cdef Place place_of(Sheet sheet, const Grid* grid, int row, int column, int row_span, int column_span) noexcept nogil:
    cdef Place place
    cdef Vector corner
    cdef int k
    place.row, place.column, place.row_span, place.column_span = row, column, row_span, column_span
    for k in range(4):
        corner = sheet.upright.photographed(grid.xs[column + column_span * (0 < k < 3)],
                                            grid.ys[row + row_span * (k > 1)])
        place.quad[2 * k], place.quad[2 * k + 1] = corner.x, corner.y
    return place


cdef int add_stretches(Sheet sheet, const Phrase* phrase, list line, char* taken) except -1:
    """One for each run of its words. Returns how many characters they have."""
    cdef int first = phrase.first_word, word = first, following
    while True:
        taken[word], following = True, -1 if word == phrase.last_word else sheet.following[word]
        if following != word + 1 or sheet.upright.words[following].opens_run:
            line.append(sheet.upright.stretch(first, word + 1, first == phrase.first_word))
            first = following
        if following < 0:
            return phrase.length
        word = following


cdef object grid_of(Sheet sheet, const Columns* columns, Rows rows, char* taken):
    """A FoundTable, whose words are flagged as `taken`.

    The cells of a row are one line, but for those that have several lines of their own.
    """
    cdef Place* out = <Place*> take(&sheet.arena, sizeof(Place) * rows.count * columns.count)
    cdef int row, column, count = 0, chars = 0, headings = 0
    cdef list lines = [], line
    cdef Grid grid
    lay_out(sheet, columns, rows, &grid)
    for row in range(rows.count):
        line, headings = None, headings + rows.at[row].heading
        for column in range(columns.count):
            cell = owner_of(&grid, row, column)[0]
            if cell == NULL:
                out[count], phrase = place_of(sheet, &grid, row, column, 1, 1), <Phrase*> NULL
            elif cell.first_row == row and cell.first_column == column:
                out[count] = place_of(sheet, &grid, row, column, cell.last_row + 1 - row, cell.last_column + 1 - column)
                phrase = cell.first
            else:
                continue
            out[count].first = chars
            while phrase != NULL:
                if line is None or cell.first != cell.last:
                    line = []
                    lines.append(line)
                chars += add_stretches(sheet, phrase, line, taken)
                line, phrase = line if cell.first == cell.last else None, phrase.below
            out[count].stop, count = chars, count + 1
    cdef Place whole = place_of(sheet, &grid, 0, 0, rows.count, columns.count)
    return FoundTable(lines, filled(np.empty(count, CELL), out), filled(np.empty((4, 2), np.float32), whole.quad),
                      headings, grid.xs[0], grid.xs[columns.count], rows.at.top, rows.at[rows.count - 1].bottom)
