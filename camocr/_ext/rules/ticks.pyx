"""Finds the short strokes that stand on a rule at even steps: a comb's teeth, a chart's ticks, the walls of boxes.

Letters stand on rules too, but not bare stems of one length from end to end.
"""

from libc.math cimport fabsf
from libc.stdint cimport int32_t

from camocr._ext.glyphs.lettering cimport median
from camocr._ext.rules.combs cimport Joint, add_joint
from camocr._ext.rules.sheet cimport Rule, bit_at, is_other_ink, whole
from camocr._ext.rules.tracing cimport Span, Trace, add_rule, cross_section, follow_stroke, new_trace


cdef enum:
    FEWEST = 4
    MOST = 256

cdef float BARE = 0.7  # of a tick's length
cdef float UNEVEN = 0.08  # of the pitch or the length, and a pixel more
cdef float AGREEING = 0.5  # of the steps that the rule has room for
cdef float WIDEST_CELL = 4  # lengths of a comb's teeth; a chart's ticks are further apart


cdef struct Tick:
    float place  # along its rule
    float length  # from the rule's middle
    float thickness
    float slope


cdef inline float middle_at(const Rule* rule, float place) noexcept nogil:
    return rule.middles[min(max(whole(place), rule.first), rule.stop - 1) - rule.first]


cdef inline float square_slope(const Rule* rule) noexcept nogil:
    return (rule.middles[0] - rule.middles[rule.stop - 1 - rule.first]) / (rule.stop - rule.first)


cdef bint measure_tick(Sheet* sheet, const Rule* rule, int32_t foot, Span span, int side, Tick* tick) noexcept nogil:
    """Of the ink in the row `foot` beside a rule. Returns whether it is a bare stroke, square to that."""
    cdef Trace trace = new_trace(not rule.steep, foot, span.stop - span.start)
    cdef float place = <float> 0.5 * (span.start + span.stop), slope = square_slope(rule)
    cdef int32_t end = follow_stroke(sheet, &trace, foot, place, slope, side), steps = side * (end - foot)
    if trace.bare < BARE * (steps + 1 - 2 * (steps > 4 * rule.thickness) * rule.thickness):
        return False
    tick[0] = Tick(place, side * (end + <float> 0.5 - middle_at(rule, place)), trace.thickness, slope)
    if steps > 8:
        tick.slope = (sheet.course[end] - place) / (end - foot)
    return fabsf(tick.slope - slope) < <float> 0.25


cdef int list_ticks(Sheet* sheet, const Rule* rule, int side, Tick* ticks) noexcept nogil:
    cdef int32_t along = rule.first, foot
    cdef int count = 0, widest = <int> (2 * rule.thickness) + 2
    cdef Span span
    while along < rule.stop and count < MOST:
        foot = whole(rule.middles[along - rule.first] + side * (rule.thickness / 2 + <float> 1.6))
        if not bit_at(&sheet.ink, rule.steep, along, foot):
            along += 1
            continue
        span = cross_section(sheet, not rule.steep, foot, along, widest)
        if span.stop - span.start <= widest and is_other_ink(sheet, rule.steep, along, foot):
            count += measure_tick(sheet, rule, foot, span, side, &ticks[count])
        along = span.stop
    return count


cdef inline bint is_near(float value, float usual) noexcept nogil:
    return fabsf(value - usual) <= UNEVEN * usual + 1


cdef int add_tick(Sheet* sheet, const Rule* rule, Tick tick, int side, float pitch) except -1 nogil:
    cdef float root = middle_at(rule, tick.place), back = rule.thickness / 2 + 1
    cdef float cell = root + side * max(tick.length, pitch) / 2
    if pitch < WIDEST_CELL * tick.length and rule.first + pitch / 2 < tick.place < rule.stop - pitch / 2:
        add_joint(sheet.joints, Joint(cell, tick.place, pitch) if rule.steep else Joint(tick.place, cell, pitch))
    cdef float low = root - (back if side > 0 else tick.length + 2)
    cdef float high = root + (tick.length + 2 if side > 0 else back)
    cdef int32_t first = max(whole(low), 0), k
    cdef int32_t stop = min(whole(high) + 1, sheet.ink.width if rule.steep else sheet.ink.height)
    for k in range(first, stop):
        sheet.course[k] = tick.place + tick.slope * (k - root - side * back)
    if first < stop:
        add_rule(sheet, Rule(sheet.course + first, first, stop, tick.thickness, rule.ground, not rule.steep))
    return 0


cdef int take_even_ticks(Sheet* sheet, Rule rule, int side, Tick* ticks, int count) except -1 nogil:
    """Those that letters hide are put in at their steps."""
    cdef float[MOST] values
    cdef int k, n, kept = 0, agreeing = 0, steps
    for k in range(count):
        values[k] = ticks[k].length
    cdef float usual = median(values, count), gap
    for k in range(count):
        ticks[kept] = ticks[k]
        kept += is_near(ticks[k].length, usual)
    for k in range(1, kept):
        values[k - 1] = ticks[k].place - ticks[k - 1].place
    cdef float pitch = median(values, kept - 1)
    for k in range(kept - 1):
        agreeing += is_near(values[k], pitch)
    if kept < FEWEST or pitch < usual / 2 or agreeing < max(AGREEING * (rule.stop - rule.first) / pitch, FEWEST - 1):
        return 0
    for k in range(kept):
        add_tick(sheet, &rule, ticks[k], side, pitch)
        gap = ticks[k].place - ticks[k - 1].place if k else ticks[0].place - rule.first - rule.thickness / 2
        steps = <int> (gap / pitch + <float> 0.5)
        if fabsf(gap - steps * pitch) <= UNEVEN * pitch + 1:
            for n in range(1, steps + (k == 0)):
                missing = Tick(ticks[k].place - n * gap / steps, usual, ticks[k].thickness, ticks[k].slope)
                add_tick(sheet, &rule, missing, side, pitch)
    return 0


cdef int find_ticks(Sheet* sheet) except -1 nogil:
    """On each of the rules so far."""
    cdef Tick[MOST] ticks
    cdef Py_ssize_t k
    cdef int side, count
    for k in range(sheet.count):
        for side in range(-1, 2, 2):
            count = list_ticks(sheet, &sheet.rules[k], side, ticks)
            if count >= FEWEST:
                take_even_ticks(sheet, sheet.rules[k], side, ticks, count)
    return 0
