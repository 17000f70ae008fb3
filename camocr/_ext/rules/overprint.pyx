"""Takes a paler ink off the print that it crosses: a stamp, a watermark, a pencil's stroke.

The two make one component that is too large for a letter. What lies beside a core as dark as the print nearby stays.
Pale ink that touches no print is left as it is, and is read.

A depth is the share of the ground's light that ink takes.
"""

from libc.stdint cimport int64_t

from camocr._ext.base.common cimport length
from camocr._ext.glyphs.lettering cimport median
from camocr._ext.ink.labelling cimport Component, Labelling, Run
from camocr._ext.ink.threshold cimport BLOCK
from camocr._ext.rules.sheet cimport bit_at, grey_at, is_on_paper, is_ruled, run_from


cdef enum:
    SAMPLES = 63  # runs of the page, or of one component
    MOST_IN_A_ROW = 24
    FEWEST = 12
    HAIRLINE = 3  # pixels from a core, within which a thin stroke is the print's own

cdef float LARGE = 2  # times the print's usual size, in both directions
cdef float BROAD = 1.5  # and across its narrowest
cdef float FULLEST = 0.55  # of its box
cdef float PALE = 0.8  # of the print's depth
cdef float LEAST_PALE = 0.2, MOST_PALE = 0.94  # shares of its runs; the first is beyond that of the print
cdef float ON_PAPER = 0.2, MOST_RULED = 0.65  # shares of its runs too


# The middles of some runs, and their depths in rising order.
cdef struct Samples:
    int32_t xs[SAMPLES]
    int32_t ys[SAMPLES]
    float depths[SAMPLES]
    int count


