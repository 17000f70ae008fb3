"""The second stage for spaces: each gap is judged against the line's other gaps, and its pitch if it has one."""

from libc.math cimport fabsf, sqrtf
from libc.string cimport memset

from camocr._ext.base.common cimport Arena, take
from camocr._ext.base.mlp cimport level_of, odds_level
from camocr._ext.read.decoding cimport Site
from camocr._ext.read.language cimport Traits
from camocr._ext.read.line_ink cimport BODY, LineInk, blank_between
from camocr._ext.read.ranking cimport Rows, new_rows
from camocr._ext.read.recognition cimport Networks, Transcript


cdef enum:
    X_BAND = 0x01FFC000  # rows that no overhang of an f or a T enters


cdef Gap measure_gap(Networks networks, const Transcript* line, const LineInk* ink, int left, int right) noexcept nogil:
    cdef const Site* a = &line.sites[left]
    cdef const Site* b = &line.sites[right]
    cdef float widths = networks.language.traits[a.labels[0]].breadth + networks.language.traits[b.labels[0]].breadth
    cdef Gap gap = Gap(b.column - a.column, blank_between(ink, a.column, b.column, BODY | 0x38000000),
                       blank_between(ink, a.column, b.column, X_BAND), b.column - a.column - widths / 2, 0, 0)
    cdef int k
    for k in range(left + 1, right + 1):
        gap.space, gap.boundary = max(gap.space, line.sites[k].space), max(gap.boundary, line.sites[k].boundary)
    return gap


cdef inline void blend(Gap* mean, const Gap* gap, float weight, float* total) noexcept nogil:
    total[0] += weight
    weight /= total[0] + <float> 1e-6
    mean.step += weight * (min(gap.step, <float> 45) - mean.step)
    mean.blank += weight * (min(gap.blank, <float> 30) - mean.blank)
    mean.low_blank += weight * (min(gap.low_blank, <float> 30) - mean.low_blank)
    mean.air += weight * (min(gap.air, <float> 30) - mean.air)


cdef Usual usual_gaps(const Gap* gaps, int count) noexcept nogil:
    cdef Usual usual
    cdef float steps
    cdef int k
    memset(&usual, 0, sizeof(usual))
    for k in range(count):
        blend(&usual.inner, &gaps[k], (1 - gaps[k].space) * (1 - gaps[k].space) + <float> 1e-3, &usual.inners)
        blend(&usual.outer, &gaps[k], gaps[k].space * gaps[k].space + <float> 1e-5, &usual.outers)
    for k in range(count):
        steps = min(gaps[k].step / (usual.inner.step + <float> 0.1), <float> 3)
        usual.roughness += fabsf(steps - <int> (steps + 0.5)) / count
        usual.spread += (1 - gaps[k].space) * fabsf(gaps[k].blank - usual.inner.blank) / (usual.inners + <float> 0.1)
    return usual


cdef void describe_gap(const Gap* gaps, int count, int k, const Usual* usual, GapFeatures* out) noexcept nogil:
    cdef const Gap* gap = &gaps[k]
    cdef int n, other
    out.space_odds = odds_level(gap.space)
    out.space = level_of(63 * gap.space)
    out.boundary = level_of(63 * gap.boundary)
    out.blank = level_of(4 * gap.blank)
    out.low_blank = level_of(3 * gap.low_blank)
    out.air = level_of(12 + 3 * gap.air)
    out.step = level_of(1.2 * gap.step)
    out.step_ratio = level_of(45 * gap.step / (usual.inner.step + <float> 0.1) - 30)
    out.extra_blank = level_of(10 + 5 * (gap.blank - usual.inner.blank))
    out.extra_low_blank = level_of(10 + 4 * (gap.low_blank - usual.inner.low_blank))
    out.extra_air = level_of(12 + 4 * (gap.air - usual.inner.air))
    if usual.outers > 0.3:
        out.blank_of_space = level_of(45 + 4 * (gap.blank - usual.outer.blank))
        out.air_of_space = level_of(45 + 4 * (gap.air - usual.outer.air))
        out.space_contrast = level_of(3 * (usual.outer.blank - usual.inner.blank))
    out.inners = level_of(12 * sqrtf(usual.inners))
    out.outers = level_of(20 * sqrtf(usual.outers))
    out.roughness = level_of(260 * usual.roughness)
    out.spread = level_of(20 * usual.spread)
    out.usual_blank = level_of(6 * usual.inner.blank)
    out.usual_step = level_of(3 * usual.inner.step - 15)
    for n in range(4):
        other = k + n - 2 + (n > 1)
        if 0 <= other < count:
            out.neighbours[n].blank = level_of(4 + 3 * gaps[other].blank)
            out.neighbours[n].space = level_of(63 * gaps[other].space)
            out.neighbours[n].step_ratio = level_of(45 * gaps[other].step / (usual.inner.step + <float> 0.1) - 20)


cdef void describe_sides(const Traits* left, const Traits* right, GapFeatures* out) noexcept nogil:
    out.left_breadth, out.right_breadth = level_of(2.5 * left.breadth), level_of(2.5 * right.breadth)
    out.left_side[min(<int> left.side, SIDES - 1)] = out.right_side[min(<int> right.side, SIDES - 1)] = 50


cdef int describe_gaps(Arena* arena, Networks networks, const Transcript* line, const LineInk* ink, float separate,
                       Rows* rows) except -1 nogil:
    """A row for each two neighbours among the sites that likely hold a character, which are `firsts` and `seconds`."""
    cdef Gap* gaps = <Gap*> take(arena, line.site_count * sizeof(Gap))
    cdef const Traits* traits = networks.language.traits
    cdef GapFeatures* out
    cdef int k, last = -1
    new_rows(arena, line.site_count, GAP_FEATURES, rows)
    for k in range(line.site_count):
        if line.sites[k].nothing < 0.5:
            if last >= 0:
                gaps[rows.count] = measure_gap(networks, line, ink, last, k)
                rows.firsts[rows.count], rows.seconds[rows.count] = last, k
                rows.count += 1
            last = k
    cdef Usual usual = usual_gaps(gaps, rows.count)
    for k in range(rows.count):
        out = <GapFeatures*> memset(rows.features + <size_t> k * GAP_FEATURES, 0, GAP_FEATURES)
        describe_gap(gaps, rows.count, k, &usual, out)
        describe_sides(&traits[line.sites[rows.firsts[k]].labels[0]],
                       &traits[line.sites[rows.seconds[k]].labels[0]], out)
        out.separateness = level_of(63 * separate)
        out.clutter = level_of(130 * sqrtf(ink.clutter))
    return 0


cdef void set_spaces(Transcript* line, const Rows* rows, const float* chances) noexcept nogil:
    """Where unlikely sites lie between the two, the space goes before the one that the finder saw most of it at."""
    cdef int k, site, widest
    for k in range(rows.count):
        widest = rows.seconds[k]
        for site in range(rows.firsts[k] + 1, rows.seconds[k]):
            widest = site if line.sites[site].space > line.sites[widest].space else widest
        for site in range(rows.firsts[k] + 1, rows.seconds[k] + 1):
            line.sites[site].space = chances[k] if site == widest else min(line.sites[site].space, chances[k])
