"""Finds the parts of a photograph's leads that gave no character, and keeps those that look like text.

A small network sees windows of each part's strip, as the scout does, together with what came of its lead. The scales
here belong to that network's model, and are not tunables.
"""

from libc.math cimport INFINITY, fabsf
from libc.stdint cimport int32_t, uint8_t
from libc.stdlib cimport abs
from libc.string cimport memcpy, memset

from camocr._ext.base.common cimport Arena, clamp, length, release, to_array, with_room
from camocr._ext.base.mlp cimport Mlp, check_sizes, level_of, octaves
from camocr._ext.cut.masks cimport chars_of
from camocr._ext.lines.cover cimport cover_at, new_cover, paint_band
from camocr._ext.lines.features cimport WINDOW, Cells, describe, gather
from camocr._ext.lines.strip cimport BASE_LINE, CAP_LINE, ROWS, Knot, Strip, Track, between, flatten
from camocr._ext.read.leads cimport LEAD_FEATURES, Lead, LeadFeatures, Leads

from camocr._ext.lines import outputs


cdef enum:
    FEATURES = WINDOW + LEAD_FEATURES
    CELL = 6
    MOST_WINDOWS = 6
    STEPS_A_WINDOW = 8
    SHORTEST_PART = 5  # frames, of a lead whose rest was read
    LONGEST_PART = 400
    SEEN = 24  # frames in the middle of a part, from which it is judged
    LONGEST_PERIOD = 24  # columns
    MOST_COMPARED = 200  # characters

UNREAD_FEATURES = FEATURES

cdef float PITCH = outputs.SCOUTING_PITCH
cdef float STEP = 0.5  # capital heights from frame to frame
cdef float STRAIGHT = 0.87  # cosine of the turn at which a part ends, so that its quad lies on it
cdef float REACH = 0.75  # capital heights from the middle of a line to the edge of its place
cdef float NEAR = 5, PARALLEL = 0.95, LIKE_SIZE = 3  # heights, a cosine and a ratio


cdef struct Quad:
    float corners[8]


# What was read in the photograph.
cdef struct Company:
    const Char* chars
    Py_ssize_t count
    Knot usual  # its down is the sum of theirs
    Py_ssize_t leads


cdef struct Part:
    const Lead* lead
    Knot* frames
    int count
    float share  # of its lead


cdef int lay_frames(Arena* arena, const Track* track, Knot** frames) except -1 nogil:
    """At even steps along a track. Returns how many."""
    cdef Py_ssize_t room = 0
    cdef int k, count = 0
    cdef float place = 0, steps
    frames[0] = NULL
    for k in range(track.count - 1):
        a, b = &track.knots[k], &track.knots[k + 1]
        steps = clamp(length(b.x - a.x, b.y - a.y) / (STEP * length(a.dx, a.dy)), 1e-3, 1e4)
        frames[0] = <Knot*> with_room(arena, frames[0], count, count + <int> steps + 3, &room, sizeof(Knot))
        while place < steps:
            frames[0][count], count, place = between(a, b, place / steps), count + 1, place + 1
        place -= steps
    frames[0][count] = track.knots[track.count - 1]
    return count + 1


cdef inline bint is_turned(Knot a, Knot b) noexcept nogil:
    return a.dx * b.dx + a.dy * b.dy < STRAIGHT * length(a.dx, a.dy) * length(b.dx, b.dy)


cdef inline bint is_taken(const Cover* taken, Knot frame) noexcept nogil:
    """Much larger text does not explain the small print beside its strokes."""
    cdef float limit = 4 * length(frame.dx, frame.dy)
    cdef int k
    for k in range(-1, 2):
        if 0 < cover_at(taken, frame.x + k * frame.dx / 3, frame.y + k * frame.dy / 3) < limit:
            return True
    return False


