"""Finds level leaders and blanks of dots or dashes, also where an answer is written over them.

The limits here decide what the network of `painting` is shown, so they belong to its model and are not tunables.
"""

from libc.math cimport fabsf
from libc.stdint cimport int32_t, uint32_t
from libc.string cimport memset

from camocr._ext.glyphs.lettering cimport Point, centroid_of
from camocr._ext.ink.labelling cimport Component, Labelling
from camocr._ext.rules.sheet cimport THICKEST, Rule, bit_at, grey_at, is_on_paper, is_ruled, run_from, whole
from camocr._ext.rules.tracing cimport add_rule


cdef enum:
    LONGEST_DASH = 24  # pixels
    WIDEST_PITCH = 10  # times a dot's width
    FEWEST_DOTS = 12
    FEWEST_IN_THE_CLEAR = 7  # in a row, with no ink above or below; a dot matrix or a halftone has none
    FEWEST_RETURNS = 3  # from under letters, which show as much if there are half as many in the clear
    DOT_STEPS = 16  # along a solid rule, that take as long as finding one dot
    MOST_MISSING = 1  # in a row
    LONGEST_COAST = 120  # dots that lie in other ink

cdef float UNEQUAL = 0.1  # of their size, and a pixel, by which its dots may differ
cdef float LETTER = 2.5  # their heights, from which other ink is a letter
cdef float LEAST_WRITING = 1.15  # steps; beside lower letters, the dots may be those letters' own stops


# Dots at even steps.
cdef struct Row:
    Point step
    float width  # the dots' means
    float height
    float ground
    int count
    int clear  # the most in a row
    bint written  # on, in letters that are too large for its dots to be their stops
    int returns  # to a dot in its place, from under a letter


cdef inline bint is_dot(const Component* part) noexcept nogil:
    cdef int width = part.x1 - part.x0, height = part.y1 - part.y0
    if height > min(width + 1, <int> THICKEST) or width > LONGEST_DASH:
        return False
    return part.runs == height and 2 * part.area >= width * height


cdef inline bint is_like(const Component* part, const Row* row) noexcept nogil:
    return (is_dot(part) and fabsf(part.x1 - part.x0 - row.width) <= 1 + UNEQUAL * row.width
            and fabsf(part.y1 - part.y0 - row.height) <= 1 + UNEQUAL * row.height)


cdef const Component* component_near(const Sheet* sheet, Point place, float reach) noexcept nogil:
    """Within a pixel above or below, and `reach` beside. Or NULL."""
    cdef const Labelling* found = sheet.found
    cdef int32_t k, y, run
    for k in range(3):
        y = whole(place.y) + (k + 1) // 2 * (1 if k == 1 else -1)
        if 0 <= y < found.height:
            run = run_from(found, whole(place.x - reach), y)
            if run < found.rows[y + 1] and found.runs[run].start <= place.x + reach:
                return &found.components[found.owners[run]]
    return NULL


cdef bint is_in_the_clear(const Sheet* sheet, const Component* dot, float pitch) noexcept nogil:
    cdef int32_t x = (dot.x0 + dot.x1) // 2, k
    for k in range(1, <int32_t> min(pitch, <float> 4 * (dot.y1 - dot.y0)) + 2):
        if bit_at(&sheet.ink, False, x, dot.y0 - 1 - k) or bit_at(&sheet.ink, False, x, dot.y1 + k):
            return False
    return True


cdef void add_dot(const Sheet* sheet, const Component* dot, Row* row) noexcept nogil:
    cdef int32_t x = (dot.x0 + dot.x1) // 2
    cdef float ground = max(grey_at(sheet, False, x, dot.y0 - 3), grey_at(sheet, False, x, dot.y1 + 2))
    row.count += 1
    row.ground += (ground - row.ground) / row.count
    row.width += (dot.x1 - dot.x0 - row.width) / row.count
    row.height += (dot.y1 - dot.y0 - row.height) / row.count


cdef void lay_course(Sheet* sheet, Point start, Point end) noexcept nogil:
    cdef int32_t x
    for x in range(max(whole(min(start.x, end.x)), 0), min(whole(max(start.x, end.x)) + 1, sheet.ink.width)):
        sheet.course[x] = start.y + (end.y - start.y) * (x + <float> 0.5 - start.x) / (end.x - start.x)


