"""What the network for a strip's insets sees. It is asked about a run's ink alone, and again once that is read."""

from libc.string cimport memset

from camocr._ext.base.common cimport length
from camocr._ext.base.mlp cimport level_of, octaves, odds_level
from camocr._ext.lines.strip cimport ROWS, Knot, ground_of
from camocr._ext.read.decoding cimport Letter
from camocr._ext.read.inset_labels cimport CLASSES, class_of
from camocr._ext.read.language cimport DIGITS
from camocr._ext.read.off_line cimport is_cut_off
from camocr._ext.read.recognition cimport letters_before


cdef enum:
    # The pictures of a run's two ends, whose cells are 2×2 pixels.
    CELL_ROWS = 16
    START_CELLS = 11
    END_CELLS = 5
    BEYOND = 6  # columns that they show of its neighbours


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
