"""What the glyph network sees: a glyph's own grey, scaled to a square, and its place among the typo lines."""

from libc.math cimport log2f
from libc.stdint cimport int16_t, uint8_t
from libc.string cimport memset

from camocr._ext.base.mlp cimport level_of
from camocr._ext.base.simd cimport avx2, avx2_void
from camocr._ext.glyphs.lettering cimport knot_at, middle_of
from camocr._ext.lines.strip cimport SIDE, sample_square

FEATURES = GLYPH_FEATURES


cdef enum:
    CELL = 4
    DIRECTIONS = 8
    PADDED = SIDE + 2


# In heights of the tall letters. The margins show whether a stroke goes on, as where a letter is broken or was cut.
cdef float NARROWEST = 0.4, LOWEST = 0.5, SIDE_MARGIN = 0.15, TOP_MARGIN = 0.1
cdef float GRAIN = 0.1  # of the contrast counts as ground, so that most inputs are zero and are skipped


cdef struct NeighbourFeatures:
    uint8_t present
    uint8_t near_gap  # finely, where it is small
    uint8_t gap
    uint8_t cut  # the ink's thickness there, if the two were cut apart
    uint8_t top
    uint8_t bottom
    uint8_t width
    uint8_t step  # from middle to middle, over the line's usual one


# GLYPH_FEATURES bytes with its padding. Lengths are in heights of the tall letters.
cdef struct GlyphFeatures:
    uint8_t darkness[SIDE * SIDE]  # column by column
    uint8_t edges[DIRECTIONS * CELL * CELL]
    uint8_t top
    uint8_t above_tall  # the top again, finely to each side of two typo lines
    uint8_t below_tall
    uint8_t above_low
    uint8_t below_low
    uint8_t bottom
    uint8_t above_base
    uint8_t below_base
    uint8_t width
    uint8_t narrowness  # finely, where it is narrow
    uint8_t width_ratio  # to the line's usual one
    uint8_t height
    uint8_t aspect
    uint8_t density
    uint8_t lopsided  # from its middle to its centroid
    uint8_t parts
    uint8_t joins
    uint8_t inner_gap
    uint8_t contrast
    uint8_t low_drop  # from the tall letters to the low ones
    uint8_t pixels  # in the tall letters' height
    uint8_t lean
    uint8_t few_letters  # that the typo lines rest on
    uint8_t usual_width
    uint8_t usual_gap
    uint8_t has_lent_height
    uint8_t below_lent  # the top again, against the capitals of a line nearby
    uint8_t above_lent
    NeighbourFeatures neighbours[2]


