"""Tells c from C, O from 0 and a hyphen from a dash, by their size beside the sure characters of their line.

The classifiers go by the typo lines, which a line with few tall letters gives poorly, and know no face's widths.
"""

from libc.math cimport INFINITY, fabsf, logf, sqrtf
from libc.string cimport memcpy, memset

from camocr._ext.base.common cimport exponential, length, release, take, to_array
from camocr._ext.base.mlp cimport level_of, octaves, odds_level
from camocr._ext.lines.strip cimport CAP_ROWS, Knot
from camocr._ext.read.decoding cimport add_option
from camocr._ext.read.language cimport CAPITAL, DIGITS, REACHES_CAP_LINE, REACHES_X_LINE, SMALL, Traits
from camocr._ext.read.line_ink cimport stands_apart
from camocr._ext.read.recognition cimport LOOK_ALIKES, PROPORTION_FEATURES
from camocr._ext.read.sureness cimport has_sure_shape

FEATURES, OUTPUTS = PROPORTION_FEATURES, LOOK_ALIKES


cdef enum:  # yardsticks, of which the first three are also the look-alikes
    LOW_LETTERS, CAPITALS, FIGURES, ASCENDERS, YARDSTICKS


cdef enum:
    NEIGHBOURS = 14  # each side

cdef float ACCENTED = 0.85  # capital heights, above which a small letter's top is that of its mark
cdef float OVER_A_SPACE = 1.7  # times a step, from which the next one crosses a space
cdef float NARROW = 7  # columns; the width of such a letter is mostly its serifs'


# What a sure character says of its line, in octaves.
cdef struct Witness:
    int yardstick  # or -1
    float height
    float stretch  # its width over its usual breadth
    bint has_height
    bint has_width


cdef struct Tally:
    float weight
    float total
    float squares


# A length against that of a yardstick.
cdef struct MissFeatures:
    uint8_t weight
    uint8_t spread
    uint8_t over
    uint8_t under


cdef struct AlikeFeatures:
    uint8_t offered
    uint8_t odds
    uint8_t share
    uint8_t top
    uint8_t breadth
    MissFeatures width  # as this character, against its own kind
    MissFeatures any_width  # and against all


# PROPORTION_FEATURES bytes with its padding.
cdef struct ProportionFeatures:
    AlikeFeatures alikes[LOOK_ALIKES]
    MissFeatures heights[YARDSTICKS]
    uint8_t aspect
    uint8_t pixels
    uint8_t ring
    uint8_t dash
    uint8_t surest_zero  # of the line's other rings: where a zero has a dot or a slash, a plain ring is none
    uint8_t as_wide  # as that one
    uint8_t has_height
    uint8_t whole
    uint8_t unevenness  # of its line's steps: in a fixed pitch, widths tell little


# For fitting: where the classifier's `odds` of the two cases are. Each has its `share` next.
CASE_ODDS = 1, 1 + sizeof(AlikeFeatures)


cdef inline bint is_low(const Traits* traits) noexcept nogil:
    return traits.reach == REACHES_X_LINE and traits.top < ACCENTED


cdef Witness witness_of(Networks networks, const Measured* own) noexcept nogil:
    """A letter whose two cases differ only in size is none, and nor is a zero."""
    cdef int label = own.site.labels[0]
    cdef const Traits* traits = &networks.language.traits[label]
    cdef Witness witness = Witness(-1, 0, 0, own.height > 0, own.width > 0 and traits.breadth > NARROW)
    if traits.twin >= 0 or label == networks.rings[FIGURES] or not has_sure_shape(networks, own.site):
        return witness
    if is_low(traits):
        witness.yardstick = LOW_LETTERS
    elif traits.reach == REACHES_CAP_LINE:
        witness.yardstick = FIGURES if traits.kind == DIGITS else CAPITALS if traits.kind == CAPITAL else ASCENDERS
    witness.height = log_two(own.height)
    witness.stretch = log_two(own.width / traits.breadth) if witness.has_width else 0
    return witness


