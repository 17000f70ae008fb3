"""Finds a region's columns, as the valleys of the number of lines that cover each place."""

from camocr._ext.base.common cimport take, take_zeros
from camocr._ext.base.sorting cimport Keyed, median_key, sort, take_keyed
from camocr._ext.tables.sheet cimport Line, Phrase, Phrases, count_full, middle_of, phrases_in


cdef enum:
    SURE_COLUMNS = 4


cdef double VALLEY = 0.3  # of the lower of the peaks beside it; the headings that span columns cross it
# In heights of the text.
cdef double PARTING_GAP = 0.6  # from which two words of a phrase are parted by a column's edge
cdef double OVERHANG = 0.7  # by which a phrase may reach over an edge and not span it


# A phrase of a line that has several.
cdef struct Entry:
    const Phrase* phrase
    int line
    bint probed  # for a wall, since it has another at its left
    Entry* next  # in its column


cdef struct Column:
    Entry* first
    Entry* last
    int walls, probed


cdef int list_valleys(const Keyed* lefts, const Keyed* rights, int total, Keyed* edges) noexcept nogil:
    """The two ends, and the middle of the widest of each valley's deepest stretches. Returns how many."""
    cdef int opened = 0, closed = 0, cover, peak = 0, lowest = 0, count = 2
    cdef double x, start = 0, widest = 0, middle = 0
    edges[0].key, edges[1].key = lefts[0].key, max(rights[total - 1].key, lefts[0].key)
    while opened < total:
        if lefts[opened].key < rights[closed].key or closed == opened:
            x, cover, opened = lefts[opened].key, opened - closed, opened + 1
            if peak and (cover < lowest or cover == lowest and x - start > widest):
                lowest, widest, middle = cover, x - start, (start + x) / 2
            if widest and lowest <= VALLEY * min(peak, cover + 1):
                edges[count].key, count, peak = middle, count + 1, 0
            if cover + 1 > peak:
                peak, lowest, widest = cover + 1, cover + 1, 0
            start = x
        else:
            start, closed = rights[closed].key, closed + 1
    return count


