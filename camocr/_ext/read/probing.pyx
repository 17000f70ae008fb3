"""Asks the classifiers about the ink that the finder's centres do not account for.

The finder misses marks, and gives two narrow letters one centre between them.
"""

from libc.math cimport fabsf
from libc.stdint cimport uint8_t, uint32_t

from camocr._ext.base.common cimport Arena, clamp, count_few_bits, take, take_zeros
from camocr._ext.ink.labelling cimport Component
from camocr._ext.lines.strip cimport BASE_LINE, CAP_LINE
from camocr._ext.read.decoding cimport Letter, Site
from camocr._ext.read.language cimport DIGITS
from camocr._ext.read.line_ink cimport BODY, LineInk
from camocr._ext.read.recognition cimport Networks, Transcript, classify


cdef enum:
    WIDEST_PIECE = 40  # columns; more is a rule or a picture
    ABOVE_A_POINT = 0x000FFFE0  # rows

cdef float SAME_CHARACTER = 3.3  # columns; two letters' centres are further apart


cdef inline void ask(uint8_t* asked, int steps, float left, float right) noexcept nogil:
    cdef int step
    for step in range(<int> clamp(left / 2, 1, steps), <int> clamp(right / 2 + 1, 0, steps - 1)):
        asked[step] = True


cdef void ask_about_pieces(const Transcript* line, const LineInk* ink, uint8_t* asked) noexcept nogil:
    cdef const Component* piece
    cdef int k, near = 0
    for k in range(ink.pieces.count):
        piece = &ink.pieces.components[k]
        while near < line.site_count and line.sites[near].column < piece.y0 - 2:
            near += 1
        if (piece.area >= 4 and 0 < piece.y0 and piece.y1 < ink.width and piece.y1 - piece.y0 < WIDEST_PIECE
                and piece.x1 > CAP_LINE and piece.x0 < BASE_LINE + 6
                and (near == line.site_count or line.sites[near].column > piece.y1 + 2)):
            ask(asked, line.cells.steps, (piece.y0 + piece.y1) / <float> 2, (piece.y0 + piece.y1) / <float> 2)


cdef void ask_between(Networks networks, const Transcript* line, const LineInk* ink, const Letter* before,
                      const Letter* after, uint8_t* asked) noexcept nogil:
    """About the ink that two neighbours leave between them, and about a point that joins two digits."""
    cdef float left = before.column + networks.language.traits[before.label].breadth / 2 + networks.tuning.probe_margin
    cdef float right = after.column - networks.language.traits[after.label].breadth / 2 - networks.tuning.probe_margin
    cdef int column, inked = 0, first = 0, last = 0
    cdef uint32_t rows
    for column in range(<int> clamp(left, 0, ink.width), <int> clamp(right + 1, 0, ink.width)):
        if count_few_bits(ink.columns[column] & BODY) > 1:
            first, last, inked = first if inked else column, column, inked + 1
    if networks.tuning.probe_columns <= inked < WIDEST_PIECE:
        ask(asked, line.cells.steps, first - 1, last + 1)
    if networks.language.traits[before.label].kind == networks.language.traits[after.label].kind == DIGITS:
        for column in range(<int> before.column + 3, min(<int> after.column - 2, ink.width)):
            rows = ink.columns[column]
            if count_few_bits(rows & BODY) > 1 and not rows & ABOVE_A_POINT and fabsf(2 * column - left - right) < 6:
                ask(asked, line.cells.steps, column, column)


cdef bint is_bettered(const Site* sites, int count, int k) noexcept nogil:
    """Whether a site close by sees the same character more clearly. Two of the finder's centres may be "ll"."""
    cdef int n
    for n in range(max(k - 3, 0), min(k + 4, count)):
        if (n != k and fabsf(sites[n].column - sites[k].column) < SAME_CHARACTER
                and sites[n].labels[0] == sites[k].labels[0] and not (sites[n].centre and sites[k].centre)
                and (sites[n].chances[0] > sites[k].chances[0]
                     or sites[n].chances[0] == sites[k].chances[0] and n < k)):
            return True
    return False


cdef void take_marks(Transcript* line) noexcept nogil:
    """Give each site the finder's strongest marks since the one before it."""
    cdef int k, step = 0
    cdef Site* site
    for k in range(line.site_count):
        site = &line.sites[k]
        site.boundary = site.space = 0
        while step < line.cells.steps and 2 * step + 2 < site.column:
            site.boundary, site.space = max(site.boundary, line.boundaries[step]), max(site.space, line.spaces[step])
            step += 1
        step += 1


cdef int probe_ink(Arena* arena, Networks networks, Transcript* line, const LineInk* ink) except -1 nogil:
    """Add the sites at which the classifiers see a character best. The letters' `site` is then out of date."""
    cdef int steps = line.cells.steps, k, count = 0, own = 0, total = 0
    cdef uint8_t* asked = <uint8_t*> take_zeros(arena, steps)
    cdef const Site* site
    ask_about_pieces(line, ink, asked)
    for k in range(1, line.count):
        ask_between(networks, line, ink, &line.letters[k - 1], &line.letters[k], asked)
    for k in range(line.site_count):
        site = &line.sites[k]
        if site.centre > networks.tuning.probe_centre and site.nothing - site.junk > networks.tuning.probe_doubt:
            ask(asked, steps, site.column - 3, site.column + 3)
    for k in range(line.site_count):
        asked[<int> clamp(line.sites[k].column / 2, 0, steps - 1)] = False
    cdef Site* probes = <Site*> take_zeros(arena, steps * sizeof(Site))
    for k in range(steps):
        if asked[k]:
            probes[count].column, count = 2 * k + 1, count + 1
    if not count:
        return 0
    classify(arena, networks, &line.cells, probes, count, networks.tuning.sure_quick)
    cdef Site* merged = <Site*> take(arena, (line.site_count + count) * sizeof(Site))
    for k in range(count + 1):
        while own < line.site_count and (k == count or line.sites[own].column < probes[k].column):
            merged[total], total, own = line.sites[own], total + 1, own + 1
        if k < count and 1 - probes[k].nothing > networks.tuning.least_probe:
            merged[total], total = probes[k], total + 1
    line.sites, line.site_count = <Site*> take(&line.arena, total * sizeof(Site)), 0
    for k in range(total):
        if not is_bettered(merged, total, k):
            line.sites[line.site_count] = merged[k]
            for own in range(max(k - 2, 0), min(k + 3, total)):  # it stands for the finder's centre beside it
                if fabsf(merged[own].column - merged[k].column) < SAME_CHARACTER:
                    if merged[own].labels[0] == merged[k].labels[0]:
                        line.sites[line.site_count].centre = max(line.sites[line.site_count].centre, merged[own].centre)
            line.site_count += 1
    take_marks(line)
    return 0
