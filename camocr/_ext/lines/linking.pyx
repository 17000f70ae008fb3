"""Links blobs into chains.

Each blob's nearest out-length neighbours vote for its line's direction; the votes spread to its neighbours and
into the photograph's angle histogram. Blobs that choose each other along that direction are linked.
Directions are held as doubled angles, so that opposite votes agree.
"""

import numpy as np

from libc.math cimport M_PI, atan2f, cosf, fabsf, sinf, sqrtf
from libc.stdint cimport int32_t, uint8_t
from libc.string cimport memcpy

from camocr._ext.base.common cimport Arena, clamp, length, release, take, take_zeros
from camocr._ext.base.neighbours cimport Box, find_neighbours
from camocr._ext.base.sharing cimport share_out
from camocr._ext.base.smoothing cimport smooth
from camocr._ext.base.tuning cimport Tuning
from camocr._ext.ink.blobs cimport Blob
from camocr._ext.ink.pyramid cimport MAX_LEVELS
from camocr._ext.lines.strip cimport Knot

from camocr._ext.ink.blobs import BLOB

SEED = np.dtype([("strength", "f4"), ("height", "f4"), ("blobs", "i4"), ("layer", "i4"), ("first", "i4"),
                 ("count", "i4"), ("odds", "f4")])


cdef enum:
    NEIGHBOURS = 5
    BINS = 36
    SPREADS = 3
    SHARE = 512  # blobs that a thread takes at a time


cdef struct Vector:
    float x
    float y


# What is known of each blob, for the steps that threads share.
cdef struct Linking:
    const Tuning* tuning
    const Blob* blobs
    int32_t count
    int32_t* nearest
    Vector* directions
    int32_t* sides


cdef inline float extent(const Blob* blob, float x, float y) noexcept nogil:
    """The blob's length along a unit vector, were it a bar with the same moments."""
    return sqrtf(clamp(11 * (blob.xx * x * x + 2 * blob.xy * x * y + blob.yy * y * y), 1, 1e18))


cdef inline float likeness(float a, float b) noexcept nogil:
    return min(a, b) / max(a, b)


cdef Vector own_vote(const Blob* blobs, int32_t k, const int32_t* nearest) noexcept nogil:
    cdef const Blob* blob = &blobs[k]
    cdef const Blob* other
    cdef Vector vote = Vector(0, 0)
    cdef float x, y, distance, height, other_height, gap, weight
    cdef int n
    for n in range(3):
        if nearest[n] < 0:
            break
        other = &blobs[nearest[n]]
        distance = length(other.x - blob.x, other.y - blob.y) + <float> 1e-3
        x, y = (other.x - blob.x) / distance, (other.y - blob.y) / distance
        height, other_height = extent(blob, -y, x), extent(other, -y, x)
        gap = (distance - (extent(blob, x, y) + extent(other, x, y)) / 2) / min(height, other_height)
        weight = likeness(height, other_height) * other.score / (1 + 12 * clamp(gap, 0, 9) * clamp(gap, 0, 9))
        if max(height, other_height) > 2.2 * distance:  # long words above each other, not letters side by side
            weight *= 0.3
        vote.x += weight * (x * x - y * y)
        vote.y += weight * 2 * x * y
    # A long blob with more than one stroke across it is a word whose letters touch.
    cdef float spread = length((blob.xx - blob.yy) / 2, blob.xy) + <float> 1e-6, mean = (blob.xx + blob.yy) / 2
    cdef float minor = sqrtf(clamp(12 * (mean - spread), 1, 1e18)), major = sqrtf(12 * (mean + spread))
    if minor > 4.5 * (1 << (blob.layer >> 1)):
        weight = clamp(major / minor - 2.2, 0, 2.5) / spread
        vote.x += weight * (blob.xx - blob.yy) / 2
        vote.y += weight * blob.xy
    return Vector(vote.x * blob.score, vote.y * blob.score)