cdef int list_shared(const Keyed* walls, int total, double height, Keyed* edges) noexcept nogil:
    """The walls that several lines have at one place. Any number of cells may span them. Returns how many."""
    cdef int k, first = 0, count = 0
    for k in range(1, total + 1):
        if k == total or walls[k].key - walls[k - 1].key > height:
            if k - first > 1:
                edges[count], count = walls[(first + k) // 2], count + 1
            first = k
    return count


cdef int find_edges(Sheet sheet, const Entry* entries, int total, Columns* columns) except -1 nogil:
    lefts, rights = take_keyed(&sheet.arena, total), take_keyed(&sheet.arena, total)
    walls, edges = take_keyed(&sheet.arena, total), take_keyed(&sheet.arena, 2 * total + 2)
    cdef int k, walled = 0
    for k in range(total):
        phrase = entries[k].phrase
        lefts[k].key, rights[k].key, walls[walled].key = phrase.left, phrase.right, phrase.wall
        walled += phrase.walled
    sort(lefts, total)
    sort(rights, total)
    sort(walls, walled)
    cdef int count = list_valleys(lefts, rights, total, edges)
    count += list_shared(walls, walled, entries.phrase.height, edges + count)
    sort(edges, count)
    columns.edges, columns.count = <double*> take(&sheet.arena, count * sizeof(double)), count - 1
    for k in range(count):
        columns.edges[k] = edges[k].key
    return 0


cdef void append(Column* column, Column other) noexcept nogil:
    if column.first == NULL:
        column[0] = other
    elif other.first != NULL:
        column.last.next = other.first
        column[0] = Column(column.first, other.last, column.walls + other.walls, column.probed + other.probed)


cdef int count_shared(Column column, const int* holders, int holder) noexcept nogil:
    """Its lines that also have a phrase in the `holder` column."""
    cdef const Entry* entry = column.first
    cdef int count = 0
    while entry != NULL:
        count += holders[entry.line] == holder and (entry.next == NULL or entry.next.line != entry.line)
        entry = entry.next
    return count


cdef void merge_unparted(Columns* columns, Column* filled, int rows, int* holders) noexcept nogil:
    """Two neighbours are one if no line has a phrase in both, as when a heading is centred over flush numbers.

    In a table with walls, so are those that few lines part and no wall does: justified text has such gaps.
    `holders` has for each line the number of columns up to its last phrase so far.
    """
    cdef int k, walled = 0, count = 0
    cdef Column own
    for k in range(columns.count):
        walled += filled[k].walls > 1
    cdef bint many_walls = 3 * walled >= columns.count - 1 > 0
    for k in range(columns.count):
        own = filled[k]
        if k == 0 or count_shared(own, holders, count) > (rows // 2 if many_walls and not own.walls else 0):
            filled[count], columns.edges[count], count = own, columns.edges[k], count + 1
        else:
            append(&filled[count - 1], own)
        entry = own.first
        while entry != NULL:
            holders[entry.line], entry = count, entry.next
    columns.edges[count], columns.count = columns.edges[columns.count], count


cdef double usual_wall(Column column, Keyed* walls) noexcept nogil:
    cdef const Entry* entry = column.first
    cdef int count = 0
    while entry != NULL:
        if entry.phrase.walled:
            walls[count].key, count = entry.phrase.wall, count + 1
        entry = entry.next
    return median_key(walls, count)


cdef int snap_to_walls(Sheet sheet, Columns* columns, const Column* filled, int rows) except -1 nogil:
    cdef int k, walled = 0, most = filled[0].walls
    columns.walled = <bint*> take_zeros(&sheet.arena, columns.count * sizeof(bint))
    for k in range(1, columns.count):
        most, columns.walled[k] = max(most, filled[k].walls), 2 * filled[k].walls > max(filled[k].probed, 2)
        if columns.walled[k]:
            wall, walled = usual_wall(filled[k], take_keyed(&sheet.arena, filled[k].walls)), walled + 1
            if columns.edges[k - 1] < wall < columns.edges[k + 1]:
                columns.edges[k] = wall
    columns.ruled = 2 * walled >= columns.count - 1 > 0 and 2 * most > rows
    columns.loose = not columns.ruled and columns.count < SURE_COLUMNS
    return 0


cdef int find_columns(Sheet sheet, Lines lines, Columns* columns) except -1 nogil:
    """From those lines that have several phrases."""
    cdef Entry* entries = <Entry*> take(&sheet.arena, phrases_in(lines).count * sizeof(Entry))
    cdef int k, n, total = 0, rows = count_full(lines)
    cdef Entry* entry
    for k in range(lines.count):
        if lines.at[k].count > 1:
            for n in range(lines.at[k].count):
                entries[total], total = Entry(lines.at[k].phrases[n], k, n > 0, NULL), total + 1
    find_edges(sheet, entries, total, columns)
    cdef Column* filled = <Column*> take_zeros(&sheet.arena, columns.count * sizeof(Column))
    for entry in entries[:total]:
        k = column_at(columns, middle_of(entry.phrase))
        append(&filled[k], Column(entry, entry, entry.phrase.walled, entry.probed))
    merge_unparted(columns, filled, rows, <int*> take_zeros(&sheet.arena, lines.count * sizeof(int)))
    return snap_to_walls(sheet, columns, filled, rows)


cdef int list_parts(Sheet sheet, const Columns* columns, const Phrase* phrase, double least_gap,
                    Phrase* parts) noexcept nogil:
    """Of a phrase that may hold the close headings or numbers of several columns. Returns how many."""
    cdef double slack = OVERHANG * phrase.height
    cdef int place = phrase.first_word, count = 1
    parts[0] = sheet.words[place]
    for _ in range(1, phrase.words):
        place = sheet.following[place]
        part, word = &parts[count - 1], &sheet.words[place]
        if (word.left - part.right > least_gap * word.height
                and column_at(columns, part.right - slack) < column_at(columns, word.left + slack)):
            parts[count], count = word[0], count + 1
        else:
            sheet.extend(part, word)
    return count


cdef void place(const Columns* columns, Phrase* phrase) noexcept nogil:
    cdef double slack = min(OVERHANG * phrase.height, (phrase.right - phrase.left) / 2)
    phrase.first_column = column_at(columns, phrase.left + slack)
    phrase.last_column = max(column_at(columns, phrase.right - slack), phrase.first_column)


cdef void add_part(Sheet sheet, Phrases* placed, Phrase* part) noexcept nogil:
    cdef Phrase* last = placed.at[placed.count - 1] if placed.count else NULL
    if last != NULL and part.first_column <= last.last_column:
        if last.first_column < part.first_column:
            last.last_column = part.first_column - 1
        elif part.last_column > last.last_column:
            part.first_column = last.last_column + 1
        else:
            sheet.extend(last, part)
            return
    placed.at[placed.count] = part
    placed.count += 1


cdef int put_in_columns(Sheet sheet, const Columns* columns, Lines lines) except -1 nogil:
    """Give the lines' phrases their columns, of which no two in a line share one."""
    cdef Phrases given = phrases_in(lines)
    cdef Phrase* phrase
    cdef Line* line
    cdef double least_gap
    cdef int k, words = 0
    for phrase in given.at[:given.count]:
        words += phrase.words
    cdef Phrases placed = Phrases(<Phrase**> take(&sheet.arena, words * sizeof(Phrase*)), 0)
    for line in lines.at[:lines.count]:
        least_gap = 0 if line.count > max(columns.count // 2, 3) else PARTING_GAP  # a full line has few spans
        for phrase in line.phrases[:line.count]:
            place(columns, phrase)
            if phrase.last_column == phrase.first_column or columns.loose:
                add_part(sheet, &placed, phrase)
                continue
            parts = <Phrase*> take(&sheet.arena, phrase.words * sizeof(Phrase))
            for k in range(list_parts(sheet, columns, phrase, least_gap, parts)):
                place(columns, &parts[k])
                add_part(sheet, &placed, &parts[k])
        line.phrases, line.count, placed = placed.at, placed.count, Phrases(placed.at + placed.count, 0)
    return 0
