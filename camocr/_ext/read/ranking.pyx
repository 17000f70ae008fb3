"""The second stage for characters: each option of each site is judged again, from its neighbours and from its ink.

    one row:   the site and its ink | two sites each side | the line | the option | its group of shapes
"""

from libc.math cimport fabsf, log2f, sqrtf
from libc.stdint cimport uint8_t
from libc.string cimport memcpy, memset

from camocr._ext.base.common cimport Arena, length, take
from camocr._ext.base.mlp cimport level_of, odds_level
from camocr._ext.lines.strip cimport CAP_ROWS, Knot
from camocr._ext.read.decoding cimport OPTIONS, Site, add_option
from camocr._ext.read.language cimport Traits
from camocr._ext.read.line_ink cimport BODY, LineInk, Mark, blank_between
from camocr._ext.read.recognition cimport Networks, Transcript
from camocr._ext.read.typo_rows cimport BASE_ROW, CAP_ROW, GUIDES, STRETCH, X_ROW, Guides, find_guides, row_of


cdef enum:
    OWN = 28
    NEIGHBOUR = 8
    SHARED = OWN + 4 * NEIGHBOUR + 4
    OPTION = 20
    GROUPS = OPTION_FEATURES - SHARED - OPTION


cdef int new_rows(Arena* arena, int room, int features, Rows* rows) except -1 nogil:
    rows[0] = Rows(<uint8_t*> take(arena, <size_t> room * features), <int*> take(arena, room * sizeof(int)),
                   <int*> take(arena, room * sizeof(int)), 0)
    return 0


cdef float separateness(Networks networks, const Transcript* line, const Mark* marks) noexcept nogil:
    """The share of the likely characters whose ink is a piece of about their own width."""
    cdef float own = 0, total = 0.5, weight, breadth
    cdef int k
    for k in range(line.site_count):
        weight, breadth = 1 - line.sites[k].nothing, networks.language.traits[line.sites[k].labels[0]].breadth
        total += weight
        if marks[k].parts and max(marks[k].left, marks[k].right) < 0.7 * breadth + 3:
            own += weight
    return own / total


cdef void describe_site(Networks networks, const Site* site, const LineInk* ink, const Mark* mark, const Guides* guides,
                        uint8_t* out) noexcept nogil:
    cdef const Traits* best = &networks.language.traits[site.labels[0]]
    cdef int k
    out[0], out[1], out[2] = odds_level(site.nothing), level_of(63 * site.nothing), level_of(63 * site.junk)
    out[3], out[4] = level_of(63 * site.centre), level_of(63 * site.chances[0])
    out[5], out[6] = level_of(20 + 30 * best.top), level_of(20 + 30 * best.bottom)
    out[7], out[8] = level_of(2.5 * best.breadth), level_of(20 * mark.parts)
    for k in range(GUIDES):
        out[9 + k] = level_of(20 * sqrtf(guides.weights[k]))
    out[13] = level_of(32 + 4 * (guides.values[BASE_ROW] - guides.values[CAP_ROW] - CAP_ROWS))
    out[14] = level_of(8 * (guides.values[X_ROW] - guides.values[CAP_ROW]))
    out[15] = level_of(70 * guides.values[STRETCH] - 40)
    if mark.parts:
        out[16], out[17] = level_of(6 + 3 * mark.left), level_of(6 + 3 * mark.right)
        out[18] = level_of(12 + 2.2 * (mark.top - guides.values[CAP_ROW]))
        out[19] = level_of(45 + 2.2 * (mark.bottom - guides.values[BASE_ROW]))
        out[20] = level_of(32 + 10 * (mark.top - guides.values[CAP_ROW]))
        out[21] = level_of(32 + 8 * (mark.top - guides.values[X_ROW]))
        out[22], out[23], out[24] = level_of(5 * sqrtf(mark.area)), level_of(9 * mark.tip), level_of(12 * mark.opening)
        out[25] = level_of(6 * fabsf(mark.left - mark.right))
        out[26] = level_of(5 * blank_between(ink, site.column - mark.left - 12, site.column, BODY))
        out[27] = level_of(5 * blank_between(ink, site.column, site.column + mark.right + 11, BODY))


cdef void describe_neighbour(Networks networks, const Transcript* line, const Mark* marks, int own, int other,
                             uint8_t* out) noexcept nogil:
    if not 0 <= other < line.site_count:
        return
    cdef const Site* site = &line.sites[other]
    cdef const Traits* best = &networks.language.traits[site.labels[0]]
    cdef float distance = fabsf(site.column - line.sites[own].column), real = 1 - site.nothing
    cdef float overlap = (best.breadth + networks.language.traits[line.sites[own].labels[0]].breadth) / 2 - distance
    out[0], out[1], out[2] = level_of(63 - 2 * distance), level_of(63 * real), odds_level(site.chances[0])
    out[3], out[4] = level_of(2.5 * best.breadth), level_of(real * (20 + 6 * overlap))
    out[5] = level_of(63 * real * (marks[own].piece >= 0 and marks[own].piece == marks[other].piece))
    out[6] = level_of(63 * line.sites[other + (other < own)].boundary)
    out[7] = level_of(50 * real * (site.labels[0] == line.sites[own].labels[0]))


