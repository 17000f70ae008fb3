"""Finds the ink of a whole strip, whatever was read on it, and measures it at a place."""

from libc.stdint cimport int32_t, uint8_t, uint32_t, uint64_t
from libc.stdlib cimport abs

from camocr._ext.base.common cimport Arena, clamp, count_few_bits, highest_bit, lowest_bit, take
from camocr._ext.base.simd cimport loops
from camocr._ext.ink.labelling cimport Bits, Component, label_bits
from camocr._ext.lines.strip cimport BASE_LINE, CAP_LINE, ROWS
from camocr._ext.read.recognition cimport Networks, Transcript


cdef enum:
    BLOCK = 8  # columns that share a threshold
    FIRST_ROW = 5
    LAST_ROW = 28
    TOUCH = 2  # columns each side of a centre in which a piece counts as being at it


cdef void survey_blocks(const uint8_t* pixels, int width, float* darkest, float* grounds) noexcept nogil:
    """Each block's darkest grey, and the mean over its rows of their lightest."""
    cdef uint8_t[ROWS] low, high
    cdef int block, column, row, total
    cdef uint8_t least
    for block in range((width + BLOCK - 1) // BLOCK):
        for row in range(ROWS):
            low[row], high[row] = 255, 0
        for column in range(max(block * BLOCK - 3, 0), min((block + 1) * BLOCK + 3, width)):
            for row in range(ROWS):
                low[row] = min(low[row], pixels[column * ROWS + row])
                high[row] = max(high[row], pixels[column * ROWS + row])
        least, total = 255, 0
        for row in range(FIRST_ROW, LAST_ROW):
            least, total = min(least, low[row]), total + high[row]
        darkest[block], grounds[block] = least, total / <float> (LAST_ROW - FIRST_ROW)


cdef float unevenness(const uint8_t* pixels, const LineInk* ink, const float* grounds) noexcept nogil:
    """The mean distance from the ground's grey, of some pixels that are clear of all ink."""
    cdef int column, row, total = 0, count = 1, ground
    cdef uint32_t near
    for column in range(1, ink.width - 1, 3):
        near = ink.columns[column - 1] | ink.columns[column] | ink.columns[column + 1]
        near, ground = near | near << 1 | near >> 1 | near << 2 | near >> 2, <int> grounds[column // BLOCK]
        for row in range(1, ROWS, 3):
            if not near >> row & 1:
                total, count = total + abs(pixels[column * ROWS + row] - ground), count + 1
    return total / <float> count


cdef void drop_foreign(LineInk* ink) noexcept nogil:
    cdef Component* piece
    cdef int k, column, run
    for k in range(ink.pieces.count):
        piece = &ink.pieces.components[k]
        if (piece.x0 == 0 and piece.x1 < CAP_LINE - 1) or (piece.x1 == ROWS and piece.x0 > BASE_LINE + 3):
            piece.area = 0
            for column in range(piece.y0, piece.y1):
                for run in range(ink.pieces.rows[column], ink.pieces.rows[column + 1]):
                    if ink.pieces.owners[run] == k:
                        ink.columns[column] &= ~<uint32_t> ((1ULL << ink.pieces.runs[run].stop)
                                                            - (1ULL << ink.pieces.runs[run].start))


cdef int find_line_ink(Arena* arena, Networks networks, const Transcript* line, LineInk* ink) except -1 nogil:
    """A threshold follows the nearby contrast, but keeps a share of the letters', so that blank paper stays blank."""
    cdef int width = line.strip.width, blocks = (width + BLOCK - 1) // BLOCK, k, block, column
    cdef float* darkest = <float*> take(arena, blocks * sizeof(float))
    cdef float* grounds = <float*> take(arena, blocks * sizeof(float))
    cdef float contrast = 0, weights = 1e-6, depth
    cdef uint8_t[BLOCK * ROWS] limits
    cdef uint64_t[BLOCK] pairs
    cdef uint8_t limit
    cdef Bits bits = Bits(<uint64_t*> take(arena, width * 8), ROWS, width, 1)
    ink.width, ink.columns = width, <uint32_t*> take(arena, width * sizeof(uint32_t))
    survey_blocks(line.strip.pixels, width, darkest, grounds)
    for k in range(line.count):
        block = <int> clamp(line.letters[k].column / BLOCK, 0, blocks - 1)
        contrast += line.letters[k].confidence * (grounds[block] - darkest[block])
        weights += line.letters[k].confidence
    contrast = max(contrast / weights, <float> 6)
    for block in range(blocks):
        depth = max(grounds[block] - darkest[block], networks.tuning.least_contrast * contrast)
        limit = <uint8_t> clamp(grounds[block] + 1 - networks.tuning.ink_depth * depth, 0, 255)
        for k in range(BLOCK * ROWS):
            limits[k] = limit
        k = min(width - block * BLOCK, <int> BLOCK)
        loops.less(line.strip.pixels + block * BLOCK * ROWS, limits, k * ROWS, pairs)
        for column in range(k):
            ink.columns[block * BLOCK + column] = <uint32_t> (pairs[column >> 1] >> ROWS * (column & 1))
            bits.words[block * BLOCK + column] = ink.columns[block * BLOCK + column]
    ink.clutter = unevenness(line.strip.pixels, ink, grounds) / contrast
    label_bits(arena, &bits, True, &ink.pieces)
    drop_foreign(ink)
    return 0


cdef Mark mark_at(const LineInk* ink, float column, float breadth) noexcept nogil:
    """The pieces at a centre, and the rows that they fill within `breadth` columns round it."""
    cdef Mark mark = Mark(0, -1, -TOUCH, -TOUCH, 0, 0, 0, 0, 0)
    cdef int centre = <int> clamp(column, 0, ink.width - 1), run, k, known, area = 0
    cdef bint lies_before, lies_after
    cdef int32_t[8] seen
    cdef const Component* piece
    cdef uint32_t rows = 0
    for run in range(ink.pieces.rows[max(centre - TOUCH, 0)], ink.pieces.rows[min(centre + TOUCH + 1, ink.width)]):
        piece, known = &ink.pieces.components[ink.pieces.owners[run]], False
        for k in range(mark.parts):
            known |= seen[k] == ink.pieces.owners[run]
        # A neighbour that only reaches in from the side has its middle far away.
        lies_after = piece.y0 > column + 1 and piece.y1 > column + 7
        lies_before = piece.y1 < column - 1 and piece.y0 < column - 7
        if known or mark.parts == 8 or not piece.area or lies_after or lies_before:
            continue
        seen[mark.parts] = ink.pieces.owners[run]
        mark.parts += 1
        mark.left, mark.right = max(mark.left, column - piece.y0), max(mark.right, piece.y1 - column)
        if piece.area > area:
            area, mark.piece = piece.area, ink.pieces.owners[run]
    for k in range(<int> clamp(column - min(mark.left, breadth / 2), 0, ink.width),
                   <int> clamp(column + min(mark.right, breadth / 2) + 0.99, 0, ink.width)):
        rows, mark.area = rows | ink.columns[k], mark.area + count_few_bits(ink.columns[k])
    if not rows:
        mark.parts = 0
        return mark
    k = lowest_bit(rows)
    mark.top, mark.bottom, rows = k, highest_bit(rows) + 1, rows >> k
    k = lowest_bit(~<uint64_t> rows)
    if <uint64_t> rows >> k:
        mark.tip, mark.opening = k, lowest_bit(rows >> k)
    return mark


cdef int blank_between(const LineInk* ink, float left, float right, uint32_t rows) noexcept nogil:
    """The most columns side by side that have no ink in these rows."""
    cdef int column, run = 0, longest = 0
    for column in range(<int> clamp(left, 0, ink.width), <int> clamp(right + 1, 0, ink.width)):
        run = 0 if ink.columns[column] & rows else run + 1
        longest = max(longest, run)
    return longest
