"""Follows thin strokes through whatever touches them, and keeps those that are too long for a letter's.

The limits here decide what the network of `painting` is shown, so they belong to its model and are not tunables.
"""

from libc.math cimport fabsf
from libc.stdint cimport uint64_t
from libc.stdlib cimport abs

from camocr._ext.base.common cimport enlarged, with_room
from camocr._ext.ink.labelling cimport Component, Labelling, Run, new_bits
from camocr._ext.rules.sheet cimport (
    THICKEST, bit_at, grey_at, is_on_paper, is_ruled, is_sparse, run_from, size_of, whole
)


cdef enum:
    SHORTEST = 40  # pixels
    LEVEL_RUN = 12  # pixels, from which a run may lie along a rule
    SEED_ROWS = 12  # apart, in which the other runs are tried
    SLOPE_ROWS = 2  # each way from those, that give a first slope
    PROBES = 6  # of a run, for the thickness of its rule
    MEMORY = 48  # places over which a slope is measured
    STRIDE = 4  # places, along a rule that has shown itself
    LONGEST_COAST = 90  # places without a bare one
    # In thicknesses. A rule is alone in its component, or part of one too large for a thin or a hollow letter.
    SHORTEST_ALONE = 30
    SHORTEST_IN_A_GRID = 20
    SMALLEST_GRID = 96

cdef float STEERING = 0.25  # of the way to each bare place's middle
cdef float FLAT = 3  # a rule's length over the height of all that hangs on it
cdef float BENT = 0.04  # of its length, by which its middle may lie off its chord; part of a ring is left as it is
cdef float FULLEST = 0.48  # of that length and height, that is ink
cdef float LEAST_BARE = 0.15  # of its length
cdef float SPARSE = 0.7  # of its bare places, at which the ground must be of the other polarity
cdef float RIDGE = 0.6  # the contrast to one side over that to the other; an edge has next to none


cdef Span cross_section(const Sheet* sheet, bint steep, int32_t along, int32_t across, int most) noexcept nogil:
    """The ink through a place, as far as `most` pixels each way. It is empty if there is none."""
    cdef Span span = Span(across, across)
    while span.stop <= across + most and bit_at(&sheet.ink, steep, along, span.stop):
        span.stop += 1
    while across < span.stop and span.start > across - most and bit_at(&sheet.ink, steep, along, span.start - 1):
        span.start -= 1
    return span


cdef Trace new_trace(bint steep, int32_t along, float thickness) noexcept nogil:
    return Trace(steep, thickness, along, along + 1, 1, 0, 0, Span(0, 0), 0, 0, 0, [0, 0])


cdef inline void look_at_greys(const Sheet* sheet, Trace* trace, int32_t along, Span span) noexcept nogil:
    cdef int32_t across = span.start + span.stop >> 1
    trace.looks, trace.ink = trace.looks + 1, trace.ink + grey_at(sheet, trace.steep, along, across)
    trace.sparse += is_sparse(sheet, across, along) if trace.steep else is_sparse(sheet, along, across)
    trace.sides[0] += grey_at(sheet, trace.steep, along, span.start - 2)
    trace.sides[1] += grey_at(sheet, trace.steep, along, span.stop + 1)


cdef inline bint runs_on(const Sheet* sheet, const Trace* trace, int32_t along, float middle, int way) noexcept nogil:
    """Whether its middle is ink for a whole stride."""
    cdef int k
    for k in range(1, STRIDE + 1):
        if not bit_at(&sheet.ink, trace.steep, along + way * k, whole(middle)):
            return False
    return True