cdef inline float log_two(float value) noexcept nogil:
    return logf(value + <float> 1e-6) * <float> 1.4427


cdef inline bint is_among(int32_t label, const int32_t* alikes) noexcept nogil:
    return label == alikes[0] or label == alikes[1] or label == alikes[2]


cdef bint list_alikes(Networks networks, const Site* site, int32_t* labels) noexcept nogil:
    """Returns whether its likeliest shape is one of two or three. A letter may follow a digit, as З does 3."""
    cdef const Traits* traits = networks.language.traits
    cdef int own = site.labels[0], k
    if is_among(own, networks.rings) or is_among(own, networks.dashes):
        family = &networks.rings[0] if is_among(own, networks.rings) else &networks.dashes[0]
        memcpy(labels, family, sizeof(networks.rings))
        return (labels[0] >= 0) + (labels[1] >= 0) + (labels[2] >= 0) > 1
    labels[FIGURES] = -1
    if traits[own].kind == DIGITS and site.count > 1:
        labels[FIGURES], own = own, site.labels[1]
    if traits[own].twin < 0:
        return False
    k = CAPITALS if traits[own].kind != SMALL else LOW_LETTERS
    labels[k], labels[1 - k] = own, traits[traits[own].twin].shape  # that of a Cyrillic capital may be Latin
    return is_low(&traits[own]) or is_low(&traits[traits[own].twin])


cdef inline float chance_of(const Site* site, int label) noexcept nogil:
    cdef int k
    for k in range(site.count):
        if site.labels[k] == label:
            return site.chances[k]
    return 0


cdef inline void count_in(Tally* tally, float value, float weight) noexcept nogil:
    tally[0] = Tally(tally.weight + weight, tally.total + weight * value, tally.squares + weight * value * value)


cdef inline void describe_miss(const Tally* tally, float value, MissFeatures* out) noexcept nogil:
    if not tally.weight:
        return
    cdef float mean = tally.total / tally.weight
    out.weight = level_of(40 * sqrtf(tally.weight))
    out.spread = level_of(250 * sqrtf(max(tally.squares / tally.weight - mean * mean, <float> 0)))
    out.over, out.under = level_of(100 * (value - mean)), level_of(100 * (mean - value))


cdef void describe_zeros(Networks networks, const Measured* sites, int count, int k,
                         ProportionFeatures* out) noexcept nogil:
    cdef int n, zero = networks.rings[FIGURES], best = -1
    for n in range(max(k - NEIGHBOURS, 0), min(k + NEIGHBOURS + 1, count)):
        if n != k and sites[n].site.labels[0] == zero:
            best = n if best < 0 or sites[n].site.chances[0] > sites[best].site.chances[0] else best
    if best >= 0:
        out.surest_zero = odds_level(sites[best].site.chances[0])
        if sites[best].width > 0 and sites[k].width > 0:
            out.as_wide = level_of(32 + 80 * log_two(sites[k].width / sites[best].width))


