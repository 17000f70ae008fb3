"""Finds the runs of a strip that are raised, lowered, much smaller or on a box, and reads each as a strip of its own.

The first three are sought column by column, so they may touch their neighbours. One network is asked twice about each:
from its ink alone, whether to read it, and then whether to believe that. The limits here belong to its model.
"""

from libc.stdint cimport uint32_t
from libc.string cimport memmove, memset

from camocr._ext.base.common cimport Arena, enlarged, hand_over, highest_bit, length, lowest_bit, release
from camocr._ext.base.mlp cimport level_of, octaves, odds_level
from camocr._ext.lines.strip cimport BASE_LINE, CAP_LINE, CAP_ROWS, ROWS, Knot, Track, frame_at, ground_of
from camocr._ext.read.decoding cimport Letter
from camocr._ext.read.inset_kinds cimport IN_LINE, LOWERED, RAISED, SMALLER
from camocr._ext.read.inset_labels cimport CLASSES, class_of
from camocr._ext.read.language cimport DIGITS
from camocr._ext.read.recognition cimport StripInset, transcribe_between


cdef enum:
    # Rows of the strip.
    LOWEST_RAISED = 22
    HIGHEST_LOW = 14
    SHORTEST_SHIFTED = 7
    SHORTEST_SMALL = 4
    # Columns.
    WIDEST_GAP = 5
    FAR = 16
    WIDEST_STOP = 4
    FURTHER = 26  # that are read beyond a run which the strip cuts off
    SLIVER = 2  # of the letter at a run's end
    NARROWEST_SMALL = 7
    NARROWEST_BOX = 24
    # The pictures of a run's two ends, whose cells are 2×2 pixels.
    CELL_ROWS = 16
    START_CELLS = 11
    END_CELLS = 5
    BEYOND = 6  # columns that they show of its neighbours

cdef float SMALLEST = 5.5  # pixels
cdef float MARK = 0.6  # of a run's height, below which a piece at its end is a stop or a comma of the line
cdef float WHOLE = 0.75  # and one that touches more ink is a part of its letter
cdef float LOW_LETTERS = 0.38  # of their height, by which capitals are taller
cdef float BOX_MARGIN = 0.85  # of its columns, that are solid above the letters and below them
# A letter's confidence, from which a run that touches more ink is a part of it: with its centre, or within its breadth.
cdef float SURE = 0.95, LIKELY = 0.7
cdef float ROUGHEST = 0.12  # unevenness of the ground, over the ink's contrast; beyond it most such runs are clutter


cdef struct LabelFeatures:
    uint8_t classes[CLASSES]  # their shares
    uint8_t digits
    uint8_t count
    uint8_t least_sight
    uint8_t least_confidence


cdef struct SideFeatures:
    uint8_t touches
    uint8_t gap
    uint8_t distance
    uint8_t confidence
    uint8_t letter
    uint8_t digit
    uint8_t mark


# STRIP_INSET_FEATURES bytes with its padding.
cdef struct Features:
    uint8_t start[START_CELLS][CELL_ROWS]
    uint8_t end[END_CELLS][CELL_ROWS]
    LabelFeatures in_line
    SideFeatures sides[2]
    uint8_t low, cut_off, top, bottom, width, pixels, clutter, few_letters, merit
    # Once it is read.
    uint8_t read
    LabelFeatures own
    uint8_t probability, junk, pitch, own_height, own_merit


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


cdef int letters_before(const Transcript* line, float column) noexcept nogil:
    cdef int low = 0, high = line.count, middle
    while low < high:
        middle = (low + high) // 2
        if line.letters[middle].column < column:
            low = middle + 1
        else:
            high = middle
    return low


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


cdef void picture(const Transcript* line, int left, int cells, int darkest, int ground, uint8_t* out) noexcept nogil:
    cdef float scale = <float> 12 / max(ground - darkest, 8)
    cdef int cell, row
    for cell in range(cells):
        if 0 <= left + 2 * cell < line.strip.width - 1:
            pixels = line.strip.pixels + (left + 2 * cell) * ROWS
            for row in range(CELL_ROWS):
                out[cell * CELL_ROWS + row] = level_of(scale * (
                    4 * ground - pixels[2 * row] - pixels[2 * row + 1] - pixels[ROWS + 2 * row]
                    - pixels[ROWS + 2 * row + 1]))


