"""Makes words of a line's glyphs, and gives each its probability.

    judge the gaps -> decode under the language prior -> rate each word
"""

from libc.math cimport fabsf, log2f, sqrtf
from libc.stdint cimport uint8_t
from libc.string cimport memset

from camocr._ext.base.common cimport Arena, release, take, to_array
from camocr._ext.base.mlp cimport level_of, odds_level
from camocr._ext.glyphs.glyph_line cimport GlyphNetworks, Glyphs, frame_of, guessed_space
from camocr._ext.glyphs.lettering cimport Glyph, Lettering, Stroke, is_obstacle, middle_of, u_of, u_step, v_of
from camocr._ext.glyphs.obstacles cimport are_attached
from camocr._ext.read.decoding cimport CALIBRATED, Letter, Site, decode
from camocr._ext.read.language cimport DIGITS, SMALL, Traits
from camocr._ext.read.marks cimport MARK_REACH, has_mark_to_weigh, weigh_marks
from camocr._ext.read.ranking cimport Rows, judged, new_rows
from camocr._ext.read.recognition cimport Networks, Transcript
from camocr._ext.read.spacing cimport GAP_FEATURES, Gap, GapFeatures, Usual, describe_gap, describe_sides, usual_gaps
from camocr._ext.read.trust cimport WORD_FEATURES, LetterFeatures, describe_letters

from camocr._ext.lines import outputs

FEATURES = {"gaps": GAP_FEATURES, "words": WORD_FEATURES}
USED_WORD_FEATURES = sizeof(WordFeatures)

cdef float PITCH = outputs.READING_PITCH
cdef float LOW_BAND = 0.62, OVERSHOOT = 0.17  # of the tall letters' height


cdef struct Span:
    float left
    float right


# WORD_FEATURES bytes with its padding.
cdef struct WordFeatures:
    LetterFeatures letters
    uint8_t whole  # the chance that every glyph is one character
    uint8_t whole_odds
    uint8_t junk  # the most of any
    uint8_t cuts
    uint8_t joins
    uint8_t thickest_cut
    uint8_t stain_inside
    uint8_t stain_before
    uint8_t stain_after
    uint8_t top_miss  # the most by which a glyph misses the usual extents of its letter
    uint8_t bottom_miss
    uint8_t width_miss
    uint8_t whole_before  # of the nearest glyph of the next word
    uint8_t whole_after
    uint8_t opens_line
    uint8_t ends_line
    uint8_t contrast
    uint8_t pixels  # in the capitals' height
    uint8_t line_sure
    uint8_t line_sight
    uint8_t line_length
    uint8_t lent
    uint8_t others_listed  # of the line's other words, how many the word lists have
    uint8_t others_unlisted
    uint8_t lost_top  # by how much a small letter is too low for its label, as an i that is really the leg of an h
    uint8_t apostrophe  # a plain letter has taken in one that hangs over it
    uint8_t last_capital  # after a small letter: the word lists know no case, and vouch for "lO" where "10" stands


cdef void lay_sites(const Glyphs* glyphs, Transcript* line) noexcept nogil:
    """Each glyph is one character here. The chance that it is not is kept as its `centre`, and counts for its word."""
    cdef const Glyph* own = glyphs.lettering.glyphs
    cdef float total, column = PITCH
    cdef Site* site
    cdef int k, n
    for k in range(line.count):
        site, total = &line.sites[k], 1e-30
        site[0] = glyphs.verdicts[k].site
        if k:
            column += max(middle_of(&own[k]) - middle_of(&own[k - 1]), <float> 0.1) * columns_a_pixel(glyphs, line, k)
        for n in range(site.count):
            total += site.chances[n]
        for n in range(site.count):
            site.chances[n] /= total
        site.column, site.centre, site.nothing, site.boundary, site.space = column, 1 - site.nothing, -1, 1, 0


cdef inline float columns_a_pixel(const Glyphs* glyphs, const Transcript* line, int k) noexcept nogil:
    return PITCH / (line.track.pitch * glyphs.caps[k])


