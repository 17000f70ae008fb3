"""Finds the paths between a word's characters (Sharma et al., stages I and II)."""

from libc.math cimport INFINITY, logf, sqrt
from libc.stdint cimport int32_t
from libc.stdlib cimport qsort

from camocr._ext.base.common cimport Arena, clamp, take, with_room
from camocr._ext.cut.paths cimport inked, trace
from camocr._ext.plsl.pitch cimport Gains, regular_cuts
from camocr._ext.plsl.word_axes cimport LaidWord

cdef float SPECK = 1.2  # squared stroke widths of ink between two paths that count as one
cdef float REACH = 0.35  # of the height, by which a path of stage I may stray
cdef float SHALLOWEST = 0.15  # of the height, for a peak to start a path
cdef float NARROWEST = 0.35  # width over height of a piece that could be one character
cdef float WIDEST = 1.15
cdef float USUAL_SHAPE = 0.68
cdef float STRAYING = 0.46  # stroke widths by which a path of stage II may stray
cdef float SEARCHED = 0.9  # average widths, from which a piece gets such paths
# The choice among paths. Lengths are in average widths, and a cost is for the squared logarithm of a ratio.
cdef float GAP_GAIN = 0.27  # of a clear path
cdef float ROOM_GAIN = 2  # and more for the width of its gap, or less if its two pieces overlap
cdef float CUT_GAIN = 0.12  # of one through ink
cdef float INK_COST = 1.7  # for each stroke width that it crosses
cdef float WIDE = 1.2  # a wider piece may be several characters
cdef float WIDE_COST = 6
cdef float NARROW = 0.7  # a narrower or a lower one that was cut off may be a part of one
cdef float LOW = 0.9
cdef float PART_COST = 3
cdef float LEAST_INK = 0.8  # a piece with less than a stroke of this length is a splinter
cdef float LEAN_STEP = 0.12  # columns for each row
cdef float LEAN_COST = 0.04  # share by which a lean must narrow the pieces
# Ideographs, tuned on simulated lines.
cdef float PITCH_SHAPE = 1.25  # their usual pitch over the height of a bar with their ink's spread
cdef float LEFT_OUT = 3  # cost of a square of ink outside their row
cdef float CLEAR_CUT = 0.4  # gain of a cut; it pays 1 for a column of average ink
cdef float STIFFNESS = 11.7
cdef float ODDNESS = 0.32


cdef enum:
    BAND = 24  # paths that one piece may span
    LEANS = 4


cdef int add_path(Arena* arena, const LaidWord* word, int start, int reach, int crossing, bint upwards, int kind,
                  Paths* paths) except -1 nogil:
    """Returns whether the path got through."""
    cdef Py_ssize_t row, rows = word.lattice.rows
    cdef int32_t* columns = <int32_t*> take(arena, rows * sizeof(int32_t))
    cdef double ink = 0, total = 0, crossed = 0
    if trace(&word.lattice, start, reach, crossing, upwards, columns) < 0:
        return False
    for row in range(rows):
        ink, total = ink + word.before[row * (word.lattice.columns + 1) + columns[row]], total + columns[row]
        crossed += inked(&word.lattice, columns[row], row)
    paths.items = <Path*> with_room(arena, paths.items, paths.count, paths.count + 1, &paths.room, sizeof(Path))
    paths.items[paths.count] = Path(columns, ink, total / rows, crossed / word.darkness, kind, paths.count)
    paths.count += 1
    return True


cdef int by_ink(const void* a, const void* b) noexcept nogil:
    cdef const Path* first = <const Path*> a
    cdef const Path* second = <const Path*> b
    if first.ink != second.ink:
        return 1 if first.ink > second.ink else -1
    return first.order - second.order


cdef void tidy(const LaidWord* word, Paths* paths) noexcept nogil:
    """Sort the paths, and keep one of those that have no more than a speck between them."""
    cdef double speck = SPECK * word.stroke * word.stroke + 1
    cdef Py_ssize_t k, kept = 0
    cdef Path* items = paths.items
    if paths.count:
        qsort(items, paths.count, sizeof(Path), by_ink)
    for k in range(paths.count):
        if not speck <= items[k].ink <= word.area - speck:
            continue
        if not kept or items[k].ink - items[kept - 1].ink >= speck:
            items[kept], kept = items[k], kept + 1
        elif items[k].crossed < items[kept - 1].crossed:
            items[kept - 1] = items[k]
    paths.count = kept


cdef int next_peak(const int32_t* profile, int* position, int stop) noexcept nogil:
    """The middle of the next local peak of a profile, or -1."""
    cdef int start
    while position[0] < stop:
        start = position[0]
        position[0] += 1
        while position[0] < stop and profile[position[0]] == profile[start]:
            position[0] += 1
        if profile[start] > profile[start - 1] and profile[position[0]] < profile[start]:
            return (start + position[0] - 1) // 2
    return -1