cdef bint describe_site(Networks networks, const Measured* sites, const Witness* witnesses, int count, int k,
                        const int32_t* labels, ProportionFeatures* out) noexcept nogil:
    """Returns whether there is anything to compare it with."""
    cdef const Measured* own = &sites[k]
    cdef bint witnessed = False
    cdef Tally[YARDSTICKS] heights
    cdef Tally[LOOK_ALIKES + 1] stretches  # the last is of all
    cdef float near, chance, stretch, total = 1e-6
    cdef int n, kind
    memset(heights, 0, sizeof(heights))
    memset(stretches, 0, sizeof(stretches))
    for n in range(max(k - NEIGHBOURS, 0), min(k + NEIGHBOURS + 1, count)):
        kind, near = witnesses[n].yardstick, <float> 1 / (4 + (n - k) * (n - k))
        if kind < 0 or n == k or sites[n].run != own.run:
            continue
        witnessed = True
        if witnesses[n].has_height:
            count_in(&heights[kind], witnesses[n].height, 4 * near)
        if witnesses[n].has_width:  # a line may change its size, but seldom its face
            count_in(&stretches[LOW_LETTERS if kind == ASCENDERS else kind], witnesses[n].stretch, sqrtf(near))
            count_in(&stretches[LOOK_ALIKES], witnesses[n].stretch, sqrtf(near) / 2)
    for n in range(LOOK_ALIKES):
        total += chance_of(own.site, labels[n])
    for n in range(LOOK_ALIKES):
        if labels[n] < 0:
            continue
        traits, alike, chance = &networks.language.traits[labels[n]], &out.alikes[n], chance_of(own.site, labels[n])
        alike.offered, alike.odds, alike.share = 30, odds_level(chance / total), level_of(63 * chance / total)
        alike.top, alike.breadth = level_of(40 * traits.top), level_of(4 * traits.breadth)
        if own.width > 0 and labels[FIGURES] >= 0:  # in a fixed pitch, a capital is no wider than its small letter
            stretch = log_two(own.width / traits.breadth)
            describe_miss(&stretches[n], stretch, &alike.width)
            describe_miss(&stretches[LOOK_ALIKES], stretch, &alike.any_width)
    if own.height > 0:
        for n in range(YARDSTICKS):
            describe_miss(&heights[n], log_two(own.height), &out.heights[n])
        out.has_height = 30
        out.aspect = level_of(36 + 14 * octaves(own.width / own.height + <float> 0.01)) * (labels[FIGURES] >= 0)
    out.pixels = level_of(16 * octaves(max(own.width, own.height) / own.pixel + 1) - 24)
    out.whole = odds_level(total)
    out.ring = 30 * is_among(own.site.labels[0], networks.rings)
    out.dash = 30 * is_among(own.site.labels[0], networks.dashes)
    if out.ring:
        describe_zeros(networks, sites, count, k, out)
    return witnessed


cdef float unevenness_of(const Measured* sites, int count) noexcept nogil:
    """The mean difference of two steps in a row within a word, over their sum."""
    cdef float before = 0, step, last = -INFINITY, total = 0, pairs = 0.5
    cdef int k
    for k in range(count):
        if sites[k].site.nothing > 0.5:
            continue
        step, last = sites[k].middle - last, sites[k].middle
        if max(step, before) < OVER_A_SPACE * min(step, before):
            total, pairs = total + fabsf(step - before) / (step + before), pairs + 1
        before = step
    return total / pairs


cdef inline bint is_worth_weighing(Networks networks, const Measured* own, const int32_t* labels) noexcept nogil:
    """Without its height there is only a width to go by, which says nothing of a letter's case."""
    if own.site.nothing > 0.5:
        return False
    if own.height > 0:
        return True
    cdef float others = chance_of(own.site, labels[FIGURES])
    if is_among(own.site.labels[0], networks.dashes):
        others += chance_of(own.site, labels[0])
    return own.width > 0 and min(others, chance_of(own.site, labels[1])) > networks.tuning.least_option


cdef Witness* witnesses_of(Arena* arena, Networks networks, const Measured* sites, int count) except NULL nogil:
    cdef Witness* witnesses = <Witness*> take(arena, count * sizeof(Witness))
    cdef int k
    for k in range(count):
        witnesses[k] = witness_of(networks, &sites[k])
    return witnesses


