"""One set of typo lines for a whole line, from the tops and bottoms of the letters that were read on it."""

from libc.math cimport fabsf, logf, sqrtf
from libc.string cimport memset

from camocr._ext.base.common cimport Arena, clamp, exponential, length, take
from camocr._ext.base.smoothing cimport smooth
from camocr._ext.lines.strip cimport BASE_LINE, CAP_ROWS, Knot, Strip, Track, frame_at
from camocr._ext.read.decoding cimport Letter, Site
from camocr._ext.read.language cimport DIGITS, REACHES_CAP_LINE, REACHES_X_LINE, Traits
from camocr._ext.read.line_ink cimport LineInk, Mark, mark_at
from camocr._ext.read.recognition cimport Networks, Transcript

cdef float X_HEIGHT = 0.71  # of the capitals', in the usual face
cdef float MEMORY = 0.9  # of a letter's say that is left one site further on
cdef float ON_BASELINE = 0.06  # capital heights
cdef float BASELINE_NOISE = 0.06  # by which a letter's measured foot strays: about a row


cdef Guides own_say(Networks networks, const Site* site, const Mark* mark) noexcept nogil:
    """Weighted sums, from a letter whose shape leaves no doubt about its size."""
    cdef Guides say
    cdef const Traits* traits = &networks.language.traits[site.labels[0]]
    cdef float weight = site.chances[0] * site.chances[0]
    cdef int k
    memset(&say, 0, sizeof(say))
    if not mark.parts or traits.kind > DIGITS:
        return say
    if traits.twin < 0 and traits.reach == REACHES_X_LINE:
        say.values[X_ROW], say.weights[X_ROW] = mark.top, weight
    elif traits.twin < 0 and traits.reach == REACHES_CAP_LINE:
        say.values[CAP_ROW], say.weights[CAP_ROW] = mark.top + (traits.top - 1) * CAP_ROWS, weight
    if fabsf(traits.bottom) < ON_BASELINE:
        say.values[BASE_ROW], say.weights[BASE_ROW] = mark.bottom, weight
    if traits.breadth > 7 and fabsf(mark.left - mark.right) < 4 and mark.left + mark.right < 1.7 * traits.breadth:
        say.values[STRETCH], say.weights[STRETCH] = (mark.left + mark.right) / traits.breadth, weight
    for k in range(GUIDES):
        say.values[k] *= say.weights[k]
    return say


cdef void find_guides(Networks networks, const Transcript* line, const Mark* marks, Guides* guides) noexcept nogil:
    """For each site, from the others, the nearer the more. A line that none shows follows from the rest."""
    cdef Guides running, say
    cdef Guides* own
    cdef int turn, step, site, k
    memset(guides, 0, line.site_count * sizeof(Guides))
    for turn in range(2):
        memset(&running, 0, sizeof(running))
        for step in range(line.site_count):
            site = line.site_count - 1 - step if turn else step
            say = own_say(networks, &line.sites[site], &marks[site])
            for k in range(GUIDES):
                guides[site].values[k] += running.values[k]
                guides[site].weights[k] += running.weights[k]
                running.values[k] = MEMORY * running.values[k] + say.values[k]
                running.weights[k] = MEMORY * running.weights[k] + say.weights[k]
    for site in range(line.site_count):
        own = &guides[site]
        lean_on(own, STRETCH, 1)
        lean_on(own, BASE_ROW, BASE_LINE)
        k = own.weights[X_ROW] > own.weights[CAP_ROW]
        lean_on(own, X_ROW if k else CAP_ROW, own.values[BASE_ROW] - CAP_ROWS * (X_HEIGHT if k else 1))
        if k:
            lean_on(own, CAP_ROW, own.values[BASE_ROW] - (own.values[BASE_ROW] - own.values[X_ROW]) / X_HEIGHT)
        else:
            lean_on(own, X_ROW, own.values[BASE_ROW] - (own.values[BASE_ROW] - own.values[CAP_ROW]) * X_HEIGHT)


cdef inline void lean_on(Guides* guides, int which, float usual) noexcept nogil:
    guides.values[which] = (guides.values[which] + <float> 0.05 * usual) / (guides.weights[which] + <float> 0.05)


cdef float row_of(const Guides* guides, float height) noexcept nogil:
    """The row at which this line has what the usual face has `height` capital heights above its baseline."""
    if height < X_HEIGHT:
        return guides.values[BASE_ROW] + (guides.values[X_ROW] - guides.values[BASE_ROW]) * height / X_HEIGHT
    return guides.values[X_ROW] + (guides.values[CAP_ROW] - guides.values[X_ROW]) * (height - X_HEIGHT) / (1 - X_HEIGHT)


