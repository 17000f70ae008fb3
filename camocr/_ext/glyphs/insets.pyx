"""Finds the runs of a line that have a size and a baseline of their own: footnote marks, exponents, indices and units.

Among the line's typo lines such glyphs pass for quotes and stops. So they are labelled again among their own, and a
small network says which of the two readings to believe. The limits here belong to its model, and are not tunables.
"""

from libc.math cimport INFINITY
from libc.string cimport memcpy, memset

from camocr._ext.base.common cimport enlarged
from camocr._ext.base.mlp cimport level_of, octaves, odds_level
from camocr._ext.glyphs.classifying cimport label_glyphs, regroup
from camocr._ext.glyphs.lettering cimport Glyph, is_obstacle
from camocr._ext.glyphs.typo_lines cimport measure_usual
from camocr._ext.read.decoding cimport Site
from camocr._ext.read.inset_kinds cimport IN_LINE, LOWERED, RAISED, SMALLER, Inset
from camocr._ext.read.inset_labels cimport CLASSES, class_of
from camocr._ext.read.language cimport DIGITS
from camocr._ext.read.recognition cimport shape_chance

FEATURES = INSET_FEATURES


cdef enum:
    NEAR = 4  # glyphs each side, which show how worn the print is

# In heights of the line's tall letters.
cdef float LOWEST_RAISED = 0.17, HIGHEST_SMALL = 0.6, LEAST_DROP = 0.08
cdef float SHORTEST_SHIFTED = 0.4, SHORTEST_SMALL = 0.2
cdef float WIDEST_GAP = 0.5

cdef float SMALLEST = 5.5  # pixels
cdef float MARK = 0.6  # of a run's highest glyph, below which one at its end is a stop or a comma of the line


cdef struct LabelFeatures:
    uint8_t classes[CLASSES]  # their shares
    uint8_t digits
    uint8_t count
    uint8_t chance  # that all are right
    uint8_t nothing  # the most of any
    uint8_t junk


cdef struct SideFeatures:
    uint8_t near_gap  # finely, where it is small
    uint8_t gap
    uint8_t nothing
    uint8_t top
    uint8_t letter
    uint8_t digit


# INSET_FEATURES bytes with its padding.
cdef struct InsetFeatures:
    LabelFeatures own
    LabelFeatures in_line
    SideFeatures sides[2]
    uint8_t kinds[3]
    uint8_t height
    uint8_t rise
    uint8_t width
    uint8_t density
    uint8_t pixels
    uint8_t broken
    uint8_t few_letters
    uint8_t low_letters


cdef inline Inset place_of(const Glyph* glyph) noexcept nogil:
    """A low glyph is SMALLER here, whether or not it is lowered too."""
    if is_obstacle(glyph):
        return IN_LINE
    if glyph.base - glyph.bottom > LOWEST_RAISED * glyph.tall:
        return RAISED
    return SMALLER if glyph.base - glyph.top < HIGHEST_SMALL * glyph.tall else IN_LINE


cdef inline float height_of(const Glyph* glyph) noexcept nogil:
    return glyph.bottom - glyph.top


cdef inline bint is_minus(const Glyph* glyph) noexcept nogil:
    return glyph.right - glyph.left > 2 * height_of(glyph) and glyph.base - glyph.bottom > glyph.tall / 2


cdef bint lay_own_lines(Lettering* run) noexcept nogil:
    """Give a copy of some glyphs their own typo lines. Returns whether they are large enough for characters."""
    cdef const Glyph* line = run.glyphs
    cdef float highest = 0, top = INFINITY, base = INFINITY, low = INFINITY
    cdef Inset inset = place_of(line)
    cdef int k
    for k in range(run.count):
        highest = max(highest, height_of(&run.glyphs[k]))
    for k in range(run.count):
        if height_of(&run.glyphs[k]) >= MARK * highest:
            top, base = min(top, run.glyphs[k].top), min(base, run.glyphs[k].bottom)
            low = min(low, -run.glyphs[k].top)
    if inset == SMALLER and base - line.base > LEAST_DROP * line.tall and highest >= SHORTEST_SHIFTED * line.tall:
        inset = LOWERED
    elif inset == SMALLER:
        base = min(base, line.base)
    if base - top < max((SHORTEST_SMALL if inset == SMALLER else SHORTEST_SHIFTED) * line.tall, SMALLEST):
        return False
    for k in range(run.count):
        glyph = &run.glyphs[k]
        glyph.inset, glyph.line_base, glyph.line_tall = inset, glyph.base, glyph.tall
        glyph.base, glyph.tall, glyph.low = base, base - top, max(base + low, <float> 1)
    run.bodies, run.lent_height, run.sizing.growth = run.count, 0, 0
    measure_usual(run)
    return True


cdef void describe_labels(Networks networks, const Verdict* verdicts, int count, LabelFeatures* out) noexcept nogil:
    cdef float chance = 1, nothing = 0, junk = 0
    cdef int k, place
    for k in range(count):
        site, place = &verdicts[k].site, class_of(networks, verdicts[k].site.labels[0])
        chance, nothing, junk = chance * shape_chance(networks, site), max(nothing, site.nothing), max(junk, site.junk)
        if place >= 0:
            out.classes[place] += 50 // count
        out.digits += 50 // count * (networks.language.traits[site.labels[0]].kind == DIGITS)
    out.count, out.chance = level_of(20 * octaves(count)), odds_level(chance)
    out.nothing, out.junk = odds_level(nothing), odds_level(junk)


