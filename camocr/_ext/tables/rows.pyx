"""Decides which lines of a table open a row, and which go on in the cells above them."""

from libc.math cimport fabs

from camocr._ext.base.common cimport take, take_zeros
from camocr._ext.base.sorting cimport Keyed, median_key, take_keyed
from camocr._ext.tables.lines cimport are_two_values, describe_lines, is_beside
from camocr._ext.tables.sheet cimport Line, Phrases, is_number, phrases_in

# In heights of the text.
cdef double WIDEST_LEADING = 2.5  # within a cell
cdef double SPACE = 0.5
cdef double TIGHTER = 0.86, LOOSER = 1.08  # a step within a cell, over that between rows
cdef double CENTRED = 0.15  # of a step


cdef struct Builder:
    const Phrase* words  # of the sheet
    bint loose  # as its columns are
    Rows rows
    Cell* unused
    Cell** lowest  # cell of each column
    Cell** chosen  # for each phrase of the line at hand
    double* widths  # of each column's widest phrase
    double step  # the usual one from a row to the next
    const Line* before


# Of the phrases of a line that have a cell above them.
cdef struct Pairs:
    const Phrase* first
    int count
    bint wrapped  # all of them are
    bint may_go_on  # all of them start so, or would not have fitted above


cdef bint overflowed(const Builder* built, const Phrase* lower) noexcept nogil:
    """Whether a phrase's first word would not have fitted on the line above it, which it does not outdent."""
    upper, word = lower.above, &built.words[lower.first_word]
    cdef double needed = upper.right - upper.left + SPACE * word.height + word.right - word.left
    cdef bint centred = fabs(upper.left + upper.right - lower.left - lower.right) < word.height
    if lower.first_column == 0 and upper.left - lower.left > SPACE * word.height and not centred:
        return False
    return needed > built.widths[lower.first_column] - word.height


cdef bint is_wrapped(const Builder* built, const Phrase* lower) noexcept nogil:
    cdef bint unfinished = lower.goes_on or lower.above.closing in "-,/"
    return unfinished and not is_number(lower.above) and overflowed(built, lower)


cdef inline bint reaches_last_row(const Builder* built, const Cell* cell) noexcept nogil:
    return cell != NULL and cell.last_row == built.rows.count - 1


cdef inline bint has_same_columns(const Cell* cell, const Phrase* phrase) noexcept nogil:
    return cell.first_column == phrase.first_column and cell.last_column == phrase.last_column


cdef Cell* cell_above(const Builder* built, const Phrase* phrase, const Line* line) noexcept nogil:
    """That it could go on in."""
    cdef Cell* cell = built.lowest[phrase.first_column]
    if phrase.open and reaches_last_row(built, cell) and (line.enclosed or has_same_columns(cell, phrase)):
        return cell
    return NULL


cdef bint reads_on(const Builder* built, const Line* line, Pairs pairs) noexcept nogil:
    """Without walls to tell, from its step and from the phrases that have a cell above them."""
    cdef int cells = built.rows.at[built.rows.count - 1].count
    cdef double above = pairs.first.above.y, step = pairs.first.y - above
    if line.stacks_numbers or step > WIDEST_LEADING * line.height:
        return False
    if pairs.count < line.count:  # a row whose other cells stand beside its first one's last line
        return pairs.wrapped and cells == pairs.count
    if is_beside(built.before, line):
        return pairs.wrapped or not built.loose and fabs(2 * built.before.y - line.y - above) < CENTRED * step
    if step < TIGHTER * built.step:
        return pairs.wrapped or pairs.may_go_on
    return pairs.wrapped and pairs.count < cells and step < LOOSER * built.step


