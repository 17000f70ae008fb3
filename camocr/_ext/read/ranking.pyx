"""The second stage for characters: each option of each site is judged again, from its neighbours and from its ink."""

from libc.math cimport fabsf, log2f, sqrtf
from libc.stdint cimport uint8_t
from libc.string cimport memset

from camocr._ext.base.common cimport Arena, length, take
from camocr._ext.base.mlp cimport level_of, logistic, odds_level
from camocr._ext.lines.strip cimport CAP_ROWS, Knot
from camocr._ext.read.decoding cimport OPTIONS, Site, add_option
from camocr._ext.read.language cimport Traits
from camocr._ext.read.line_ink cimport BODY, LineInk, Mark, blank_between, stands_apart
from camocr._ext.read.recognition cimport Networks, Transcript
from camocr._ext.read.typo_rows cimport BASE_ROW, CAP_ROW, GUIDES, STRETCH, X_ROW, Guides, find_guides, row_of


cdef enum:
    GROUPS = 44


# Rows and columns are the strip's. A mark is the ink at a site, and the guides are the typo lines there.
cdef struct SiteFeatures:
    uint8_t nothing_odds
    uint8_t nothing
    uint8_t junk
    uint8_t centre
    uint8_t best_chance  # of the likeliest option, and then its usual size
    uint8_t best_top
    uint8_t best_bottom
    uint8_t best_breadth
    uint8_t parts
    uint8_t guide_weights[GUIDES]
    uint8_t cap_height
    uint8_t x_drop  # from the cap line to the x-line
    uint8_t stretch
    uint8_t left  # the mark's ends
    uint8_t right
    uint8_t top
    uint8_t bottom
    uint8_t top_at_cap  # its top again, finely about each line
    uint8_t top_at_x
    uint8_t area
    uint8_t tip
    uint8_t opening
    uint8_t lopsided
    uint8_t blank_before
    uint8_t blank_after


cdef struct NeighbourFeatures:
    uint8_t nearness
    uint8_t real  # the chance that it is any character
    uint8_t best_chance
    uint8_t breadth
    uint8_t overlap
    uint8_t same_piece
    uint8_t boundary
    uint8_t same_label


cdef struct OptionFeatures:
    uint8_t odds
    uint8_t chance
    uint8_t share_odds  # among the site's characters
    uint8_t is_best
    uint8_t is_best_twin
    uint8_t top  # the character's usual size
    uint8_t bottom
    uint8_t breadth
    uint8_t has_twin
    uint8_t top_low  # by how much the mark misses that size, each way
    uint8_t top_high
    uint8_t bottom_low
    uint8_t bottom_high
    uint8_t wider
    uint8_t narrower
    uint8_t much_wider
    uint8_t rival_top  # by how much it misses the top of the best other option
    uint8_t reaches_x
    uint8_t reaches_cap
    uint8_t best_group  # it is in the group of the likeliest option
    uint8_t groups[GROUPS]


# OPTION_FEATURES bytes in all.
cdef struct RankingFeatures:
    SiteFeatures site
    NeighbourFeatures neighbours[4]  # two each side
    uint8_t separateness
    uint8_t clutter
    uint8_t height
    uint8_t line_merit
    OptionFeatures option


cdef int new_rows(Arena* arena, int room, int features, Rows* rows) except -1 nogil:
    rows[0] = Rows(<uint8_t*> take(arena, <size_t> room * features), <int*> take(arena, room * sizeof(int)),
                   <int*> take(arena, room * sizeof(int)), 0)
    return 0


cdef float* judged(Arena* arena, Mlp network, const Rows* rows) except NULL nogil:
    cdef float* chances = <float*> take(arena, rows.count * sizeof(float))
    network.run(arena, rows.features, rows.count, chances)
    logistic(chances, rows.count, chances)
    return chances


cdef float separateness(Networks networks, const Transcript* line, const Mark* marks) noexcept nogil:
    """The share of the likely characters whose ink is a piece of about their own width."""
    cdef float own = 0, total = 0.5, weight, breadth
    cdef int k
    for k in range(line.site_count):
        weight, breadth = 1 - line.sites[k].nothing, networks.language.traits[line.sites[k].labels[0]].breadth
        total += weight
        if stands_apart(&marks[k], breadth):
            own += weight
    return own / total


cdef void describe_site(Networks networks, const Site* site, const LineInk* ink, const Mark* mark, const Guides* guides,
                        SiteFeatures* out) noexcept nogil:
    cdef const Traits* best = &networks.language.traits[site.labels[0]]
    cdef int k
    out.nothing_odds = odds_level(site.nothing)
    out.nothing = level_of(63 * site.nothing)
    out.junk = level_of(63 * site.junk)
    out.centre = level_of(63 * site.centre)
    out.best_chance = level_of(63 * site.chances[0])
    out.best_top = level_of(20 + 30 * best.top)
    out.best_bottom = level_of(20 + 30 * best.bottom)
    out.best_breadth = level_of(2.5 * best.breadth)
    out.parts = level_of(20 * mark.parts)
    for k in range(GUIDES):
        out.guide_weights[k] = level_of(20 * sqrtf(guides.weights[k]))
    out.cap_height = level_of(32 + 4 * (guides.values[BASE_ROW] - guides.values[CAP_ROW] - CAP_ROWS))
    out.x_drop = level_of(8 * (guides.values[X_ROW] - guides.values[CAP_ROW]))
    out.stretch = level_of(70 * guides.values[STRETCH] - 40)
    if mark.parts:
        out.left = level_of(6 + 3 * mark.left)
        out.right = level_of(6 + 3 * mark.right)
        out.top = level_of(12 + 2.2 * (mark.top - guides.values[CAP_ROW]))
        out.bottom = level_of(45 + 2.2 * (mark.bottom - guides.values[BASE_ROW]))
        out.top_at_cap = level_of(32 + 10 * (mark.top - guides.values[CAP_ROW]))
        out.top_at_x = level_of(32 + 8 * (mark.top - guides.values[X_ROW]))
        out.area = level_of(5 * sqrtf(mark.area))
        out.tip = level_of(9 * mark.tip)
        out.opening = level_of(12 * mark.opening)
        out.lopsided = level_of(6 * fabsf(mark.left - mark.right))
        out.blank_before = level_of(5 * blank_between(ink, site.column - mark.left - 12, site.column, BODY))
        out.blank_after = level_of(5 * blank_between(ink, site.column, site.column + mark.right + 11, BODY))