cdef int look_at_marks(Arena* arena, Networks networks, const Glyphs* glyphs, Transcript* line) except -1 nogil:
    cdef float middle, reach
    cdef int k
    for k in range(line.count):
        if has_mark_to_weigh(networks.marks, &line.sites[k]):
            middle, reach = middle_of(&glyphs.lettering.glyphs[k]), MARK_REACH / columns_a_pixel(glyphs, line, k)
            weigh_marks(arena, networks.marks, line.levels, frame_of(glyphs, k, middle - reach),
                        frame_of(glyphs, k, middle + reach), glyphs.lettering.light, &line.sites[k])
    return 0


cdef Span low_span(const Lettering* line, const Glyph* glyph) noexcept nogil:
    """Of its ink beside the low letters, without what overhangs or undercuts a space, as an f and a j do."""
    cdef float top = glyph.base - LOW_BAND * glyph.tall, u, end, half = 0.5
    cdef Span span = Span(glyph.right, glyph.left)
    cdef Stroke stroke
    cdef int k
    if glyph.top > top - OVERSHOOT * glyph.tall and glyph.bottom < glyph.base + OVERSHOOT * glyph.tall:
        return Span(glyph.left, glyph.right)
    for k in range(glyph.first, glyph.stop):
        stroke = line.strokes[k]
        if top < v_of(&line.axes, (stroke.start + stroke.stop) * half, stroke.y + half) < glyph.base:
            u = u_of(&line.axes, stroke.start + half, stroke.y + half)
            end = u + (stroke.stop - stroke.start - 1) * u_step(&line.axes)
            span = Span(min(span.left, u - half, end - half), max(span.right, u + half, end + half))
    if span.left >= span.right:
        return Span(glyph.left, glyph.right)
    return Span(max(span.left, glyph.left), min(span.right, glyph.right))


cdef int describe_gaps(Arena* arena, Networks networks, const Glyphs* glyphs, const Transcript* line,
                       Rows* rows) except -1 nogil:
    """As the second stage does, with stain for its boundary."""
    cdef Gap* gaps = <Gap*> take(arena, line.count * sizeof(Gap))
    cdef const Glyph* before
    cdef const Glyph* after
    cdef const Traits* traits = networks.language.traits
    cdef GapFeatures* out
    cdef float scale, blank, breadths
    cdef int k, count = line.count - 1
    cdef Span earlier, later = low_span(&glyphs.lettering, glyphs.lettering.glyphs)
    new_rows(arena, line.count, GAP_FEATURES, rows)
    for k in range(count):
        before, after = &glyphs.lettering.glyphs[k], &glyphs.lettering.glyphs[k + 1]
        scale, blank = columns_a_pixel(glyphs, line, k), after.left - before.right
        breadths = (traits[line.sites[k].labels[0]].breadth + traits[line.sites[k + 1].labels[0]].breadth) / 2
        gaps[k].step, gaps[k].blank = line.sites[k + 1].column - line.sites[k].column, blank * scale
        earlier, later = later, low_span(&glyphs.lettering, after)
        gaps[k].low_blank = (later.left - earlier.right) * scale
        gaps[k].air, gaps[k].boundary = gaps[k].step - breadths, after.stain
        gaps[k].space = guessed_space(glyphs, k)
    cdef Usual usual = usual_gaps(gaps, count)
    for k in range(count):
        out = <GapFeatures*> memset(rows.features + <size_t> k * GAP_FEATURES, 0, GAP_FEATURES)
        describe_gap(gaps, count, k, &usual, out)
        describe_sides(&traits[line.sites[k].labels[0]], &traits[line.sites[k + 1].labels[0]], out)
        out.separateness = level_of(63 * min(line.sites[k].centre, line.sites[k + 1].centre))
        out.clutter = level_of(50 * line.track.pitch - 10)  # there is none to tell of, and the pitch says more
        rows.firsts[k], rows.seconds[k] = k, k + 1
    rows.count = count
    return 0


cdef inline bint ends_in_a_capital(Networks networks, const Transcript* line, int first, int k) noexcept nogil:
    cdef const Traits* traits = networks.language.traits
    return (k == first + 1 and line.letters[k].listed and traits[line.letters[first].label].kind == SMALL
            and SMALL < traits[line.letters[k].label].kind < DIGITS)