cdef int vote_share(void* work, Py_ssize_t share, Arena* scratch, void** own) except -1 nogil:
    cdef const Linking* links = <const Linking*> work
    cdef Py_ssize_t k
    for k in range(share * SHARE, min((share + 1) * SHARE, links.count)):
        links.directions[k] = own_vote(links.blobs, k, links.nearest + k * NEIGHBOURS)
    return 0


cdef float common_angle(const Tuning* tuning, const Vector* votes, int32_t count) noexcept nogil:
    """The doubled angle at the peak of the histogram."""
    cdef Vector* bin
    cdef Vector[BINS] bins
    cdef Vector best = Vector(0, 0), total
    cdef int32_t k
    for k in range(BINS):
        bins[k] = Vector(0, 0)
    bins[0].x = tuning.level_votes
    for k in range(count):
        bin = &bins[<int> (atan2f(votes[k].y, votes[k].x) * (BINS / 2 / M_PI) + BINS + 0.5) % BINS]
        bin.x += votes[k].x
        bin.y += votes[k].y
    for k in range(BINS):
        total = Vector(bins[k].x + bins[(k + 1) % BINS].x + bins[(k + 2) % BINS].x,
                       bins[k].y + bins[(k + 1) % BINS].y + bins[(k + 2) % BINS].y)
        if length(total.x, total.y) > length(best.x, best.y):
            best = total
    return atan2f(best.y, best.x)


