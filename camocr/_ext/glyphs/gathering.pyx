"""Gathers the components of one line, by walking from a point to both its ends.

The limits here decide what the glyph network is shown, so they belong to its model and are not tunables.
"""

from libc.math cimport INFINITY, fabsf
from libc.stdint cimport int32_t, uint8_t

from camocr._ext.base.common cimport Arena, Plane, clamp, take, take_zeros, with_room
from camocr._ext.base.neighbours cimport Box, CellRange, build_grid, span_of
from camocr._ext.base.simd cimport avx2, avx2_void
from camocr._ext.glyphs.lettering cimport (
    Axes, Glyph, Point, Stroke, centroid_of, middle_of, point_at, u_of, u_step, v_of
)
from camocr._ext.ink.labelling cimport Component
from camocr._ext.lines.walls cimport LEAST_WALLED


cdef enum:
    LONGEST = 400  # pixels; a larger component is a frame or a picture
    MOST_MEMBERS = 3000
    LANES = 8
    PANEL_LOOKS = 16  # along each of its edges


# In heights of the letters so far, and from the middle of those.
cdef float WIDEST_GAP = 1.9
cdef float LOWEST_BODY = 0.5, HIGHEST_BODY = 2.5, BODY_REACH = 1.85
cdef float CORE = 0.06  # each side of that middle, which a letter covers
cdef float HIGHEST_MARK = 0.78, MARK_ASTRAY = 1.2, MARK_REACH = 1.45, WIDEST_MARK = 2.4  # a wider one is a rule
cdef float HIGHEST_RAISED = 1.15, RAISED_ASTRAY = 0.8  # as the brackets of a footnote's mark are
cdef float BRIDGE_ASTRAY = 0.75, BRIDGE_AREA = 0.012  # a mark carries the line on if it is a stop or a dash, no speck
cdef float CROWD = 10, CROWD_REACH = 2  # components in each height, from which a walk has left its line for a texture
cdef float LOWEST_PANEL = 1.25
cdef float NARROWEST_PANEL = 0.9, PANEL_INSET = 0.08  # of its own height
cdef float SOLID = 0.7  # of those looks
cdef float DRIFT = 0.2, GROWTH = 0.2, SHRINKAGE = 0.05  # of the way to each letter's middle, and to its height


# One end of a line that is being gathered.
cdef struct Front:
    float u
    float v
    float height
    float wall  # the u of the nearest panel ahead, times the way that it walks


cdef int sort_strokes(Arena* arena, const Labelling* found, Strokes* out) except -1 nogil:
    cdef size_t size = (found.rows[found.height] + LANES) * sizeof(int32_t)
    cdef Strokes own = Strokes(<int32_t*> take(arena, found.count * sizeof(int32_t)), <int32_t*> take(arena, size),
                               <int32_t*> take(arena, size), <int32_t*> take(arena, size))
    cdef int32_t k, y, place = 0
    for k in range(found.count):
        own.ends[k], place = place, place + found.components[k].runs
    for k in range(place, place + LANES):  # `measure` reads beyond the last
        own.ys[k] = own.starts[k] = own.stops[k] = 0
    for y in range(found.height):
        for k in range(found.rows[y], found.rows[y + 1]):
            place = own.ends[found.owners[k]]
            own.ends[found.owners[k]] = place + 1
            own.ys[place], own.starts[place], own.stops[place] = y, found.runs[k].start, found.runs[k].stop
    out[0] = own
    return 0


cdef int index_layer(Arena* arena, InkLayer* layer) except -1 nogil:
    cdef const Labelling* found = &layer.found
    cdef int32_t k, count = 0
    cdef const Component* part
    cdef Box* boxes = <Box*> take(arena, (found.count + 1) * sizeof(Box))
    layer.states = <uint8_t*> take_zeros(arena, found.count)
    layer.visits, layer.gatherings = <int32_t*> take_zeros(arena, found.count * sizeof(int32_t)), 0
    layer.listed = <int32_t*> take(arena, found.count * sizeof(int32_t))
    sort_strokes(arena, found, &layer.strokes)
    for k in range(found.count):
        part = &found.components[k]
        boxes[count], layer.listed[count] = Box(part.x0, part.y0, part.x1, part.y1), k
        count += max(part.x1 - part.x0, part.y1 - part.y0) <= LONGEST
    layer.grid.columns = 0
    if count:
        build_grid(arena, boxes, count, &layer.grid)
    return 0


