"""Lays a table's cells out on its grid, and gives them their places in the photograph and their order of reading."""

import numpy as np

from libc.stdint cimport int32_t, uint8_t

from camocr._ext.layout.upright cimport Vector
from camocr._ext.tables.rows cimport Cell, Row
from camocr._ext.tables.sheet cimport Phrase

from camocr._ext.layout.shapes import CELL, FoundTable

# In heights of the text.
cdef double MARGIN = 0.4  # round a table's outer words, where it has no border
cdef double BORDER = 3  # from the middle of its outer lines, within which one is sought


# As a CELL record.
cdef struct Place:
    int32_t row
    int32_t column
    int32_t row_span
    int32_t column_span
    int32_t first
    int32_t stop
    float quad[8]


cdef class Grid:
    cdef Sheet sheet
    cdef Columns columns
    cdef list rows
    cdef list owners  # the cell in each place, row by row, or None

    cdef bint is_free(self, int first_row, int last_row, int first_column, int last_column):
        cdef int row, column
        if not (0 <= first_row <= last_row < len(self.rows) and 0 <= first_column <= last_column < self.columns.count):
            return False
        for row in range(first_row, last_row + 1):
            for column in range(first_column, last_column + 1):
                if self.owners[row * self.columns.count + column] is not None:
                    return False
        return True

    cdef void occupy(self, Cell cell):
        cdef int row, column
        for row in range(cell.first_row, cell.last_row + 1):
            for column in range(cell.first_column, cell.last_column + 1):
                self.owners[row * self.columns.count + column] = cell

    cdef inline double middle(self, int column):
        return (<double> self.columns.edges[column] + <double> self.columns.edges[column + 1]) / 2

    cdef void widen(self, Cell cell):
        """Over the empty places beside it, where the wall that other rows have is missing."""
        cdef Phrase own = cell.last
        while (self.is_free(cell.first_row, cell.last_row, cell.first_column - 1, cell.first_column - 1)
               and self.columns.walled[cell.first_column]
               and not self.sheet.wall_beside(self.middle(cell.first_column - 1), own.left, own.y, own.height)):
            cell.first_column -= 1
        while (self.is_free(cell.first_row, cell.last_row, cell.last_column + 1, cell.last_column + 1)
               and self.columns.walled[cell.last_column + 1]
               and not self.sheet.wall_beside(own.right, self.middle(cell.last_column + 1), own.y, own.height)):
            cell.last_column += 1
        self.occupy(cell)

    cdef bint is_open_above(self, int row, Cell cell):
        """Whether the wall above a row is missing where a cell is."""
        cdef Row upper = self.rows[row - 1], lower = self.rows[row]
        if not (lower.walled and (self.columns.ruled or lower.heading and not self.columns.loose)):
            return False
        return not self.sheet.wall_under(cell.last.left, cell.last.right, upper.bottom, lower.top, lower.height)

    cdef void deepen(self, Cell cell):
        while (self.is_free(cell.first_row - 1, cell.first_row - 1, cell.first_column, cell.last_column)
               and self.is_open_above(cell.first_row, cell)):
            cell.first_row -= 1
        while (self.is_free(cell.last_row + 1, cell.last_row + 1, cell.first_column, cell.last_column)
               and self.is_open_above(cell.last_row + 1, cell)):
            cell.last_row += 1
        self.occupy(cell)

    cdef double border(self, double y, double height):
        """Beyond an outer line. `height` is that of its text, and negative for the top."""
        cdef double left = self.columns.edges[0], right = self.columns.edges[1]
        if self.columns.ruled and self.sheet.wall_under(left, right, y, y + BORDER * height, abs(height)):
            return self.sheet.wall
        return y + (0.5 + MARGIN) * height

    cdef list row_edges(self):
        cdef Row upper, lower, first = self.rows[0], last = self.rows[len(self.rows) - 1]
        cdef list inner = [lower.wall if lower.walled else (upper.bottom + lower.top) / 2
                           for upper, lower in zip(self.rows, self.rows[1:])]
        return [self.border(first.top, -first.height), *inner, self.border(last.bottom, last.height)]

    cdef list column_edges(self, list cells):
        cdef list edges = self.columns.edges[:]
        cdef double left = edges[0], right = edges[self.columns.count]
        cdef Row row = self.rows[len(self.rows) // 2]
        cdef Phrase phrase
        for cell in cells:
            for phrase in (<Cell> cell).phrases:
                left, right = min(left, phrase.left), max(right, phrase.right)
        cdef double reach = (right - left) / self.columns.count
        cdef bint walled = self.columns.ruled and self.sheet.wall_beside(left, left - reach, row.top, row.height)
        edges[0] = self.sheet.wall if walled else left - MARGIN * row.height
        walled = self.columns.ruled and self.sheet.wall_beside(right, right + reach, row.top, row.height)
        edges[self.columns.count] = self.sheet.wall if walled else right + MARGIN * row.height
        return edges


cdef void set_quad(Sheet sheet, double left, double top, double right, double bottom, float* quad) noexcept:
    cdef Vector corner
    cdef int k
    for k in range(4):
        corner = sheet.upright.photographed(right if 0 < k < 3 else left, bottom if k > 1 else top)
        quad[2 * k], quad[2 * k + 1] = corner.x, corner.y


cdef Py_ssize_t add_stretches(Sheet sheet, Phrase phrase, list line) except -1:
    """One for each run of its words. Returns how many characters they have."""
    cdef Py_ssize_t k, first = 0
    cdef list words = phrase.words
    for k in range(1, len(words) + 1):
        if (k == len(words) or <Py_ssize_t> words[k] != <Py_ssize_t> words[k - 1] + 1
                or sheet.upright.words[<Py_ssize_t> words[k]].opens_run):
            line.append(sheet.upright.stretch(words[first], <Py_ssize_t> words[k - 1] + 1, first == 0))
            first = k
    return phrase.length


cdef object grid_of(Sheet sheet, Columns columns, list rows):
    """A FoundTable. The cells of a row are one line, but for those that have several lines of their own."""
    cdef Grid grid = Grid.__new__(Grid)
    cdef list cells = [one for own in rows for one in (<Row> own).cells], lines = [], line
    cdef Cell cell
    cdef Phrase phrase
    grid.sheet, grid.columns, grid.rows, grid.owners = sheet, columns, rows, [None] * (len(rows) * columns.count)
    for cell in cells:
        grid.occupy(cell)
    for cell in cells:
        grid.widen(cell)
    for cell in cells:
        grid.deepen(cell)
    cdef list xs = grid.column_edges(cells), ys = grid.row_edges()
    records, quad = np.empty(len(grid.owners), CELL), np.empty((4, 2), np.float32)
    cdef uint8_t[::1] raw = records.view("u1")
    cdef float[:, ::1] corners = quad
    cdef Place* out = <Place*> &raw[0]
    cdef int row, column, count = 0, chars = 0
    for row in range(len(rows)):
        line = None
        for column in range(columns.count):
            cell = grid.owners[row * columns.count + column]
            if cell is not None and (cell.first_row != row or cell.first_column != column):
                continue
            out[count].row, out[count].column, out[count].first = row, column, chars
            out[count].row_span = 1 if cell is None else cell.last_row + 1 - row
            out[count].column_span = 1 if cell is None else cell.last_column + 1 - column
            for phrase in [] if cell is None else cell.phrases:
                if line is None or len(cell.phrases) > 1:
                    line = []
                    lines.append(line)
                chars += add_stretches(sheet, phrase, line)
                line = line if len(cell.phrases) == 1 else None
            set_quad(sheet, xs[column], ys[row], xs[column + out[count].column_span], ys[row + out[count].row_span],
                     out[count].quad)
            out[count].stop, count = chars, count + 1
    set_quad(sheet, xs[0], ys[0], xs[columns.count], ys[len(rows)], &corners[0, 0])
    return FoundTable(lines, records[:count], quad, sum([(<Row> own).heading for own in rows]),
                      xs[0], xs[columns.count], (<Row> rows[0]).top, (<Row> rows[len(rows) - 1]).bottom)