cdef inline void picture(const uint8_t* samples, int ground, int gain, GlyphFeatures* out) noexcept nogil:
    """Darkness from 0 to 63, and its gradient, split between the nearest two of eight directions, summed by cells."""
    cdef int16_t[PADDED * PADDED] dark
    cdef int16_t[DIRECTIONS][SIDE] sums
    cdef int16_t across, down, flat, steep, zero = 0
    cdef int column, row, way, k, value
    cdef const int16_t* here
    for k in range(SIDE * SIDE):
        value = (ground - 2 * samples[k]) * gain >> 12
        out.darkness[k] = min(max(value, 0), 63)
    for column in range(PADDED):
        k = min(max(column - 1, 0), SIDE - 1) * SIDE
        for row in range(SIDE):
            dark[column * PADDED + 1 + row] = out.darkness[k + row]
        dark[column * PADDED], dark[column * PADDED + SIDE + 1] = out.darkness[k], out.darkness[k + SIDE - 1]
    for k in range(SIDE // CELL):
        memset(sums, 0, sizeof(sums))
        for column in range(CELL * k, CELL * k + CELL):
            here = &dark[(column + 1) * PADDED + 1]
            for row in range(SIDE):
                across, down = here[row + PADDED] - here[row - PADDED], here[row + 1] - here[row - 1]
                flat, steep = max(across, <int16_t> -across), max(down, <int16_t> -down)
                sums[0][row] += max(<int16_t> (across - steep), zero)
                sums[1][row] += max(<int16_t> (-across - steep), zero)
                sums[2][row] += max(<int16_t> (down - flat), zero)
                sums[3][row] += max(<int16_t> (-down - flat), zero)
                sums[4][row] += max(min(across, down), zero)
                sums[5][row] += max(min(across, <int16_t> -down), zero)
                sums[6][row] += max(min(<int16_t> -across, down), zero)
                sums[7][row] += max(min(<int16_t> -across, <int16_t> -down), zero)
        here = &sums[0][0]
        for way in range(DIRECTIONS * CELL):
            value = here[CELL * way] + here[CELL * way + 1] + here[CELL * way + 2] + here[CELL * way + 3]
            out.edges[k * DIRECTIONS * CELL + way] = min(value * 3 >> 4, 63)


cdef avx2_void picture_avx2(const uint8_t* samples, int ground, int gain, GlyphFeatures* out) noexcept nogil:
    picture(samples, ground, gain, out)


cdef void describe_grey(const Lettering* line, const Glyph* glyph, GlyphFeatures* out) noexcept nogil:
    cdef float width = max(glyph.right - glyph.left, NARROWEST * glyph.tall) + 2 * SIDE_MARGIN * glyph.tall
    cdef float height = max(glyph.bottom - glyph.top, LOWEST * glyph.tall) + 2 * TOP_MARGIN * glyph.tall
    cdef float u = middle_of(glyph), v = (glyph.top + glyph.bottom) / 2, reach = width * (SIDE - 1) / (2 * SIDE)
    cdef float contrast = (1 - GRAIN) * (glyph.ground - glyph.ink)
    cdef uint8_t[SIDE * SIDE] samples
    cdef int ground = <int> (2 * (glyph.ink + contrast)), gain = <int> (52 * 2048 / contrast)
    if line.light:
        ground, gain = 2 * 255 - ground, -gain
    sample_square(line.levels, knot_at(line, u - reach, v, height), knot_at(line, u + reach, v, height), samples)
    if avx2():
        picture_avx2(samples, ground, gain, out)
    else:
        picture(samples, ground, gain, out)


cdef void describe_neighbour(const Lettering* line, const Glyph* glyph, const Glyph* other, float gap, float cut,
                             NeighbourFeatures* out) noexcept nogil:
    cdef float unit = 1 / glyph.tall, step = abs(middle_of(other) - middle_of(glyph)) * unit
    out.present = 20
    out.near_gap = level_of(45 - 200 * gap * unit)
    out.gap = level_of(60 * gap * unit)
    out.cut = level_of(25 + 70 * cut * unit) if cut else 0
    out.top = level_of(40 * (glyph.base - other.top) * unit)
    out.bottom = level_of(16 + 50 * (glyph.base - other.bottom) * unit)
    out.width = level_of(35 * (other.right - other.left) * unit)
    out.step = level_of(24 * step / max(line.usual_width + line.usual_gap, <float> 0.1))


cdef void describe_glyph(const Lettering* line, const Glyph* glyph, const Glyph* before, const Glyph* after,
                         uint8_t* features) noexcept nogil:
    """`before` and `after` are its neighbours, or NULL."""
    cdef GlyphFeatures* out = <GlyphFeatures*> memset(features, 0, GLYPH_FEATURES)
    cdef float unit = 1 / glyph.tall, low = glyph.low * unit
    cdef float top = (glyph.base - glyph.top) * unit, bottom = (glyph.base - glyph.bottom) * unit
    cdef float width = max(glyph.right - glyph.left, <float> 0.5) * unit, height = max(top - bottom, unit / 2)
    describe_grey(line, glyph, out)
    out.top = level_of(42 * top)
    out.above_tall, out.below_tall = level_of(300 * (top - 1)), level_of(300 * (1 - top))
    out.above_low, out.below_low = level_of(220 * (top - low)), level_of(220 * (low - top))
    out.bottom = level_of(20 + 50 * bottom)
    out.above_base, out.below_base = level_of(220 * bottom), level_of(-220 * bottom)
    out.width, out.narrowness = level_of(42 * width), level_of(75 - 150 * width)
    out.width_ratio = level_of(26 * width / max(line.usual_width, <float> 0.1))
    out.height = level_of(42 * height)
    out.aspect = level_of(36 + 12 * log2f(width / height))
    out.density = level_of(60 * glyph.area * unit * unit / (width * height))
    out.lopsided = level_of(30 + 100 * (glyph.centroid - middle_of(glyph)) * unit / width)
    out.parts, out.joins = level_of(30 * (glyph.parts - 1)), level_of(40 * glyph.joins)
    out.inner_gap = level_of(250 * glyph.inner_gap * unit)
    out.contrast = level_of((glyph.ground - glyph.ink) / 6)
    out.low_drop = level_of(160 * (1 - low))
    out.pixels = level_of(24 * log2f(32 * unit))
    out.lean = level_of(20 + 80 * line.axes.lean)
    out.few_letters = level_of(63 / <float> line.bodies)
    out.usual_width, out.usual_gap = level_of(45 * line.usual_width), level_of(5 + 110 * line.usual_gap)
    if line.lent_height:
        top *= glyph.tall / line.lent_height
        out.has_lent_height, out.below_lent, out.above_lent = 25, level_of(160 * (1 - top)), level_of(160 * (top - 1))
    if before != NULL:
        describe_neighbour(line, glyph, before, glyph.left - before.right, glyph.cut_before, &out.neighbours[0])
    if after != NULL:
        describe_neighbour(line, glyph, after, after.left - glyph.right, glyph.cut_after, &out.neighbours[1])


cdef inline const Glyph* glyph_at(const Lettering* line, int place) noexcept nogil:
    return &line.glyphs[place] if 0 <= place < line.count else NULL


cdef void describe_whole(const Lettering* line, int place, uint8_t* features) noexcept nogil:
    """One of the line's own glyphs."""
    describe_glyph(line, &line.glyphs[place], glyph_at(line, place - 1), glyph_at(line, place + 1), features)


cdef void describe_join(const Lettering* line, const Glyph* joined, const Glyph* slices, int count,
                        uint8_t* features) noexcept nogil:
    """The join of `count` slices. Beyond a cut its neighbour is the next slice, and elsewhere the line's next glyph."""
    cdef const Glyph* before = slices - 1 if joined.cut_before else glyph_at(line, slices.place - 1)
    cdef const Glyph* after = slices + count if joined.cut_after else glyph_at(line, slices[count - 1].place + 1)
    describe_glyph(line, joined, before, after, features)