cdef inline void measure_strokes(const InkLayer* layer, Axes axes, Member* member) noexcept nogil:
    """Each lane keeps extremes of its own, so that the loop vectorises."""
    cdef int32_t first = first_stroke(layer, member.component), stop = layer.strokes.ends[member.component], k
    cdef float[LANES] lefts, rights, tops, bottoms
    cdef float half = 0.5, u, v, far_u, far_v, span, beyond
    member.strokes = stop - first
    for k in range(LANES):
        lefts[k], rights[k], tops[k], bottoms[k] = INFINITY, -INFINITY, INFINITY, -INFINITY
    while first < stop:
        ys, starts, stops = layer.strokes.ys + first, layer.strokes.starts + first, layer.strokes.stops + first
        for k in range(LANES):
            u, v = u_of(&axes, starts[k] + half, ys[k] + half), v_of(&axes, starts[k] + half, ys[k] + half)
            span, beyond = stops[k] - starts[k] - 1, (k >= stop - first) * <float> 1e30
            far_u, far_v = u + span * u_step(&axes), v - span * axes.along_y
            lefts[k], rights[k] = min(lefts[k], min(u, far_u) + beyond), max(rights[k], max(u, far_u) - beyond)
            tops[k], bottoms[k] = min(tops[k], min(v, far_v) + beyond), max(bottoms[k], max(v, far_v) - beyond)
        first += LANES
    for k in range(1, LANES):
        lefts[0], rights[0] = min(lefts[0], lefts[k]), max(rights[0], rights[k])
        tops[0], bottoms[0] = min(tops[0], tops[k]), max(bottoms[0], bottoms[k])
    member.left, member.right = lefts[0] - half, rights[0] + half
    member.top, member.bottom = tops[0] - half, bottoms[0] + half


cdef avx2_void measure_avx2(const InkLayer* layer, const Axes* axes, Member* member) noexcept nogil:
    measure_strokes(layer, axes[0], member)


cdef void measure(const InkLayer* layer, const Axes* axes, Member* member) noexcept nogil:
    """Set the extents and the number of strokes of a member that names its component."""
    if avx2():
        measure_avx2(layer, axes, member)
    else:
        measure_strokes(layer, axes[0], member)


cdef void copy_strokes(const InkLayer* layer, int32_t component, Stroke* strokes) noexcept nogil:
    cdef Strokes own = layer.strokes
    cdef int32_t first = first_stroke(layer, component), k
    for k in range(first, own.ends[component]):
        strokes[k - first] = Stroke(own.ys[k], own.starts[k], own.stops[k])


cdef Box box_round(const Axes* axes, float u, float v, float half_length, float half_height) noexcept nogil:
    """The upright box round a piece of a line."""
    cdef Point middle = point_at(axes, u, v)
    cdef float x = fabsf(axes.along_x) * half_length + fabsf(axes.along_y) * half_height
    cdef float y = fabsf(axes.along_y) * half_length + fabsf(axes.along_x) * half_height
    return Box(middle.x - x, middle.y - y, middle.x + x, middle.y + y)


cdef void mark_inside(InkLayer* layer, const Axes* axes, const Glyph* place, int state) noexcept nogil:
    """Give this state to the components whose centroids lie in an obstacle."""
    cdef float u = middle_of(place), v = (place.top + place.bottom) / 2
    cdef Box box = box_round(axes, u, v, place.right - u, place.bottom - v)
    cdef CellRange cells = span_of(&layer.grid, &box)
    cdef Py_ssize_t row, k
    cdef const Py_ssize_t* starts
    cdef int32_t component
    cdef Point centre
    for row in range(cells.top, cells.bottom + 1):
        starts = layer.grid.starts + row * layer.grid.columns
        for k in range(starts[cells.left], starts[cells.right + 1]):
            component = layer.listed[layer.grid.members[k]]
            centre = centroid_of(&layer.found.components[component])
            if (place.left <= u_of(axes, centre.x, centre.y) <= place.right
                    and place.top <= v_of(axes, centre.x, centre.y) <= place.bottom):
                layer.states[component] = state


cdef inline int grey_at(const InkLayer* layer, const Axes* axes, float u, float v) noexcept nogil:
    """As if the ink were dark."""
    cdef const Plane* plane = &layer.levels.planes[layer.level]
    cdef Point place = point_at(axes, u, v)
    cdef Py_ssize_t x = <Py_ssize_t> clamp(place.x, 0, plane.width - 1)
    return plane.data[<Py_ssize_t> clamp(place.y, 0, plane.height - 1) * plane.width + x] ^ 255 * layer.light


