"""Paints rules over with their ground. Where text touches one, a small network says what of the text lies under it.

So a struck e keeps its bar and a struck o loses the stroke, and letters on an underline keep their feet. The scales
here belong to that network's model, and are not tunables.
"""

from libc.string cimport memset

from camocr._ext.base.common cimport clamp, sigmoid, with_room
from camocr._ext.lines.strip cimport SIDE, Knot, sample_square
from camocr._ext.rules.sheet cimport bit_at, grey_at, half_band, is_other_ink, whole


cdef enum:
    BATCH = 24
    COARSE = 3  # times the fine view's size
    NEAR = 3  # windows beside one that is touched, which may hold the rest of a letter's stroke

cdef float GROUND_GAIN = 0.28  # of the way to the grey of every other clear place
cdef float FAINT = 0.12  # darkness that the network gives where it merely hesitates


cdef inline int step_of(const Rule* rule) noexcept nogil:
    """Pixels from one of a window's columns to the next."""
    return max(<int> (rule.thickness / <float> 2.2), 1)


cdef inline bint is_touched(const Sheet* sheet, const Rule* rule, int32_t along) noexcept nogil:
    """By ink that goes on for two pixels, as the ragged edge of a scanned rule does not."""
    cdef float middle = rule.middles[along - rule.first], reach = half_band(rule) + <float> 0.2
    cdef int32_t low = whole(middle - reach), high = whole(middle + reach)
    return (is_other_ink(sheet, rule.steep, along, low) and is_other_ink(sheet, rule.steep, along, low - 1)
            or is_other_ink(sheet, rule.steep, along, high) and is_other_ink(sheet, rule.steep, along, high + 1))


cdef inline float ground_after(const Sheet* sheet, const Rule* rule, int32_t along, float ground) noexcept nogil:
    """Moved toward the greys beside a place, unless there is ink."""
    cdef float middle = rule.middles[along - rule.first], reach = half_band(rule) + 1
    cdef int32_t low = whole(middle - reach), high = whole(middle + reach)
    if bit_at(&sheet.ink, rule.steep, along, low) or bit_at(&sheet.ink, rule.steep, along, high):
        return ground
    cdef int greys = grey_at(sheet, rule.steep, along, low) + grey_at(sheet, rule.steep, along, high)
    return ground + GROUND_GAIN * (<float> 0.5 * greys - ground)