cdef void describe_side(Networks networks, const Glyph* glyph, const Site* site, float gap,
                        SideFeatures* out) noexcept nogil:
    cdef int kind = networks.language.traits[site.labels[0]].kind
    out.near_gap, out.gap = level_of(30 + 200 * gap / glyph.tall), level_of(10 + 50 * gap / glyph.tall)
    out.nothing, out.top = odds_level(site.nothing), level_of(50 * (glyph.base - glyph.top) / glyph.tall)
    out.letter, out.digit = 40 * (kind < DIGITS), 40 * (kind == DIGITS)


cdef void describe_run(Networks networks, const Lettering* line, const Verdict* verdicts,
                       OffLine* own) noexcept nogil:
    cdef InsetFeatures* out = <InsetFeatures*> memset(own.features, 0, INSET_FEATURES)
    cdef const Glyph* first = own.run.glyphs
    cdef const Glyph* last = &own.run.glyphs[own.run.count - 1]
    cdef float area = 0, broken = 0
    cdef int k
    describe_labels(networks, own.verdicts, own.run.count, &out.own)
    describe_labels(networks, verdicts + own.start, own.end - own.start, &out.in_line)
    if own.start:
        describe_side(networks, &line.glyphs[own.start - 1], &verdicts[own.start - 1].site,
                      first.left - line.glyphs[own.start - 1].right, &out.sides[0])
    if own.end < line.count:
        describe_side(networks, &line.glyphs[own.end], &verdicts[own.end].site, line.glyphs[own.end].left - last.right,
                      &out.sides[1])
    for k in range(own.run.count):
        area += own.run.glyphs[k].area
    for k in range(max(own.start - NEAR, 0), min(own.end + NEAR, line.count)):
        broken += verdicts[k].site.nothing * (not own.start <= k < own.end)
    out.kinds[first.inset - RAISED] = 40
    out.height = level_of(130 * first.tall / first.line_tall - 30)
    out.rise = level_of(24 + 60 * (first.line_base - first.base) / first.line_tall)
    out.width = level_of(55 * (last.right - first.left) / (own.run.count * first.tall))
    out.density = level_of(90 * area / ((last.right - first.left + 1) * first.tall))
    out.pixels, out.broken = level_of(24 * octaves(first.tall) - 56), level_of(20 * broken)
    out.few_letters = level_of(63 / <float> line.bodies)
    out.low_letters = level_of(50 * line.glyphs[own.start].low / first.line_tall)


cdef int next_off_line(Arena* arena, Networks networks, Mlp shapes, const Lettering* line, const Verdict* verdicts,
                       OffLine* own) except -1 nogil:
    """From the glyph `own.resume`. Returns whether there is one."""
    cdef const Glyph* glyphs = line.glyphs
    cdef int start, end, k
    cdef float highest
    while own.resume < line.count:
        start, end, highest = own.resume, own.resume + 1, 0
        while (end < line.count and IN_LINE != place_of(&glyphs[start]) == place_of(&glyphs[end])
               and glyphs[end].left - glyphs[end - 1].right < WIDEST_GAP * glyphs[end].tall):
            end += 1
        own.resume = end
        if place_of(&glyphs[start]) == IN_LINE:
            continue
        for k in range(start, end):
            highest = max(highest, height_of(&glyphs[k]))
        while height_of(&glyphs[start]) < MARK * highest and not is_minus(&glyphs[start]):
            start += 1
        while height_of(&glyphs[end - 1]) < MARK * highest:
            end -= 1
        if end - start == line.count or highest < max(SHORTEST_SMALL * glyphs[start].tall, SMALLEST):
            continue
        own.start, own.end, own.run = start, end, line[0]
        own.run.count = end - start
        own.run.glyphs = <Glyph*> enlarged(arena, glyphs + start, (end - start) * sizeof(Glyph),
                                           (end - start) * sizeof(Glyph))
        if lay_own_lines(&own.run):
            own.verdicts = regroup(arena, networks, shapes, &own.run, label_glyphs(arena, networks, shapes, &own.run))
            if own.run.count:
                describe_run(networks, line, verdicts, own)
                return True
    return False


cdef void* spliced(Arena* arena, void* items, int count, int start, int end, const void* new, int new_count,
                   size_t size) except NULL nogil:
    """With new items in place of those from `start` to `end`. It is the same array if they are as many."""
    cdef char* out = <char*> items
    if new_count != end - start:
        out = <char*> enlarged(arena, items, start * size, (count + new_count) * size)
        memcpy(out + (start + new_count) * size, <char*> items + end * size, (count - end) * size)
    memcpy(out + start * size, new, new_count * size)
    return out


cdef Verdict* read_insets(Arena* arena, Networks networks, Mlp shapes, Mlp judge, Lettering* line,
                          Verdict* verdicts) except NULL nogil:
    """Replace the glyphs of each inset, and return the verdicts of all the line's."""
    cdef OffLine own
    cdef float odds
    cdef int more
    own.resume = 0
    while next_off_line(arena, networks, shapes, line, verdicts, &own):
        judge.run(arena, own.features, 1, &odds)
        if odds > networks.tuning.inset_odds:
            line.glyphs = <Glyph*> spliced(arena, line.glyphs, line.count, own.start, own.end, own.run.glyphs,
                                           own.run.count, sizeof(Glyph))
            verdicts = <Verdict*> spliced(arena, verdicts, line.count, own.start, own.end, own.verdicts, own.run.count,
                                          sizeof(Verdict))
            more = own.run.count - (own.end - own.start)
            line.count, own.resume = line.count + more, own.resume + more
    return verdicts
