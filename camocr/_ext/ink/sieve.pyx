"""Passes over the components of grain, foliage and edges, at a fraction of what the text filter would cost.

A small network sees only what labelling has left at hand: a component's box, a few rows of the pyramid round it, the
greys of the blocks nearby, and how many components of each size share its neighbourhood.
"""

from libc.stdint cimport int32_t, uint8_t, uint16_t, uint64_t
from libc.string cimport memcpy, memset

from camocr._ext.base.common cimport Plane, highest_bit, release, take, take_zeros, to_array
from camocr._ext.base.mlp cimport log_bits, whole_level
from camocr._ext.base.sharing cimport share_out
from camocr._ext.base.simd cimport avx2, avx2_void
from camocr._ext.ink.labelling cimport Component
from camocr._ext.ink.threshold cimport BLOCK


cdef enum:
    FEATURES = 192
    SIDE = 8  # pixels of a patch
    PATCHES = 2
    BATCH = 96
    SHARE = 480  # components that a thread takes at a time
    TILE = 32  # pixels square, in which components are counted
    SIZES = 4  # under 5 pixels, and then octaves; their counts share one word
    FAR = 3  # blocks to the surroundings that no longer overlap a component's own
    FEW = 100  # components of a layer, which all pass on a plain ground
    LATTICE = 12
    ONE_GREY = 16  # neighbouring ones

SIEVE_FEATURES = FEATURES


# Sizes, counts and ratios are logarithms. Greys are as if the ink were light.
cdef struct SieveFeatures:
    uint8_t patches[PATCHES][SIDE * SIDE]  # the first about fits the component, and the next is a level coarser
    uint8_t width
    uint8_t height
    uint8_t aspect
    uint8_t area
    uint8_t fill
    uint8_t stroke
    uint8_t runs_a_row
    uint8_t centroid_x  # within its box
    uint8_t centroid_y
    uint8_t patch_fill  # its size over that of the first patch
    uint8_t level
    uint8_t at_border
    uint8_t reach  # from the mean of its surroundings to their ink,
    uint8_t counter_reach  # and to their other extreme
    uint8_t patch_contrasts[PATCHES]
    uint8_t far_contrasts[8]  # over its own
    uint8_t far_means[8]
    uint8_t in_tile[SIZES]
    uint8_t near_tile[SIZES]


# The components of each size in each tile, with a border of empty tiles.
cdef struct Census:
    uint64_t* tiles
    Py_ssize_t columns
    Py_ssize_t rows


cdef struct Sifting:
    const Labelled* labelled
    const Census* census
    void* sieve  # an Mlp
    const int32_t* chosen
    int32_t count
    float* odds


cdef inline int32_t log_of(int32_t value) noexcept nogil:
    """About 16 to the octave. Whole numbers keep the features free of branches."""
    return log_bits(value) >> 19


cdef inline Py_ssize_t tile_of(const Census* census, const Component* part) noexcept nogil:
    return (<size_t> part.y0 + part.y1) // (2 * TILE) * census.columns + (<size_t> part.x0 + part.x1) // (2 * TILE)


cdef int take_census(Arena* arena, const Labelled* labelled, Census* census) except -1 nogil:
    cdef const Plane* plane = &labelled.levels.planes[labelled.layer >> 1]
    cdef const Component* part
    cdef int32_t k, size
    census.columns, census.rows = plane.width // TILE + 3, plane.height // TILE + 3
    census.tiles = <uint64_t*> take_zeros(arena, census.columns * census.rows * sizeof(uint64_t))
    census.tiles += census.columns + 1
    for k in range(labelled.found.count):
        part = &labelled.found.components[k]
        size = max(part.x1 - part.x0, part.y1 - part.y0)
        census.tiles[tile_of(census, part)] += <uint64_t> 1 << 16 * ((size >= 5) + (size >= 10) + (size >= 20))
    return 0


cdef inline int copy_patch(const Plane* plane, Py_ssize_t x, Py_ssize_t y, uint8_t flip, uint8_t* out) noexcept nogil:
    """Round a pixel, with the contrast stretched. Returns that contrast."""
    cdef const uint8_t* row
    cdef uint8_t[SIDE * SIDE] greys
    cdef uint8_t low = 255, high = 0
    cdef int r, c
    x, y = x - SIDE // 2, y - SIDE // 2
    if 0 <= x <= plane.width - SIDE and 0 <= y <= plane.height - SIDE:
        for r in range(SIDE):
            memcpy(greys + r * SIDE, plane.data + (y + r) * plane.width + x, SIDE)
    else:
        for r in range(SIDE):
            row = plane.data + min(max(y + r, 0), plane.height - 1) * plane.width
            for c in range(SIDE):
                greys[r * SIDE + c] = row[min(max(x + c, 0), plane.width - 1)]
    for r in range(SIDE * SIDE):
        greys[r] ^= flip
        low, high = min(low, greys[r]), max(high, greys[r])
    cdef uint16_t gain = 40 * 256 // (high - low + 1)
    for r in range(SIDE * SIDE):
        out[r] = <uint16_t> (<uint8_t> (greys[r] - low) * gain) >> 8
    return high - low + 1