cdef void describe_glyphs(Networks networks, const Glyphs* glyphs, const Transcript* line, int first, int stop,
                          WordFeatures* out) noexcept nogil:
    cdef float whole = 1, junk = 0, cut = 0, stain = 0, top = 0, bottom = 0, width = 0, lost = 0, cap
    cdef int k, cuts = 0, joins = 0
    cdef const Glyph* glyph
    cdef const Traits* traits
    for k in range(first, stop):
        glyph, cap = &glyphs.lettering.glyphs[k], glyphs.caps[k]
        traits = &networks.language.traits[line.letters[k].label]
        whole, junk = whole * line.sites[k].centre, max(junk, line.sites[k].junk)
        cuts, joins, cut = cuts + (glyph.cut_after > 0), joins + glyph.joins, max(cut, glyph.cut_after / cap)
        stain = max(stain, glyph.stain) if k > first else 0
        top = max(top, fabsf((glyph.base - glyph.top) / cap - traits.top))
        if traits.kind == SMALL:
            lost = max(lost, traits.top - (glyph.base - glyph.top) / cap)
            out.apostrophe |= 60 * (glyph.apostrophe and networks.codes[line.letters[k].label] < 128)
        out.last_capital |= 60 * ends_in_a_capital(networks, line, first, k)
        bottom = max(bottom, fabsf((glyph.base - glyph.bottom) / cap - traits.bottom))
        width = max(width, fabsf((glyph.right - glyph.left) * columns_a_pixel(glyphs, line, k) - traits.breadth))
    out.whole, out.whole_odds, out.junk = level_of(63 * whole), odds_level(whole), odds_level(junk)
    out.cuts, out.joins, out.thickest_cut = level_of(20 * sqrtf(cuts)), level_of(25 * sqrtf(joins)), level_of(120 * cut)
    out.stain_inside, out.stain_before = level_of(120 * stain), level_of(120 * glyphs.lettering.glyphs[first].stain)
    stain = glyphs.lettering.glyphs[stop].stain if stop < line.count else glyphs.lettering.last_stain
    out.stain_after = level_of(120 * stain)
    out.lost_top = level_of(200 * lost)
    out.top_miss, out.bottom_miss, out.width_miss = level_of(150 * top), level_of(150 * bottom), level_of(8 * width)


cdef bint ends_unlisted(Networks networks, const Transcript* line, int k) noexcept nogil:
    """Whether letter `k` is a small one, and the last of a word of several letters that no word list has."""
    cdef const Traits* traits = networks.language.traits
    cdef const Letter* letter = &line.letters[k]
    if letter.listed or traits[letter.label].kind != SMALL or not networks.language.list_count:
        return False
    if k + 1 < line.count and not letter[1].after_space and traits[letter[1].label].kind <= DIGITS:
        return False
    return k > 0 and not letter.after_space and traits[line.letters[k - 1].label].kind < DIGITS


cdef int describe_words(Arena* arena, Networks networks, GlyphLine own, Rows* rows) except -1 nogil:
    """A row for each word, whose glyphs run from `firsts` up to `seconds`."""
    cdef const Transcript* line = &own.line
    cdef const Glyph* glyph
    cdef WordFeatures* out
    cdef int first = 0, stop, k, listed = 0, unlisted = 0
    cdef float sight = 0
    new_rows(arena, line.count, WORD_FEATURES, rows)
    for k in range(line.count):
        sight += line.letters[k].sight * line.sites[k].centre / line.count
        listed, unlisted = listed + (line.letters[k].listed > 0), unlisted + ends_unlisted(networks, line, k)
    while first < line.count:
        stop, glyph = word_end(own, first), &own.glyphs.lettering.glyphs[first]
        out = <WordFeatures*> memset(rows.features + <size_t> rows.count * WORD_FEATURES, 0, WORD_FEATURES)
        describe_letters(networks, line, first, stop, &out.letters)
        describe_glyphs(networks, &own.glyphs, line, first, stop, out)
        out.whole_before = odds_level(line.sites[first - 1].centre) if first else 63
        out.whole_after = odds_level(line.sites[stop].centre) if stop < line.count else 63
        out.opens_line, out.ends_line = 40 * (first == 0), 40 * (stop == line.count)
        out.contrast = level_of((glyph.ground - glyph.ink) / 5)
        out.pixels = level_of(24 * log2f(32 / own.glyphs.caps[first]))
        out.line_sure, out.line_sight = level_of(63 * own.glyphs.sure_share), odds_level(sight)
        out.line_length, out.lent = level_of(10 * log2f(line.count)), 30 * (own.glyphs.lettering.lent_height > 0)
        out.others_listed = level_of(16 * sqrtf(max(listed - (out.letters.listed > 0), 0)))
        out.others_unlisted = level_of(16 * sqrtf(max(unlisted - (out.letters.listed == 0), 0)))
        rows.firsts[rows.count], rows.seconds[rows.count] = first, stop
        rows.count, first = rows.count + 1, stop
    return 0