cdef Point follow_dots(Sheet* sheet, Row* row, Point last, int way) noexcept nogil:
    """From one dot, filling in the sheet's course. Returns the last that is surely the row's, and no stop or colon.

    It runs on under letters only if every step has ink and they are too large for its dots to be their stops.
    """
    cdef const Component* part
    cdef Point place, centre, end = last
    cdef int steps = 0, missing = 0, hidden = 0, clear = 1
    cdef bint written_over = False
    cdef float gain
    while missing <= (0 if hidden else MOST_MISSING) and steps < LONGEST_COAST:
        steps, sheet.steps_left = steps + 1, sheet.steps_left - DOT_STEPS
        place = Point(last.x + way * steps * row.step.x, last.y + way * steps * row.step.y)
        part = component_near(sheet, place, 1 + row.step.x * (<float> 0.1 if steps == 1 else <float> 0.45))
        if part == NULL:
            missing, clear = missing + 1, 0
            continue
        centre = centroid_of(part)
        if not is_like(part, row) or fabsf(centre.y - place.y) > 1 + row.height / 4:
            hidden, clear, written_over = hidden + 1, 0, written_over or part.y1 - part.y0 > 2 * LETTER * row.height
            if part.y1 - part.y0 >= LEAST_WRITING * row.step.x:
                row.written = True
            elif part.y1 - part.y0 > LETTER * row.height and not row.written:
                break
        elif way * (centre.x - last.x) >= row.step.x / 2:
            add_dot(sheet, part, row)
            gain = way / <float> min(row.count, 24) / steps
            row.step = Point(row.step.x + gain * (centre.x - place.x), row.step.y + gain * (centre.y - place.y))
            centre.y = (centre.y + place.y) / 2
            lay_course(sheet, last, centre)
            clear = (clear + 1) * is_in_the_clear(sheet, part, row.step.x)
            row.returns, row.clear = row.returns + written_over, max(row.clear, clear)
            if clear > 1 or clear and written_over and not missing:
                end = centre
            last, steps, missing, hidden, written_over = centre, 0, 0, 0, False
            if row.count > FEWEST_DOTS and row.clear < FEWEST_IN_THE_CLEAR // 2:  # a texture, or else tried further on
                break
    return end


cdef int try_dots(Sheet* sheet, const Component* dots) except -1 nogil:
    """Three that start in one row of pixels."""
    cdef Point first = centroid_of(dots), middle = centroid_of(dots + 1), third = centroid_of(dots + 2)
    cdef int32_t x
    cdef Row row = Row(Point((third.x - first.x) / 2, 0), 0, 0, 0, 0, 0, False, 0)
    cdef bint even = fabsf(first.x + row.step.x - middle.x) <= <float> 0.6 + row.step.x / 16
    if not (even and 2 <= row.step.x <= WIDEST_PITCH * (dots[1].x1 - dots[1].x0)):
        return 0
    if middle.y < sheet.tried[whole(middle.x)] or is_ruled(sheet, False, whole(middle.x), whole(middle.y)):
        return 0
    if not is_on_paper(sheet, dots[1].x0, dots[1].y0):
        return 0
    add_dot(sheet, dots + 1, &row)
    if not (is_like(dots, &row) and is_like(dots + 2, &row) and is_in_the_clear(sheet, dots + 1, row.step.x)):
        return 0
    cdef Point end = follow_dots(sheet, &row, middle, 1), start = follow_dots(sheet, &row, middle, -1)
    if row.count < FEWEST_DOTS or row.clear < FEWEST_IN_THE_CLEAR // (1 + (row.returns >= FEWEST_RETURNS)):
        for x in range(max(whole(start.x), 0), min(whole(end.x) + 1, sheet.ink.width)):
            sheet.tried[x] = dots[1].y1
        return 0
    cdef float reach = row.width / 2 + 2
    lay_course(sheet, Point(start.x - reach, start.y), start)
    lay_course(sheet, end, Point(end.x + reach, end.y))
    cdef int32_t left = max(whole(start.x - reach), 0), right = min(whole(end.x + reach) + 1, sheet.ink.width)
    return add_rule(sheet, Rule(sheet.course + left, left, right, row.height, row.ground, False))


cdef int find_dotted_rules(Sheet* sheet) except -1 nogil:
    """Components count in the order of their first pixels, so a level row's dots follow each other."""
    cdef const Component* parts = sheet.found.components
    cdef int32_t k, gap
    memset(sheet.tried, 0, sheet.ink.width * sizeof(int32_t))
    for k in range(sheet.found.count - 2):
        gap = parts[k + 1].x0 - parts[k].x0
        if (parts[k].y0 == parts[k + 2].y0) & (<uint32_t> (parts[k + 2].x0 - parts[k + 1].x0 - gap + 2) <= 4):
            if sheet.steps_left > 0 and is_dot(&parts[k + 1]):
                try_dots(sheet, &parts[k])
    return 0
