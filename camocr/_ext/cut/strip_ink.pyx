"""Thresholds a strip that has been read, character by character, and erases the rules that touch its text."""

from libc.stdint cimport uint8_t, uint16_t
from libc.string cimport memcpy, memset

from camocr._ext.base.common cimport clamp
from camocr._ext.base.simd cimport avx2, avx2_void
from camocr._ext.base.tuning cimport Tuning
from camocr._ext.lines.strip cimport BASE_LINE, CAP_LINE, ROWS
from camocr._ext.read.recognition cimport Networks, Transcript


cdef enum:
    BODY_TOP = 8
    BODY = 16  # rows that give the ink's and the ground's greys
    LANES = 32
    CONTEXT = 11  # columns each side that do
    HALF_WIDEST = 13  # columns from the centre of a W to its edge
    RULE = 30  # ink that goes on for this many columns, above or below the capitals, is no letter


cdef float boundary_between(const Transcript* line, float before, float after) noexcept nogil:
    """Where the finder saw the boundary between two centres."""
    cdef float total = 1e-4, moment = total * (before + after) / 2, weight
    cdef int step
    for step in range(<int> ((before + 1.5) / 2), min(<int> ((after + 0.5) / 2), line.strip.width // 2)):
        weight = line.boundaries[step] * line.boundaries[step]
        total, moment = total + weight, moment + weight * (2 * step + 1)
    return moment / total


cdef void lay_cells(Networks networks, const Transcript* line, Cell* cells) noexcept nogil:
    cdef int k, boundary
    cdef float centre
    for k in range(line.count):
        centre = clamp(line.letters[k].column, 1, line.strip.width - 1)
        cells[k] = Cell(max(<int> centre - HALF_WIDEST, 0), min(<int> centre + 1 + HALF_WIDEST, line.strip.width),
                        networks.zones[line.letters[k].label, 0],
                        min(networks.zones[line.letters[k].label, 1], <int> ROWS),
                        0, centre)
        if k and cells[k].left < cells[k - 1].right:
            boundary = <int> (boundary_between(line, cells[k - 1].centre, centre) + 0.5)
            boundary = min(max(boundary, cells[k].left), cells[k - 1].right)
            cells[k].left = cells[k - 1].right = min(max(boundary, cells[k - 1].left), cells[k].right)


cdef void two_means(const uint8_t* pixels, int columns, int* ink, int* ground) noexcept nogil:
    cdef uint8_t[(2 * CONTEXT + 2) * BODY] body  # end to end, and padded with white, the rows sum in whole vectors
    cdef uint16_t[LANES] sums, counts
    cdef int column, k, lane, turn, total = 0, dark, count, size = columns * BODY, spare = sizeof(body) - size
    cdef uint8_t limit = 255, value
    for column in range(columns):
        memcpy(body + column * BODY, pixels + column * ROWS + BODY_TOP, BODY)
    memset(body + size, 255, spare)
    for turn in range(3):
        for lane in range(LANES):
            sums[lane] = counts[lane] = 0
        for k in range(<int> sizeof(body) // LANES):
            for lane in range(LANES):
                value = body[k * LANES + lane]
                sums[lane] += value if value <= limit else 0
                counts[lane] += value <= limit
        dark = count = 0
        for lane in range(LANES):
            dark, count = dark + sums[lane], count + counts[lane]
        if limit == 255:
            dark, count = dark - 255 * spare, count - spare
        total = total if turn else dark
        ink[0] = dark // max(count, 1)
        ground[0] = (total - dark) // (size - count) if count < size else ink[0]
        limit = (ink[0] + ground[0]) // 2


cdef int own_threshold(const Tuning* tuning, const Transcript* line, const Cell* cell) noexcept nogil:
    """Between the ink and the ground near a character, but lighter for one that blur has made faint."""
    cdef int centre = <int> cell.centre, first = max(centre - CONTEXT, 0), ink, ground, column, row
    cdef uint8_t[ROWS] darkest
    two_means(line.strip.pixels + first * ROWS, min(centre + CONTEXT + 1, line.strip.width) - first, &ink, &ground)
    memset(darkest, 255, ROWS)
    for column in range(max(centre - 4, cell.left), min(centre + 5, cell.right)):
        for row in range(ROWS):
            darkest[row] = min(darkest[row], line.strip.pixels[column * ROWS + row])
    cdef int depth = 0
    for row in range(cell.top, cell.bottom):
        depth = max(depth, ground - darkest[row])
    cdef float usual = (ground - ink) / <float> 2
    return <int> (ground + 1 - clamp(depth / <float> 2, 0.4 * usual, max(usual, depth * tuning.deepest_threshold)))


cdef bint has_rule(const Transcript* line, const uint8_t* ink) noexcept nogil:
    """All rows are counted at once, since most lines have none."""
    cdef uint8_t[ROWS] runs, longest
    cdef int row, column
    memset(runs, 0, ROWS)
    memset(longest, 0, ROWS)
    for column in range(line.strip.width):
        for row in range(ROWS):
            runs[row] = (runs[row] + 1) & -ink[column * ROWS + row]
            longest[row] = max(longest[row], runs[row])
    for row in range(ROWS):
        if longest[row] >= RULE and not CAP_LINE - 1 <= row <= BASE_LINE:
            return True
    return False


cdef void erase_rules(const Transcript* line, uint8_t* ink) noexcept nogil:
    """Clear long runs outside the capitals' rows, but not where a stroke passes through them."""
    cdef int row, column, start, back, inward
    if not has_rule(line, ink):
        return
    for row in range(ROWS):
        if CAP_LINE - 1 <= row <= BASE_LINE:
            continue
        start, inward = 0, CAP_LINE if row < CAP_LINE else BASE_LINE - 1
        for column in range(line.strip.width + 1):
            if column < line.strip.width and ink[column * ROWS + row]:
                continue
            if column - start >= RULE:
                for back in range(start, column):
                    ink[back * ROWS + row] = row < ROWS - 3 and ink[back * ROWS + inward] and ink[back * ROWS + row + 3]
            start = column + 1


cdef inline void threshold_cells(const Tuning* tuning, const Transcript* line, Cell* cells,
                                 uint8_t* ink) noexcept nogil:
    cdef int k, index
    cdef uint8_t limit
    cdef const uint8_t* pixels = line.strip.pixels
    memset(ink, 0, line.strip.width * ROWS)
    for k in range(line.count):
        cells[k].threshold = limit = min(max(own_threshold(tuning, line, &cells[k]), 0), 255)
        for index in range(cells[k].left * ROWS, cells[k].right * ROWS):
            ink[index] = pixels[index] < limit
    erase_rules(line, ink)


cdef avx2_void threshold_cells_avx2(const Tuning* tuning, const Transcript* line, Cell* cells,
                                    uint8_t* ink) noexcept nogil:
    threshold_cells(tuning, line, cells, ink)


cdef void threshold_strip(const Tuning* tuning, const Transcript* line, Cell* cells, uint8_t* ink) noexcept nogil:
    if avx2():
        threshold_cells_avx2(tuning, line, cells, ink)
    else:
        threshold_cells(tuning, line, cells, ink)
