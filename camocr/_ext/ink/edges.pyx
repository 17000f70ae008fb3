"""Cheap summaries of where an image's edges lie, and in which colours they show."""

from libc.math cimport atan2, fabs, hypot, sqrt
from libc.stdint cimport int16_t, int32_t, uint8_t
from libc.stdlib cimport abs
from libc.string cimport memset

from camocr._ext.base.common cimport Plane, prefetch, to_array
from camocr._ext.ink.pyramid cimport Pyramid


cdef enum:
    ENOUGH = 3000  # pixels to find an axis from
    BAND = 128  # pixels square, whose sums fit 32 bits
    CROP_ROWS = 14  # that a crop's colours are sampled along
    STRETCH = 16  # steps in colour that are summed together
    SQUARINGS = 8
    CACHE_LINE = 64
    HUE_STEP = 45  # summed over the channels; JPEG's colour fringes stay below it

cdef double[3] BRIGHTNESS = [0.445, 0.878, 0.176]  # the unit vector of the pyramid's usual mix
cdef float LEAST_COLOUR = 0.012  # share of the edges' energy that must lie off the grey axis
cdef float LIKE_BRIGHTNESS = 0.8  # cosine


cdef struct Moments:
    double total
    double x
    double y
    double xx
    double xy
    double yy


cdef void add_square(const Plane* plane, Py_ssize_t left, Py_ssize_t top, Moments* sums) noexcept nogil:
    """The energy of its diagonal differences."""
    cdef int32_t[BAND] columns
    cdef int32_t row, row_x
    cdef int16_t energy
    cdef int x, count = min(plane.width - left, <Py_ssize_t> BAND)
    cdef Py_ssize_t y
    memset(columns, 0, sizeof(columns))
    for y in range(top, min(top + BAND, plane.height)):
        here, row, row_x = plane.data + y * plane.width + left - 1, 0, 0
        above = here - plane.width
        for x in range(count):
            energy = max(abs(here[x + 1] - above[x]) + abs(here[x] - above[x + 1]) - 4, 0)
            row, row_x, columns[x] = row + energy, row_x + energy * x, columns[x] + energy
        sums.total, sums.y, sums.yy = sums.total + row, sums.y + <double> row * y, sums.yy + <double> row * y * y
        sums.xy += (row_x + <double> row * left) * y
    for x in range(count):
        sums.x += <double> columns[x] * (left + x)
        sums.xx += <double> columns[x] * (left + x) * (left + x)


