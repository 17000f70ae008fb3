"""Tells a doubtful character from a crest, a seal or an icon that stands in its line.

The readers must explain all the ink of a line, so they take such a picture for whichever letter it is least unlike. A
small network sees its greys between the ink and the ground of its neighbours. The scales here belong to that
network's model, and are not tunables.
"""

import numpy as np

from libc.stdint cimport int32_t, uint8_t
from libc.stdlib cimport abs
from libc.string cimport memset

from camocr._ext.base.common cimport Arena, length, release, sigmoid
from camocr._ext.base.mlp cimport Mlp, check_sizes, level_of, octaves, odds_level
from camocr._ext.cut.masks cimport NEW_RUN, Char, chars_of
from camocr._ext.ink.pyramid cimport Levels, Pyramid
from camocr._ext.lines.strip cimport SIDE, Knot, sample_square


cdef enum:
    PIXELS = SIDE * SIDE
    TONES = 12
    LOOK = TONES + 5  # bytes
    FULL = 100  # of those pixels
    NEIGHBOURS = 3  # that a character is compared with,
    REACH = 5  # within so many of it
    FEATURES = PIXELS + 64

EMBLEM_FEATURES = FEATURES

cdef float LOWEST = 9, LEAST_HEIGHT = 0.5, LEAST_WIDTH = 0.3  # pixels of the capitals; and of the ink, in those
cdef float SPAN = 1.4, SIDE_ROOM = 0.1  # capital heights that a square takes in, and beside the ink
cdef float SURE_NEIGHBOUR = 0.5


cdef struct Look:
    uint8_t tones[TONES]  # the share of its pixels with each
    uint8_t edges
    uint8_t solid  # the share that are dark and lie among dark ones
    uint8_t width
    uint8_t top
    uint8_t bottom


cdef struct Features:
    uint8_t greys[PIXELS]
    Look own
    Look others
    uint8_t confidence
    uint8_t probability
    uint8_t others_confidence
    uint8_t company
    uint8_t height
    uint8_t contrast
    uint8_t digit, letter, sign
    uint8_t opens, closes
    uint8_t gaps[2]


cdef inline float width_of(const Char* record) noexcept nogil:
    cdef const float* quad = &record.quad[0]
    return length(quad[2] - quad[0], quad[3] - quad[1]) / length(record.frame.dx, record.frame.dy)


cdef inline float depth_of(const Char* record, int corner) noexcept nogil:
    """In capital heights below the middle of its line."""
    cdef Knot own = record.frame
    cdef const float* side = &record.quad[2 * corner]
    cdef float x = (side[0] + side[2]) / 2 - own.x, y = (side[1] + side[3]) / 2 - own.y
    return (x * own.dx + y * own.dy) / (own.dx * own.dx + own.dy * own.dy)


cdef inline bint is_sizeable(const Char* record) noexcept nogil:
    return width_of(record) > LEAST_WIDTH and depth_of(record, 2) - depth_of(record, 0) > LEAST_HEIGHT


cdef void take_square(const Levels* levels, const Char* record, uint8_t* greys) noexcept nogil:
    cdef Knot own = record.frame
    cdef float half = width_of(record) / 2 + SIDE_ROOM
    sample_square(levels, Knot(own.x - half * own.dy, own.y + half * own.dx, SPAN * own.dx, SPAN * own.dy),
                  Knot(own.x + half * own.dy, own.y - half * own.dx, SPAN * own.dx, SPAN * own.dy), greys)


cdef bint is_full(const uint8_t* greys) noexcept nogil:
    """More of its square differs from the corners than a letter's strokes cover."""
    cdef uint8_t ground = (greys[1] + greys[SIDE - 2] + greys[PIXELS - SIDE + 1] + greys[PIXELS - 2]) // 4, deepest = 0
    cdef uint8_t[PIXELS] depths
    cdef int k, covered = 0
    for k in range(PIXELS):
        depths[k] = max(greys[k], ground) - min(greys[k], ground)
        deepest = max(deepest, depths[k])
    for k in range(PIXELS):
        covered += depths[k] > deepest // 4
    return covered > FULL