cdef bint is_panel(const InkLayer* layer, const Axes* axes, const Member* member, float height) noexcept nogil:
    """A box with a word of the other polarity in it: higher than letters, with an edge all along its top and bottom."""
    cdef float own = member.bottom - member.top, width = member.right - member.left
    if own < LOWEST_PANEL * height or width < NARROWEST_PANEL * own:
        return False
    cdef float reach = max(PANEL_INSET * own, <float> 1.5), u, edge, inward
    cdef int k, steps = 0
    for k in range(2 * PANEL_LOOKS):
        u = member.left + width * (k // 2 + <float> 0.5) / PANEL_LOOKS
        edge, inward = member.top if k & 1 else member.bottom, reach if k & 1 else -reach
        steps += grey_at(layer, axes, u, edge - inward) - grey_at(layer, axes, u, edge + inward) >= LEAST_WALLED
    return steps >= SOLID * 2 * PANEL_LOOKS


cdef int consider(Arena* arena, InkLayer* layer, int32_t component, Front front, int way, Front* onward,
                  Gathering* line) except -1 nogil:
    """Add a component if it is a letter or a mark of this line, and move `onward` to its far end."""
    cdef const Component* part = &layer.found.components[component]
    cdef Point centre = centroid_of(part)
    if fabsf(v_of(&line.axes, centre.x, centre.y) - front.v) > MARK_ASTRAY * front.height:
        return 0
    cdef Member member
    member.component = component
    measure(layer, &line.axes, &member)
    if way * ((member.left if way > 0 else member.right) - front.u) > WIDEST_GAP * front.height:
        return 0
    layer.visits[component] = layer.gatherings
    cdef float edge = member.left if way > 0 else -member.right
    cdef bint ahead = member.top < front.v < member.bottom and edge > way * front.u - front.height / 2
    if ahead and is_panel(layer, &line.axes, &member, front.height):
        onward.wall = min(onward.wall, edge)
        return 0
    cdef float height = (member.bottom - member.top) / front.height
    cdef float astray = ((member.top + member.bottom) / 2 - front.v) / front.height
    member.body = LOWEST_BODY <= height <= HIGHEST_BODY and height / 2 - fabsf(astray) > CORE
    member.body &= layer.states[component] != MARKED
    cdef bint mark = height < (HIGHEST_RAISED if -RAISED_ASTRAY < astray < 0 else HIGHEST_MARK)
    mark &= member.right - member.left < WIDEST_MARK * front.height
    if not (member.body or mark) or fabsf(astray) + height / 2 > (BODY_REACH if member.body else MARK_REACH):
        return 0
    line.members = <Member*> with_room(arena, line.members, line.count, line.count + 1, &line.room, sizeof(Member))
    line.members[line.count] = member
    line.count += 1
    if member.body:
        onward.v += DRIFT * ((member.top + member.bottom) / 2 - onward.v)
        onward.height += (GROWTH if height > 1 else SHRINKAGE) * (member.bottom - member.top - onward.height)
    if member.body or fabsf(astray) < BRIDGE_ASTRAY and part.area > BRIDGE_AREA * front.height * front.height:
        onward.u = max(onward.u, member.right) if way > 0 else min(onward.u, member.left)
    return 0


cdef int walk(Arena* arena, InkLayer* layer, Front front, int way, Gathering* line) except -1 nogil:
    cdef Front onward = front
    cdef Box box
    cdef CellRange cells
    cdef Py_ssize_t row, place
    cdef const Py_ssize_t* starts
    cdef int32_t component
    cdef int earlier = line.count
    cdef float start = front.u, heights
    while line.count < MOST_MEMBERS:
        box = box_round(&line.axes, front.u + way * (WIDEST_GAP - 1) * front.height / 2, front.v,
                        (WIDEST_GAP + 1) * front.height / 2, MARK_ASTRAY * front.height)
        cells = span_of(&layer.grid, &box)
        for row in range(cells.top, cells.bottom + 1):
            starts = layer.grid.starts + row * layer.grid.columns
            for place in range(starts[cells.left], starts[cells.right + 1]):
                component = layer.listed[layer.grid.members[place]]
                if layer.visits[component] != layer.gatherings and layer.states[component] != TAKEN:
                    consider(arena, layer, component, front, way, &onward, line)
        heights = CROWD_REACH + fabsf(onward.u - start) / onward.height
        if onward.u == front.u or line.count - earlier > CROWD * heights or way * onward.u > onward.wall:
            break
        front = onward
    if onward.wall < INFINITY:
        place, line.count = line.count, earlier
        for place in range(earlier, place):
            line.members[line.count] = line.members[place]
            line.count += way * (line.members[place].left + line.members[place].right) < 2 * onward.wall
    return 0


cdef int gather_line(Arena* arena, InkLayer* layer, Axes axes, float height, Gathering* line) except -1 nogil:
    """From the origin of `axes`, which lies in the middle of letters of about this height. Returns how many it met."""
    cdef Front behind = Front(0, 0, height, INFINITY)
    cdef int k, bodies = 0
    line[0] = Gathering(axes, NULL, 0, 0, 0)
    if not layer.grid.columns:
        return 0
    layer.gatherings += 1
    walk(arena, layer, behind, 1, line)
    for k in range(line.count):
        behind.u = min(behind.u, line.members[k].left) if line.members[k].body else behind.u
    walk(arena, layer, behind, -1, line)
    for k in range(line.count):
        if line.members[k].body:
            bodies += 1
            line.height += (line.members[k].bottom - line.members[k].top - line.height) / bodies
    return bodies