cdef void describe_strip(const Strip* strip, LeadFeatures* out) noexcept nogil:
    cdef int32_t[LONGEST_PERIOD + 1] changes
    cdef int32_t period, k, least = 1 << 30, most = 1, total, count
    cdef uint8_t low = 255, high = 0
    for k in range(strip.width * ROWS):
        low, high = min(low, strip.pixels[k]), max(high, strip.pixels[k])
    for period in range(2, min(strip.width // 2, <int> LONGEST_PERIOD) + 1):
        total, count = 0, (strip.width - period) * ROWS
        for k in range(count):
            total += abs(strip.pixels[k] - strip.pixels[k + period * ROWS])
        changes[period] = 16 * total // count
        least = min(least, 64 * changes[period] // most) if period > 3 else least
        most = max(most, changes[period])
    out.contrast, out.rhythm = level_of(14 * octaves(1 + high - low) - 50), level_of(70 - least)
    out.sameness = level_of(63 - 16 * most // (1 + high - low))


cdef void describe_band(const Strip* strip, LeadFeatures* out) noexcept nogil:
    cdef int32_t[ROWS] edges
    cdef int32_t column, row, inside = 1, outside = 0, total = 0, squares = 0, spread = 0
    cdef int32_t count = (strip.width - 1) * (BASE_LINE - CAP_LINE) + 1
    memset(edges, 0, sizeof(edges))
    for column in range(strip.width - 1):
        greys = strip.pixels + column * ROWS
        for row in range(ROWS):
            edges[row] += abs(greys[row] - greys[row + ROWS])
        for row in range(CAP_LINE, BASE_LINE):
            total += greys[row]
    cdef int32_t mean = total // count
    for column in range(strip.width - 1):
        greys = strip.pixels + column * ROWS
        for row in range(CAP_LINE, BASE_LINE):
            spread, squares = spread + abs(greys[row] - mean), squares + (greys[row] - mean) * (greys[row] - mean)
    for row in range(CAP_LINE, BASE_LINE):
        inside += edges[row]
    for row in range(1, CAP_LINE - 2):
        outside += edges[row] + edges[ROWS - 1 - row]
    out.margins = level_of(90 * outside / <float> inside)
    out.two_toned = level_of(120 * spread / <float> count * spread / (1 + squares) - 50)


cdef void describe_company(const Company* company, const Part* part, LeadFeatures* out) noexcept nogil:
    cdef Knot own = part.frames[part.count // 2], first = part.frames[0], last = part.frames[part.count - 1], other
    cdef float height = length(own.dx, own.dy) + <float> 1e-3, nearest = INFINITY, neighbours = 0, distance, size
    cdef Py_ssize_t stride = 1 + company.count // MOST_COMPARED, k
    for k in range(company.count // stride):
        other = company.chars[k * stride].frame
        distance = min(length(other.x - first.x, other.y - first.y), length(other.x - own.x, other.y - own.y),
                       length(other.x - last.x, other.y - last.y)) / height
        nearest, size = min(nearest, distance), length(other.dx, other.dy)
        if distance < NEAR and max(size, height) < LIKE_SIZE * min(size, height):
            neighbours += stride * (fabsf(other.dx * own.dx + other.dy * own.dy) > PARALLEL * size * height)
    size = length(company.usual.dx, company.usual.dy) + <float> 1e-3
    out.agreement = level_of(100 * fabsf(company.usual.dx * own.dx + company.usual.dy * own.dy) / (size * height) - 60)
    out.characters = level_of(min(6 * octaves(1 + company.count), 50))
    out.leads = level_of(min(8 * octaves(company.leads), 50))
    out.distance = level_of(10 * octaves(1 + min(nearest, <float> 30)))
    out.neighbours = level_of(min(10 * octaves(1 + neighbours), 50))


cdef int describe_part(Arena* arena, const Company* company, const Part* part, uint8_t* rows) except -1 nogil:
    """A row of features for each of a few windows. Returns how many."""
    cdef int seen = min(part.count, <int> SEEN), k
    cdef Track track = Track(part.frames + (part.count - seen) // 2, seen, part.lead.track.pitch,
                             part.lead.track.inverted)
    cdef LeadFeatures own = part.lead.features
    cdef Knot middle = part.frames[part.count // 2]
    cdef float height = length(middle.dx, middle.dy) + <float> 1e-3
    cdef Strip strip
    cdef Cells cells
    flatten(arena, part.lead.levels, &track, PITCH, 4, 4, &strip)
    describe(arena, strip.pixels, strip.width, &cells)
    describe_strip(&strip, &own)
    describe_band(&strip, &own)
    describe_company(company, part, &own)
    own.height, own.length = level_of(16 * octaves(height) - 30), level_of(12 * octaves(part.count) - 8)
    own.share, own.upright = level_of(40 * part.share), level_of(63 * fabsf(middle.dy) / height - 20)
    cdef int count = min(max(cells.steps // STEPS_A_WINDOW, 1), <int> MOST_WINDOWS)
    for k in range(count):
        gather(&cells, (2 * k + 1) * cells.steps // (2 * count), rows + k * FEATURES)
        memcpy(memset(rows + k * FEATURES + WINDOW, 0, LEAD_FEATURES), &own, sizeof(own))
    return count


cdef Quad quad_of(const Part* part, Knot usual) noexcept nogil:
    """The rectangle along its chord that holds it, clockwise from the top left. Its top is as the `usual` line's."""
    cdef Knot first = part.frames[0], last = part.frames[part.count - 1], frame
    if (last.x - first.x) * usual.dy < (last.y - first.y) * usual.dx:
        first, last = last, first
    cdef float size = length(last.x - first.x, last.y - first.y) + <float> 1e-6, u, v, reach
    cdef float x = (last.x - first.x) / size, y = (last.y - first.y) / size, top = 0, bottom = 0
    cdef Quad quad
    cdef int k
    for k in range(part.count):
        frame = part.frames[k]
        v, reach = (frame.y - first.y) * x - (frame.x - first.x) * y, REACH * length(frame.dx, frame.dy)
        top, bottom = min(top, v - reach), max(bottom, v + reach)
    reach = STEP * length(first.dx, first.dy)
    for k in range(4):
        u, v = size + reach if 0 < k < 3 else -reach, bottom if k > 1 else top
        quad.corners[2 * k], quad.corners[2 * k + 1] = first.x + u * x - v * y, first.y + u * y + v * x
    return quad


cdef void cover_characters(const Char* chars, Py_ssize_t count, float least, Cover* taken) noexcept nogil:
    """Those whose words have at least this probability, a few at a time."""
    cdef Py_ssize_t first = 0, k
    cdef Knot start, stop
    for k in range(count):
        if k + 1 == count or chars[k + 1].opens or k - first > 5:
            start, stop = chars[first].frame, chars[k].frame
            start.x, start.y = start.x - start.dy / 2, start.y + start.dx / 2
            stop.x, stop.y = stop.x + stop.dy / 2, stop.y - stop.dx / 2
            if chars[k].probability >= least:
                paint_band(taken, start, stop, <int32_t> clamp(length(stop.dx, stop.dy), 1, 1e9))
            first = k + 1


cdef class Leftovers:
    """Goes through the free parts of some Leads, given the CHAR records that stand."""

    cdef Arena arena
    cdef Arena scratch
    cdef Leads leads
    cdef Cover taken
    cdef object records
    cdef Company company
    cdef Py_ssize_t lead  # the next
    cdef Knot* frames  # of the one before that
    cdef int count
    cdef int place

    def __init__(self, Leads leads not None, records, Py_ssize_t width, Py_ssize_t height):
        self.leads, self.records = leads, records
        new_cover(&self.arena, max(width, 1), max(height, 1), CELL, &self.taken)
        cdef const Char* chars = chars_of(records)
        cdef Py_ssize_t k
        cover_characters(chars, len(records), -1, &self.taken)
        cdef Knot usual = Knot(0, 0, 0, 1)
        for k in range(len(records)):
            usual.dx, usual.dy = usual.dx + chars[k].frame.dx, usual.dy + chars[k].frame.dy
        self.company = Company(chars, len(records), usual, leads.count)

    def __dealloc__(self):
        release(&self.scratch, NULL)
        release(&self.arena, NULL)

    cdef int next_part(self, Part* part) except -1 nogil:
        """Returns whether there is one."""
        cdef int first
        while self.place < self.count or self.lead < self.leads.count:
            if self.place == self.count:
                release(&self.scratch, NULL)
                self.count = lay_frames(&self.scratch, &self.leads.leads[self.lead].track, &self.frames)
                self.lead, self.place = self.lead + 1, 0
            first = self.place
            while (self.place < min(self.count, first + LONGEST_PART)
                   and not is_taken(&self.taken, self.frames[self.place])
                   and not is_turned(self.frames[first], self.frames[self.place])):
                self.place += 1
            if self.place - first >= min(self.count, <int> SHORTEST_PART):
                part[0] = Part(&self.leads.leads[self.lead - 1], self.frames + first, self.place - first,
                               (self.place - first) / <float> self.count)
                return True
            self.place += self.place == first
        return False

    def places(self, load_network, float least_odds):
        """The quads of the parts with these odds of being text, less those that an earlier call gave.

        The network is loaded only if there is a part.
        """
        cdef uint8_t[MOST_WINDOWS * FEATURES] rows
        cdef float[MOST_WINDOWS] logits
        cdef Quad* quads = NULL
        cdef Py_ssize_t count = 0, room = 0
        cdef Part part
        cdef Mlp network
        cdef int windows, k
        cdef float odds
        self.lead = self.place = self.count = 0
        cdef bint more = self.leads is not None and self.next_part(&part)
        if more:
            check_sizes("network for unread places", network := <Mlp?> load_network(), FEATURES, 1)
        with nogil:
            while more:
                windows, odds = describe_part(&self.scratch, &self.company, &part, rows), 0
                network.run(&self.scratch, rows, windows, logits)
                for k in range(windows):
                    odds += logits[k] / windows
                if odds >= least_odds:
                    quads = <Quad*> with_room(&self.arena, quads, count, count + 1, &room, sizeof(Quad))
                    quads[count], count = quad_of(&part, self.company.usual), count + 1
                    for k in range(part.count - 1):
                        paint_band(&self.taken, part.frames[k], part.frames[k + 1], 1)
                more = self.next_part(&part)
        return to_array(quads, count, ("f4", (4, 2)))

    def parts(self):
        """For fitting: each one's knots, and the features of its windows."""
        cdef uint8_t[MOST_WINDOWS * FEATURES] rows
        cdef Part part
        found = []
        while self.leads is not None and self.next_part(&part):
            windows = describe_part(&self.scratch, &self.company, &part, rows)
            found.append((to_array(part.frames, part.count, ("f4", 4)), to_array(rows, windows, ("u1", FEATURES))))
        return found