cdef int compare_sites(Arena* arena, Networks networks, const Measured* sites, int count,
                       Comparisons* out) except -1 nogil:
    cdef Witness* witnesses = NULL  # most strips never need them
    cdef uint8_t unevenness = 0
    cdef int k
    out.places, out.count = <int32_t*> take(arena, count * sizeof(int32_t)), 0
    out.labels = <int32_t*> take(arena, count * LOOK_ALIKES * sizeof(int32_t))
    out.features = <uint8_t*> take(arena, count * PROPORTION_FEATURES)
    for k in range(count):
        labels = out.labels + out.count * LOOK_ALIKES
        if not (list_alikes(networks, sites[k].site, labels) and is_worth_weighing(networks, &sites[k], labels)):
            continue
        if witnesses == NULL:
            witnesses = witnesses_of(arena, networks, sites, count)
            unevenness = level_of(500 * unevenness_of(sites, count))
        row = <ProportionFeatures*> memset(out.features + out.count * PROPORTION_FEATURES, 0, PROPORTION_FEATURES)
        row.unevenness, out.places[out.count] = unevenness, k
        out.count += describe_site(networks, sites, witnesses, count, k, labels, row)
    return 0


cdef void share_out_alikes(Networks networks, const int32_t* labels, float* logits, const Measured* own) noexcept nogil:
    """Together they keep their probability, and without a height so do the two cases against each other."""
    cdef Site* site = own.site
    cdef Site old = site[0]
    cdef float best = -INFINITY, total = 0, whole = 0
    cdef int k
    for k in range(LOOK_ALIKES):
        best = max(best, logits[k]) if labels[k] >= 0 else best
    for k in range(LOOK_ALIKES):
        logits[k] = exponential(max(logits[k] - best, <float> -30)) if labels[k] >= 0 else 0
        total += logits[k]
    cdef float small = chance_of(site, labels[LOW_LETTERS]), capital = chance_of(site, labels[CAPITALS])
    cdef float letters = (logits[LOW_LETTERS] + logits[CAPITALS]) / (small + capital + <float> 1e-9)
    if not own.height > 0 and not is_among(old.labels[0], networks.dashes):
        logits[LOW_LETTERS], logits[CAPITALS] = letters * small, letters * capital
    site.count = 0
    for k in range(old.count):
        if is_among(old.labels[k], labels):
            whole += old.chances[k]
        else:
            add_option(site, old.labels[k], old.chances[k])
    for k in range(LOOK_ALIKES):
        if logits[k] > networks.tuning.least_option / 2:
            add_option(site, labels[k], whole * logits[k] / total)


cdef int weigh_proportions(Arena* arena, Networks networks, const Measured* sites, int count) except -1 nogil:
    cdef void* mark = arena.newest
    cdef Comparisons compared
    cdef int k
    if networks.proportions is None:
        return 0
    compare_sites(arena, networks, sites, count, &compared)
    cdef float* logits = <float*> take(arena, compared.count * LOOK_ALIKES * sizeof(float))
    networks.proportions.run(arena, compared.features, compared.count, logits)
    for k in range(compared.count):
        share_out_alikes(networks, compared.labels + k * LOOK_ALIKES, logits + k * LOOK_ALIKES,
                         &sites[compared.places[k]])
    release(arena, mark)
    return 0


cdef Measured* measure_marks(Arena* arena, Networks networks, const Transcript* line,
                             const Mark* marks) except NULL nogil:
    """A strip's widths. The network for options judges its heights."""
    cdef Measured* sites = <Measured*> take(arena, line.site_count * sizeof(Measured))
    cdef Knot middle = line.track.knots[line.track.count // 2]
    cdef float pixel = CAP_ROWS / (length(middle.dx, middle.dy) + <float> 1e-6)
    cdef int k
    for k in range(line.site_count):
        sites[k] = Measured(&line.sites[k], line.sites[k].column, 0, 0, pixel, 0)
        if stands_apart(&marks[k], networks.language.traits[line.sites[k].labels[0]].breadth):
            sites[k].width = marks[k].left + marks[k].right
    return sites


cdef tuple to_rows(const Comparisons* compared):
    """For fitting: the features, places and labels."""
    return (to_array(compared.features, compared.count, ("u1", PROPORTION_FEATURES)),
            to_array(compared.places, compared.count, "i4"),
            to_array(compared.labels, compared.count, ("i4", LOOK_ALIKES)))