cdef void describe_neighbour(Networks networks, const Transcript* line, const Mark* marks, int own, int other,
                             NeighbourFeatures* out) noexcept nogil:
    if not 0 <= other < line.site_count:
        return
    cdef const Site* site = &line.sites[other]
    cdef const Traits* best = &networks.language.traits[site.labels[0]]
    cdef float distance = fabsf(site.column - line.sites[own].column), real = 1 - site.nothing
    cdef float overlap = (best.breadth + networks.language.traits[line.sites[own].labels[0]].breadth) / 2 - distance
    out.nearness = level_of(63 - 2 * distance)
    out.real = level_of(63 * real)
    out.best_chance = odds_level(site.chances[0])
    out.breadth = level_of(2.5 * best.breadth)
    out.overlap = level_of(real * (20 + 6 * overlap))
    out.same_piece = level_of(63 * real * (marks[own].piece >= 0 and marks[own].piece == marks[other].piece))
    out.boundary = level_of(63 * line.sites[other + (other < own)].boundary)
    out.same_label = level_of(50 * real * (site.labels[0] == line.sites[own].labels[0]))


cdef void describe_option(Networks networks, const Site* site, int label, float chance, const Mark* mark,
                          const Guides* guides, OptionFeatures* out) noexcept nogil:
    cdef const Traits* traits = &networks.language.traits[label]
    cdef float miss
    cdef int rival
    out.odds = odds_level(chance)
    out.chance = level_of(63 * chance)
    out.share_odds = odds_level(chance / (1 - site.nothing + <float> 1e-4))
    out.is_best = 50 * (label == site.labels[0])
    out.is_best_twin = 50 * (traits.twin == site.labels[0])
    out.top = level_of(20 + 30 * traits.top)
    out.bottom = level_of(20 + 30 * traits.bottom)
    out.breadth = level_of(2.5 * traits.breadth)
    out.has_twin = 40 * (traits.twin >= 0)
    if mark.parts:
        miss = mark.top - row_of(guides, traits.top)
        out.top_low = level_of(10 * miss)
        out.top_high = level_of(-10 * miss)
        miss = mark.bottom - row_of(guides, traits.bottom)
        out.bottom_low = level_of(10 * miss)
        out.bottom_high = level_of(-10 * miss)
        miss = mark.left + mark.right - guides.values[STRETCH] * traits.breadth
        out.wider = level_of(12 * miss)
        out.narrower = level_of(-12 * miss)
        out.much_wider = level_of(2 * miss)
        rival = site.labels[site.count > 1 and label == site.labels[0]]
        out.rival_top = level_of(10 * fabsf(mark.top - row_of(guides, networks.language.traits[rival].top)))
    out.reaches_x = 40 * (traits.reach == 1)
    out.reaches_cap = 40 * (traits.reach == 2)
    out.best_group = 40 * (networks.language.traits[site.labels[0]].group == traits.group)
    out.groups[min(<int> traits.group, GROUPS - 1)] = 50


cdef int describe_options(Arena* arena, Networks networks, const Transcript* line, const LineInk* ink,
                          const Mark* marks, Rows* rows) except -1 nogil:
    """A row for each option that has a chance, and for the best one's twin. `seconds` are their labels."""
    cdef Guides* guides = <Guides*> take(arena, line.site_count * sizeof(Guides))
    cdef Knot middle = line.track.knots[line.track.count // 2]
    cdef RankingFeatures shared
    cdef RankingFeatures* out
    cdef const Site* site
    cdef int k, n, twin, label
    cdef float chance, separate = separateness(networks, line, marks)
    new_rows(arena, line.site_count * (OPTIONS + 1), OPTION_FEATURES, rows)
    find_guides(networks, line, marks, guides)
    for k in range(line.site_count):
        site = &line.sites[k]
        memset(&shared, 0, OPTION_FEATURES)
        describe_site(networks, site, ink, &marks[k], &guides[k], &shared.site)
        for n in range(4):
            describe_neighbour(networks, line, marks, k, k + n - 2 + (n > 1), &shared.neighbours[n])
        shared.separateness, shared.clutter = level_of(63 * separate), level_of(130 * sqrtf(ink.clutter))
        shared.height = level_of(24 * log2f(length(middle.dx, middle.dy) + 1) - 58)
        shared.line_merit = level_of(30 + 30 * line.score / (line.count + 1))
        twin = networks.language.traits[site.labels[0]].twin
        for n in range(site.count + 1):
            label, chance = site.labels[n] if n < site.count else twin, site.chances[n] if n < site.count else 0
            if n == 0 or label >= 0 and (label == twin or chance > networks.tuning.least_option):
                out = <RankingFeatures*> rows.features + rows.count
                out[0] = shared
                describe_option(networks, site, label, chance, &marks[k], &guides[k], &out.option)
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
