"""Fits a gathered line's baseline, lean and heights to its own components, and groups those into glyphs.

The limits here decide what the glyph network is shown, so they belong to its model and are not tunables.
"""

from libc.math cimport fabsf
from libc.stdint cimport int32_t
from libc.stdlib cimport qsort
from libc.string cimport memset

from camocr._ext.base.common cimport Arena, clamp, enlarged, length, take
from camocr._ext.base.smoothing cimport smooth
from camocr._ext.glyphs.gathering cimport MARKED, Member, copy_strokes, first_stroke, measure
from camocr._ext.glyphs.lettering cimport (
    Axes, Glyph, Point, Stroke, centroid_of, join, median, middle_of, size_at, u_of
)
from camocr._ext.ink.labelling cimport Component
from camocr._ext.ink.threshold cimport BLOCK


cdef enum:
    ROUNDS = 4  # of reweighting, each stricter with descenders
    CURVED = 14  # letters from which a baseline may bend
    NEAR = 10  # letters each side that say how tall and how low letters are
    SAMPLES = 31  # of which a median is taken
    FAINTEST = 8  # contrast
    LEAN_PRIOR = 3  # votes for the usual lean


cdef float[ROUNDS] TOLERANCES = [0.4, 0.2, 0.11, 0.08]  # heights off the baseline at which a letter hardly counts
cdef float SLOPE_RIDGE = 1.5  # squared heights, which keep a short word to the direction that it came with
cdef float STIFFNESS = 1500
cdef float OUTLIER = 1.25  # times the second tallest, which one bracket or accent may reach
cdef float HIGHEST_MARK = 1.42, LOWEST_MARK = -0.36  # its middle above the baseline, in tall letters' heights
cdef float ACCENT_HEIGHT = 0.34, ACCENT_GAP = 0.26  # at most, for a mark above the tall letters
cdef float SECOND_ACCENT_GAP = 0.1  # to the first, as in ễ
cdef float TWO_HEIGHTS = 1.2, SAME_HEIGHT = 0.08  # tall letters over low ones, and the spread of the low ones
cdef float STOP_SIZE = 0.27, STOP_SLACK = 0.1
cdef float CAPITAL = 1.4  # x-heights
cdef float SPECK = 0.005  # squared heights
cdef float STACKED = 0.55  # of the narrower one's width, by which two parts of one character overlap


# The typo lines at one letter.
cdef struct Guide:
    float u
    float base
    float tall
    float low


cdef int by_left(const void* a, const void* b) noexcept nogil:
    cdef const Member* first = <const Member*> a
    cdef const Member* second = <const Member*> b
    if first.left != second.left:
        return 1 if first.left > second.left else -1
    return first.component - second.component


cdef inline float trust(float miss, float tolerance) noexcept nogil:
    """A letter that hangs below the baseline counts for less than one that floats above it."""
    miss /= tolerance if miss > 0 else <float> 1.5 * tolerance
    return 1 / ((1 + 2 * miss * miss) * (1 + 2 * miss * miss))


cdef float fit_slope(const float* us, const float* vs, int count, float height, float* intercept) noexcept nogil:
    """The straight line that most of the letters stand on."""
    cdef double total, sum_u, sum_v, sum_uu, sum_uv, weight
    cdef float slope = 0
    cdef int round, k
    for round in range(-1, ROUNDS):
        total = sum_u = sum_v = sum_uu = sum_uv = 0
        for k in range(count):
            weight = 1 if round < 0 else trust(vs[k] - intercept[0] - slope * us[k], TOLERANCES[round] * height)
            total, sum_u, sum_v = total + weight, sum_u + weight * us[k], sum_v + weight * vs[k]
            sum_uu, sum_uv = sum_uu + weight * us[k] * us[k], sum_uv + weight * us[k] * vs[k]
        slope = (sum_uv - sum_u * sum_v / total) / (sum_uu - sum_u * sum_u / total + SLOPE_RIDGE * height * height)
        intercept[0] = (sum_v - slope * sum_u) / total
    return slope


