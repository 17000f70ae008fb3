"""Tells c from C, and the like, by a glyph's height beside the low letters of its line.

The network goes by the typo lines, and a line with few tall letters, as most Cyrillic ones are, gives those poorly.
"""

from libc.math cimport logf

from camocr._ext.base.common cimport clamp, exponential, length
from camocr._ext.glyphs.lettering cimport Glyph, middle_of, size_at
from camocr._ext.read.decoding cimport Site, add_option
from camocr._ext.read.language cimport DIGITS, REACHES_X_LINE, Traits
from camocr._ext.read.sureness cimport has_sure_shape


cdef enum:
    NEIGHBOURS = 10  # each side

cdef float ACCENTED = 0.85  # capital heights, above which a small letter's top is that of its mark
cdef float UNLISTED = 1e-3  # of its twin's chance, for a letter that is not among the options
cdef float FULL_WEIGHT = 0.08  # of the neighbours: as much as one low letter three places away


cdef inline bint is_low(const Traits* traits) noexcept nogil:
    return traits.reach == REACHES_X_LINE and traits.top < ACCENTED


cdef inline float height_of(const Glyphs* glyphs, int k) noexcept nogil:
    cdef const Glyph* glyph = &glyphs.lettering.glyphs[k]
    return max(glyph.base - glyph.top, <float> 1) / size_at(&glyphs.lettering, middle_of(glyph))


cdef float odds_of_capital(Networks networks, const Glyphs* glyphs, int k) noexcept nogil:
    """From the nearby letters that are low by their shape."""
    cdef const Traits* traits
    cdef float weight, weights = 0, heights = 0
    cdef int n
    for n in range(max(k - NEIGHBOURS, 0), min(k + NEIGHBOURS + 1, glyphs.lettering.count)):
        traits = &networks.language.traits[glyphs.verdicts[n].site.labels[0]]
        if glyphs.lettering.glyphs[n].inset != glyphs.lettering.glyphs[k].inset:
            continue
        if n != k and traits.twin < 0 and is_low(traits) and has_sure_shape(networks, &glyphs.verdicts[n].site):
            weight = <float> 1 / (4 + (n - k) * (n - k))
            weights, heights = weights + weight, heights + weight * height_of(glyphs, n)
    if not weights:
        return 0
    cdef float rise = logf(height_of(glyphs, k) * weights / heights), half_way = networks.tuning.least_capital / 2
    cdef float noise = length(networks.tuning.height_noise, networks.tuning.edge_noise * weights / heights)
    cdef float odds = 2 * half_way * (rise - half_way) / (noise * noise)
    cdef float most = networks.tuning.most_height_odds
    return clamp(odds, -most, most) * min(weights / FULL_WEIGHT, 1)


cdef int likeliest_twin(Networks networks, const Site* site) noexcept nogil:
    """The place among the options of a low letter or its capital, or -1. It may follow a digit, as З does 3."""
    cdef const Traits* traits = networks.language.traits
    cdef int place = site.count > 1 and traits[site.labels[0]].kind == DIGITS, twin = traits[site.labels[place]].twin
    return place if twin >= 0 and (is_low(&traits[twin]) or is_low(&traits[site.labels[place]])) else -1


cdef void weigh_glyph(Networks networks, Glyphs* glyphs, int k) noexcept nogil:
    """If it is likeliest a twin, share out again what the network gave to the two."""
    cdef Site* site = &glyphs.verdicts[k].site
    cdef const Traits* traits = networks.language.traits
    cdef int place = likeliest_twin(networks, site), n
    cdef float odds = odds_of_capital(networks, glyphs, k) if place >= 0 else 0, other = 0
    if not odds:
        return
    cdef Site old = site[0]
    cdef int own = old.labels[place]
    cdef int twin = traits[traits[own].twin].shape  # options are shapes, and that of a Cyrillic capital may be Latin
    site.count = 0
    for n in range(old.count):
        if old.labels[n] == twin:
            other = old.chances[n]
        elif n != place:
            add_option(site, old.labels[n], old.chances[n])
    cdef float both = old.chances[place] + other
    other = max(other, UNLISTED * both) * exponential(odds if is_low(&traits[own]) else -odds)
    other /= other + old.chances[place]
    add_option(site, own, both * (1 - other))
    if other > UNLISTED:
        add_option(site, twin, both * other)


cdef void weigh_twins(Networks networks, Glyphs* glyphs) noexcept nogil:
    cdef int k
    for k in range(glyphs.lettering.count):
        weigh_glyph(networks, glyphs, k)
