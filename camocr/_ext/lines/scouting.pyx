"""Moves a rough track onto its text.

About once a character, the scout network says whether its window shows text and where the text's typo lines lie.
A smooth curve through those fixes is the new track.
"""

from libc.math cimport INFINITY, fabsf, logf, sqrtf
from libc.stdint cimport uint8_t

from camocr._ext.base.common cimport Arena, clamp, exponential, length, release, take
from camocr._ext.base.mlp cimport Mlp, logistic
from camocr._ext.base.smoothing cimport smooth
from camocr._ext.base.tuning cimport Tuning
from camocr._ext.ink.pyramid cimport Levels
from camocr._ext.lines.features cimport WINDOW, Cells, describe, gather
from camocr._ext.lines.strip cimport CAP_ROWS, Knot, Strip, Track, flatten, frame_at

from camocr._ext.lines.outputs import SCOUT_FLAGS, SCOUT_SCALES, SCOUTING_PITCH


cdef enum:
    STRIDE = 4  # steps between windows
    GLIMPSE_STRIDE = 3  # windows
    LONGEST_GAP = 2  # windows without text that a line may cross
    BATCH = 24

cdef float PITCH = SCOUTING_PITCH
cdef int FLAGS = SCOUT_FLAGS
cdef float[4] LOWS = [scale.low for scale in SCOUT_SCALES]
cdef float[4] UNITS = [(scale.high - scale.low) / scale.steps for scale in SCOUT_SCALES]
cdef int[4] STEPS = [scale.steps for scale in SCOUT_SCALES]
cdef float[3] STIFFNESSES = [40, 4, 0.4]  # tried in turn, until the curve is close to its fixes


cdef struct Fix:
    Knot old
    Knot seen
    float column
    float text
    float odds
    float flipped
    float inverted
    float offset
    float zoom
    float pitch  # in pixels
    float weight


cdef void read_fix(const Strip* strip, float column, const float* logits, const float* chances,
                   Fix* fix) noexcept nogil:
    cdef float[4] values
    cdef float doubt = 0
    cdef int quantity, k
    fix.column, fix.text, fix.odds = column, chances[0], clamp(logits[0], -8, 8)
    fix.flipped, fix.inverted = clamp(logits[1], -5, 5), clamp(logits[2], -5, 5)
    chances += FLAGS
    for k in range(STEPS[0]):
        doubt += chances[k] * (1 - chances[k])
    for quantity in range(4):
        values[quantity] = 0
        for k in range(STEPS[quantity]):
            values[quantity] += chances[k]
        values[quantity] = LOWS[quantity] + values[quantity] * UNITS[quantity]
        chances += STEPS[quantity]
    cdef Knot here = frame_at(strip, column), ahead = frame_at(strip, column + 1)
    cdef float ux = ahead.x - here.x, uy = ahead.y - here.y, zoom = exponential(values[1]), lean = values[3] * CAP_ROWS
    fix.offset, fix.zoom, fix.old = values[0] / CAP_ROWS, values[1], here
    fix.seen = Knot(here.x + fix.offset * here.dx, here.y + fix.offset * here.dy,
                    zoom * (here.dx + lean * ux), zoom * (here.dy + lean * uy))
    fix.pitch = exponential(values[2]) * PITCH * length(ux, uy)
    fix.weight = fix.text * fix.text / (<float> 0.6 + 2 * doubt * doubt) + <float> 1e-4


cdef int scout_steps(Arena* arena, Mlp scout, const Strip* strip, const Cells* cells, const int* places, int count,
                     int first_step, Fix* fixes) except -1 nogil:
    """Take the fixes at some places."""
    cdef int start = 0, k, size = min(<int> BATCH, count)
    cdef float* logits = <float*> take(arena, size * scout.outputs * sizeof(float))
    cdef float* chances = <float*> take(arena, size * scout.outputs * sizeof(float))
    cdef uint8_t* windows = <uint8_t*> take(arena, size * WINDOW)
    while start < count:
        size = min(<int> BATCH, count - start)
        for k in range(size):
            gather(cells, first_step + places[start + k] * STRIDE, windows + k * WINDOW)
        scout.run(arena, windows, size, logits)
        logistic(logits, size * scout.outputs, chances)
        for k in range(size):
            read_fix(strip, 2 * (first_step + places[start + k] * STRIDE) + 1, logits + k * scout.outputs,
                     chances + k * scout.outputs, &fixes[places[start + k]])
        start += size
    return 0