cdef float lean_of(const InkLayer* layer, const Axes* axes, int32_t component) noexcept nogil:
    """The shear that would leave a component's second moments upright."""
    cdef const Component* part = &layer.found.components[component]
    cdef Point mean = centroid_of(part)
    cdef float xx = 0, xy = 0, yy = 0, count, x, down, cos = axes.along_x, sin = axes.along_y
    cdef int32_t k
    for k in range(first_stroke(layer, component), layer.strokes.ends[component]):
        count = layer.strokes.stops[k] - layer.strokes.starts[k]
        x, down = layer.strokes.starts[k] + count / 2 - mean.x, layer.strokes.ys[k] + <float> 0.5 - mean.y
        xx, xy = xx + count * (x * x + count * count / 12), xy + count * x * down
        yy += count * (down * down + <float> (1.0 / 12))
    cdef float mixed = (yy - xx) * cos * sin + xy * (cos * cos - sin * sin)
    return -mixed / (xx * sin * sin - 2 * xy * cos * sin + yy * cos * cos)


cdef int fit_direction(Arena* scratch, const Gathering* gathered, bint turned, Axes* axes) except -1 nogil:
    """The gathering's axes, turned to its baseline."""
    cdef float* us = <float*> take(scratch, gathered.count * sizeof(float))
    cdef float* vs = <float*> take(scratch, gathered.count * sizeof(float))
    cdef float way = -1 if turned else 1, intercept = 0
    cdef const Member* member
    cdef int k, count = 0
    for k in range(gathered.count):
        member = &gathered.members[k]
        us[count], vs[count] = way * (member.left + member.right) / 2, -member.top if turned else member.bottom
        count += member.body
    cdef float slope = fit_slope(us, vs, count, gathered.height, &intercept), size = way * length(1, slope)
    axes[0] = gathered.axes
    axes.along_x = (gathered.axes.along_x - slope * gathered.axes.along_y) / size
    axes.along_y = (gathered.axes.along_y + slope * gathered.axes.along_x) / size
    return 0


