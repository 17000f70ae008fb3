"""Describes a line of glyphs to the network that says what share of its labels is right."""

from libc.math cimport fabsf, sqrtf
from libc.string cimport memset

from camocr._ext.base.common cimport length
from camocr._ext.base.mlp cimport level_of, octaves, odds_level
from camocr._ext.glyphs.glyph_line cimport LINE_FEATURES
from camocr._ext.glyphs.lettering cimport is_obstacle
from camocr._ext.read.language cimport CAPITAL, DIGITS, LATIN, SMALL

FEATURES = LINE_FEATURES


cdef enum:  # what a glyph may be; the first four follow the kinds of characters
    SMALL_LETTER, CAPITAL_LETTER, DIGIT, MARK, REPEATED, FOREIGN, INNER_CAPITAL, SPACED, CUT, JOINED, OBSTACLE, INSET
    PROPERTIES


# LINE_FEATURES bytes with its padding.
cdef struct LineFeatures:
    uint8_t shares[PROPERTIES]  # of its glyphs
    uint8_t sure_share
    uint8_t sure_odds
    uint8_t evidence
    uint8_t first_evidence  # the same, finely where there is little
    uint8_t count
    uint8_t sight
    uint8_t sight_odds
    uint8_t exact_odds  # without twins
    uint8_t weakest
    uint8_t junk
    uint8_t stain
    uint8_t top_miss
    uint8_t pixels
    uint8_t level
    uint8_t contrast
    uint8_t usual_gap
    uint8_t usual_width
    uint8_t lean
    uint8_t lent
    uint8_t page_evidence
    uint8_t along_page
    uint8_t askew  # from the page's direction, finely
    uint8_t along_picture


cdef void count_properties(Networks networks, const Glyphs* glyphs, const Transcript* line, int k,
                           int* counts) noexcept nogil:
    glyph, letter = &glyphs.lettering.glyphs[k], &line.letters[k]
    traits = &networks.language.traits[letter.label]
    counts[min(max(<int> traits.kind, <int> SMALL), DIGITS + 1) - SMALL] += 1
    counts[FOREIGN] += traits.script > LATIN
    counts[SPACED] += letter.after_space
    counts[CUT] += glyph.cut_after > 0
    counts[JOINED] += glyph.joins > 0
    counts[OBSTACLE] += is_obstacle(glyph)
    counts[INSET] += glyph.inset != 0
    if k:
        counts[REPEATED] += letter.label == line.letters[k - 1].label
        if traits.kind == CAPITAL and not letter.after_space:  # as a low Cyrillic letter may seem
            counts[INNER_CAPITAL] += networks.language.traits[line.letters[k - 1].label].kind == SMALL


cdef void describe_labels(Networks networks, const Glyphs* glyphs, const Transcript* line,
                          LineFeatures* out) noexcept nogil:
    cdef int[PROPERTIES] counts
    cdef float sight = 0, exact = 0, weakest = 1, junk = 0, stain = 0, miss = 0, each = <float> 1 / line.count
    cdef int k
    memset(counts, 0, sizeof(counts))
    for k in range(line.count):
        glyph, letter, site = &glyphs.lettering.glyphs[k], &line.letters[k], &glyphs.verdicts[k].site
        count_properties(networks, glyphs, line, k, counts)
        sight, exact, weakest = sight + letter.sight, exact + site.chances[0], min(weakest, letter.sight)
        junk, stain = junk + site.junk, stain + glyph.stain
        miss += fabsf((glyph.base - glyph.top) / glyphs.caps[k] - networks.language.traits[letter.label].top)
    for k in range(PROPERTIES):
        out.shares[k] = level_of(63 * sqrtf(each * counts[k]))
    out.sight, out.sight_odds = level_of(63 * each * sight), odds_level(each * sight)
    out.exact_odds, out.weakest = odds_level(each * exact), odds_level(weakest)
    out.junk, out.stain = odds_level(each * junk), level_of(200 * each * stain)
    out.top_miss = level_of(400 * each * miss)


cdef void describe_line(Networks networks, const Glyphs* glyphs, const Transcript* line, Point page, bint lent,
                        uint8_t* row) noexcept nogil:
    """`page` is the sum of the directions of the lines so far, each by its evidence."""
    cdef LineFeatures* out = <LineFeatures*> memset(row, 0, LINE_FEATURES)
    lettering, middle = &glyphs.lettering, &glyphs.lettering.glyphs[line.count // 2]
    cdef float votes = length(page.x, page.y), x = lettering.axes.along_x, y = lettering.axes.along_y
    describe_labels(networks, glyphs, line, out)
    out.sure_share, out.sure_odds = level_of(63 * glyphs.sure_share), odds_level(glyphs.sure_share)
    out.evidence, out.first_evidence = level_of(10 * octaves(1 + glyphs.evidence)), level_of(15 * glyphs.evidence)
    out.count, out.pixels = level_of(10 * octaves(line.count)), level_of(20 * octaves(glyphs.caps[line.count // 2] / 6))
    out.level, out.contrast = level_of(16 * lettering.level), level_of((middle.ground - middle.ink) / 4)
    out.usual_gap, out.usual_width = level_of(50 * lettering.usual_gap), level_of(40 * lettering.usual_width)
    out.lean, out.lent = level_of(100 * fabsf(lettering.axes.lean)), 40 * lent
    out.page_evidence, out.along_picture = level_of(7 * octaves(1 + votes)), level_of(32 + 31 * x)
    out.along_page = level_of(32 + 31 * (x * page.x + y * page.y) / votes)
    out.askew = level_of(63 * sqrtf(fabsf(x * page.y - y * page.x) / votes))