cdef int32_t follow_stroke(Sheet* sheet, Trace* trace, int32_t along, float middle, float slope,
                           int way) noexcept nogil:
    """One way from a bare place, as far as the last. Fills in the sheet's course, and returns where the ink ends."""
    cdef int32_t start = along, last = along, count = sheet.ink.height if trace.steep else sheet.ink.width, back
    cdef int gaps = 0, across, stride
    cdef float first_slope = way * slope, miss, size
    cdef Span span
    sheet.course[along], slope = middle, first_slope
    while 0 <= along + way < count and way * (along - last) < min(3 * trace.bare, LONGEST_COAST) + 8 * trace.thickness:
        stride = STRIDE if last == along and trace.bare > MEMORY and runs_on(sheet, trace, along, middle, way) else 1
        for _ in range(stride):
            along, middle = along + way, middle + slope
            sheet.course[along] = middle
        across = whole(middle)
        if not bit_at(&sheet.ink, trace.steep, along, across):
            across += 1 if bit_at(&sheet.ink, trace.steep, along, across + 1) else -1
        span = cross_section(sheet, trace.steep, along, across, <int> trace.thickness + 3)
        size, miss = span.stop - span.start, <float> 0.5 * (span.start + span.stop) - middle
        gaps += 64 if size == 0 else -min(gaps, stride)  # a scan's rule may lack a pixel now and then
        if gaps > (128 if way * (along - start) > SHORTEST else 0):
            along -= way
            break
        if 0 < size < <float> 0.7 * trace.thickness - <float> 0.6:
            trace.thinner, trace.thin_place, trace.thin_span = trace.thinner + 1, along, span
        elif size and size < <float> 1.15 * trace.thickness + <float> 1.2 and fabsf(miss) < 1 + trace.thickness / 8:
            middle, last, trace.bare = middle + STEERING * miss, along, trace.bare + stride
            trace.thickness += (size - trace.thickness) / min(trace.bare + 3, 4 * MEMORY)
            back = min(way * (along - start), <int32_t> MEMORY)
            slope = middle - sheet.course[along - way * back] + first_slope * (MEMORY - back) / 3
            slope /= back + (MEMORY - back) / <float> 3
            if trace.bare & (3 if trace.bare < MEMORY else 15) < stride:
                look_at_greys(sheet, trace, along, span)
        sheet.course[along] = middle
    sheet.steps_left -= way * (along - start)
    trace.first, trace.stop = min(trace.first, last), max(trace.stop, last + 1)
    return along


cdef int add_rule(Sheet* sheet, Rule rule) except -1 nogil:
    """Its middles are copied."""
    cdef size_t size = (rule.stop - rule.first) * sizeof(float), x, y
    cdef int32_t along, across
    cdef float reach = rule.thickness / 2 + <float> 0.5, middle
    if sheet.ruled.words == NULL:
        new_bits(sheet.arena, sheet.ink.width, sheet.ink.height, &sheet.ruled)
    rule.middles = <float*> enlarged(sheet.arena, rule.middles, size, size)
    sheet.rules = <Rule*> with_room(sheet.arena, sheet.rules, sheet.count, sheet.count + 1, &sheet.room, sizeof(Rule))
    sheet.rules[sheet.count], sheet.count = rule, sheet.count + 1
    for along in range(rule.first, rule.stop):
        middle = rule.middles[along - rule.first]
        for across in range(whole(middle - reach), whole(middle + reach) + 1):
            x, y = across if rule.steep else along, along if rule.steep else across
            if x < <size_t> sheet.ink.width and y < <size_t> sheet.ink.height:
                sheet.ruled.words[y * sheet.ruled.stride + (x >> 6)] |= (<uint64_t> 1) << (x & 63)
    return 0


cdef inline bint is_ridge(const Trace* trace) noexcept nogil:
    cdef int one = trace.sides[0] - trace.ink, other = trace.sides[1] - trace.ink
    return min(one, other) > RIDGE * max(one, other)


cdef bint is_rule(const Sheet* sheet, const Trace* trace, const Component* part) noexcept nogil:
    cdef float span = trace.stop - trace.first, rise = fabsf(sheet.course[trace.stop - 1] - sheet.course[trace.first])
    cdef float height = (part.x1 - part.x0 if trace.steep else part.y1 - part.y0) - rise
    if span < SHORTEST or trace.bare < LEAST_BARE * span or not is_ridge(trace):
        return False
    if trace.sparse < SPARSE * trace.looks:
        return False
    cdef float middle = sheet.course[trace.first + trace.stop - 1 >> 1]
    cdef float bend = sheet.course[trace.first] + sheet.course[trace.stop - 1] - 2 * middle
    if fabsf(bend) > 2 * BENT * span + 2:
        return False
    if height > 3 * trace.thickness + 3 and part.area > FULLEST * size_of(part) * height:  # the margin of a plate
        return False
    if size_of(part) >= SMALLEST_GRID * trace.thickness:
        return span >= SHORTEST_IN_A_GRID * trace.thickness
    return span >= max(SHORTEST_ALONE * trace.thickness, FLAT * height)