cdef bint opens_row(const Builder* built, const Line* line) noexcept nogil:
    cdef Pairs pairs = Pairs(NULL, 0, True, True)
    cdef Phrase* phrase
    cdef int column
    if built.before == NULL or line.walled:
        return True
    for phrase in line.phrases[:line.count]:
        if cell_above(built, phrase, line) != NULL:
            pairs.first, pairs.count = pairs.first if pairs.count else phrase, pairs.count + 1
            pairs.wrapped &= is_wrapped(built, phrase)
            pairs.may_go_on &= phrase.goes_on or not built.loose and overflowed(built, phrase)
            continue
        for column in range(phrase.first_column, phrase.last_column + 1):
            if reaches_last_row(built, built.lowest[column]):
                return True
    if line.heading or line.enclosed and not built.before.heading:
        return False
    return not (reads_on(built, line, pairs) if pairs.count else is_beside(built.before, line))


cdef Cell* cell_for(const Builder* built, const Phrase* phrase, const Line* line, bint opens) noexcept nogil:
    """The one that it goes on in. Under a wall that ends short of it, that cell spans two rows."""
    cdef Cell* cell = cell_above(built, phrase, line)
    if cell == NULL or not opens:
        return cell
    if not has_same_columns(cell, phrase):
        return NULL
    if are_two_values(cell.last, phrase) or phrase.y - cell.last.y > WIDEST_LEADING * line.height:
        return NULL
    return cell if line.heading or line.walled and not built.before.heading and is_wrapped(built, phrase) else NULL


cdef void add_line(Builder* built, const Line* line) noexcept nogil:
    cdef bint opens = opens_row(built, line), opens_cell = False
    cdef int k, column
    for k in range(line.count):
        built.chosen[k] = cell_for(built, line.phrases[k], line, opens)
        opens_cell |= built.chosen[k] == NULL
    if opens and opens_cell:
        built.rows.at[built.rows.count] = Row(built.unused, 0, line.y, line.y, line.height, line.walled, line.wall,
                                              line.heading)
        built.rows.count += 1
    cdef int last = built.rows.count - 1
    built.before, built.rows.at[last].bottom = line, line.y
    for k in range(line.count):
        phrase, cell = line.phrases[k], built.chosen[k]
        if cell == NULL:
            cell, built.unused = built.unused, built.unused + 1
            cell[0] = Cell(phrase, phrase, last, last, phrase.first_column, phrase.last_column)
            built.rows.at[last].count += 1
        else:
            cell.last.below = phrase
            cell.last, cell.last_row = phrase, last
        for column in range(cell.first_column, cell.last_column + 1):
            built.lowest[column] = cell


cdef double usual_step(Lines lines, Keyed* steps) noexcept nogil:
    cdef int k, count = 0
    for k in range(1, lines.count):
        steps[count].key = lines.at[k].y - lines.at[k - 1].y
        count += lines.at[k].record and not lines.at[k].heading
    return median_key(steps, count)


cdef int find_rows(Sheet sheet, const Columns* columns, Lines lines, Rows* rows) except -1 nogil:
    """From lines whose phrases have their columns."""
    cdef Phrases phrases = phrases_in(lines)
    cdef Phrase* phrase
    cdef Builder built
    cdef int k
    describe_lines(sheet, columns, lines)
    built.words, built.loose, built.before = sheet.words, columns.loose, NULL
    built.rows = Rows(<Row*> take(&sheet.arena, lines.count * sizeof(Row)), 0)
    built.unused = <Cell*> take(&sheet.arena, phrases.count * sizeof(Cell))
    built.lowest = <Cell**> take_zeros(&sheet.arena, columns.count * sizeof(Cell*))
    built.chosen = <Cell**> take(&sheet.arena, columns.count * sizeof(Cell*))
    built.widths = <double*> take_zeros(&sheet.arena, columns.count * sizeof(double))
    built.step = usual_step(lines, take_keyed(&sheet.arena, lines.count))
    for phrase in phrases.at[:phrases.count]:
        if phrase.first_column == phrase.last_column:
            built.widths[phrase.first_column] = max(built.widths[phrase.first_column], phrase.right - phrase.left)
    for k in range(lines.count):
        add_line(&built, &lines.at[k])
    rows[0] = built.rows
    return 0