cdef int fit_robustly(Arena* arena, const float* values, const float* weights, int count, float level, float stiffness,
                      float noise, float* out) except -1 nogil:
    cdef float* trusted = <float*> take(arena, count * sizeof(float))
    cdef int k
    smooth(arena, values, weights, count, level, stiffness, out)
    for _ in range(2):
        for k in range(count):
            trusted[k] = weights[k] / (1 + (values[k] - out[k]) * (values[k] - out[k]) / (noise * noise))
        smooth(arena, values, trusted, count, level, stiffness, out)
    return 0


# What each letter says of its line. Lengths are pixels of the photograph.
cdef struct Votes:
    float* sizes  # the old track's height at the letter
    float* heights  # the logarithm of the capitals' height
    float* height_weights
    float* drops  # from the old baseline down to the letter's
    float* drop_weights
    float stretch  # the mean logarithm of the letters' widths over their usual ones


cdef float collect_votes(Networks networks, const Transcript* line, const LineInk* ink, Votes* votes) noexcept nogil:
    """Returns their weight. A letter that has grown into a frame or a rule has none."""
    cdef float total = 0, says = 3, zoom
    cdef const Traits* traits
    cdef const Letter* letter
    cdef Mark mark
    cdef Knot frame
    cdef int k
    for k in range(line.count):
        letter, traits = &line.letters[k], &networks.language.traits[line.letters[k].label]
        mark, frame = mark_at(ink, letter.column, traits.breadth), frame_at(&line.strip, letter.column)
        votes.sizes[k], votes.drops[k], zoom = length(frame.dx, frame.dy) + <float> 1e-3, 0, 1
        votes.height_weights[k] = votes.drop_weights[k] = 1e-3
        if mark.parts and mark.left + mark.right < 4 * traits.breadth + 12 and mark.bottom - mark.top < 30:
            if traits.kind <= DIGITS and traits.top - traits.bottom > 0.5:
                zoom = clamp((mark.bottom - mark.top) / ((traits.top - traits.bottom) * CAP_ROWS), 0.5, 1.7)
                # Faces differ most in their x-height, and a twin may have been read at the wrong size.
                votes.height_weights[k] += (letter.sight * (1 if traits.top > 0.9 else 0.4)
                                            * (1 if traits.twin < 0 else 0.2))
                votes.drop_weights[k] += letter.sight * (1 if fabsf(traits.bottom) < ON_BASELINE else 0.3)
            elif networks.codes[letter.label] == c".":
                votes.drop_weights[k] += letter.sight / 2
            votes.drops[k] = ((mark.bottom - BASE_LINE) / CAP_ROWS + traits.bottom * zoom) * votes.sizes[k]
            if traits.kind <= DIGITS and traits.breadth > 7 and mark.left + mark.right < 1.7 * traits.breadth:
                votes.stretch += logf(max(mark.left + mark.right, <float> 2) / traits.breadth)
                says += 1
        votes.heights[k], total = logf(zoom * votes.sizes[k]), total + votes.height_weights[k]
    votes.stretch /= says
    return total


