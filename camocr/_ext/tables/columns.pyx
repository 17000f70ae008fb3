"""Finds a region's columns, as the valleys of the number of lines that cover each place."""

from bisect import bisect

from camocr._ext.tables.sheet cimport Phrase, median_of


cdef enum:
    SURE_COLUMNS = 4


cdef double VALLEY = 0.3  # of the lower of the peaks beside it; the headings that span columns cross it
# In heights of the text.
cdef double PARTING_GAP = 0.6  # from which two words of a phrase are parted by a column's edge
cdef double OVERHANG = 0.7  # by which a phrase may reach over an edge and not span it


cdef class Columns:
    cdef int at(self, double x):
        return min(max(bisect(self.edges, x) - 1, 0), self.count - 1)


cdef list valleys_of(list rows):
    """The middle of the widest of each one's deepest stretches."""
    cdef list lefts = sorted([(<Phrase> one).left for row in rows for one in row]), valleys = []
    cdef list rights = sorted([(<Phrase> one).right for row in rows for one in row])
    cdef Py_ssize_t opened = 0, closed = 0, total = len(lefts), cover, peak = 0, lowest = 0
    cdef double x, start = 0, widest = 0, middle = 0
    while opened < total:
        if <double> lefts[opened] < <double> rights[closed] or closed == opened:
            x, cover, opened = lefts[opened], opened - closed, opened + 1
            if peak and (cover < lowest or cover == lowest and x - start > widest):
                lowest, widest, middle = cover, x - start, (start + x) / 2
            if widest and lowest <= VALLEY * min(peak, cover + 1):
                valleys.append(middle)
                peak = 0
            if cover + 1 > peak:
                peak, lowest, widest = cover + 1, cover + 1, 0
            start = x
        else:
            start, closed = rights[closed], closed + 1
    return [lefts[0], *valleys, max(rights[total - 1], lefts[0])]


cdef list walls_of(list rows):
    """Those that several lines have at one place. Any number of cells may span them."""
    cdef list walls = sorted([(<Phrase> one).wall for row in rows for one in row if (<Phrase> one).walled]), shared = []
    cdef double height = (<Phrase> rows[0][0]).height
    cdef Py_ssize_t first = 0, k
    for k in range(1, len(walls) + 1):
        if k == len(walls) or <double> walls[k] - <double> walls[k - 1] > height:
            shared += [walls[(first + k) // 2]] * (k - first > 1)
            first = k
    return shared


cdef Columns between(list edges):
    cdef Columns columns = Columns.__new__(Columns)
    columns.edges, columns.count = edges, len(edges) - 1
    return columns


cdef Columns columns_of(list lines):
    """Two neighbours are one if no line has a phrase in both, as when a heading is centred over flush numbers.

    In a table with walls, so are those that few lines part and no wall does: justified text has such gaps.
    """
    cdef list rows = [line for line in lines if len(line) > 1]
    cdef Columns found = between(sorted(valleys_of(rows) + walls_of(rows)))
    cdef list filled = [set() for _ in range(found.count)], places = [[] for _ in range(found.count)]
    cdef list probed = [0] * found.count  # phrases with another at their left
    cdef Phrase phrase
    cdef Py_ssize_t k
    cdef int column
    for k in range(len(rows)):
        for phrase in rows[k]:
            column = found.at((phrase.left + phrase.right) / 2)
            filled[column].add(k)
            probed[column] += phrase is not rows[k][0]
            if phrase.walled:
                places[column].append(phrase.wall)
    cdef list walls = [len(own) for own in places]
    cdef bint many_walls = 3 * sum([count > 1 for count in walls]) >= found.count - 1 > 0
    cdef list kept = [0]
    for column in range(1, found.count):
        last = kept[len(kept) - 1]
        if len(filled[last] & filled[column]) > (many_walls and not walls[column]) * len(rows) / 2:
            kept.append(column)
        else:
            filled[last], walls[last] = filled[last] | filled[column], walls[last] + walls[column]
            places[last], probed[last] = places[last] + places[column], probed[last] + probed[column]
    found = between([found.edges[column] for column in [*kept, found.count]])
    found.walled = [column > 0 and 2 * walls[column] > max(probed[column], 2) for column in kept]
    for k in range(found.count):
        wall = median_of(places[kept[k]])
        if found.walled[k] and found.edges[k - 1] < wall < found.edges[k + 1]:
            found.edges[k] = wall
    found.ruled = 2 * sum(found.walled) >= found.count - 1 > 0 and 2 * max(walls) > len(rows)
    found.loose = not found.ruled and found.count < SURE_COLUMNS
    return found


cdef list parts_of(Sheet sheet, Columns columns, Phrase phrase, double least_gap):
    """Of a phrase that may hold the close headings or numbers of several columns."""
    cdef list parts = []
    cdef Phrase part = None, word
    cdef double slack = OVERHANG * phrase.height
    for place in phrase.words:
        word = sheet.phrase_of(place)
        if part is None or (word.left - part.right > least_gap * word.height
                            and columns.at(part.right - slack) < columns.at(word.left + slack)):
            word.walled, part = phrase.walled and part is None, word
            parts.append(part)
        else:
            part.extend(word)
    return parts


cdef void place(Columns columns, Phrase phrase):
    cdef double slack = min(OVERHANG * phrase.height, (phrase.right - phrase.left) / 2)
    phrase.first_column = columns.at(phrase.left + slack)
    phrase.last_column = max(columns.at(phrase.right - slack), phrase.first_column)


cdef list in_columns(Sheet sheet, Columns columns, list line):
    """The line's phrases with their columns, of which no two share one."""
    cdef list placed = []
    cdef Phrase phrase, part, last = None
    cdef double least_gap = 0 if len(line) > max(columns.count / 2, 3) else PARTING_GAP  # a full line has few spans
    for phrase in line:
        place(columns, phrase)
        spans = phrase.last_column > phrase.first_column and not columns.loose
        for part in parts_of(sheet, columns, phrase, least_gap) if spans else [phrase]:
            place(columns, part)
            if last is not None and part.first_column <= last.last_column:
                if last.first_column < part.first_column:
                    last.last_column = part.first_column - 1
                elif part.last_column > last.last_column:
                    part.first_column = last.last_column + 1
                else:
                    last.extend(part)
                    continue
            placed.append(part)
            last = part
    return placed