cdef int stage_one(Arena* arena, const LaidWord* word, Paths* paths) except -1 nogil:
    cdef int position = 1, reach = <int> (REACH * word.lattice.rows) + 1
    cdef int peak = next_peak(word.top, &position, word.lattice.columns - 1)
    while peak >= 0:
        if word.top[peak] > SHALLOWEST * word.lattice.rows:
            add_path(arena, word, peak, reach, 0, False, GAP, paths)
        peak = next_peak(word.top, &position, word.lattice.columns - 1)
    tidy(word, paths)
    return 0


cdef Piece piece_between(const LaidWord* word, const int32_t* first, const int32_t* second,
                         float lean) noexcept nogil:
    """NULL stands for an end of the word. Its sides are measured along stems that `lean` to the right."""
    cdef Piece piece = Piece(word.lattice.columns, 0, word.lattice.rows, 0)
    cdef int row, left, right, shift
    cdef const int32_t* before
    for row in range(word.lattice.rows):
        before = word.before + <Py_ssize_t> row * (word.lattice.columns + 1)
        left, right = first[row] if first else 0, second[row] if second else word.lattice.columns
        if before[right] > before[left]:
            while before[left + 1] == before[left]:
                left += 1
            while before[right - 1] == before[right]:
                right -= 1
            shift = <int> (lean * row)
            piece = Piece(min(piece.left, left + shift), max(piece.right, right + shift), min(piece.top, row), row + 1)
    return piece


cdef float average_width(const LaidWord* word, const Piece* pieces, Py_ssize_t count) noexcept nogil:
    """The mean over the pieces that could be one character, drawn towards what their height suggests."""
    cdef float total = 0, weight = 0, heights = 0, widths = 0, width, height
    cdef Py_ssize_t k
    for k in range(count):
        width, height = max(pieces[k].right - pieces[k].left, 1), max(pieces[k].bottom - pieces[k].top, 1)
        heights, widths = heights + height * width, widths + width
        if NARROWEST * height < width < WIDEST * height:
            total, weight = total + width, weight + 1
    return (total + USUAL_SHAPE * heights / widths) / (weight + 1)


cdef int cross_piece(Arena* arena, const LaidWord* word, Piece piece, Paths* paths) except -1 nogil:
    """Trace the paths that may cross a little ink, from the peaks of the top and of the bottom profile."""
    cdef int side, position, peak
    for side in range(2):
        position = max(piece.left + <int> word.stroke, 1)
        while True:
            peak = next_peak(word.bottom if side else word.top, &position, piece.right - <int> word.stroke - 1)
            if peak < 0:
                break
            add_path(arena, word, peak, <int> (STRAYING * word.stroke + 1), <int> (CROSSING * word.stroke + 1), side,
                     SPARE, paths)
    return 0


cdef Piece* pieces_of(Arena* arena, const LaidWord* word, const Paths* paths, float lean) except NULL nogil:
    cdef Py_ssize_t k, count = paths.count + 1
    cdef Piece* pieces = <Piece*> take(arena, count * sizeof(Piece))
    for k in range(count):
        pieces[k] = piece_between(word, paths.items[k - 1].columns if k else NULL,
                                  paths.items[k].columns if k + 1 < count else NULL, lean)
    return pieces


cdef float word_lean(Arena* arena, const LaidWord* word, const Paths* paths) except -1 nogil:
    """That at which the pieces are narrowest. Italics would otherwise seem to overlap."""
    cdef float best = 0, least = INFINITY, total
    cdef const Piece* pieces
    cdef Py_ssize_t step, k
    for step in range(LEANS):
        pieces, total = pieces_of(arena, word, paths, step * LEAN_STEP), 0
        for k in range(paths.count + 1):
            total += max(pieces[k].right - pieces[k].left, 0) * (1 + LEAN_COST * (step > 0))
        if total < least:
            best, least = step * LEAN_STEP, total
    return best


cdef inline float beyond(float ratio) noexcept nogil:
    return logf(ratio) * logf(ratio) if ratio > 1 else 0


cdef float piece_cost(const LaidWord* word, Piece piece, const Path* left, const Path* right,
                      float usual) noexcept nogil:
    """NULL stands for an end of the word."""
    cdef float width = max(piece.right - piece.left, 1), height = max(piece.bottom - piece.top, 1)
    cdef float ink = (right.ink if right else word.area) - (left.ink if left else 0)
    cdef float cost = WIDE_COST * beyond(width / (WIDE * usual))
    if left and left.crossed or right and right.crossed:
        cost += PART_COST * (beyond(NARROW * usual / width) + beyond(LOW * usual / height))
    return cost + min(beyond(LEAST_INK * word.stroke * usual / (ink + 1)), <float> 1)


cdef float path_gain(const LaidWord* word, const Path* path, Piece before, Piece after, float usual) noexcept nogil:
    if path.crossed:
        return CUT_GAIN - INK_COST * path.crossed / word.stroke
    return GAP_GAIN + ROOM_GAIN * clamp((after.left - before.right) / usual, -0.3, 0.3)