cdef int fit_baseline(Arena* arena, const Transcript* line, const Votes* votes, float* lowered) except -1 nogil:
    """How far each letter's baseline moves down, onto the straight line that most of them lie on."""
    cdef int count = line.count, k
    cdef float* old = <float*> take(arena, count * sizeof(float))
    cdef float* along = <float*> take(arena, count * sizeof(float))
    cdef Knot first = frame_at(&line.strip, line.letters[0].column), frame
    cdef Knot last = frame_at(&line.strip, line.letters[count - 1].column)
    cdef float reach = length(last.x - first.x, last.y - first.y) + <float> 1e-3, size = votes.sizes[count // 2]
    cdef float ux = (last.x - first.x) / reach, uy = (last.y - first.y) / reach, offset = 0, slope = 0
    cdef float total, mean_x, mean_y, xx, xy, weight, miss
    for k in range(count):
        frame = frame_at(&line.strip, line.letters[k].column)
        frame.x, frame.y = frame.x + frame.dx / 2 - first.x, frame.y + frame.dy / 2 - first.y
        along[k], old[k] = frame.x * ux + frame.y * uy, frame.y * ux - frame.x * uy
    for turn in range(4):
        total = mean_x = mean_y = xx = xy = 0
        for k in range(count):
            miss = (old[k] + votes.drops[k] - offset - slope * along[k]) / (BASELINE_NOISE * size) if turn else 0
            weight = votes.drop_weights[k] / (1 + miss * miss)
            total += weight
            mean_x += weight * along[k]
            mean_y += weight * (old[k] + votes.drops[k])
            xx, xy = xx + weight * along[k] * along[k], xy + weight * along[k] * (old[k] + votes.drops[k])
        slope = (xy - mean_x * mean_y / total) / (xx - mean_x * mean_x / total + <float> 0.2 * size * size)
        offset = (mean_y - slope * mean_x) / total
    for k in range(count):
        lowered[k] = offset + slope * along[k] - old[k]
    return 0


cdef void level_at_the_tallest(const Votes* votes, int count, float* fitted) noexcept nogil:
    """One height for the whole line: that of its upper third of votes, since small letters only ever pull it down."""
    cdef float height = 0, total, weight
    cdef int k, turn
    for turn in range(6):
        total, weight = 0, 0
        for k in range(count):
            weight += votes.drop_weights[k] * (1 if not turn or votes.heights[k] > height else 0.08)
            total += votes.drop_weights[k] * (1 if not turn or votes.heights[k] > height else 0.08) * votes.heights[k]
        height = total / weight
    for k in range(count):
        fitted[k] = height


cdef float refit_track(Arena* arena, Networks networks, const Transcript* line, const LineInk* ink, bint tallest,
                       Track* track) except -1 nogil:
    """Lay a track along the letters' own ink. Returns how far the old one was off at worst, in capital heights."""
    cdef int count = line.count, k, own
    cdef size_t size = count * sizeof(float)
    cdef Votes votes = Votes(<float*> take(arena, size), <float*> take(arena, size), <float*> take(arena, size),
                             <float*> take(arena, size), <float*> take(arena, size), 0)
    cdef float* fitted = <float*> take(arena, size)
    cdef float* lowered = <float*> take(arena, size)
    cdef float error = 0, total = 0, zoom, down, margin = networks.tuning.strip_margin
    cdef Knot frame
    if collect_votes(networks, line, ink, &votes) < 1.2:
        return 0
    if tallest:
        level_at_the_tallest(&votes, count, fitted)
    else:
        fit_robustly(arena, votes.heights, votes.height_weights, count, networks.tuning.refit_level, 1e4, 0.1, fitted)
    fit_baseline(arena, line, &votes, lowered)
    track[0] = Track(<Knot*> take(arena, (count + 2) * sizeof(Knot)), count + 2, line.track.pitch, line.track.inverted)
    for k in range(-1, count + 1):
        own = min(max(k, 0), count - 1)
        zoom = exponential(fitted[own]) / votes.sizes[own]
        down = lowered[own] / votes.sizes[own] + (1 - zoom) / 2
        error, total = max(error, sqrtf(down * down + (zoom - 1) * (zoom - 1) / 2)), total + logf(zoom)
        frame = frame_at(&line.strip, line.letters[own].column)
        track.knots[k + 1] = Knot(frame.x + down * frame.dx, frame.y + down * frame.dy, zoom * frame.dx,
                                  zoom * frame.dy)
    lengthen(&track.knots[0], &track.knots[min(6, count)], &line.strip, line.letters[0].column, margin)
    lengthen(&track.knots[count + 1], &track.knots[max(count - 5, 1)], &line.strip, line.letters[count - 1].column,
             line.strip.width - margin)
    zoom = networks.tuning.refit_stretch * votes.stretch - total / (count + 2)
    track.pitch = clamp(line.track.pitch * exponential(zoom), 0.22, 3)
    return max(error, networks.tuning.refit_stretch * fabsf(votes.stretch) / 2)


cdef void lengthen(Knot* end, const Knot* inner, const Strip* strip, float letter, float column) noexcept nogil:
    """Move an end that lies on its letter straight on, as far as the old track went beyond that letter."""
    cdef Knot here = frame_at(strip, letter), there = frame_at(strip, column)
    cdef float x = end.x - inner.x, y = end.y - inner.y
    cdef float reach = max((there.x - here.x) * x + (there.y - here.y) * y, <float> 0) / (x * x + y * y + <float> 1e-6)
    reach = max(reach, <float> 0.2 * length(end.dx, end.dy) / (length(x, y) + <float> 1e-3))
    end.x, end.y = end.x + reach * x, end.y + reach * y
