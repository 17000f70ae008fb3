"""What a line's labels say of its letters' size, where its components alone mislead and so confuse the cases.

Components do not tell perspective from low letters followed by tall ones, nor a line of low letters from capitals.
"""

from libc.math cimport expf, fabsf, logf
from libc.string cimport memset

from camocr._ext.glyphs.glyph_line cimport shows_its_height
from camocr._ext.glyphs.lettering cimport Glyph, Lettering, middle_of
from camocr._ext.read.language cimport REACHES_CAP_LINE, Traits
from camocr._ext.read.sureness cimport has_sure_shape


cdef enum:
    FEWEST_FOR_GROWTH = 8  # letters
    OUTVOTING = 2  # low letters, beside which capitals that are no higher must be small letters, as Cyrillic ones are

cdef float COMPARED = 14  # heights along a line within which the typo lines compare its letters
cdef float CLEAR_TREND = 4  # standard errors


# Sums over letters of their place, and of the logarithm of the capitals' height that each implies.
cdef struct Moments:
    double count
    double u
    double v
    double uu
    double uv
    double vv


cdef float growth_of(Networks networks, const Lettering* line, const Moments* kinds) noexcept nogil:
    """One slope through the low letters and the tall ones, whose ratio depends on the face."""
    cdef double count = 0, uu = 1e-6, uv = 0, vv = 0
    cdef Moments own
    for own in kinds[:2]:
        if own.count:
            count, uu = count + own.count, uu + own.uu - own.u * own.u / own.count
            uv, vv = uv + own.uv - own.u * own.v / own.count, vv + own.vv - own.v * own.v / own.count
    if count < FEWEST_FOR_GROWTH:
        return 0
    cdef float growth = uv / uu, explained = growth * uv
    cdef float start = line.glyphs.left, end = line.glyphs[line.count - 1].right
    cdef bint clear = explained * (count - 3) > CLEAR_TREND * CLEAR_TREND * (vv - explained)
    cdef bint steep = fabsf(growth) * min(end - start, COMPARED * line.glyphs.tall) > networks.tuning.least_growth
    cdef bint possible = fabsf(growth) * max(fabsf(start), fabsf(end)) < networks.tuning.most_growth
    return growth if clear and steep and possible else 0


cdef Sizing sizing_of(Networks networks, const Glyphs* glyphs) noexcept nogil:
    """Letters whose two cases differ only in size have no say."""
    cdef const Lettering* line = &glyphs.lettering
    cdef const Glyph* glyph
    cdef const Traits* traits
    cdef Moments[2] kinds  # low and tall
    cdef Moments* own
    cdef double u, v
    cdef float tallest = 0, rise
    cdef int k
    memset(kinds, 0, sizeof(kinds))
    for k in range(line.count):
        glyph, traits = &line.glyphs[k], &networks.language.traits[glyphs.verdicts[k].site.labels[0]]
        tallest = max(tallest, glyph.tall)
        if (traits.twin < 0 and shows_its_height(traits) and not glyph.inset
                and has_sure_shape(networks, &glyphs.verdicts[k].site)):
            u, v = middle_of(glyph), logf(max(glyph.base - glyph.top, <float> 1) / traits.top)
            own = &kinds[traits.reach == REACHES_CAP_LINE]
            own[0] = Moments(own.count + 1, own.u + u, own.v + v, own.uu + u * u, own.uv + u * v, own.vv + v * v)
    if kinds[0].count >= (OUTVOTING if kinds[1].count else 1) and not line.lent_height:
        rise = expf(kinds[0].v / kinds[0].count) / tallest
        if rise > networks.tuning.least_rise:
            return Sizing(0, rise)
    return Sizing(growth_of(networks, line, kinds), 1)
