"""Finds the runs of a strip whose ink is all high or all low, or is a box.

They are sought column by column, so they may touch their neighbours. The limits here decide what the network for insets
is shown, so they belong to its model and are not tunables.
"""

from libc.stdint cimport uint32_t

from camocr._ext.base.common cimport highest_bit, length, lowest_bit
from camocr._ext.lines.strip cimport BASE_LINE, CAP_LINE, CAP_ROWS, ROWS, Knot
from camocr._ext.read.language cimport DIGITS
from camocr._ext.read.recognition cimport letters_before


cdef enum:
    # Rows of the strip.
    LOWEST_RAISED = 22
    HIGHEST_LOW = 14
    SHORTEST_SHIFTED = 7
    # Columns.
    FAR = 16
    WIDEST_STOP = 4
    SLIVER = 2  # of the letter at a run's end
    NARROWEST_SMALL = 7
    NARROWEST_BOX = 24

cdef float SMALLEST = 5.5  # pixels
cdef float MARK = 0.6  # of a run's height, below which a piece at its end is a stop or a comma of the line
cdef float WHOLE = 0.75  # and one that touches more ink is a part of its letter
cdef float BOX_MARGIN = 0.85  # of its columns, that are solid above the letters and below them
# A letter's confidence, from which a run that touches more ink is a part of it: with its centre, or within its breadth.
cdef float SURE = 0.95, LIKELY = 0.7
cdef float ROUGHEST = 0.12  # unevenness of the ground, over the ink's contrast; beyond it most such runs are clutter


# Columns with ink, between blank ones or the ends of a run.
cdef struct Piece:
    int left, right
    uint32_t rows


cdef inline int height_of(uint32_t rows) noexcept nogil:
    return highest_bit(rows) + 1 - lowest_bit(rows) if rows else 0


cdef int count_blank(const LineInk* ink, int column, int step) noexcept nogil:
    """The strip's end is FAR."""
    cdef int count = 0
    while count < FAR and not (0 <= column < ink.width and ink.columns[column]):
        count, column = count + 1, column + step
    return count


