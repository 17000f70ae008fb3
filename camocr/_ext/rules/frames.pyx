"""Finds the boxes and rings round characters and words. They would pass for a 0 or a D, or their ends for brackets.

An outline is a frame if it holds something of a letter's size, or if it is one of a row of equal boxes.
"""

from libc.math cimport sqrtf
from libc.stdlib cimport abs
from libc.string cimport memset

from camocr._ext.base.common cimport enlarged, length, take, with_room
from camocr._ext.ink.labelling cimport Component, Labelling
from camocr._ext.rules.combs cimport Joint, add_joint
from camocr._ext.rules.sheet cimport THICKEST, bit_at, grey_at, is_on_paper, run_from


cdef enum:
    # In pixels.
    SMALLEST = 14
    LARGEST = 400
    SMALLEST_CONTENT = 7
    MARGIN = 2  # of blur outside an outline
    # A frame's shorter side over its thickness. Without content it needs more, since a thin O has none either.
    SLENDER = 6
    SLENDER_WHEN_EMPTY = 12
    LONGEST = 2  # times its shorter side, unless it lies flat round some words
    FLATTEST = 24
    BARE_RUNS = 3  # in a row of a flat one; more are the walls of a comb
    MOST_OPEN = 8  # its width over that of its gaps
    FEWEST_EMPTY = 4  # in a row
    MOST_COMPARED = 200

cdef float LEAST_CONTENT = 0.27  # of its shorter side
cdef float SQUARE = 0.9  # of its box, or of the turned box that its area would give; a ring holds 0.79
cdef float RIDGE = 0.6  # as a rule's
cdef float UNEQUAL = 0.12
cdef float WIDEST_FIELD = 1.45  # the pitch of its boxes over their width


cdef int32_t largest_inside(const Sheet* sheet, int32_t frame) noexcept nogil:
    """Of the components in three of its middle rows. It is -1 if none is of a letter's size."""
    cdef const Labelling* found = sheet.found
    cdef const Component* outer = &found.components[frame]
    cdef const Component* part
    cdef int32_t best = -1, seen = -1, y, run, k, size
    cdef int32_t side = min(outer.x1 - outer.x0, outer.y1 - outer.y0)
    cdef int32_t least = max(<int32_t> (LEAST_CONTENT * side), SMALLEST_CONTENT)
    cdef bint within
    for k in range(3, 6):
        y, within, seen = outer.y0 + k * (outer.y1 - outer.y0) // 8, False, -1
        run = run_from(found, outer.x0, y)
        while run < found.rows[y + 1] and found.runs[run].start < outer.x1:
            part = &found.components[found.owners[run]]
            size = max(part.x1 - part.x0, part.y1 - part.y0)
            if part == outer:
                within, best = True, seen if seen >= 0 else best
            elif within and size >= least and outer.y0 < part.y0 and part.y1 < outer.y1:
                seen, least = found.owners[run], size
            run += 1
    return best


cdef bint measure_rows(const Sheet* sheet, Frame* frame) noexcept nogil:
    """Returns whether the outline is convex."""
    cdef const Labelling* found = sheet.found
    cdef const Component* part = &found.components[frame.component]
    cdef int32_t y, run, k, left = part.x1, right = part.x0, height = part.y1 - part.y0
    for y in range(part.y0, part.y1):
        row, run = &frame.rows[y - part.y0], run_from(found, part.x0, y)
        row[0] = Span(part.x1, part.x0)
        while run < found.rows[y + 1] and found.runs[run].start < part.x1:
            if found.owners[run] == frame.component:
                row[0] = Span(min(row.start, found.runs[run].start), found.runs[run].stop)
            run += 1
    for k in range(2 * height):  # down until each side is at its widest, and then up
        row = &frame.rows[k if k < height else 2 * height - 1 - k]
        if k == height:
            left, right = part.x1, part.x0
        if left > part.x0 and row.start > left + 1 or right < part.x1 and row.stop < right - 1:
            return False
        left, right = min(left, row.start), max(right, row.stop)
    return True