cdef int list_windows(const Sheet* sheet, Windows* out) except -1 nogil:
    cdef const Rule* rule
    cdef Py_ssize_t k
    cdef int32_t along, span, place, listed
    for k in range(sheet.count):
        rule = &sheet.rules[k]
        span, listed = COLUMNS * step_of(rule), 0
        for along in range(rule.first, rule.stop):
            if not is_touched(sheet, rule, along):
                continue
            place = (along - rule.first) // span
            for place in range(max(place - NEAR, listed), min(place + NEAR, (rule.stop - 1 - rule.first) // span) + 1):
                out.windows = <Window*> with_room(sheet.arena, out.windows, out.count, out.count + 1, &out.room,
                                                  sizeof(Window))
                out.windows[out.count].rule, out.windows[out.count].first = k, rule.first + place * span
                out.count, listed = out.count + 1, place + 1
    return 0


cdef inline Knot frame_on(const Rule* rule, float along, float across, float height) noexcept nogil:
    return Knot(across, along, height, 0) if rule.steep else Knot(along, across, 0, height)


cdef void describe_window(const Sheet* sheet, Window* window, uint8_t* features) noexcept nogil:
    """A fine and a coarse view along the rule. This also sets the window's ground and contrast."""
    cdef const Rule* rule = &sheet.rules[window.rule]
    cdef int step = step_of(rule), view, k, last = rule.stop - 1 - rule.first
    cdef int32_t centre = window.first + COLUMNS * step // 2, place = min(centre - rule.first, last)
    cdef int32_t before = max(place - SIDE, 0), after = min(place + SIDE, last)
    cdef float middle = rule.middles[place]
    cdef float slope = (rule.middles[after] - rule.middles[before]) / max(after - before, 1)
    cdef float size, reach
    cdef uint8_t low = 255, high = 0
    for view in range(2):
        size = SIDE * step * (COARSE if view else 1)
        reach = size * (SIDE - 1) / (2 * SIDE)
        sample_square(sheet.levels, frame_on(rule, centre - reach, middle - slope * reach, size),
                      frame_on(rule, centre + reach, middle + slope * reach, size), features + view * SIDE * SIDE)
    for k in range(RULE_FEATURES):
        features[k] ^= sheet.flip
        low = min(low, features[k])
    for k in range(SIDE * SIDE):
        high = max(high, features[k])
    window.ground, window.contrast = high, max(high - low, 16)
    cdef int gain = <int> (48 * 256 / window.contrast)
    for k in range(RULE_FEATURES):
        features[k] = max((high - features[k]) * gain >> 8, 3) - 3
    memset(features + SIDE * SIDE, <int> clamp(12 * rule.thickness / step, 0, 63), 1)  # in place of a far corner


cdef inline float row_at(const Rule* rule, int32_t along, int32_t across) noexcept nogil:
    """The place of a pixel among a window's rows."""
    cdef float share = (across + <float> 0.5 - rule.middles[along - rule.first]) / (2 * half_band(rule))
    return clamp((share + <float> 0.5) * ROWS - <float> 0.5, 0, ROWS - <float> 1.001)


cdef void measure_window(const Sheet* text_alone, Window* window) noexcept nogil:
    """Its true darkness, from the same photograph without its rules."""
    cdef const Rule* rule = &text_alone.rules[window.rule]
    cdef int column, row
    cdef int32_t along, across
    cdef float place, grey
    for column in range(COLUMNS):
        along = min(window.first + column * step_of(rule) + step_of(rule) // 2, rule.stop - 1)
        for row in range(ROWS):
            place = rule.middles[along - rule.first] + half_band(rule) * (2 * row + 1 - ROWS) / ROWS - <float> 0.5
            across = whole(place)
            grey = grey_at(text_alone, rule.steep, along, across)
            grey += (place - across) * (grey_at(text_alone, rule.steep, along, across + 1) - grey)
            window.darkness[column * ROWS + row] = clamp((window.ground - grey) / window.contrast, 0, 1)


cdef int judge_windows(const Sheet* sheet, Mlp network, Windows* windows) except -1 nogil:
    cdef uint8_t[BATCH * RULE_FEATURES] features
    cdef float[BATCH * COLUMNS * ROWS] logits
    cdef Py_ssize_t start = 0, size, k
    cdef int n
    while start < windows.count:
        size = min(<Py_ssize_t> BATCH, windows.count - start)
        for k in range(size):
            describe_window(sheet, &windows.windows[start + k], &features[k * RULE_FEATURES])
        network.run(sheet.arena, features, size, logits)
        for k in range(size):
            for n in range(COLUMNS * ROWS):
                windows.windows[start + k].darkness[n] = sigmoid(logits[k * COLUMNS * ROWS + n])
        start += size
    return 0


cdef void paint_place(const Sheet* sheet, const Rule* rule, int32_t along, float ground, const Window* window,
                      uint8_t* grey) noexcept nogil:
    """Paint only lightens, so where two rules cross, either may clear the other. `window` may be NULL."""
    cdef float middle = rule.middles[along - rule.first], half = half_band(rule), place, dark, value = ground
    cdef Py_ssize_t width = sheet.ink.width, count = width if rule.steep else sheet.ink.height
    cdef const float* column
    cdef uint8_t* pixel
    cdef int32_t across
    for across in range(max(whole(middle - half + <float> 0.3), 0), min(whole(middle + half - <float> 0.3) + 1, count)):
        if window != NULL:
            column = &window.darkness[(along - window.first) // step_of(rule) * ROWS]
            place = row_at(rule, along, across)
            dark = column[<int> place] + (place - <int> place) * (column[<int> place + 1] - column[<int> place])
            value = min(window.ground - window.contrast * (dark - FAINT) / (1 - FAINT), ground)
        pixel = grey + (along * width + across if rule.steep else across * width + along)
        pixel[0] = max(<uint8_t> (pixel[0] ^ sheet.flip), <uint8_t> clamp(value + <float> 0.5, 0, 255)) ^ sheet.flip


cdef void paint_rules(const Sheet* sheet, const Windows* windows, uint8_t* grey) noexcept nogil:
    """Into the finest level, once the windows are judged."""
    cdef const Window* window = windows.windows
    cdef const Window* end = window + windows.count
    cdef const Rule* rule
    cdef Py_ssize_t k
    cdef int32_t along, span
    cdef float ground
    cdef bint inside
    for k in range(sheet.count):
        rule = &sheet.rules[k]
        ground, span = rule.ground, COLUMNS * step_of(rule)
        for along in range(min(rule.first + SIDE, rule.stop) - 1, rule.first, -1):
            ground = ground_after(sheet, rule, along, ground)
        for along in range(rule.first, rule.stop):
            while window < end and (window.rule < k or window.rule == k and window.first + span <= along):
                window += 1
            inside = window < end and window.rule == k and window.first <= along
            ground = ground if inside or along & 1 else ground_after(sheet, rule, along, ground)
            paint_place(sheet, rule, along, ground, window if inside else NULL, grey)