cdef Axis axis_of_edges(const Levels* levels) noexcept nogil:
    cdef int level = 0
    while level + 1 < levels.depth and levels.planes[level + 1].width * levels.planes[level + 1].height > ENOUGH:
        level += 1
    cdef Moments sums = Moments(1e-9, 0, 0, 0, 0, 0)
    cdef Py_ssize_t down, across
    for down in range((levels.planes[level].height + BAND - 2) // BAND):
        for across in range((levels.planes[level].width + BAND - 2) // BAND):
            add_square(&levels.planes[level], 1 + across * BAND, 1 + down * BAND, &sums)
    cdef double x = sums.x / sums.total, y = sums.y / sums.total, scale = 1 << level
    cdef double xx = max(sums.xx / sums.total - x * x, 0), yy = max(sums.yy / sums.total - y * y, 0)
    cdef double xy = sums.xy / sums.total - x * y, spread = hypot((xx - yy) / 2, xy), mean = (xx + yy) / 2
    return Axis(x * scale, y * scale, atan2(2 * xy, xx - yy) / 2, sqrt(max(12 * (mean + spread) * scale * scale, 1)),
                sqrt(max(12 * (mean - spread) * scale * scale, 1)))


def edge_axis(Pyramid pyramid not None):
    """The x, y, angle, length and thickness of the bar that has the same moments as the gradient's energy."""
    cdef Axis axis = axis_of_edges(&pyramid.levels)
    return axis.x, axis.y, axis.angle, axis.length, axis.thickness


cdef inline bint is_flat(const uint8_t* bytes, Py_ssize_t count, Py_ssize_t distance) noexcept nogil:
    """No channel steps so far that the three together could make a step in hue."""
    cdef uint8_t widest = 0
    cdef Py_ssize_t k
    for k in range(count):
        widest = max(widest, <uint8_t> (max(bytes[k], bytes[k + distance]) - min(bytes[k], bytes[k + distance])))
    return 3 * widest < HUE_STEP


cdef int add_steps(const uint8_t* p, Py_ssize_t count, Py_ssize_t distance, bint hue_only,
                   Scatter* scatter) noexcept nogil:
    """Between pixels `distance` bytes apart, into the upper triangle. Returns how many were counted."""
    cdef int rr = 0, rg = 0, rb = 0, gg = 0, gb = 0, bb = 0, r, g, b, size, counted = 0
    for _ in range(count):
        r, g, b, p = p[distance] - p[0], p[distance + 1] - p[1], p[distance + 2] - p[2], p + distance
        size = abs(r) + abs(g) + abs(b)
        if not hue_only or (size >= HUE_STEP) & (abs(38 * r + 75 * g + 15 * b) <= 14 * size):
            rr, rg, rb, gg, gb, bb = rr + r * r, rg + r * g, rb + r * b, gg + g * g, gb + g * b, bb + b * b
            counted += 1
    if counted:
        scatter.sums[0][0] += rr
        scatter.sums[0][1] += rg
        scatter.sums[0][2] += rb
        scatter.sums[1][1] += gg
        scatter.sums[1][2] += gb
        scatter.sums[2][2] += bb
    return counted


cdef Scatter scatter_of(const uint8_t[:, :, ::1] rgb, Py_ssize_t row_step, Py_ssize_t distance,
                        bint hue_only) noexcept nogil:
    """Along some rows. With `hue_only`, only large differences that hardly change the brightness count."""
    cdef Py_ssize_t y = row_step // 2, steps = (rgb.shape[1] - 1) // distance, stretch, count, line
    cdef int counted, before
    cdef const uint8_t* p
    cdef Scatter scatter
    memset(&scatter, 0, sizeof(scatter))
    while y < rgb.shape[0] and steps > 0:
        counted = 0
        for stretch in range((steps + STRETCH - 1) // STRETCH):
            p, count = &rgb[y, stretch * STRETCH * distance, 0], min(steps - stretch * STRETCH, <Py_ssize_t> STRETCH)
            before, counted = counted, 0
            if y + row_step < rgb.shape[0]:  # the processor does not foresee a jump of several rows
                for line in range(3 * distance * count // CACHE_LINE):
                    prefetch(p + 3 * row_step * rgb.shape[1] + line * CACHE_LINE)
            if not (hue_only and is_flat(p, 3 * distance * count, 3 * distance)):
                counted = add_steps(p, count, 3 * distance, hue_only, &scatter)
            scatter.count, scatter.densest = scatter.count + counted, max(scatter.densest, before + counted)
        y += row_step
    scatter.sums[1][0], scatter.sums[2][0] = scatter.sums[0][1], scatter.sums[0][2]
    scatter.sums[2][1] = scatter.sums[1][2]
    scatter.coloured = colour_share(&scatter) > LEAST_COLOUR
    return scatter


cdef Scatter crop_scatter(const uint8_t[:, :, ::1] rgb) noexcept nogil:
    cdef Py_ssize_t step = max(min(rgb.shape[0], rgb.shape[1]) // CROP_ROWS, 1)
    return scatter_of(rgb, step, step, False)


cdef inline double trace_of(const Scatter* scatter) noexcept nogil:
    return scatter.sums[0][0] + scatter.sums[1][1] + scatter.sums[2][2] + 1e-9


cdef Scatter without_grey(const Scatter* scatter) noexcept nogil:
    cdef Scatter chroma = scatter[0]
    cdef double[3] means
    cdef int row, column
    for row in range(3):
        means[row] = (scatter.sums[row][0] + scatter.sums[row][1] + scatter.sums[row][2]) / 3
    for row in range(3):
        for column in range(3):
            chroma.sums[row][column] += (means[0] + means[1] + means[2]) / 3 - means[row] - means[column]
    return chroma


cdef float colour_share(const Scatter* scatter) noexcept nogil:
    """Of its energy, off the grey axis."""
    cdef Scatter chroma = without_grey(scatter)
    return max(trace_of(&chroma) - 1e-9, 0) / trace_of(scatter)


cdef float brightness_share(const Scatter* scatter) noexcept nogil:
    """Of its energy, that brightness shows. That of a grey image is 0.75."""
    cdef double energy = 0.75e-9
    cdef int row, column
    for row in range(3):
        for column in range(3):
            energy += BRIGHTNESS[row] * scatter.sums[row][column] * BRIGHTNESS[column]
    return energy / trace_of(scatter)


cdef object strongest_mix(Scatter scatter, float most_like_brightness):
    """Its principal axis as the weights of a Pyramid, or None if their cosine with brightness is above the limit."""
    cdef Scatter old
    cdef int row, column, k
    for _ in range(SQUARINGS):  # a high power of the matrix has only that axis left
        old = scatter
        for row in range(3):
            for column in range(3):
                scatter.sums[row][column] = 0
                for k in range(3):
                    scatter.sums[row][column] += old.sums[row][k] * old.sums[k][column] / trace_of(&old) ** 2
    row = 0
    for k in range(3):
        row = k if scatter.sums[k][k] > scatter.sums[row][row] else row
    cdef double red = scatter.sums[row][0], green = scatter.sums[row][1], blue = scatter.sums[row][2]
    cdef double brightness = BRIGHTNESS[0] * red + BRIGHTNESS[1] * green + BRIGHTNESS[2] * blue
    if not fabs(brightness) < most_like_brightness * sqrt(red * red + green * green + blue * blue):
        return None
    cdef double scale = 127 / (fabs(red) + fabs(green) + fabs(blue))
    if <int> (scale * red) + <int> (scale * green) + <int> (scale * blue) < 0:
        scale = -scale
    return <int> (scale * red), <int> (scale * green), <int> (scale * blue)


cdef object telling_mix(const Scatter* scatter, bint hue):
    """The mix with the strongest edges if it is unlike brightness, or the one that is blind to light and shade."""
    if not scatter.coloured:
        return None
    return strongest_mix(without_grey(scatter), 2) if hue else strongest_mix(scatter[0], LIKE_BRIGHTNESS)


cdef int check_rgb(const uint8_t[:, :, ::1] rgb, Py_ssize_t step) except -1:
    if rgb.shape[2] != 3 or step < 1:
        raise ValueError("expected RGB pixels and positive steps")
    return 0


def crop_mix(const uint8_t[:, :, ::1] rgb, bint hue):
    """A coloured crop's mix with the strongest edges unless brightness has them, or with `hue` that without shade."""
    check_rgb(rgb, 1)
    cdef Scatter scatter = crop_scatter(rgb)
    return telling_mix(&scatter, hue)


def hidden_mix(const uint8_t[:, :, ::1] rgb, Py_ssize_t row_step, Py_ssize_t distance, Py_ssize_t fewest,
               int fewest_in_a_word):
    """The mix for the edges that brightness hides, or None if those in the sampled rows are few and scattered."""
    cdef Scatter scatter
    check_rgb(rgb, min(row_step, distance))
    with nogil:
        scatter = scatter_of(rgb, row_step, distance, True)
    return strongest_mix(scatter, 2) if scatter.count >= fewest or scatter.densest >= fewest_in_a_word else None


def colour_steps(const uint8_t[:, :, ::1] rgb, Py_ssize_t row_step, Py_ssize_t distance, bint hue_only):
    """The 3 by 3 scatter of colour differences along some rows, and how many were counted."""
    check_rgb(rgb, min(row_step, distance))
    cdef Scatter scatter = scatter_of(rgb, row_step, distance, hue_only)
    return to_array(scatter.sums, 3, ("f8", 3)), scatter.count