cdef int choose_paths(Arena* arena, const LaidWord* word, float usual, float lean, Paths* paths) except -1 nogil:
    """Keep the paths that cross least ink and leave pieces most like one character, and make the rest spare."""
    cdef const Piece* pieces = pieces_of(arena, word, paths, lean)
    cdef Py_ssize_t count = paths.count, stop, start
    cdef float* totals = <float*> take(arena, (count + 2) * sizeof(float))
    cdef Py_ssize_t* previous = <Py_ssize_t*> take(arena, (count + 2) * sizeof(Py_ssize_t))
    cdef Path* items = paths.items
    cdef Piece whole, own
    cdef float total
    totals[0] = 0
    for stop in range(1, count + 2):  # place k is path k - 1, and the first and the last are the word's ends
        whole, totals[stop], previous[stop] = pieces[stop - 1], -INFINITY, stop - 1
        for start in range(stop - 1, max(stop - BAND, 0) - 1, -1):
            own = pieces[start]
            whole = Piece(min(whole.left, own.left), max(whole.right, own.right), min(whole.top, own.top),
                          max(whole.bottom, own.bottom))
            total = totals[start] - piece_cost(word, whole, &items[start - 1] if start else NULL,
                                               &items[stop - 1] if stop <= count else NULL, usual)
            if total > totals[stop]:
                totals[stop], previous[stop] = total, start
        if stop <= count:
            totals[stop] += path_gain(word, &items[stop - 1], pieces[stop - 1], pieces[stop], usual)
    for stop in range(count):
        items[stop].kind = SPARE
    stop = previous[count + 1]
    while stop:
        items[stop - 1].kind, stop = TOUCHING if items[stop - 1].crossed else GAP, previous[stop]
    return 0


cdef int stage_two(Arena* arena, const LaidWord* word, Paths* paths) except -1 nogil:
    cdef Py_ssize_t k, count = paths.count + 1
    cdef const Piece* pieces = pieces_of(arena, word, paths, 0)
    cdef float lean = word_lean(arena, word, paths)
    cdef float usual = average_width(word, pieces_of(arena, word, paths, lean), count)
    for k in range(count):
        if pieces[k].right - pieces[k].left > SEARCHED * usual:
            cross_piece(arena, word, pieces[k], paths)
    tidy(word, paths)
    return choose_paths(arena, word, usual, lean, paths)


cdef float body_height(const LaidWord* word) noexcept nogil:
    """The height of a bar with the ink's spread over the rows, which a stray mark hardly changes."""
    cdef double moment = 0, squares = 0, ink
    cdef Py_ssize_t row
    for row in range(word.lattice.rows):
        ink = word.before[(row + 1) * (word.lattice.columns + 1) - 1] / max(word.area, 1)
        moment, squares = moment + ink * row, squares + ink * row * row
    return min(sqrt(12 * max(squares - moment * moment, 0) + 1), word.lattice.rows)


cdef int cut_ideographs(Arena* arena, const LaidWord* word, Paths* paths) except -1 nogil:
    """An ideograph may be several components, so gaps count only where they come at an even pitch."""
    cdef float height = body_height(word), scale = max(height / 20, <float> 1), usual = PITCH_SHAPE * height / scale
    cdef int places = <int> (word.lattice.columns / scale) + 1, k, column, count
    cdef float* starts = <float*> take(arena, places * sizeof(float))
    cdef float* ends = <float*> take(arena, places * sizeof(float))
    cdef float* cuts = <float*> take(arena, places * sizeof(float))
    cdef int32_t* lowest = <int32_t*> take(arena, places * sizeof(int32_t))
    cdef int32_t* points = <int32_t*> take(arena, places * sizeof(int32_t))
    cdef float mean = max(word.area, 1) / word.lattice.columns, seen = 0, score
    for k in range(places):
        starts[k], lowest[k] = -LEFT_OUT * seen / (mean * height), min(<int> (k * scale), word.lattice.columns - 1)
        ends[k] = -LEFT_OUT * word.area / (mean * height) - starts[k]
        for column in range(<int> (k * scale), min(<int> ((k + 1) * scale), word.lattice.columns)):
            seen += word.projection[column]
            lowest[k] = column if word.projection[column] < word.projection[lowest[k]] else lowest[k]
        cuts[k] = CLEAR_CUT - word.projection[lowest[k]] / mean
    cdef Gains gains = Gains(starts, ends, cuts, places)
    count = regular_cuts(arena, &gains, clamp(usual, 2, 1000), STIFFNESS, ODDNESS, points, &score)
    for k in range(1, count - 1):
        add_path(arena, word, lowest[points[k]], <int> scale, word.lattice.rows, False, PITCH, paths)
    tidy(word, paths)
    return 0


cdef int force_path(Arena* arena, const LaidWord* word, int column, Paths* paths) except -1 nogil:
    """Append a path that goes through whatever ink it cannot go round."""
    return add_path(arena, word, column, <int> (word.stroke / 2 + 1), word.lattice.rows, False, TOUCHING, paths)


cdef int separate(Arena* arena, const LaidWord* word, bint ideographic, Paths* paths) except -1 nogil:
    paths[0] = Paths(NULL, 0, 0)
    if word.lattice.columns < 3:
        return 0
    if ideographic:
        return cut_ideographs(arena, word, paths)
    stage_one(arena, word, paths)
    return stage_two(arena, word, paths)