cdef void describe_labels(Networks networks, const Letter* letters, int count, LabelFeatures* out) noexcept nogil:
    cdef float sight = 1, confidence = 1
    cdef int k, place
    for k in range(count):
        place = class_of(networks, letters[k].label)
        if place >= 0:
            out.classes[place] += 50 // count
        out.digits += 50 // count * (networks.language.traits[letters[k].label].kind == DIGITS)
        sight, confidence = min(sight, letters[k].sight), min(confidence, letters[k].confidence)
    out.count = level_of(20 * octaves(1 + count))
    out.least_sight, out.least_confidence = odds_level(sight), odds_level(confidence)


cdef void describe_side(Networks networks, const Transcript* line, int k, int edge, int gap,
                        SideFeatures* out) noexcept nogil:
    out.touches, out.gap, out.distance = 40 * (gap == 0), level_of(3.5 * gap), 63
    if 0 <= k < line.count:
        kind = networks.language.traits[line.letters[k].label].kind
        out.distance = level_of(3 * abs(line.letters[k].column - edge))
        out.confidence = odds_level(line.letters[k].confidence)
        out.letter, out.digit, out.mark = 40 * (kind < DIGITS), 40 * (kind == DIGITS), 40 * (kind > DIGITS)


cdef inline bint is_cut_off(const Transcript* line, const OffLine* run) noexcept nogil:
    return run.right + WIDEST_GAP >= line.strip.width and not line.fenced


cdef void describe_run(Networks networks, const Transcript* line, const LineInk* ink, const OffLine* run,
                       uint8_t* row) noexcept nogil:
    cdef Features* out = <Features*> memset(row, 0, STRIP_INSET_FEATURES)
    cdef int first = letters_before(line, run.left), stop = letters_before(line, run.right), k
    cdef int ground = ground_of(line.strip.pixels + run.left * ROWS)
    cdef uint8_t darkest = 255
    cdef const Knot* frame = &line.strip.frames[run.left]
    for k in range(max(run.left - BEYOND, 0) * ROWS, min(run.right + BEYOND, line.strip.width) * ROWS):
        darkest = min(darkest, line.strip.pixels[k])
    picture(line, run.left - BEYOND, START_CELLS, darkest, ground, out.start[0])
    picture(line, run.right + BEYOND - 2 * END_CELLS, END_CELLS, darkest, ground, out.end[0])
    describe_labels(networks, line.letters + first, stop - first, &out.in_line)
    describe_side(networks, line, first - 1, run.left, run.gap_before, &out.sides[0])
    describe_side(networks, line, stop, run.right, run.gap_after, &out.sides[1])
    out.low, out.cut_off = 40 * run.low, 40 * is_cut_off(line, run)
    out.top, out.bottom = 2 * run.top, level_of(2 * run.bottom - 1)
    out.width, out.clutter = level_of(12 * octaves(run.right - run.left)), level_of(300 * ink.clutter)
    out.pixels = level_of(16 * octaves(length(frame.dx, frame.dy)) - 45)
    out.few_letters = level_of(63 / <float> (line.count - (stop - first) + 1))
    out.merit = level_of(30 + 25 * line.score / line.count)


cdef Inset kind_of(const OffLine* run, Verdict verdict) noexcept nogil:
    return RAISED if not run.low else SMALLER if verdict.smaller > 0 else LOWERED


cdef Knot own_frame(const Transcript* line, const OffLine* run, Inset inset, float column) noexcept nogil:
    cdef Knot frame = frame_at(&line.strip, column)
    cdef int base = BASE_LINE if inset == SMALLER and run.bottom > BASE_LINE + 1 else run.bottom
    cdef float drop = (run.top + base - ROWS) / <float> (2 * CAP_ROWS)
    cdef float scale = max(base - run.top, <int> SHORTEST_SMALL) / <float> CAP_ROWS
    return Knot(frame.x + drop * frame.dx, frame.y + drop * frame.dy, scale * frame.dx, scale * frame.dy)