cdef int spread_votes(const Tuning* tuning, Arena* arena, const Blob* blobs, int32_t count, const int32_t* nearest,
                      Vector* directions, float* angle) except -1 nogil:
    """Turn the blobs' own votes into `directions`."""
    cdef Vector* spread = <Vector*> take(arena, count * sizeof(Vector))
    cdef Py_ssize_t k
    cdef int32_t other
    cdef int n
    cdef float weight, total, x, y, size
    angle[0] = common_angle(tuning, directions, count)
    for _ in range(SPREADS):
        for k in range(count):
            x, y, total = directions[k].x, directions[k].y, 1
            for n in range(NEIGHBOURS):
                other = nearest[k * NEIGHBOURS + n]
                if other >= 0:
                    weight = likeness(blobs[k].stroke, blobs[other].stroke) * blobs[other].score / (1 + n // 2)
                    x, y, total = x + weight * directions[other].x, y + weight * directions[other].y, total + weight
            spread[k] = Vector(x / total, y / total)
        memcpy(directions, spread, count * sizeof(Vector))
    cdef Vector pull = Vector(tuning.common_pull * cosf(angle[0]), tuning.common_pull * sinf(angle[0]))
    for k in range(count):
        x, y = directions[k].x + pull.x, directions[k].y + pull.y
        x += length(x, y)  # the bisector with the x axis halves the angle
        size = length(x, y)
        directions[k] = Vector(x / size, y / size) if size > 1e-5 else Vector(0, 1)
    angle[0] /= 2
    return 0


cdef void choose_sides(const Tuning* tuning, const Blob* blobs, int32_t k, const int32_t* nearest, Vector along,
                       int32_t* sides) noexcept nogil:
    """The blob's best neighbour behind it and ahead of it."""
    cdef const Blob* blob = &blobs[k]
    cdef const Blob* other
    cdef float height = extent(blob, -along.y, along.x), width = extent(blob, along.x, along.y)
    cdef float ahead, astray, other_height, tallest, gap, cost
    cdef float[2] costs
    cdef int n
    sides[0] = sides[1] = -1
    costs[0] = costs[1] = 1e9
    for n in range(NEIGHBOURS):
        if nearest[n] < 0:
            break
        other = &blobs[nearest[n]]
        other_height = extent(other, -along.y, along.x)
        tallest = max(height, other_height)
        ahead = (other.x - blob.x) * along.x + (other.y - blob.y) * along.y
        astray = fabsf((other.y - blob.y) * along.x - (other.x - blob.x) * along.y) / (tallest + 0.2 * fabsf(ahead))
        gap = (fabsf(ahead) - (width + extent(other, along.x, along.y)) / 2) / tallest
        if (astray < tuning.most_astray and -0.5 < gap < tuning.widest_link_gap
                and tallest < tuning.most_unequal * min(height, other_height)):
            cost = gap + astray - likeness(height, other_height)
            if cost < costs[ahead > 0]:
                costs[ahead > 0], sides[ahead > 0] = cost, nearest[n]


cdef int sides_share(void* work, Py_ssize_t share, Arena* scratch, void** own) except -1 nogil:
    cdef const Linking* links = <const Linking*> work
    cdef Py_ssize_t k
    for k in range(share * SHARE, min((share + 1) * SHARE, links.count)):
        choose_sides(links.tuning, links.blobs, k, links.nearest + k * NEIGHBOURS, links.directions[k],
                     links.sides + 2 * k)
    return 0


cdef int lay_seed(const Tuning* tuning, Arena* arena, const Blob* blobs, const Vector* directions, const int32_t* chain,
                  int32_t count, Seed* seed, Knot* knots) except -1 nogil:
    """A smooth course through the chain's centres, from the outer edge of its first blob to that of its last."""
    cdef void* mark = arena.newest
    cdef float* xs = <float*> take(arena, count * sizeof(float))
    cdef float* ys = <float*> take(arena, count * sizeof(float))
    cdef float* weights = <float*> take(arena, count * sizeof(float))
    cdef const Blob* blob
    cdef Vector along
    cdef float height = 0, total = 0, across, letters, reach
    cdef int32_t k, end
    seed.strength, seed.blobs, seed.layer, seed.count = 0, count, blobs[chain[0]].layer, count + 2
    seed.odds = 0
    for k in range(count):
        blob, along = &blobs[chain[k]], directions[chain[k]]
        across = extent(blob, -along.y, along.x)
        letters = clamp(extent(blob, along.x, along.y) / across, 1, 8)
        xs[k], ys[k], weights[k] = blob.x, blob.y, letters
        height, total = height + across * across * letters, total + across * letters
        seed.strength += (blob.score - tuning.least_blob_score) * letters
    seed.height = height / total
    smooth(arena, xs, weights, count, 0, 6, xs)
    smooth(arena, ys, weights, count, 0, 6, ys)
    for k in range(count):
        along = directions[chain[k]]
        if count > 1:
            end = min(k + 2, count - 1)
            across = 1 if along.x * (xs[end] - xs[max(k - 2, 0)]) + along.y * (ys[end] - ys[max(k - 2, 0)]) > 0 else -1
            along = Vector(xs[end] - xs[max(k - 2, 0)] + across * along.x * seed.height,
                           ys[end] - ys[max(k - 2, 0)] + across * along.y * seed.height)
        reach = seed.height / (length(along.x, along.y) + <float> 1e-6)
        knots[k + 1] = Knot(xs[k], ys[k], -along.y * reach, along.x * reach)
    for end in range(2):
        k = end * (count - 1)
        along = Vector(knots[k + 1].dy / seed.height, -knots[k + 1].dx / seed.height)
        reach = (end - <float> 0.5) * max(extent(&blobs[chain[k]], along.x, along.y), seed.height / 2)
        knots[end * (count + 1)] = Knot(xs[k] + reach * along.x, ys[k] + reach * along.y, knots[k + 1].dx,
                                        knots[k + 1].dy)
    release(arena, mark)
    return 0


cdef int search_layers(const Tuning* tuning, Arena* arena, const Blob* blobs, int32_t count,
                       int32_t* nearest, object crew) except -1 nogil:
    cdef Box* boxes = <Box*> take(arena, count * sizeof(Box))
    cdef float* lengths = <float*> take(arena, <size_t> count * NEIGHBOURS * sizeof(float))
    cdef Py_ssize_t start = 0, stop, k
    while start < count:
        stop = start
        while stop < count and blobs[stop].layer == blobs[start].layer:
            boxes[stop] = blobs[stop].box
            stop += 1
        find_neighbours(arena, boxes + start, stop - start, NEIGHBOURS,
                        tuning.link_reach * (1 << (blobs[start].layer >> 1)), nearest + start * NEIGHBOURS, lengths,
                        crew)
        for k in range(start * NEIGHBOURS, stop * NEIGHBOURS):
            nearest[k] += start if nearest[k] >= 0 else 0
        start = stop
    return 0


cdef inline int32_t partner(const int32_t* sides, Py_ssize_t blob, int side) noexcept nogil:
    cdef Py_ssize_t other = sides[2 * blob + side]
    return other if other >= 0 and (sides[2 * other] == blob or sides[2 * other + 1] == blob) else -1


cdef int32_t walk(const int32_t* sides, int32_t blob, uint8_t* used, int32_t* chain) noexcept nogil:
    cdef int32_t count = 0, following
    while blob >= 0 and not used[blob]:
        used[blob], chain[count] = True, blob
        count += 1
        following = partner(sides, blob, 1)
        blob = following if following >= 0 and not used[following] else partner(sides, blob, 0)
    return count


cdef int link_blobs(const Tuning* tuning, Arena* arena, const Blob* blobs, int32_t count,
                    Chains* chains, object crew) except -1 nogil:
    """The blobs are sorted by layer."""
    cdef int32_t* nearest = <int32_t*> take(arena, <size_t> count * NEIGHBOURS * sizeof(int32_t))
    cdef int32_t* sides = <int32_t*> take(arena, <size_t> count * 2 * sizeof(int32_t))
    cdef Vector* directions = <Vector*> take(arena, count * sizeof(Vector))
    cdef uint8_t* used = <uint8_t*> take_zeros(arena, count)
    cdef int32_t k, size
    cdef int32_t* chain
    cdef Seed* seed
    cdef int rings
    chains[0] = Chains(<Seed*> take(arena, count * sizeof(Seed)), 0, <Knot*> take(arena, 3 * sizeof(Knot) * count),
                       <int32_t*> take(arena, 3 * sizeof(int32_t) * count), 0, 0)
    search_layers(tuning, arena, blobs, count, nearest, crew)
    cdef Linking links = Linking(tuning, blobs, count, nearest, directions, sides)
    share_out(crew, vote_share, &links, count // SHARE + 1)
    spread_votes(tuning, arena, blobs, count, nearest, directions, &chains.angle)
    share_out(crew, sides_share, &links, count // SHARE + 1)
    for rings in range(2):  # chains from their ends, and then whatever has no end
        for k in range(count):
            if not used[k] and (rings or partner(sides, k, 0) < 0 or partner(sides, k, 1) < 0):
                seed, chain = &chains.seeds[chains.count], chains.members + chains.knot_count + 1
                size, seed.first = walk(sides, k, used, chain), chains.knot_count
                lay_seed(tuning, arena, blobs, directions, chain, size, seed, chains.knots + chains.knot_count)
                chains.count, chains.knot_count = chains.count + 1, chains.knot_count + size + 2
    return 0


cdef int by_strength(const void* a, const void* b) noexcept nogil:
    cdef const Seed* first = <const Seed*> a
    cdef const Seed* second = <const Seed*> b
    if first.strength != second.strength:
        return 1 if first.strength < second.strength else -1
    return first.first - second.first


cdef const Blob* checked_blobs(records) except? NULL:
    if records.dtype != BLOB or records.ndim != 1:
        raise ValueError("expected the records that find_blobs returns")
    cdef const uint8_t[::1] raw = records.view("u1")
    cdef const Blob* blobs = <const Blob*> &raw[0] if len(records) else NULL
    for k in range(len(records)):
        if not 0 <= blobs[k].layer < 2 * MAX_LEVELS:
            raise ValueError("a blob lies on no layer of a pyramid")
    return blobs