cdef int rate_line(Arena* arena, Networks networks, GlyphNetworks own_networks, GlyphLine own,
                   Rows* rows) except -1 nogil:
    """It stops before a network that is missing, with that one's features in `rows`."""
    cdef Transcript* line = &own.line
    cdef const Glyph* glyphs = own.glyphs.lettering.glyphs
    cdef float* chances
    cdef float chance
    cdef int k, n
    if line.sites == NULL:
        line.sites, line.site_count = <Site*> take(&line.arena, line.count * sizeof(Site)), line.count
    lay_sites(&own.glyphs, line)
    if networks.marks is not None:
        look_at_marks(arena, networks, &own.glyphs, line)
    describe_gaps(arena, networks, &own.glyphs, line, rows)
    if own_networks.gaps is None:
        return 0
    chances = judged(arena, own_networks.gaps, rows)
    for k in range(1, line.count):
        line.sites[k].space = chances[k - 1]
        if is_obstacle(&glyphs[k - 1]) or is_obstacle(&glyphs[k]):
            line.sites[k].space = not are_attached(&glyphs[k - 1])
        if glyphs[k - 1].inset != glyphs[k].inset:  # each is spelt and judged alone, and lifting may join them
            line.sites[k].space = 1
    decode(arena, networks.language, line.sites, line.count, CALIBRATED, NULL, line.letters)
    describe_words(arena, networks, own, rows)
    if own_networks.words is None:
        return 0
    chances = judged(arena, own_networks.words, rows)
    for k in range(rows.count):
        chance = chances[k]
        for n in range(rows.firsts[k], rows.seconds[k]):
            chance *= not is_obstacle(&glyphs[n])
            if ends_unlisted(networks, line, n):
                chance /= chance + (1 - chance) * networks.tuning.unlisted_doubt
        for n in range(rows.firsts[k], rows.seconds[k]):
            line.letters[n].probability = chance
            line.letters[n].confidence = line.letters[n].exact * line.sites[n].centre
    return 0


cdef int check_networks(GlyphNetworks networks) except -1:
    for network, inputs in zip((networks.gaps, networks.words), FEATURES.values()):
        if network is not None and (network.inputs, network.outputs) != (inputs, 1):
            raise ValueError(f"a network for the glyphs' gaps or words must map {inputs} features to one probability")
    return 0


def rate_words(Networks networks not None, GlyphNetworks own_networks not None, list lines):
    """Decode each GlyphLine in place, and give its letters their words' probabilities."""
    cdef Arena arena = Arena(NULL)
    cdef Rows rows
    cdef GlyphLine line
    check_networks(own_networks)
    for line in lines:
        try:
            if line.line.count:
                with nogil:
                    rate_line(&arena, networks, own_networks, line, &rows)
        finally:
            release(&arena, NULL)


def rows_to_fit(Networks networks not None, GlyphNetworks own_networks not None, GlyphLine line not None):
    """Rate a line up to the first network that is missing, and return that one's features, firsts and seconds."""
    cdef Arena arena = Arena(NULL)
    cdef Rows rows
    check_networks(own_networks)
    if not line.line.count:
        raise ValueError("nothing was read")
    try:
        rate_line(&arena, networks, own_networks, line, &rows)
        missing = "gaps" if own_networks.gaps is None else "words"
        features = to_array(rows.features, rows.count, ("u1", FEATURES[missing]))
        return features, to_array(rows.firsts, rows.count, "i4"), to_array(rows.seconds, rows.count, "i4")
    finally:
        release(&arena, NULL)
