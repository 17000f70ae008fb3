"""Looks in a line's gaps and beyond its ends for ink that is in none of its glyphs.

Such ink is a letter that touches a rule or the next line, or one too faint to be labelled. Without this, the rest of
its word would stand as a sure one. A rule that crosses the line is no obstacle.
"""

from libc.stdint cimport uint8_t
from libc.string cimport memmove, memset

from camocr._ext.base.common cimport Arena, clamp, take
from camocr._ext.glyphs.lettering cimport Glyph, is_obstacle, knot_at, middle_of
from camocr._ext.lines.strip cimport BASE_LINE, CAP_LINE, CAP_ROWS, ROWS, Knot, sample
from camocr._ext.lines.walls cimport LEAST_WALLED, ground_beside


cdef enum:
    MOST_COLUMNS = 40
    PANEL_LOOKS = 4


# In heights of the tall letters.
cdef float STEP = 0.1
cdef float NARROWEST_GAP = 0.24  # that has room for a stop
cdef float HALO = 0.1  # round a glyph, and one pixel more, which its own blur darkens
cdef float BEYOND = 1.4  # each end
cdef float CLEAR = 0.6  # ground beyond an obstacle there, without which more ink may follow
cdef float WIDEST_RULE = 0.22  # and two pixels more
cdef float PANEL = 0.5  # width, from which a dark ground is no letter's
cdef float ATTACHED = 0.42  # gap within which an obstacle may be part of a word

# Shares of the contrast from which a gap holds ink: against the ground, and against both its sides.
cdef float DARK = 0.48, SPOT = 0.27


# What was seen in one gap.
cdef struct Finding:
    float stain
    float left  # of the obstacle; not less than `right` if there is none
    float right
    bint open_before  # it comes near the edge of what was looked at
    bint open_after
    float wall  # where the look ended, which is sooner at a panel


cdef inline uint8_t darkest_of(const uint8_t* column, int first, int stop) noexcept nogil:
    cdef uint8_t darkest = 255
    cdef int row
    for row in range(first, stop):
        darkest = min(darkest, column[row])
    return darkest


cdef bint is_rule(const uint8_t* columns, int count, float limit) noexcept nogil:
    """Whether these columns are dark from far above the line to far below it."""
    cdef uint8_t above = 255, below = 255
    cdef int k
    for k in range(count):
        above, below = min(above, columns[k * ROWS + 1]), min(below, columns[k * ROWS + ROWS - 2])
    return max(above, below) < limit