cdef bint is_trimmed(Piece piece, int height, bint touches, bint leading) noexcept nogil:
    """A piece at an end of a run. A raised minus opens one."""
    cdef int width = piece.right - piece.left, own = height_of(piece.rows)
    if touches:
        return width <= SLIVER or own < WHOLE * height
    if highest_bit(piece.rows) >= LOWEST_RAISED:
        return own < MARK * height and width <= WIDEST_STOP
    return own < MARK * height and not (leading and width > 2 * own and highest_bit(piece.rows) < ROWS // 2)


cdef inline uint32_t rows_of(const LineInk* ink, int left, int right) noexcept nogil:
    cdef uint32_t rows = 0
    cdef int column
    for column in range(left, right):
        rows |= ink.columns[column]
    return rows


cdef inline bint is_crack(const LineInk* ink, const OffLine* run, Piece piece) noexcept nogil:
    """One blank column after a piece that touches nothing: the thin strokes of small letters fall apart."""
    return piece.right + 1 < run.right and ink.columns[piece.right + 1] and count_blank(ink, piece.left - 1, -1)


cdef bint trim(const LineInk* ink, OffLine* run) noexcept nogil:
    """Leave out the stops and slivers at its ends. Returns whether anything is left."""
    cdef Piece piece
    cdef int column = run.left, height = height_of(rows_of(ink, run.left, run.right)), left = -1, right = -1
    while column < run.right and height >= SHORTEST_SMALL:
        piece = Piece(column, column, 0)
        while piece.right < run.right and (ink.columns[piece.right] or run.low and is_crack(ink, run, piece)):
            piece.rows, piece.right = piece.rows | ink.columns[piece.right], piece.right + 1
        column = piece.right + count_blank(ink, piece.right, 1)
        if left < 0 and is_trimmed(piece, height, not count_blank(ink, piece.left - 1, -1), True):
            continue
        left = piece.left if left < 0 else left
        right = right if is_trimmed(piece, height, column == piece.right, False) else piece.right
    run.left, run.right = left, right
    return right > left >= 0


cdef int count_alien(const LineInk* ink, int column, int step, uint32_t own) noexcept nogil:
    """From a touching end inwards: the columns that reach beyond the run's `own` rows, as the side of an O does."""
    cdef uint32_t near = own | own << 1 | own >> 1
    cdef int count = 0
    while count < SLIVER and ink.columns[column + step * count] & ~near:
        count += 1
    return count


cdef void measure(const LineInk* ink, OffLine* run) noexcept nogil:
    run.gap_before, run.gap_after = count_blank(ink, run.left - 1, -1), count_blank(ink, run.right, 1)
    cdef uint32_t rows = rows_of(ink, run.left + (0 if run.gap_before else SLIVER),
                                 run.right - (0 if run.gap_after else SLIVER))
    if rows:
        run.left += 0 if run.gap_before else count_alien(ink, run.left, 1, rows)
        run.right -= 0 if run.gap_after else count_alien(ink, run.right - 1, -1, rows)
    rows = rows_of(ink, run.left, run.right)
    run.top, run.bottom = lowest_bit(rows), highest_bit(rows) + 1


cdef bint is_large_enough(const Transcript* line, const OffLine* run) noexcept nogil:
    """To hold characters."""
    cdef int height = run.bottom - run.top
    cdef const Knot* frame = &line.strip.frames[run.left]
    if run.low and run.bottom < BASE_LINE - 1 or not run.low and run.top > HIGHEST_LOW - 3:
        return False
    if height < SHORTEST_SHIFTED and (not run.low or height < SHORTEST_SMALL or run.right - run.left < NARROWEST_SMALL):
        return False
    return height * length(frame.dx, frame.dy) >= SMALLEST * CAP_ROWS


cdef bint is_part_of_letter(Networks networks, const Transcript* line, const OffLine* run) noexcept nogil:
    """As the bowl of a P is, or else all of its line."""
    cdef int first = letters_before(line, run.left - SLIVER), stop = letters_before(line, run.right + SLIVER), k
    cdef float reach
    if stop - first == line.count or run.gap_before and run.gap_after:
        return stop - first == line.count
    for k in range(max(first - 1, 0), min(stop + 1, line.count)):
        letter, traits = &line.letters[k], &networks.language.traits[line.letters[k].label]
        reach = traits.breadth / 2 + SLIVER
        if traits.kind <= DIGITS and first <= k < stop and letter.confidence > SURE:
            return True
        if traits.kind <= DIGITS and letter.column - reach < run.left and run.right < letter.column + reach:
            if letter.confidence > (LIKELY if first <= k < stop else 0):
                return True
    return False


cdef bint next_off_line(Networks networks, const Transcript* line, const LineInk* ink, OffLine* run) noexcept nogil:
    """The high ones, and then the low ones. Returns whether there is another."""
    cdef uint32_t barred
    cdef int column
    if ink.clutter > ROUGHEST:
        return False
    while run.resume < ink.width or not run.low:
        if run.resume >= ink.width:
            run.low, run.resume = True, 0
        barred = (1U << HIGHEST_LOW) - 1 if run.low else ~((1U << LOWEST_RAISED) - 1)
        column = run.resume
        while column < ink.width and (not ink.columns[column] or ink.columns[column] & barred):
            column += 1
        run.left = run.right = column
        while column < ink.width and not ink.columns[column] & barred and column - run.right <= WIDEST_GAP:
            column += 1
            run.right = column if ink.columns[column - 1] else run.right
        run.resume = column
        if run.right - run.left > 1 and trim(ink, run):
            measure(ink, run)
            if is_large_enough(line, run) and not is_part_of_letter(networks, line, run):
                return True
    return False


cdef bint is_box(const LineInk* ink, int piece, OffLine* run) noexcept nogil:
    """Whether a piece of the ink may be the ground of a word in the other polarity. If so, it becomes the run."""
    own = &ink.pieces.components[piece]
    cdef int column, above = 0, below = 0
    if own.x0 >= CAP_LINE - 1 or own.x1 <= BASE_LINE + 1 or own.y1 - own.y0 < NARROWEST_BOX:
        return False
    for column in range(own.y0, own.y1):
        above += ink.columns[column] >> CAP_LINE - 3 & 1
        below += (ink.columns[column] >> BASE_LINE + 1) != 0
    run[0] = OffLine(own.y0, own.y1, CAP_LINE, BASE_LINE, 0, 0, False, 0)
    return (min(above, below) > BOX_MARGIN * (own.y1 - own.y0)
            and 2 * own.area > (own.x1 - own.x0) * (own.y1 - own.y0))