cdef inline int depth_of(const Sheet* sheet, int32_t y, int32_t edge, int way) noexcept nogil:
    cdef int depth = 0
    while depth <= THICKEST and bit_at(&sheet.ink, False, edge + way * depth, y):
        depth += 1
    return depth


cdef int32_t count_openings(const Sheet* sheet, const Frame* frame, const Component* part) noexcept nogil:
    """The pixels at which the top and the bottom of its filled shape have no ink, nor any next to them."""
    cdef int32_t height = part.y1 - part.y0, k, x, openings = 0
    cdef Span above, below
    for k in range(height):
        above, below = row_of(frame, k - 1, height), row_of(frame, k + 1, height)
        for x in range(frame.rows[k].start, frame.rows[k].stop):
            if not max(above.start, below.start) <= x < min(above.stop, below.stop):
                openings += not (bit_at(&sheet.ink, False, x, part.y0 + k)
                                 or bit_at(&sheet.ink, False, x, part.y0 + k + (1 if 2 * k < height else -1)))
    return openings


cdef bint is_square(const Frame* frame, const Component* part) noexcept nogil:
    """A turned box takes up less of its upright one, by as much as its middle row is shorter."""
    cdef int32_t height = part.y1 - part.y0, k, area = 0, middle = 0
    for k in range(height):
        area += frame.rows[k].stop - frame.rows[k].start
        if abs(k - height // 2) < 2:  # one row may have a gap
            middle = max(middle, frame.rows[k].stop - frame.rows[k].start)
    return area > SQUARE * middle * (height - (part.x1 - part.x0 - middle))


cdef bint measure_outline(const Sheet* sheet, Frame* frame) noexcept nogil:
    """From its middle rows. Returns whether it is thin and closed, with the same ground on both sides."""
    cdef const Component* part = &sheet.found.components[frame.component]
    cdef int32_t width = part.x1 - part.x0, height = part.y1 - part.y0, y, edge, way, depth
    cdef int32_t[THICKEST + 2] depths
    cdef int32_t looks = 0, ink = 0, outside = 0, inside = 0, seen = 0
    cdef Span row
    memset(depths, 0, sizeof(depths))
    for y in range(part.y0 + height // 4, part.y1 - height // 4):
        row = frame.rows[y - part.y0]
        if row.stop - row.start < width // 2:
            return False
        for way in range(-1, 2, 2):
            edge = row.start if way > 0 else row.stop - 1
            depth = depth_of(sheet, y, edge, way)
            depths[depth], looks = depths[depth] + 1, looks + 1
            ink += grey_at(sheet, True, y, edge + way * (depth // 2))
            outside += grey_at(sheet, True, y, edge - MARGIN * way)
            inside += grey_at(sheet, True, y, edge + way * (depth + 1))
    for depth in range(THICKEST + 2):
        seen += depths[depth]
        if 2 * seen >= looks:
            break
    frame.thickness, frame.ground, frame.square = depth, <float> max(inside, outside) / looks, is_square(frame, part)
    return (SLENDER * depth <= min(width, height) and min(inside, outside) - ink > RIDGE * (max(inside, outside) - ink)
            and MOST_OPEN * count_openings(sheet, frame, part) < width)


cdef bint is_flat(const Component* part) noexcept nogil:
    return part.x1 - part.x0 > LONGEST * (part.y1 - part.y0)


cdef inline bint may_be_frame(const Component* part) noexcept nogil:
    cdef int32_t width = part.x1 - part.x0, height = part.y1 - part.y0
    return (SMALLEST <= min(width, height) and height <= min(LONGEST * width, LARGEST) and width <= FLATTEST * height
            and 5 * part.runs > 7 * height and 5 * part.area < 3 * width * height)


cdef inline bint is_hollow(const Sheet* sheet, const Component* part) noexcept nogil:
    """A quick look for a thin side with room behind it, on the left and on the right. Few letters have both."""
    cdef int32_t depth = min(part.x1 - part.x0, part.y1 - part.y0) // SLENDER + 1, y = (part.y0 + part.y1) // 2, n
    cdef int left = 0, right = 0
    for n in range(depth + 1):
        left += bit_at(&sheet.ink, False, part.x0 + n, y)
        right += bit_at(&sheet.ink, False, part.x1 - 1 - n, y)
    return 0 < left < depth and 0 < right < depth


cdef bint looks_boxed(const Sheet* sheet, const Component* part) noexcept nogil:
    """Whether it has ink near the corners of its box and the middles of its sides. Few letters have."""
    cdef int32_t inset = min(part.x1 - part.x0, part.y1 - part.y0) // 9 + 1, n
    cdef int32_t[3] xs = [part.x0, (part.x0 + part.x1) // 2, part.x1 - 1]
    cdef int32_t[3] ys = [part.y0, (part.y0 + part.y1) // 2, part.y1 - 1]
    cdef int row, column
    cdef bint inked
    for row in range(3):
        for column in range(3):
            inked = False
            for n in range(inset + 1):
                inked |= bit_at(&sheet.ink, False, xs[column] + (1 - column) * n, ys[row] + (1 - row) * n)
            if inked == (row == column == 1):  # and none in the very middle
                return False
    return True


cdef bint are_siblings(const Component* one, const Component* other) noexcept nogil:
    """Of one size, and side by side or under each other."""
    cdef int32_t width = one.x1 - one.x0, height = one.y1 - one.y0
    cdef int32_t x = abs(one.x0 - other.x0), y = abs(one.y0 - other.y0)
    if (abs(other.x1 - other.x0 - width) > UNEQUAL * width + 1
            or abs(other.y1 - other.y0 - height) > UNEQUAL * height + 1):
        return False
    return x < 3 * width and 2 * y < height or y < 2 * height and 2 * x < width


cdef Py_ssize_t root_of(const Py_ssize_t* groups, Py_ssize_t k) noexcept nogil:
    while groups[k] != k:
        k = groups[k]
    return k


cdef int join_boxes(const Sheet* sheet, const Component* one, const Component* other) except -1 nogil:
    """If they are close enough to be one field. Returns whether they are, and lie side by side."""
    cdef float pitch = length(one.x0 - other.x0, one.y0 - other.y0), quarter = 0.25
    if pitch < WIDEST_FIELD * (one.x1 - one.x0) and not is_flat(one):
        add_joint(sheet.joints, Joint(quarter * (one.x0 + one.x1 + other.x0 + other.x1),
                                      quarter * (one.y0 + one.y1 + other.y0 + other.y1), pitch))
        return abs(one.x0 - other.x0) > abs(one.y0 - other.y0)
    return 0


cdef int take_siblings(const Sheet* sheet, Frames* out) except -1 nogil:
    """Group the boxes, and take all of a group that has one with content, or enough slender ones."""
    cdef const Component* parts = sheet.found.components
    cdef Py_ssize_t* groups = <Py_ssize_t*> take(sheet.arena, out.count * sizeof(Py_ssize_t))
    cdef int* votes = <int*> take(sheet.arena, out.count * sizeof(int))
    cdef Py_ssize_t k, n
    cdef const Frame* frame
    cdef const Component* part
    for k in range(out.count):
        groups[k], votes[k] = k, 0
        for n in range(max(k - MOST_COMPARED, 0), k):
            one, other = &out.frames[k], &out.frames[n]
            if one.square and other.square and are_siblings(&parts[one.component], &parts[other.component]):
                groups[max(root_of(groups, k), root_of(groups, n))] = min(root_of(groups, k), root_of(groups, n))
                if join_boxes(sheet, &parts[one.component], &parts[other.component]):
                    one.in_field = other.in_field = True
    for k in range(out.count):
        frame, part = &out.frames[k], &parts[out.frames[k].component]
        if frame.content >= 0:
            votes[root_of(groups, k)] += FEWEST_EMPTY
        elif SLENDER_WHEN_EMPTY * frame.thickness <= min(part.x1 - part.x0, part.y1 - part.y0):
            votes[root_of(groups, k)] += 1
    for k in range(out.count):
        out.frames[k].taken = votes[root_of(groups, k)] >= FEWEST_EMPTY
    return 0


cdef int add_outline(const Sheet* sheet, int32_t component, int32_t content, bint sibling,
                     Frames* out) except -1 nogil:
    """If it is one, and has content or is square, as the `sibling` of a square one is taken to be."""
    cdef Span[LARGEST] rows
    cdef Frame frame = Frame(component, content, &rows[0], 0, 0, False, False, False)
    cdef size_t size = (sheet.found.components[component].y1 - sheet.found.components[component].y0) * sizeof(Span)
    if measure_rows(sheet, &frame) and measure_outline(sheet, &frame) and (content >= 0 or frame.square or sibling):
        frame.rows, frame.square = <Span*> enlarged(sheet.arena, rows, size, size), frame.square or sibling
        out.frames = <Frame*> with_room(sheet.arena, out.frames, out.count, out.count + 1, &out.room, sizeof(Frame))
        out.frames[out.count], out.count = frame, out.count + 1
    return 0


cdef bint has_square_sibling(const Sheet* sheet, const Frames* frames, const Component* part) noexcept nogil:
    cdef Py_ssize_t k
    for k in range(max(frames.count - MOST_COMPARED, 0), frames.count):
        if frames.frames[k].square and are_siblings(&sheet.found.components[frames.frames[k].component], part):
            return True
    return False


cdef int find_frames(const Sheet* sheet, Frames* out) except -1 nogil:
    """The outlines that may be frames. Those that are, are `taken`."""
    cdef const Component* parts = sheet.found.components
    cdef int32_t* passed = <int32_t*> take(sheet.arena, sheet.found.count * sizeof(int32_t))
    cdef int32_t k, content, count = 0
    cdef Py_ssize_t known
    for k in range(sheet.found.count):
        if not may_be_frame(&parts[k]) or not is_hollow(sheet, &parts[k]):
            continue
        if is_on_paper(sheet, parts[k].x0, (parts[k].y0 + parts[k].y1) // 2):
            content, known = largest_inside(sheet, k), out.count
            if is_flat(&parts[k]) and (content < 0 or parts[k].runs > BARE_RUNS * (parts[k].y1 - parts[k].y0)):
                continue
            if content >= 0 or looks_boxed(sheet, &parts[k]):
                add_outline(sheet, k, content, False, out)
            passed[count], count = k, count + (out.count == known)
    if not out.count:
        return 0
    for k in range(2 * count):  # to the right and then to the left, since each may vouch for the next
        place = &passed[k if k < count else 2 * count - 1 - k]
        if place[0] >= 0 and has_square_sibling(sheet, out, &parts[place[0]]):
            add_outline(sheet, place[0], -1, True, out)
            place[0] = -1
    return take_siblings(sheet, out)


cdef void paint_frame(const Sheet* sheet, const Frame* frame, uint8_t* grey, Py_ssize_t stride, Py_ssize_t left,
                      Py_ssize_t top) noexcept nogil:
    """From two pixels outside the outline to just inside it. `grey` starts at this `left` and `top`."""
    cdef const Component* part = &sheet.found.components[frame.component]
    cdef int32_t height = part.y1 - part.y0, depth = <int32_t> frame.thickness + 1, y, x, k, n, inset
    cdef uint8_t ground = <uint8_t> frame.ground
    cdef Span outer, inner, row
    for y in range(max(part.y0 - MARGIN, 0), min(part.y1 + MARGIN, sheet.ink.height)):
        outer, inner, k = Span(1 << 30, 0), Span(0, 1 << 30), y - part.y0
        for n in range(-MARGIN, MARGIN + 1):
            row = row_of(frame, k + n, height)
            outer = Span(min(outer.start, row.start - MARGIN), max(outer.stop, row.stop + MARGIN))
        for n in range(-depth, depth + 1):
            row, inset = row_of(frame, k + n, height), <int32_t> (sqrtf(depth * depth - n * n) + <float> 0.7)
            inner = Span(max(inner.start, row.start + inset), min(inner.stop, row.stop - inset))
        for x in range(max(outer.start, 0), min(outer.stop, sheet.ink.width)):
            if not inner.start <= x < inner.stop:
                pixel = grey + (y - top) * stride + x - left
                pixel[0] = max(<uint8_t> (pixel[0] ^ sheet.flip), ground) ^ sheet.flip