cdef bint has_light_ground(const Lettering* line) noexcept nogil:
    """An outlined letter's lightest grey is its own, and any ground would be a panel beside that."""
    cdef const Glyph* glyph = &line.glyphs[line.count // 2]
    cdef Knot frame = knot_at(line, glyph.left, glyph.base - glyph.tall / 2, glyph.tall)
    cdef uint8_t[ROWS] column
    cdef float contrast = glyph.ground - glyph.ink
    sample(line.levels, &frame, 1, ROWS, CAP_ROWS, line.light, column)
    return contrast >= LEAST_WALLED and ground_beside(column) > glyph.ground - SPOT * contrast


cdef int columns_before_a_panel(const uint8_t* pixels, int count, int way, int needed, float limit) noexcept nogil:
    """Outward from a line's end, up to where so many in a row are dark just above it and just below it."""
    cdef int k, dark = 0
    for k in range(count):
        dark = dark + 1 if ground_beside(pixels + (k if way > 0 else count - 1 - k) * ROWS) < limit else 0
        if dark == needed:
            return k + 1 - dark
    return count


cdef void find_spots(const uint8_t* pixels, int count, uint8_t* spots) noexcept nogil:
    """For each column, by how much it is darker in some row than that row is on both sides of it.

    The blur of a neighbour fades away from it, and so is no spot, however dark it is.
    """
    cdef uint8_t[MOST_COLUMNS * ROWS] before
    cdef uint8_t[ROWS] lightest
    cdef uint8_t spot
    cdef int k, row
    memset(lightest, 0, ROWS)
    for k in range(count):
        for row in range(ROWS):
            lightest[row] = before[k * ROWS + row] = max(lightest[row], pixels[k * ROWS + row])
    memset(lightest, 0, ROWS)
    for k in range(count - 1, -1, -1):
        spot = 0
        for row in range(CAP_LINE + 2, BASE_LINE):
            lightest[row] = max(lightest[row], pixels[k * ROWS + row])
            spot = max(spot, <uint8_t> (min(lightest[row], before[k * ROWS + row]) - pixels[k * ROWS + row]))
        spots[k] = spot


cdef Finding look_between(const Lettering* line, const Glyph* beside, float left, float right, int way) noexcept nogil:
    """`way` is 1 beyond the line's end, -1 before its start, and 0 within it."""
    cdef float step = max(STEP * beside.tall, <float> 0.7), contrast = beside.ground - beside.ink
    cdef float end = right if way >= 0 else left
    if right - left < max(NARROWEST_GAP * beside.tall, <float> 2.5):
        return Finding(0, 0, 0, False, False, end)
    cdef Finding finding = Finding(0, right, left, False, False, end)
    cdef int count = <int> clamp((right - left) / step + 1, 1, MOST_COLUMNS), k, first = 0
    cdef Knot[MOST_COLUMNS] frames
    cdef uint8_t[MOST_COLUMNS * ROWS] pixels
    cdef uint8_t[MOST_COLUMNS] spots
    cdef float limit = beside.ground - DARK * contrast, halo = HALO * beside.tall + 1, spot
    cdef bint clear_of_halo, narrow
    step = (right - left) / count
    for k in range(max(count, 1)):
        frames[k] = knot_at(line, left + (k + <float> 0.5) * step, beside.base - beside.tall / 2, beside.tall)
    sample(line.levels, frames, count, ROWS, CAP_ROWS, line.light, pixels)
    k = columns_before_a_panel(pixels, count, way, <int> (PANEL * beside.tall / step) + 1, limit) if way else count
    if k < count and has_light_ground(line):
        k = max(k - 2, 0)  # its edge is blurred
        finding.wall = left + k * step if way > 0 else right - k * step
        if way < 0:
            memmove(pixels, &pixels[(count - k) * ROWS], k * ROWS)
        count, left, right = k, left if way > 0 else finding.wall, finding.wall if way > 0 else right
    find_spots(pixels, count, spots)
    for k in range(count + 1):
        if k < count:
            spot, clear_of_halo = spots[k] / contrast, halo < (k + <float> 0.5) * step < right - left - halo
            if spot > SPOT or clear_of_halo and darkest_of(&pixels[k * ROWS], CAP_LINE, BASE_LINE) < limit:
                continue
            finding.stain = max(finding.stain, spot)
        narrow = (k - first) * step < WIDEST_RULE * beside.tall + 2
        if k > first and not (narrow and is_rule(&pixels[first * ROWS], k - first, limit)):
            finding.left, finding.right = min(finding.left, left + first * step), left + k * step
            finding.open_before |= first * step < CLEAR * beside.tall
            finding.open_after = (count - k) * step < CLEAR * beside.tall
        first = k + 1
    return finding


cdef inline Glyph obstacle_of(Finding finding, const Glyph* beside) noexcept nogil:
    cdef Glyph glyph
    memset(&glyph, 0, sizeof(glyph))
    glyph.left, glyph.right, glyph.centroid = finding.left, finding.right, (finding.left + finding.right) / 2
    glyph.top, glyph.bottom, glyph.base = beside.base - beside.tall, beside.base, beside.base
    glyph.tall, glyph.low, glyph.ink, glyph.ground = beside.tall, beside.low, beside.ink, beside.ground
    glyph.first = glyph.stop = beside.first
    return glyph


cdef bint are_attached(const Glyph* first) noexcept nogil:
    return first[1].left - first.right < ATTACHED * first.tall


cdef void trim(Lettering* line, bint start, bint end) noexcept nogil:
    """Where ink goes on beyond what was looked at, leave it and the word at it to the sweep, which can follow it."""
    if end:
        line.count -= 1
        while line.count and (is_obstacle(&line.glyphs[line.count - 1]) or are_attached(&line.glyphs[line.count - 1])):
            line.count -= 1
        if line.count:
            line.end = (line.glyphs[line.count - 1].right + line.glyphs[line.count].left) / 2
    while start and line.count:
        start = line.count > 1 and (is_obstacle(&line.glyphs[1]) or are_attached(line.glyphs))
        if line.count > 1:
            line.start = (line.glyphs[0].right + line.glyphs[1].left) / 2
        line.glyphs, line.count = line.glyphs + 1, line.count - 1


cdef bint lies_on_a_panel(const Lettering* line, const Glyph* glyph, int way) noexcept nogil:
    """Whether a glyph at a line's end is a scrap of the other ground, between the letters there."""
    cdef Knot[PANEL_LOOKS] frames
    cdef uint8_t[PANEL_LOOKS * ROWS] pixels
    cdef int k, dark = 0
    for k in range(PANEL_LOOKS):
        frames[k] = knot_at(line, middle_of(glyph) + way * k * PANEL * glyph.tall / (PANEL_LOOKS - 1),
                            glyph.base - glyph.tall / 2, glyph.tall)
    sample(line.levels, frames, PANEL_LOOKS, ROWS, CAP_ROWS, line.light, pixels)
    for k in range(PANEL_LOOKS):
        dark += ground_beside(&pixels[k * ROWS]) < glyph.ground - DARK * (glyph.ground - glyph.ink)
    return dark == PANEL_LOOKS and has_light_ground(line)


cdef int find_obstacles(Arena* arena, Lettering* line) except -1 nogil:
    """Put them among the glyphs, and set each glyph's stain. No glyph may be left."""
    while line.count > 1 and lies_on_a_panel(line, &line.glyphs[line.count - 1], 1):
        line.count -= 1
    while line.count > 1 and lies_on_a_panel(line, line.glyphs, -1):
        line.glyphs, line.count = line.glyphs + 1, line.count - 1
    cdef Glyph* glyphs = <Glyph*> take(arena, (2 * line.count + 1) * sizeof(Glyph))
    cdef const Glyph* beside
    cdef Finding finding = Finding(0, 0, 0, False, False, 0)
    cdef float left, right, reached = line.glyphs[0].right
    cdef int k, count = 0
    cdef bint open_start = False
    for k in range(line.count + 1):
        beside = &line.glyphs[min(k, line.count - 1)]
        if 0 < k < line.count and line.glyphs[k - 1].area > beside.area:  # a mark's contrast is too low to go by
            beside -= 1
        left = reached if k else beside.left - BEYOND * beside.tall
        right = line.glyphs[k].left if k < line.count else reached + BEYOND * beside.tall
        finding = look_between(line, beside, left, right, (k == line.count) - (k == 0))
        line.start, line.end = line.start if k else finding.wall, finding.wall
        if finding.left < finding.right:
            glyphs[count] = obstacle_of(finding, beside)
            count += 1
        open_start |= k == 0 and finding.open_before
        if k < line.count:
            glyphs[count], reached = line.glyphs[k], max(reached, line.glyphs[k].right)
            glyphs[count].stain = finding.stain
            count += 1
    line.glyphs, line.count, line.last_stain = glyphs, count, finding.stain
    trim(line, open_start, finding.open_after)
    return 0