cdef int read_run(Networks networks, const Transcript* line, const OffLine* run, Inset inset,
                  Transcript* own) except -1 nogil:
    """One that is IN_LINE has the other polarity. The caller releases `own.arena`, whatever happens."""
    cdef float right = run.right + FURTHER * is_cut_off(line, run)
    cdef Knot[2] knots = [own_frame(line, run, inset, run.left), own_frame(line, run, inset, right)]
    cdef Knot[2] fences = [own_frame(line, run, inset, run.left - min(run.gap_before / <float> 2, <float> 2)),
                           own_frame(line, run, inset, right + min(run.gap_after / <float> 2, <float> 2))]
    cdef Track track = Track(&knots[0], 2, line.track.pitch, line.track.inverted != (inset == IN_LINE))
    return transcribe_between(networks, line.levels, &track, fences, False, own)


cdef int read_as_low_letters(Networks networks, const Transcript* line, const OffLine* run,
                             Transcript* own) except -1 nogil:
    """A smaller run may have no tall letter. Its `own` reading is replaced if that one has more merit."""
    cdef OffLine taller = run[0]
    cdef Transcript rival
    taller.top -= <int> (LOW_LETTERS * (min(run.bottom, <int> BASE_LINE) - run.top) + <float> 0.5)
    rival.arena = Arena(NULL)
    try:
        read_run(networks, line, &taller, SMALLER, &rival)
        if rival.score > own.score:
            own[0], rival = rival, own[0]
    finally:
        release(&rival.arena, NULL)
    return 0


cdef void describe_reading(Networks networks, const Transcript* own, const OffLine* run, uint8_t* row) noexcept nogil:
    """Add to the features of a run, once it is settled and has letters."""
    cdef Features* out = <Features*> row
    cdef float chance = 1
    cdef int k
    for k in range(own.count):
        chance = min(chance, own.letters[k].probability)
    describe_labels(networks, own.letters, own.count, &out.own)
    out.read, out.probability, out.junk = 40, odds_level(chance), level_of(40 * own.junk)
    out.pitch = level_of(40 * (run.right - run.left) / <float> (own.count * (run.bottom - run.top)))
    out.own_height = level_of(20 * octaves(length(own.track.knots.dx, own.track.knots.dy)) - 45)
    out.own_merit = level_of(30 + 25 * own.score / own.count)


cdef bint is_word(Networks networks, const Transcript* own) noexcept nogil:
    cdef int k, letters = 0
    for k in range(own.count):
        letters += networks.language.traits[own.letters[k].label].kind < DIGITS
    return letters == own.count > 1


cdef int take_inset(Networks networks, Transcript* line, const OffLine* run, Inset inset, Verdict verdict,
                    Transcript* own) except -1 nogil:
    """The line takes over its arena too. Returns whether it did: an inset may lie there already."""
    cdef int place = 0
    cdef size_t size = sizeof(StripInset)
    if inset == LOWERED and is_word(networks, own):  # its descenders made it seem so
        inset = SMALLER
    cdef bint apart = inset == SMALLER or inset == IN_LINE
    while place < line.inset_count and line.insets[place].right <= run.left:
        place += 1
    if place < line.inset_count and line.insets[place].left < run.right:
        return False
    copy = <Transcript*> enlarged(&line.arena, own, sizeof(Transcript), sizeof(Transcript))
    line.insets = <StripInset*> enlarged(&line.arena, line.insets, line.inset_count * size,
                                         (line.inset_count + 1) * size)
    memmove(line.insets + place + 1, line.insets + place, (line.inset_count - place) * size)
    line.insets[place] = StripInset(copy, inset, run.left, run.right, apart or verdict.spaced_before > 0,
                                    apart or verdict.spaced_after > 0)
    line.inset_count += 1
    hand_over(&own.arena, &line.arena)
    return True


cdef void paint_out_insets(Transcript* line, const LineInk* ink) noexcept nogil:
    """Of its strip, with the blurred edge that lies in the gap at each end."""
    cdef int k, column, left, right
    cdef uint8_t ground
    for k in range(line.inset_count):
        left, right = line.insets[k].left, line.insets[k].right
        left -= left > 1 and not ink.columns[left - 1] | ink.columns[left - 2]
        right += right + 1 < ink.width and not ink.columns[right] | ink.columns[right + 1]
        ground = 0
        for column in range(left, right):
            ground = max(ground, ground_of(line.strip.pixels + column * ROWS))
        memset(line.strip.pixels + left * ROWS, ground, (right - left) * ROWS)