cdef void describe_option(Networks networks, const Site* site, int label, float chance, const Mark* mark,
                          const Guides* guides, uint8_t* out) noexcept nogil:
    cdef const Traits* traits = &networks.language.traits[label]
    cdef float miss
    cdef int rival
    out[0], out[1] = odds_level(chance), level_of(63 * chance)
    out[2] = odds_level(chance / (1 - site.nothing + <float> 1e-4))
    out[3], out[4] = 50 * (label == site.labels[0]), 50 * (traits.twin == site.labels[0])
    out[5], out[6] = level_of(20 + 30 * traits.top), level_of(20 + 30 * traits.bottom)
    out[7], out[8] = level_of(2.5 * traits.breadth), 40 * (traits.twin >= 0)
    if mark.parts:
        miss = mark.top - row_of(guides, traits.top)
        out[9], out[10] = level_of(10 * miss), level_of(-10 * miss)
        miss = mark.bottom - row_of(guides, traits.bottom)
        out[11], out[12] = level_of(10 * miss), level_of(-10 * miss)
        miss = mark.left + mark.right - guides.values[STRETCH] * traits.breadth
        out[13], out[14], out[15] = level_of(12 * miss), level_of(-12 * miss), level_of(2 * miss)
        rival = site.labels[site.count > 1 and label == site.labels[0]]
        out[16] = level_of(10 * fabsf(mark.top - row_of(guides, networks.language.traits[rival].top)))
    out[17], out[18] = 40 * (traits.reach == 1), 40 * (traits.reach == 2)
    out[19] = 40 * (networks.language.traits[site.labels[0]].group == traits.group)
    out[OPTION + min(<int> traits.group, GROUPS - 1)] = 50


cdef int describe_options(Arena* arena, Networks networks, const Transcript* line, const LineInk* ink,
                          const Mark* marks, Rows* rows) except -1 nogil:
    """A row for each option that has a chance, and for the best one's twin. `seconds` are their labels."""
    cdef Guides* guides = <Guides*> take(arena, line.site_count * sizeof(Guides))
    cdef Knot middle = line.track.knots[line.track.count // 2]
    cdef uint8_t[OPTION_FEATURES] shared
    cdef uint8_t* out
    cdef const Site* site
    cdef int k, n, twin, label
    cdef float chance, separate = separateness(networks, line, marks)
    new_rows(arena, line.site_count * (OPTIONS + 1), OPTION_FEATURES, rows)
    find_guides(networks, line, marks, guides)
    for k in range(line.site_count):
        site = &line.sites[k]
        memset(shared, 0, OPTION_FEATURES)
        describe_site(networks, site, ink, &marks[k], &guides[k], shared)
        for n in range(4):
            describe_neighbour(networks, line, marks, k, k + n - 2 + (n > 1), shared + OWN + n * NEIGHBOUR)
        shared[SHARED - 4], shared[SHARED - 3] = level_of(63 * separate), level_of(130 * sqrtf(ink.clutter))
        shared[SHARED - 2] = level_of(24 * log2f(length(middle.dx, middle.dy) + 1) - 58)
        shared[SHARED - 1] = level_of(30 + 30 * line.score / (line.count + 1))
        twin = networks.language.traits[site.labels[0]].twin
        for n in range(site.count + 1):
            label, chance = site.labels[n] if n < site.count else twin, site.chances[n] if n < site.count else 0
            if n == 0 or label >= 0 and (label == twin or chance > networks.tuning.least_option):
                out = <uint8_t*> memcpy(rows.features + <size_t> rows.count * OPTION_FEATURES, shared, OPTION_FEATURES)
                describe_option(networks, site, label, chance, &marks[k], &guides[k], out + SHARED)
                rows.firsts[rows.count], rows.seconds[rows.count] = k, label
                rows.count += 1
                twin = -1 if label == twin else twin
    return 0


cdef void rank_options(Transcript* line, const Rows* rows, const float* chances) noexcept nogil:
    """Give the sites their rows' probabilities. What is left of 1 is the chance of no character, or of another."""
    cdef int first = 0, stop, k
    cdef float total, absent
    cdef Site* site
    while first < rows.count:
        site, stop, total = &line.sites[rows.firsts[first]], first, 0
        while stop < rows.count and rows.firsts[stop] == rows.firsts[first]:
            total, stop = total + chances[stop], stop + 1
        site.count, absent = 0, max(1 - total, <float> 0)
        for k in range(first, stop):
            add_option(site, rows.seconds[k], chances[k] / max(total, <float> 1))
        # Only as far as the classifiers doubted that there is any character does the rest count as none.
        site.nothing = absent * min(<float> 0.15 + 6 * site.nothing, <float> 1)
        first = stop