cdef inline void describe_ground(const Labelled* labelled, const Component* part, SieveFeatures* out) noexcept nogil:
    cdef Surroundings around = labelled.around[0]
    cdef Py_ssize_t x = (<size_t> part.x0 + part.x1) // (2 * BLOCK), y = (<size_t> part.y0 + part.y1) // (2 * BLOCK)
    cdef Py_ssize_t[3] columns = [max(x - FAR, 0), x, min(x + FAR, around.width - 1)]
    cdef Py_ssize_t[3] rows = [max(y - FAR, 0), y, min(y + FAR, around.height - 1)]
    cdef Py_ssize_t block = y * around.width + x
    cdef int32_t mean = around.mean[block], up = around.lightest[block] - mean, down = mean - around.darkest[block], k
    cdef bint light = labelled.layer & 1
    cdef int32_t contrast = log_of(1 + up + down), gain = (32 if light else -32) * 256 // (1 + up + down)
    cdef int32_t far_contrast
    out.reach = whole_level(log_of(1 + (up if light else down)) >> 1)
    out.counter_reach = whole_level(log_of(1 + (down if light else up)) >> 1)
    for k in range(8):  # three by three, without the middle
        block = rows[(k + k // 4) // 3] * around.width + columns[(k + k // 4) % 3]
        far_contrast = log_of(1 + around.lightest[block] - around.darkest[block])
        out.far_contrasts[k] = whole_level(44 + (5 * (far_contrast - contrast) >> 3))
        out.far_means[k] = whole_level(32 + (gain * (around.mean[block] - mean) >> 8))


cdef inline void describe_company(const Census* census, const Component* part, SieveFeatures* out) noexcept nogil:
    cdef const uint64_t* tile = census.tiles + tile_of(census, part)
    cdef uint64_t own = tile[0], near = 0
    cdef int k
    for k in range(-1, 2):
        near += tile[k * census.columns - 1] + tile[k * census.columns] + tile[k * census.columns + 1]
    for k in range(SIZES):
        out.in_tile[k] = whole_level(3 * log_of(1 + <uint16_t> (own >> 16 * k)) >> 2)
        out.near_tile[k] = whole_level(log_of(1 + <uint16_t> (near >> 16 * k)) >> 1)


cdef inline void describe(const Labelled* labelled, const Census* census, Component part,
                          SieveFeatures* out) noexcept nogil:
    cdef const Plane* plane = &labelled.levels.planes[labelled.layer >> 1]
    cdef int32_t level = labelled.layer >> 1, width = part.x1 - part.x0, height = part.y1 - part.y0, area = part.area
    cdef int32_t size = min(max(width, height), 3 * min(width, height) + 4), wide = log_of(width), high = log_of(height)
    cdef int32_t coarser = highest_bit((size - 1) | (SIDE - 1)) - 2, own, contrast, k
    memset(&out.width, 0, FEATURES - sizeof(out.patches))
    for k in range(PATCHES):
        own = min(coarser + k, labelled.levels.depth - 1 - level)
        contrast = copy_patch(plane + own, (<Py_ssize_t> part.x0 + part.x1 + (1 << own)) >> (own + 1),
                              (<Py_ssize_t> part.y0 + part.y1 + (1 << own)) >> (own + 1),
                              0 if labelled.layer & 1 else 255, out.patches[k])
        out.patch_contrasts[k] = whole_level((3 * log_of(contrast) >> 2) - 33)
    out.width, out.height = whole_level(5 * wide >> 3), whole_level(5 * high >> 3)
    out.aspect = whole_level(30 + (3 * (wide - high) >> 2))
    out.area, out.fill = whole_level((log_of(area) >> 1) - 20), whole_level(60 * area // (width * height))
    out.stroke = whole_level(log_of(area) - log_of(part.runs))
    out.runs_a_row = whole_level(3 * (log_of(part.runs) - high) >> 1)
    out.centroid_x = whole_level(50 * (part.twice_x - 2 * part.area * part.x0) // (area * width) - 18)
    out.centroid_y = whole_level(50 * (part.twice_y - 2 * part.area * part.y0) // (area * height) - 18)
    out.patch_fill, out.level = whole_level(4 * (log_of(size) - 16 * (coarser + 2))), 20 * min(level, 2)
    out.at_border = 30 * ((part.x0 == 0) | (part.y0 == 0) | (part.x1 == plane.width) | (part.y1 == plane.height))
    describe_ground(labelled, &part, out)
    describe_company(census, &part, out)


cdef inline void describe_each(const Labelled* labelled, const Census* census, const int32_t* chosen, int32_t count,
                               uint8_t* features) noexcept nogil:
    cdef Py_ssize_t k
    for k in range(count):
        describe(labelled, census, labelled.found.components[chosen[k]], <SieveFeatures*> (features + k * FEATURES))


cdef avx2_void describe_each_avx2(const Labelled* labelled, const Census* census, const int32_t* chosen, int32_t count,
                                  uint8_t* features) noexcept nogil:
    describe_each(labelled, census, chosen, count, features)


cdef void describe_all(const Labelled* labelled, const Census* census, const int32_t* chosen, int32_t count,
                       uint8_t* features) noexcept nogil:
    if avx2():
        describe_each_avx2(labelled, census, chosen, count, features)
    else:
        describe_each(labelled, census, chosen, count, features)


cdef int sift_share(void* work, Py_ssize_t share, Arena* scratch, void** own) except -1 nogil:
    cdef const Sifting* sifting = <const Sifting*> work
    cdef uint8_t[BATCH * FEATURES] features
    cdef int32_t start = share * SHARE, stop = min(start + SHARE, sifting.count), size
    while start < stop:
        size = min(<int32_t> BATCH, stop - start)
        describe_all(sifting.labelled, sifting.census, sifting.chosen + start, size, features)
        (<Mlp> sifting.sieve).run(scratch, features, size, sifting.odds + start)
        start += size
    return 0


cdef bint is_plain(const Plane* photo) noexcept nogil:
    """Whether most of it has one grey, by a lattice of samples."""
    cdef int32_t[256] counts
    cdef int32_t k, within = 0, most = 0
    memset(counts, 0, sizeof(counts))
    for k in range(LATTICE * LATTICE):
        row = photo.data + k // LATTICE * photo.height // LATTICE * photo.width
        counts[row[k % LATTICE * photo.width // LATTICE]] += 1
    for k in range(256):
        within += counts[k] - (counts[k - ONE_GREY] if k >= ONE_GREY else 0)
        most = max(most, within)
    return 3 * most > 2 * LATTICE * LATTICE


cdef int32_t sift(Arena* arena, const Labelled* labelled, Mlp sieve, Mesh mesh, int32_t* chosen, int32_t count,
                  float* odds, object crew) except -1 nogil:
    """Keep the chosen components that pass, each with its log `odds` of being text. Returns how many they are."""
    if not count:
        return 0
    cdef void* mark = arena.newest
    cdef const Component* parts = labelled.found.components
    cdef int32_t kept = 0, k, row
    cdef Census census
    cdef Sifting sifting = Sifting(labelled, &census, <void*> sieve, chosen, count, odds)
    take_census(arena, labelled, &census)
    share_out(crew, sift_share, &sifting, (count - 1) // SHARE + 1)
    if count <= FEW and is_plain(labelled.levels.planes):  # there is no time to save, and only text to lose
        release(arena, mark)
        return count
    cdef uint8_t* by_text = <uint8_t*> take_zeros(arena, census.columns * census.rows) + census.columns + 1
    for k in range(count):
        if odds[k] >= mesh.sure:
            for row in range(-1, 2):
                memset(by_text + tile_of(&census, &parts[chosen[k]]) + row * census.columns - 1, True, 3)
    for k in range(count):
        chosen[kept], odds[kept] = chosen[k], odds[k]
        kept += odds[k] >= (mesh.least_by_text if by_text[tile_of(&census, &parts[chosen[k]])] else mesh.least)
    release(arena, mark)
    return kept


cdef object describe_for_sieve(Arena* arena, const Labelled* labelled, const int32_t* chosen, int32_t count):
    cdef uint8_t* features = <uint8_t*> take(arena, <size_t> count * FEATURES)
    cdef Census census
    take_census(arena, labelled, &census)
    describe_all(labelled, &census, chosen, count, features)
    return to_array(features, count, ("u1", FEATURES))