cdef int try_stroke(Sheet* sheet, const Component* part, bint steep, int32_t along, Span span,
                    float slope) except -1 nogil:
    cdef float middle = <float> 0.5 * (span.start + span.stop)
    cdef Trace trace = new_trace(steep, along, span.stop - span.start)
    if not 0 < trace.thickness <= THICKEST or size_of(part) < SHORTEST_ALONE * (trace.thickness - <float> 0.5):
        return 0
    look_at_greys(sheet, &trace, along, span)
    if not is_ridge(&trace) or is_ruled(sheet, steep, along, whole(middle)):
        return 0
    cdef int32_t end = follow_stroke(sheet, &trace, along, middle, slope, 1)
    cdef int32_t back = min(trace.stop - 1 - along, <int32_t> MEMORY)
    if back >= LEVEL_RUN:
        slope = (sheet.course[along + back] - middle) / back
    cdef int32_t start = follow_stroke(sheet, &trace, along, middle, slope, -1)
    cdef int32_t corner = <int32_t> trace.thickness + 3  # it may end in another rule
    if 2 * trace.thinner > trace.bare and trace.thin_span.stop - trace.thin_span.start < span.stop - span.start:
        return try_stroke(sheet, part, steep, trace.thin_place, trace.thin_span, slope)  # it began in a letter
    if not is_rule(sheet, &trace, part):
        if not steep:
            for along in range(trace.first, trace.stop):
                sheet.tried[along] = <int32_t> (sheet.course[along] + trace.thickness)
        return 0
    start, end = max(start, trace.first - corner), min(end + 1, trace.stop + corner)
    return add_rule(sheet, Rule(sheet.course + start, start, end, trace.thickness,
                                (trace.sides[0] + trace.sides[1]) / <float> (2 * trace.looks), steep))


cdef int try_along(Sheet* sheet, const Component* part, Run run, int32_t y) except -1 nogil:
    """A run that may lie along a rule, from the place where that is thinnest but for its rounded ends."""
    cdef Span span, best = Span(0, THICKEST + 1)
    cdef int32_t k, x, place = 0
    for k in range(PROBES):
        x = run.start + 2 + <int32_t> ((2 * k + 1) * <Py_ssize_t> (run.stop - run.start - 4) // (2 * PROBES))
        span = cross_section(sheet, False, x, y, THICKEST)
        if span.stop - span.start < best.stop - best.start:
            best, place = span, x
    return try_stroke(sheet, part, False, place, best, 0)


cdef bint next_run(const Labelling* found, Run* run, int32_t y, int32_t size) noexcept nogil:
    """Move a run to the one that touches it in another row, if that is of about this size."""
    if not 0 <= y < found.height:
        return False
    cdef int32_t k = run_from(found, run.start - 1, y)
    if k == found.rows[y + 1] or found.runs[k].start > run.stop:
        return False
    run[0] = found.runs[k]
    return abs(run.stop - run.start - size) <= 1 + size // 3


cdef int try_across(Sheet* sheet, const Component* part, Run run, int32_t y) except -1 nogil:
    """A run that may cut through a rule at any angle, which the rows round it give."""
    cdef Run above = run, below = run
    cdef int32_t k, size = run.stop - run.start, x = run.start + size // 2
    for k in range(1, SLOPE_ROWS + 1):
        if not (next_run(sheet.found, &above, y - k, size) and next_run(sheet.found, &below, y + k, size)):
            return 0
    cdef float slope = (below.start + below.stop - above.start - above.stop) / <float> (4 * SLOPE_ROWS)
    if fabsf(slope) <= 1:
        return try_stroke(sheet, part, True, y, Span(run.start, run.stop), slope)
    return try_stroke(sheet, part, False, x, cross_section(sheet, False, x, y, THICKEST), 1 / slope)


cdef inline bint may_hold_a_rule(const Component* part) noexcept nogil:
    """It is large, or else flat or sparse, as no letter of large print is."""
    cdef int width = part.x1 - part.x0, height = part.y1 - part.y0, size = max(width, height)
    if not SHORTEST <= size < SMALLEST_GRID:
        return size >= SHORTEST
    return size > FLAT * min(width, height) or 6 * part.area < width * height


cdef int find_solid_rules(Sheet* sheet) except -1 nogil:
    cdef const Labelling* found = sheet.found
    cdef const Component* part
    cdef Run run
    cdef int32_t y, k, x, shortest
    for y in range(found.height):
        shortest = LEVEL_RUN if y % SEED_ROWS else 1
        for k in range(found.rows[y], found.rows[y + 1]):
            run = found.runs[k]
            if run.stop - run.start < shortest:
                continue
            part, x = &found.components[found.owners[k]], run.start + (run.stop - run.start) // 2
            if not may_hold_a_rule(part) or y < sheet.tried[x] or sheet.steps_left < 0 or not is_on_paper(sheet, x, y):
                continue
            if shortest == 1 and not is_ruled(sheet, False, x, y):
                try_across(sheet, part, run, y)
            if run.stop - run.start >= LEVEL_RUN and not is_ruled(sheet, False, x, y):
                try_along(sheet, part, run, y)
    return 0
