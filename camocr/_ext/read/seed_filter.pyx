"""What the seed filter sees of a seed when its turn comes: itself, what was tried near it, and its page's text so far.

That network gives the log of what following it would add over what it would cost. The scales here are its model's.
"""

from libc.math cimport fabsf
from libc.string cimport memset

from camocr._ext.base.common cimport length
from camocr._ext.base.mlp cimport level_of, octaves
from camocr._ext.lines.cover cimport cover_at
from camocr._ext.read.progress cimport FERTILE, OCTAVES, failures_near, octave_of

SEED_FILTER_FEATURES = FEATURES


cdef enum:
    YES = 40
    MOST_TRIES = 3  # at one place
    MOST_LOOKS = 6  # blobs round which the lines of glyphs are sought

cdef float FRESH = 0.3  # of its blobs must lie where nothing was read


# Sizes, counts and votes are logarithms.
cdef struct Features:
    uint8_t odds  # the chain filter's
    uint8_t strength
    uint8_t usual_strength  # of a blob
    uint8_t blobs
    uint8_t height
    uint8_t level_height  # in pixels of its level
    uint8_t span
    uint8_t steepness
    uint8_t light
    uint8_t claimed  # the share of its blobs,
    uint8_t inside  # and of those that lie in much larger text
    uint8_t seen
    uint8_t spanned  # the share of its place that lines of glyphs hold
    uint8_t untried[3]  # the share of its free blobs, at the next size down, at its own and at the next up
    uint8_t tries
    uint8_t failures_near[3]
    uint8_t fertile[3]
    uint8_t failures  # in a row
    uint8_t taken
    uint8_t any_votes
    uint8_t votes
    uint8_t held_votes
    # Against the well-read lines.
    uint8_t size
    uint8_t unlike_size
    uint8_t polarity
    uint8_t crossing


cdef float spanned_share(const Progress* page, const Seed* seed, const Knot* knots) noexcept nogil:
    """On a coarse level, paragraphs and the cells of a table pass for large letters."""
    cdef int looks = min(seed.blobs, <int> MOST_LOOKS), k, across, held = 0
    cdef Knot frame
    for k in range(looks):
        frame = knots[1 + (2 * k + 1) * seed.blobs // (2 * looks)]
        for across in range(-4, 5):
            held += cover_at(&page.held, frame.x + (across * frame.dx + across % 2 * 3 * frame.dy) / 9,
                             frame.y + (across * frame.dy - across % 2 * 3 * frame.dx) / 9) != 0
    return held / <float> (9 * looks)


cdef bint describe_place(const Progress* page, const Seed* seed, const Knot* knots, Features* out) noexcept nogil:
    cdef int own = octave_of(seed.height), k, n, claim, tries, fresh = 0, claimed = 0, inside = 0, seen = 0, total = 0
    cdef int[3] untried = [0, 0, 0]
    cdef int[3] sizes = [max(own - 1, 0), own, min(own + 1, OCTAVES - 1)]
    cdef float share = <float> 50 / seed.blobs
    for k in range(1, seed.count - 1):
        claim = cover_at(&page.claimed, knots[k].x, knots[k].y)
        if claim and not (claim > 3 * seed.height and seed.blobs > 3):  # small print may stand inside a large letter
            claimed += 1
            continue
        tries, inside = cover_at(&page.tried[own], knots[k].x, knots[k].y), inside + (claim != 0)
        fresh, total = fresh + (tries < MOST_TRIES), total + tries
        seen += cover_at(&page.seen, knots[k].x, knots[k].y) != 0
        for n in range(3):
            untried[n] += not cover_at(&page.tried[sizes[n]], knots[k].x, knots[k].y)
    if fresh <= FRESH * seed.blobs:
        return False
    memset(out, 0, FEATURES)
    out.claimed, out.inside, out.seen = level_of(share * claimed), level_of(share * inside), level_of(share * seen)
    out.tries = level_of(24 * total / <float> (seed.blobs - claimed))
    out.spanned = level_of(120 * spanned_share(page, seed, knots)) if page.held.cells != NULL else 0
    for n in range(3):
        k, out.untried[n] = failures_near(page, sizes[n], knots[seed.count // 2])[0], level_of(share * untried[n])
        out.failures_near[n], out.fertile[n] = level_of(14 * octaves(1 + k) * (k < FERTILE)), YES * (k == FERTILE)
    return True


cdef bint describe_seed(const Progress* page, const Seed* seed, const Knot* knots, uint8_t* features) noexcept nogil:
    """Returns whether enough of it lies where nothing was read, and too little tried. If not, it is not described."""
    cdef Features* out = <Features*> features
    if not describe_place(page, seed, knots, out):
        return False
    cdef Knot middle = knots[seed.count // 2], last = knots[seed.count - 1]
    cdef float height = octaves(seed.height), size = length(middle.dx, middle.dy) + <float> 1e-6, light
    out.odds, out.strength = level_of(12 + 5 * seed.odds), level_of(16 + 12 * octaves(seed.strength))
    out.usual_strength, out.blobs = level_of(80 * seed.strength / seed.blobs), level_of(16 * octaves(seed.blobs))
    out.height, out.level_height = level_of(12 * height - 18), level_of(16 * (height - (seed.layer >> 1)) - 24)
    out.span = level_of(16 + 10 * (octaves(1 + length(last.x - knots.x, last.y - knots.y)) - height))
    out.steepness, out.light = level_of(40 * fabsf(middle.dx) / size), YES * (seed.layer & 1)
    out.failures, out.taken = level_of(8 * octaves(1 + page.failures)), level_of(min(7 * octaves(1 + page.taken), 50))
    if page.votes:
        out.any_votes, out.votes = YES, level_of(min(7 * octaves(1 + page.votes), 50))
        out.held_votes = level_of(min(7 * octaves(1 + page.held_votes), 50))
        height -= page.size_votes / page.votes
        out.size, out.unlike_size = level_of(24 + 10 * height), level_of(20 * fabsf(height))
        light = page.light_votes / page.votes
        out.polarity = level_of(YES * (light if seed.layer & 1 else 1 - light))
        out.crossing = level_of(50 * fabsf(middle.dx * page.down_y - middle.dy * page.down_x)
                                / (size * length(page.down_x, page.down_y) + <float> 1e-6))
    return True