cdef float fit_lean(const InkLayer* layer, const Gathering* gathered, const Axes* axes, float usual) noexcept nogil:
    cdef float[SAMPLES + LEAN_PRIOR] leans
    cdef const Member* member
    cdef int k, count = LEAN_PRIOR
    for k in range(LEAN_PRIOR):
        leans[k] = usual
    for k in range(min(gathered.count, <int> SAMPLES)):
        member = &gathered.members[k * gathered.count // min(gathered.count, <int> SAMPLES)]
        if member.body and member.right - member.left < <float> 1.2 * (member.bottom - member.top):
            leans[count] = lean_of(layer, axes, member.component)
            count += 1
    return clamp(median(leans, count), -0.35, 0.45)


cdef void measure_heights(const float* heights, int count, int k, Guide* guide) noexcept nogil:
    cdef int first = max(min(k - NEAR, count - 2 * NEAR - 1), 0), stop = min(first + 2 * NEAR + 1, count), n
    cdef float highest = 0, second = 0, mean = 0, low_sum = 0, lows = 0
    for n in range(first, stop):
        highest, second, mean = max(highest, heights[n]), max(second, min(highest, heights[n])), mean + heights[n]
    mean /= stop - first
    for n in range(first, stop):
        low_sum, lows = low_sum + heights[n] * (heights[n] <= mean), lows + (heights[n] <= mean)
    guide.tall = max(highest if stop - first < 6 else max(second, highest / OUTLIER), <float> 3)
    guide.low = low_sum / lows if lows else mean


cdef void carry_tall(Guide* guides, int count, bint backwards) noexcept nogil:
    """Over a long run of low letters, from the last place before it that had tall ones too."""
    cdef float tall = 0, low = 0
    cdef Guide* guide
    cdef int k
    for k in range(count):
        guide = &guides[count - 1 - k if backwards else k]
        if guide.tall > TWO_HEIGHTS * guide.low:
            tall, low = guide.tall, guide.low
        elif fabsf(guide.low - low) < SAME_HEIGHT * low:
            guide.tall = max(guide.tall, tall)


cdef int fit_guides(Arena* scratch, const Lettering* line, const Member* members, int count, float height,
                    Guide* guides) except -1 nogil:
    """One for each body, and returns how many."""
    cdef float* us = <float*> take(scratch, 5 * count * sizeof(float))
    bottoms, heights, bases, weights = us + count, us + 2 * count, us + 3 * count, us + 4 * count
    cdef int k, round, bodies = 0
    cdef float intercept = 0
    for k in range(count):
        if members[k].body:
            us[bodies], bottoms[bodies] = (members[k].left + members[k].right) / 2, members[k].bottom
            heights[bodies] = -members[k].top
            bodies += 1
    cdef float slope = fit_slope(us, bottoms, bodies, height, &intercept)
    for k in range(bodies):
        bases[k] = intercept + slope * us[k]
    if bodies >= CURVED:
        for round in range(ROUNDS):
            for k in range(bodies):
                weights[k] = trust(bottoms[k] - bases[k], TOLERANCES[round] * height) + <float> 1e-3
            smooth(scratch, bottoms, weights, bodies, 0, STIFFNESS, bases)
    for k in range(bodies):
        heights[k] = (heights[k] + bases[k]) / size_at(line, us[k])
    for k in range(bodies):
        guides[k].u, guides[k].base = us[k], bases[k]
        measure_heights(heights, bodies, k, &guides[k])
    carry_tall(guides, bodies, False)
    carry_tall(guides, bodies, True)
    for k in range(bodies):
        guides[k].tall *= line.sizing.rise * size_at(line, us[k])
        guides[k].low *= size_at(line, us[k])
    return bodies


cdef Glyph glyph_of(const InkLayer* layer, const Axes* axes, const Member* member, const Guide* guide,
                    int32_t first) noexcept nogil:
    cdef const Component* part = &layer.found.components[member.component]
    cdef Point centre = centroid_of(part)
    cdef Py_ssize_t block = (part.y0 + part.y1) // (2 * BLOCK) * layer.around.width + (part.x0 + part.x1) // (2 * BLOCK)
    cdef int darkest = layer.around.darkest[block], lightest = layer.around.lightest[block]
    cdef Glyph glyph
    memset(&glyph, 0, sizeof(glyph))
    glyph.left, glyph.right, glyph.top, glyph.bottom = member.left, member.right, member.top, member.bottom
    glyph.centroid, glyph.area, glyph.parts = u_of(axes, centre.x, centre.y), part.area, 1
    glyph.base, glyph.tall, glyph.low = guide.base, guide.tall, guide.low
    glyph.ink = 255 - lightest if layer.light else darkest
    glyph.ground = glyph.ink + max(lightest - darkest, <int> FAINTEST)
    glyph.first, glyph.stop = first, first + member.strokes
    return glyph


cdef inline bint belongs(const Glyph* mark) noexcept nogil:
    cdef float rise = (mark.base - (mark.top + mark.bottom) / 2) / mark.tall
    return LOWEST_MARK < rise < HIGHEST_MARK and mark.area > SPECK * mark.tall * mark.tall


cdef bint is_foreign(const InkLayer* layer, const Member* members, int count, int k, const Glyph* mark) noexcept nogil:
    """A mark above the tall letters is the tail of one in the line above, unless it sits on a letter like an accent."""
    cdef float capital = max(mark.tall, CAPITAL * mark.low)  # the letters nearby may all be low ones
    cdef bint lower
    cdef int n
    if mark.bottom > mark.base - mark.tall:
        return False
    if mark.bottom - mark.top > ACCENT_HEIGHT * capital or layer.states[members[k].component] == MARKED:
        return True
    for n in range(max(k - 2, 0), min(k + 3, count)):
        lower = members[n].body or members[n].bottom > mark.base - capital and members[n].top > mark.top
        if lower and members[n].left < mark.right and mark.left < members[n].right:
            if members[n].top - mark.bottom < (ACCENT_GAP if members[n].body else SECOND_ACCENT_GAP) * capital + 1:
                return False
    return True


cdef inline bint is_kerned_stop(const Glyph* letter, const Glyph* mark) noexcept nogil:
    """Under the arm of a y, an r or a T."""
    cdef float slack = STOP_SLACK * mark.tall, size = max(mark.right - mark.left, mark.bottom - mark.top)
    cdef bint dot = size < STOP_SIZE * mark.tall + 1 and 2 * mark.area > size * size and size > slack
    cdef bint beside = mark.right > letter.right - slack and mark.left > middle_of(letter) and letter.bottom > mark.top
    return dot and beside and fabsf(mark.bottom - mark.base) < slack


cdef inline bint are_stacked(const Glyph* first, const Glyph* second) noexcept nogil:
    cdef float overlap = min(first.right, second.right) - second.left
    cdef float narrower = min(first.right - first.left, second.right - second.left)
    return overlap > STACKED * narrower and not is_kerned_stop(first, second)


cdef void measure_usual(Lettering* line) noexcept nogil:
    cdef float[SAMPLES] widths, gaps
    cdef int k, count = min(line.count, <int> SAMPLES), gap_count = min(line.count - 1, <int> SAMPLES)
    cdef const Glyph* glyph
    for k in range(count):
        glyph = &line.glyphs[k * line.count // count]
        widths[k] = (glyph.right - glyph.left) / glyph.tall
    for k in range(gap_count):
        glyph = &line.glyphs[k * (line.count - 1) // gap_count]
        gaps[k] = (glyph[1].left - glyph.right) / glyph.tall
    line.usual_width, line.usual_gap = median(widths, count), median(gaps, gap_count)


cdef int lay_out(Arena* arena, Arena* scratch, const InkLayer* layer, const Gathering* gathered, bint turned,
                 float usual_lean, Sizing sizing, Lettering* line) except -1 nogil:
    """From a gathering with at least one body, as it was walked or `turned` over. `arena` gets the strokes."""
    cdef size_t size = gathered.count * sizeof(Member)
    cdef Member* members = <Member*> enlarged(scratch, gathered.members, size, size)
    cdef Guide* guides = <Guide*> take(scratch, gathered.count * sizeof(Guide))
    cdef int k, near = 0
    cdef int32_t strokes = 0
    cdef Glyph glyph
    memset(line, 0, sizeof(Lettering))
    line.levels, line.level, line.light, line.sizing = layer.levels, layer.level, layer.light, sizing
    fit_direction(scratch, gathered, turned, &line.axes)
    line.axes.lean = fit_lean(layer, gathered, &line.axes, usual_lean)
    for k in range(gathered.count):
        measure(layer, &line.axes, &members[k])
        strokes += members[k].strokes
    qsort(members, gathered.count, sizeof(Member), by_left)
    line.bodies = fit_guides(scratch, line, members, gathered.count, gathered.height, guides)
    line.strokes, strokes = <Stroke*> take(arena, strokes * sizeof(Stroke)), 0
    line.glyphs = <Glyph*> take(scratch, gathered.count * sizeof(Glyph))
    for k in range(gathered.count):
        while near + 1 < line.bodies and guides[near].u + guides[near + 1].u < members[k].left + members[k].right:
            near += 1
        glyph = glyph_of(layer, &line.axes, &members[k], &guides[near], strokes)
        if not (members[k].body or belongs(&glyph) and not is_foreign(layer, members, gathered.count, k, &glyph)):
            continue
        copy_strokes(layer, members[k].component, line.strokes + strokes)
        strokes = glyph.stop
        if line.count and are_stacked(&line.glyphs[line.count - 1], &glyph):
            join(&line.glyphs[line.count - 1], &glyph)
            line.glyphs[line.count - 1].joins = 0
        else:
            line.glyphs[line.count] = glyph
            line.count += 1
    measure_usual(line)
    return 0