cdef inline int ground_at(const Sheet* sheet, Py_ssize_t x, Py_ssize_t y) noexcept nogil:
    cdef const uint8_t* grounds = sheet.around.darkest if sheet.flip else sheet.around.lightest
    return grounds[y // BLOCK * sheet.around.width + x // BLOCK] ^ sheet.flip


cdef float depth_round(const Sheet* sheet, Py_ssize_t x, Py_ssize_t y, int reach=1) noexcept nogil:
    """Of the darkest of a pixel and its neighbours."""
    cdef int across, down, darkest = 255
    for down in range(-reach, reach + 1):
        for across in range(-reach, reach + 1):
            darkest = min(darkest, grey_at(sheet, False, x + across, y + down))
    return 1 - darkest / <float> (ground_at(sheet, x, y) + 1)


cdef bint is_thick(const Sheet* sheet, Py_ssize_t x, Py_ssize_t y) noexcept nogil:
    """Whether a square of three by three pixels of ink lies at or next to a pixel."""
    cdef int k, n
    for k in range(25):
        n = 0
        while n < 9 and bit_at(&sheet.ink, False, x + k % 5 + n % 3 - 3, y + k // 5 + n // 3 - 3):
            n += 1
        if n == 9:
            return True
    return False


cdef inline int side_of(const Component* part) noexcept nogil:
    """About the height of its letters, however many of them touch."""
    return min(part.y1 - part.y0, 2 * (part.x1 - part.x0))


cdef float usual_size(const Labelling* found) noexcept nogil:
    cdef float[SAMPLES] sizes
    cdef int64_t k
    for k in range(SAMPLES):
        sizes[k] = side_of(&found.components[found.owners[(2 * k + 1) * found.rows[found.height] // (2 * SAMPLES)]])
    median(sizes, SAMPLES)
    return sizes[SAMPLES // 3]  # a large stamp may hold half the runs


cdef void sample_runs(const Sheet* sheet, int32_t component, float size, bint own, Samples* out) noexcept nogil:
    """Of a component, or else of the small ones in and round its box.

    Each row gives one, so the gaps between the lines count as much as the lines.
    """
    cdef const Labelling* found = sheet.found
    cdef const Component* part = &found.components[component]
    cdef int32_t margin = 0 if own else <int32_t> (LARGE * size), row, run, x, y, count
    cdef int32_t top = max(part.y0 - margin, 0), rows = min(part.y1 + margin, found.height) - top
    cdef int32_t[MOST_IN_A_ROW] middles
    out.count = 0
    for row in range(SAMPLES):
        y = top + (2 * row + 1) * <int64_t> rows // (2 * SAMPLES)
        run, count = run_from(found, part.x0 - margin, y), 0
        while run < found.rows[y + 1] and found.runs[run].start < part.x1 + margin and count < MOST_IN_A_ROW:
            middles[count], owner = (found.runs[run].start + found.runs[run].stop) // 2, found.owners[run]
            count += owner == component if own else side_of(&found.components[owner]) < LARGE * size
            run += 1
        if count:
            x = middles[row * 7 % count]
            out.xs[out.count], out.ys[out.count], out.depths[out.count] = x, y, depth_round(sheet, x, y)
            out.count += 1
    median(out.depths, out.count)


cdef bint is_astray(const Sheet* sheet, const Samples* runs, float size) noexcept nogil:
    """Whether they lie on paper, but not in a narrow band as a slanting word does, nor mostly on rules."""
    cdef double x = 0, y = 0, xx = 0, xy = 0, yy = 0, u, v
    cdef int k, on_paper = 0, ruled = 0
    for k in range(runs.count):
        u, v = runs.xs[k] - runs.xs[0], runs.ys[k] - runs.ys[0]
        x, y, xx, xy, yy = x + u, y + v, xx + u * u, xy + u * v, yy + v * v
        on_paper += is_on_paper(sheet, runs.xs[k], runs.ys[k])
        ruled += is_ruled(sheet, False, runs.xs[k], runs.ys[k])
    xx, xy, yy = xx - x * x / runs.count, xy - x * y / runs.count, yy - y * y / runs.count
    cdef float variance = ((xx + yy) / 2 - length((xx - yy) / 2, xy)) / runs.count
    cdef bint broad = 12 * variance > BROAD * BROAD * size * size
    return broad and on_paper >= ON_PAPER * runs.count and ruled < MOST_RULED * runs.count


cdef float share_paler_than(const Samples* runs, float depth) noexcept nogil:
    cdef int count = 0
    while count < runs.count and runs.depths[count] < depth:
        count += 1
    return count / <float> runs.count


cdef float core_of(const Sheet* sheet, int32_t component, float size) noexcept nogil:
    """The depth half way from its paler ink to that of the print nearby, or 0 unless it has both."""
    cdef Samples own, nearby
    sample_runs(sheet, component, size, True, &own)
    if own.count < FEWEST or own.depths[own.count // 4] > PALE * own.depths[own.count - 1]:
        return 0
    if not is_astray(sheet, &own, size):
        return 0
    sample_runs(sheet, component, size, False, &nearby)
    if nearby.count < FEWEST:
        return 0
    cdef float depth = nearby.depths[3 * nearby.count // 4], pale = own.depths[own.count // 4]
    cdef float core = (pale + depth) / 2, share = share_paler_than(&own, core)
    return core if pale < PALE * depth and LEAST_PALE + share_paler_than(&nearby, core) < share < MOST_PALE else 0


cdef void find_overprints(const Sheet* sheet, Overprints* out) noexcept nogil:
    """Once the rules are found, since a table's grid is a large, pale component too."""
    cdef const Component* part
    cdef int32_t k, candidates = 0
    cdef int64_t width, height
    cdef float size = usual_size(sheet.found)
    out.count = 0
    for k in range(sheet.found.count):
        part = &sheet.found.components[k]
        width, height = part.x1 - part.x0, part.y1 - part.y0
        if min(width, height) >= LARGE * size and part.area < FULLEST * width * height and candidates < MOST_OVERPRINTS:
            out.components[out.count], out.cores[out.count] = k, core_of(sheet, k, size)
            out.count, candidates = out.count + (out.cores[out.count] > 0), candidates + 1


cdef void paint_run(const Sheet* sheet, Run run, Py_ssize_t y, float core, uint8_t* grey) noexcept nogil:
    """With the blur at its ends. Paint only lightens what is no core, so later runs still see all the cores."""
    cdef Py_ssize_t x
    for x in range(max(run.start - 1, 0), min(run.stop + 1, sheet.ink.width)):
        if grey_at(sheet, False, x, y) < ground_at(sheet, x, y) and depth_round(sheet, x, y) < core:
            if depth_round(sheet, x, y, HAIRLINE) < core or is_thick(sheet, x, y):
                grey[y * sheet.ink.width + x] = ground_at(sheet, x, y) ^ sheet.flip


cdef void paint_overprint(const Sheet* sheet, int32_t component, float core, uint8_t* grey) noexcept nogil:
    """Into the finest level."""
    cdef const Labelling* found = sheet.found
    cdef const Component* part = &found.components[component]
    cdef int32_t run, y, row
    for y in range(part.y0, part.y1):
        run = run_from(found, part.x0, y)
        while run < found.rows[y + 1] and found.runs[run].start < part.x1:
            if found.owners[run] == component:
                for row in range(max(y - 1, 0), min(y + 2, sheet.ink.height)):
                    paint_run(sheet, found.runs[run], row, core, grey)
            run += 1