cdef int take_fixes(Arena* arena, Mlp scout, const Strip* strip, float least_odds, Fix* fixes,
                    int count) except -1 nogil:
    """Windows overlap, so a few show whether there is any text. Returns False if none of those has `least_odds`."""
    cdef Cells cells
    describe(arena, strip.pixels, strip.width, &cells)
    cdef int first_step = (cells.steps - 1 - (count - 1) * STRIDE) // 2, glimpses = 0, others = count, k
    cdef int* places = <int*> take(arena, count * sizeof(int))
    cdef float best = -INFINITY
    for k in range(count):
        if least_odds == -INFINITY or (k - count // 2) % GLIMPSE_STRIDE == 0:
            places[glimpses], glimpses = k, glimpses + 1
        else:
            others -= 1
            places[others] = k
    scout_steps(arena, scout, strip, &cells, places, glimpses, first_step, fixes)
    for k in range(glimpses):
        best = max(best, fixes[places[k]].odds)
    if best < least_odds:
        return False
    scout_steps(arena, scout, strip, &cells, places + glimpses, count - glimpses, first_step, fixes)
    return True


cdef int outermost(const Tuning* tuning, const Fix* fixes, int count, int inner, int step,
                   float inverted) noexcept nogil:
    """Walk outwards from a fix for as long as the same kind of text goes on."""
    cdef int k = inner + step, gap = 0
    while 0 <= k < count and gap <= LONGEST_GAP:
        gap += 1
        if (fixes[k].text > 0.5 and fixes[k].inverted * inverted > -1
                and fabsf(fixes[k].zoom - fixes[inner].zoom) < tuning.widest_step
                and fabsf(fixes[k].offset - fixes[inner].offset) < tuning.widest_step):
            inner, gap = k, 0
        k += step
    return inner


cdef int fit_course(const Tuning* tuning, Arena* arena, Fix* fixes, int count, float* xs, float* ys,
                    float* weights) except -1 nogil:
    """The stiffest curve that fits, with strays weighed down."""
    cdef float offset = 0, total = 0, miss, misses, share
    cdef int k, attempt
    cdef Fix* fix
    for k in range(count):
        offset, total = offset + fixes[k].weight * fixes[k].offset, total + fixes[k].weight
    offset /= total
    cdef float anchor = tuning.course_anchor * total / count
    for attempt in range(3):
        for k in range(count):
            fix = &fixes[k]
            weights[k] = fix.weight + anchor
            share = fix.weight / weights[k]
            xs[k] = share * fix.seen.x + (1 - share) * (fix.old.x + offset * fix.old.dx)
            ys[k] = share * fix.seen.y + (1 - share) * (fix.old.y + offset * fix.old.dy)
        smooth(arena, xs, weights, count, 0, STIFFNESSES[attempt], xs)
        smooth(arena, ys, weights, count, 0, STIFFNESSES[attempt], ys)
        misses = 0
        for k in range(count):
            fix = &fixes[k]
            miss = (((xs[k] - fix.seen.x) * fix.seen.dx + (ys[k] - fix.seen.y) * fix.seen.dy)
                    / (fix.seen.dx * fix.seen.dx + fix.seen.dy * fix.seen.dy + <float> 1e-6))
            misses += fix.weight * miss * miss
        if misses < tuning.course_fit * tuning.course_fit * total:
            break
    return 0


cdef int fit_track(const Tuning* tuning, Arena* arena, Fix* fixes, int count, Track* track) except -1 nogil:
    cdef float* xs = <float*> take(arena, count * sizeof(float))
    cdef float* ys = <float*> take(arena, count * sizeof(float))
    cdef float* weights = <float*> take(arena, count * sizeof(float))
    cdef float* heights = <float*> take(arena, count * sizeof(float))
    cdef float* shears = <float*> take(arena, count * sizeof(float))
    cdef float* along_x = <float*> take(arena, count * sizeof(float))
    cdef float* along_y = <float*> take(arena, count * sizeof(float))
    cdef float x, y, size, height, pitch = 0, total = 0
    cdef int k
    fit_course(tuning, arena, fixes, count, xs, ys, weights)
    for k in range(count):
        x, y = xs[min(k + 1, count - 1)] - xs[max(k - 1, 0)], ys[min(k + 1, count - 1)] - ys[max(k - 1, 0)]
        size = length(x, y) + <float> 1e-6
        along_x[k], along_y[k] = x / size, y / size
        height = clamp(fixes[k].seen.dy * along_x[k] - fixes[k].seen.dx * along_y[k], 2, 1e6)
        heights[k], weights[k] = logf(height), fixes[k].weight
        shears[k] = clamp((fixes[k].seen.dx * along_x[k] + fixes[k].seen.dy * along_y[k]) / height, -1, 1)
        pitch, total = pitch + weights[k] * logf(fixes[k].pitch / height + <float> 1e-3), total + weights[k]
    smooth(arena, heights, weights, count, 3, 60, heights)
    smooth(arena, shears, weights, count, 12, 0, shears)
    for k in range(count):
        height = exponential(clamp(heights[k], 0, 14))
        track.knots[k] = Knot(xs[k], ys[k], height * (shears[k] * along_x[k] - along_y[k]),
                              height * (shears[k] * along_y[k] + along_x[k]))
    track.count, track.pitch = count, clamp(exponential(pitch / total), 0.22, 3)
    return 0


cdef int refine(const Tuning* tuning, Arena* arena, Mlp scout, const Levels* levels, Track* track, float before,
                float after, Survey* survey, float least_odds=-INFINITY) except -1 nogil:
    """Look along the track and some columns `before` and `after` it, and lay it anew over the text that is there.

    Where a glimpse does not show `least_odds`, the track stays as it is, and has no odds of text at all.
    """
    cdef Arena scratch = Arena(NULL)
    cdef Strip strip
    cdef Fix* fixes
    cdef int count, k, first = -1, last = -1
    cdef float total = 1e-6, windows = 1e-6, error = 0
    cdef float pitch = track.pitch
    survey[0] = Survey(0, 0, 0, 0, 0, False, False)
    try:
        flatten(&scratch, levels, track, PITCH, before, after, &strip)
        count = (strip.width // 2 - 1) // STRIDE + 1
        fixes = <Fix*> take(&scratch, count * sizeof(Fix))
        if not take_fixes(&scratch, scout, &strip, least_odds, fixes, count):
            survey.text = -INFINITY
            return 0
        for k in range(count):
            if before - STRIDE <= fixes[k].column <= strip.width - after + STRIDE:
                survey.best = max(survey.best, fixes[k].text)
        for k in range(count):
            if before - STRIDE <= fixes[k].column <= strip.width - after + STRIDE and fixes[k].text >= survey.best / 2:
                first, last = k if first < 0 else first, k
                survey.inverted += fixes[k].text * fixes[k].inverted
        if first < 0 or count < 2:
            return 0
        first = outermost(tuning, fixes, count, first, -1, clamp(survey.inverted, -1, 1))
        last = outermost(tuning, fixes, count, last, 1, clamp(survey.inverted, -1, 1))
        survey.open_start, survey.open_end = first <= LONGEST_GAP - 1, last >= count - LONGEST_GAP
        for k in range(first, last + 1):
            survey.text += fixes[k].text * fixes[k].odds
            windows += fixes[k].text
            survey.flipped += fixes[k].text * fixes[k].flipped
            total += fixes[k].weight
            error += fixes[k].weight * (fixes[k].offset * fixes[k].offset + fixes[k].zoom * fixes[k].zoom / 2)
        survey.text /= windows
        if first == last:
            first, last = max(first - 1, 0), min(last + 1, count - 1)
        track.knots = <Knot*> take(arena, (last + 1 - first) * sizeof(Knot))
        fit_track(tuning, &scratch, fixes + first, last + 1 - first, track)
        survey.error = sqrtf(error / total) + fabsf(logf(track.pitch / pitch)) / 4
    finally:
        release(&scratch, NULL)
    return 0
