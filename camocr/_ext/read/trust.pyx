"""The second stage for words: all that bears on whether one is right, its ends and its length included."""

from libc.math cimport log2f, sqrtf
from libc.stdint cimport uint8_t, uint32_t
from libc.string cimport memcpy, memset

from camocr._ext.base.common cimport Arena, clamp, count_few_bits, length, take, take_zeros
from camocr._ext.base.mlp cimport level_of, odds_level
from camocr._ext.lines.strip cimport Knot
from camocr._ext.read.decoding cimport Letter, Site
from camocr._ext.read.language cimport DIGITS, Traits, explained_reach
from camocr._ext.read.line_ink cimport BODY, LineInk
from camocr._ext.read.ranking cimport Rows, new_rows
from camocr._ext.read.recognition cimport Networks, Transcript


cdef enum:
    MOST_GIRTH = 16  # pixels of the strip
    SOLID_MARK = 8  # columns; no broader mark than a bullet is solid
    CORE = 3  # columns each side of a letter's centre
    BESIDE = 15  # columns beyond a word's outer centres in which other ink may be a lost part of it


cdef struct WordFeatures:
    LetterFeatures letters
    SiteFeatures sites
    uint8_t line_sight
    uint8_t separateness
    uint8_t clutter
    uint8_t height
    uint8_t line_length
    uint8_t line_junk
    uint8_t line_ink  # that no letter explains


cdef void find_unexplained(Networks networks, const Transcript* line, const LineInk* ink,
                           uint32_t* left) noexcept nogil:
    """For each column, the ink between the typo lines that lies under no letter."""
    cdef int column, k
    cdef float reach
    for column in range(ink.width):
        left[column] = ink.columns[column] & BODY
    for k in range(line.count):
        reach = explained_reach(networks.language, line.letters[k].label)
        for column in range(<int> clamp(line.letters[k].column - reach, 0, ink.width),
                            <int> clamp(line.letters[k].column + reach + 1, 0, ink.width)):
            left[column] = 0


cdef uint8_t unexplained_level(const Transcript* line, float left, float right) noexcept nogil:
    cdef int column, area = 0
    if line.unexplained == NULL:
        return 0
    for column in range(<int> clamp(left, 0, line.strip.width), <int> clamp(right, 0, line.strip.width)):
        area += count_few_bits(line.unexplained[column])
    return level_of(8 * sqrtf(area))


cdef float space_before(const Transcript* line, int k) noexcept nogil:
    cdef float space = 0
    cdef int site
    if not 0 < k < line.count:
        return 1
    for site in range(line.letters[k - 1].site + 1, line.letters[k].site + 1):
        space = max(space, line.sites[site].space)
    return space


cdef void describe_letters(Networks networks, const Transcript* line, int first, int stop,
                           LetterFeatures* out) noexcept nogil:
    cdef float product = 1, seen = 1, weakest = 1, second = 1, dimmest = 1, joined = 1, fluency = 0, worst = 0
    cdef float bias = 0, centre = 1
    cdef int[8] kinds
    cdef int k, listed = 0, changes = 0
    cdef const Letter* letter
    cdef const Traits* traits
    memset(kinds, 0, sizeof(kinds))
    for k in range(first, stop):
        letter, traits = &line.letters[k], &networks.language.traits[line.letters[k].label]
        product, seen = product * letter.exact, seen * letter.sight
        weakest, second = min(weakest, letter.exact), min(second, max(weakest, letter.exact))
        dimmest, centre = min(dimmest, letter.sight), min(centre, line.sites[letter.site].centre)
        fluency, worst, bias = fluency + letter.fluency, min(worst, letter.fluency), min(bias, traits.bias)
        listed = max(listed, letter.listed)
        kinds[min(<int> traits.kind, DIGITS + 1)] += 1
        if k > first:
            joined *= 1 - space_before(line, k)
            changes += traits.kind != networks.language.traits[line.letters[k - 1].label].kind
        # Bars and rings are the same in many faces, whatever the classifier believes.
        kinds[5] += networks.evidence[letter.label] < 0.75 and traits.kind <= DIGITS
    out.product_odds = odds_level(product)
    out.product = level_of(63 * product)
    out.seen = odds_level(seen)
    out.weakest = odds_level(weakest)
    out.second_weakest = odds_level(second)
    out.dimmest = odds_level(dimmest)
    out.joined = odds_level(joined)
    out.space_before = odds_level(space_before(line, first))
    out.space_after = odds_level(space_before(line, stop))
    out.fluency = level_of(32 + 16 * fluency / (stop - first))
    out.worst_fluency = level_of(-14 * worst)
    out.rarest = level_of(-10 * bias)
    out.listed = 50 * (listed > 0)
    out.common = 50 * (listed > 1)
    out.kind_changes = level_of(14 * changes)
    out.length = level_of(15 * log2f(stop - first))
    out.faintest_centre = level_of(63 * centre)
    for k in range(1, 6):
        out.kinds[k - 1] = level_of(60 * sqrtf(kinds[k] / <float> (stop - first)))