cdef void describe_look(const Char* record, uint8_t* greys, int ground, int ink, Look* look) noexcept nogil:
    """The greys become levels, from the ground's to the ink's."""
    cdef int32_t[TONES] tones
    cdef int32_t edges = 0, solid = 0, k
    cdef float gain = 40 / <float> (ink - ground)
    memset(tones, 0, sizeof(tones))
    for k in range(PIXELS):
        greys[k] = level_of(8 + (greys[k] - ground) * gain)
    for k in range(PIXELS):
        tones[greys[k] * TONES // 64] += 1
    for k in range(SIDE, PIXELS - SIDE):
        edges += abs(greys[k] - greys[k - 1]) + abs(greys[k] - greys[k - SIDE])
        solid += min(greys[k], greys[k - 1], greys[k + 1], greys[k - SIDE], greys[k + SIDE]) > 20
    for k in range(TONES):
        look.tones[k] = level_of(8 * octaves(1 + tones[k]))
    look.edges, look.solid = level_of(edges / <float> 80), level_of(solid / <float> 2)
    look.width = level_of(40 * width_of(record))
    look.top, look.bottom = level_of(64 + 64 * depth_of(record, 0)), level_of(64 * depth_of(record, 2))


cdef int list_neighbours(const Char* chars, Py_ssize_t count, Py_ssize_t k, const Char** found) noexcept nogil:
    """The nearest letters of its run that are fairly sure."""
    cdef int listed = 0, step, side
    cdef bint[2] within = [True, True]
    cdef Py_ssize_t n
    for step in range(1, REACH + 1):
        for side in range(2):
            n = k + step if side else k - step
            within[side] = within[side] and 0 <= n < count and chars[n + 1 - side].opens < NEW_RUN
            if within[side] and listed < NEIGHBOURS and chars[n].confidence > SURE_NEIGHBOUR and is_sizeable(&chars[n]):
                found[listed], listed = &chars[n], listed + 1
    return listed


cdef uint8_t gap_level(const Char* chars, Py_ssize_t count, Py_ssize_t after) noexcept nogil:
    """Between a character and the one before it."""
    if not 0 < after < count or chars[after].opens >= NEW_RUN:
        return 63
    cdef Knot a = chars[after - 1].frame, b = chars[after].frame
    cdef float step = length(b.x - a.x, b.y - a.y) / length(b.dx, b.dy)
    return level_of(10 + 60 * (step - (width_of(&chars[after - 1]) + width_of(&chars[after])) / 2))


cdef bint describe(const Levels* levels, const Char* chars, Py_ssize_t count, Py_ssize_t k, float sure,
                   Features* out) noexcept nogil:
    """Returns whether the character is to be judged at all."""
    cdef const Char* own = &chars[k]
    cdef const Char* others[NEIGHBOURS]
    cdef uint8_t[NEIGHBOURS][PIXELS] squares
    cdef int32_t[LOOK] sums
    cdef int32_t company, n, i, ground = 0, darkest = 0, lightest = 0
    cdef uint8_t low, high
    cdef Look look
    if not (0 <= own.probability < sure and length(own.frame.dx, own.frame.dy) >= LOWEST and is_sizeable(own)):
        return False
    memset(out, 0, FEATURES)
    take_square(levels, own, out.greys)
    if own.confidence >= sure and not is_full(out.greys) or not (company := list_neighbours(chars, count, k, others)):
        return False
    memset(sums, 0, sizeof(sums))
    for n in range(company):
        take_square(levels, others[n], squares[n])
        low, high = 255, 0
        for i in range(PIXELS):
            low, high = min(low, squares[n][i]), max(high, squares[n][i])
        for i in range(SIDE):
            ground += squares[n][i] + squares[n][PIXELS - 1 - i]
            ground += squares[n][i * SIDE + 1] + squares[n][i * SIDE + SIDE - 2]
        darkest, lightest = darkest + low, lightest + high
        out.others_confidence += level_of(60 * others[n].confidence / company)
    ground, darkest, lightest = ground // (4 * SIDE * company), darkest // company, lightest // company
    cdef int ink = min(darkest, ground - 1) if 2 * ground > darkest + lightest else max(lightest, ground + 1)
    for n in range(company):
        describe_look(others[n], squares[n], ground, ink, &look)
        for i in range(LOOK):
            sums[i] += (<uint8_t*> &look)[i]
    for i in range(LOOK):
        (<uint8_t*> &out.others)[i] = sums[i] // company
    describe_look(own, out.greys, ground, ink, &out.own)
    out.confidence, out.probability, out.company = odds_level(own.confidence), odds_level(own.probability), 15 * company
    out.height = level_of(16 * octaves(length(own.frame.dx, own.frame.dy)) - 45)
    out.contrast = level_of(abs(ink - ground) // 4)
    out.digit, out.letter = 30 * (c"0" <= own.code <= c"9"), 30 * (c"a" <= own.code | 32 <= c"z")
    out.sign = 30 * (own.code < 0xC0 or own.code >= 0x2000) * (not out.digit and not out.letter)
    out.opens, out.closes = 30 * (own.opens > 0), 30 * (k + 1 == count or chars[k + 1].opens > 0)
    out.gaps[0], out.gaps[1] = gap_level(chars, count, k), gap_level(chars, count, k + 1)
    return True


def find_emblems(Mlp network not None, Pyramid pyramid not None, records, float sure):
    """The chance of each CHAR record that is likely a picture, by its place. None is in a word that is `sure`."""
    cdef const Char* chars = chars_of(records)
    cdef Py_ssize_t count = len(records), k
    cdef Arena arena = Arena(NULL)
    cdef uint8_t[FEATURES] row
    cdef float odds
    check_sizes("network for emblems", network, FEATURES, 1)
    found = {}
    try:
        with nogil:
            for k in range(count):
                if describe(&pyramid.levels, chars, count, k, sure, <Features*> row):
                    network.run(&arena, row, 1, &odds)
                    if odds > 0:
                        with gil:
                            found[k] = sigmoid(odds)
        return found
    finally:
        release(&arena, NULL)


def emblem_rows(Pyramid pyramid not None, records, float sure):
    """For fitting: the places of the characters that would be judged, and their features."""
    cdef const Char* chars = chars_of(records)
    cdef Py_ssize_t count = len(records), k
    rows, judged = np.zeros((count, FEATURES), np.uint8), np.zeros(count, bool)
    cdef uint8_t[:, ::1] out = rows
    for k in range(count):
        judged[k] = describe(&pyramid.levels, chars, count, k, sure, <Features*> &out[k, 0])
    return np.flatnonzero(judged), rows[judged]