cdef void describe_surroundings(const Transcript* line, int first, int stop, SiteFeatures* out) noexcept nogil:
    """The sites that were passed over and the ink that was left, in the word and beside it."""
    cdef float left = line.letters[first].column, right = line.letters[stop - 1].column, clear = 1, beside = 1, junk = 0
    cdef const Site* site
    cdef int k, letter = first
    cdef int first_site = line.letters[first - 1].site + 1 if first else 0
    cdef int stop_site = line.letters[stop].site if stop < line.count else line.site_count
    for k in range(first_site, stop_site):
        site = &line.sites[k]
        if letter < stop and line.letters[letter].site == k:
            letter, junk = letter + 1, max(junk, site.junk)
        elif left < site.column < right:
            clear, junk = clear * site.nothing, max(junk, site.junk * site.centre)
        elif left - 1.6 * BESIDE < site.column < right + 1.6 * BESIDE:
            beside, junk = beside * site.nothing, max(junk, site.junk * site.centre)
    out.clear_inside = odds_level(clear)
    out.clear_beside = odds_level(beside)
    out.junk = level_of(63 * sqrtf(junk))
    out.ink_inside = unexplained_level(line, left, right)
    out.ink_before = unexplained_level(line, left - BESIDE, left)
    out.ink_after = unexplained_level(line, right, right + BESIDE)
    out.opens_line = 40 * (first == 0)
    out.ends_line = 40 * (stop == line.count)
    out.letter_before = odds_level(line.letters[first - 1].exact) if first else 63
    out.letter_after = odds_level(line.letters[stop].exact) if stop < line.count else 63


cdef int describe_words(Arena* arena, Networks networks, const Transcript* line, const LineInk* ink, float separate,
                        Rows* rows) except -1 nogil:
    """A row for each word, whose letters run from `firsts` up to `seconds`."""
    cdef Knot middle = line.track.knots[line.track.count // 2]
    cdef int first = 0, k
    cdef float sight = 0, junk = 0
    cdef WordFeatures* out
    new_rows(arena, line.count, WORD_FEATURES, rows)
    for k in range(line.count):
        sight += line.letters[k].sight / line.count
    for k in range(line.site_count):
        junk += line.sites[k].junk * line.sites[k].centre / line.site_count
    for k in range(1, line.count + 1):
        if k < line.count and not line.letters[k].after_space:
            continue
        out = <WordFeatures*> memset(rows.features + <size_t> rows.count * WORD_FEATURES, 0, WORD_FEATURES)
        describe_letters(networks, line, first, k, &out.letters)
        describe_surroundings(line, first, k, &out.sites)
        out.line_sight = odds_level(sight)
        out.separateness = level_of(63 * separate)
        out.clutter = level_of(130 * sqrtf(ink.clutter))
        out.height = level_of(24 * log2f(length(middle.dx, middle.dy) + 1) - 58)
        out.line_length = level_of(10 * log2f(line.count))
        out.line_junk = level_of(90 * sqrtf(junk))
        out.line_ink = unexplained_level(line, 0, line.strip.width) // 2
        rows.firsts[rows.count], rows.seconds[rows.count] = first, k
        rows.count, first = rows.count + 1, k
    return 0


cdef int doubt_blots(Arena* arena, Networks networks, Transcript* line, const LineInk* ink) except -1 nogil:
    """The networks take a blot for an @ and a heart for a V. A letter's girth is the largest square in its ink."""
    cdef uint32_t* solid = <uint32_t*> take(arena, ink.width * sizeof(uint32_t))
    cdef int* girths = <int*> take_zeros(arena, line.count * sizeof(int))
    cdef int* tally = <int*> take_zeros(arena, (MOST_GIRTH + 1) * sizeof(int))
    cdef int side, column, k, first = 0, usual = 0, alive = 1
    cdef const Traits* traits
    cdef float middle
    cdef bint blotted = False
    memcpy(solid, ink.columns, ink.width * sizeof(uint32_t))
    for side in range(1, MOST_GIRTH + 1):
        alive = 0
        for k in range(line.count):
            middle = line.letters[k].column - side / <float> 2
            for column in range(<int> clamp(middle - CORE, 0, ink.width), <int> clamp(middle + CORE + 1, 0, ink.width)):
                if solid[column]:
                    girths[k], alive = side, 1
        if not alive:
            break
        for column in range(ink.width):
            solid[column] &= solid[column + 1] if column + 1 < ink.width else 0
            solid[column] &= solid[column] >> 1
    for k in range(line.count):
        tally[girths[k]] += 1
    while usual < MOST_GIRTH and 2 * tally[usual] < line.count:
        usual += 1
        tally[usual] += tally[usual - 1]
    for k in range(line.count):
        traits = &networks.language.traits[line.letters[k].label]
        if traits.kind <= DIGITS or traits.breadth > SOLID_MARK:
            blotted |= girths[k] > networks.tuning.blot_girth * max(usual, 2)
        if k + 1 == line.count or line.letters[k + 1].after_space:
            if blotted:
                for column in range(first, k + 1):
                    line.letters[column].probability *= networks.tuning.blot_doubt
            first, blotted = k + 1, False
    return 0
