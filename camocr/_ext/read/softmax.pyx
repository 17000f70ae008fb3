"""Picks a site's options from hundreds of logits. One pass finds each lane's top, which spares most lanes a second.

Chances are relative to that of the best logit, and logits below `least` count as having none.
"""

from libc.stdint cimport int32_t
from libc.string cimport memcpy, memset

from camocr._ext.base.common cimport exponential
from camocr._ext.base.simd cimport avx2, avx2_void
from camocr._ext.read.decoding cimport OPTIONS, add_option


cdef enum:
    LISTED = 64  # classes at a time

cdef float LOWEST = -1e30


cdef inline int32_t rank_of(float value) noexcept nogil:
    """A whole number that orders as floats do. Their own maximum does not vectorise."""
    cdef int32_t bits
    memcpy(&bits, &value, 4)
    return bits ^ (bits >> 31 & 0x7FFFFFFF)


cdef inline void fill_tops(const float* logits, Py_ssize_t count, float* tops) noexcept nogil:
    cdef int32_t[LANES] ranks
    cdef Py_ssize_t row, k
    for k in range(LANES):
        ranks[k] = rank_of(LOWEST)
    for row in range(count // LANES):
        for k in range(LANES):
            ranks[k] = max(ranks[k], rank_of(logits[row * LANES + k]))
    for k in range(count % LANES):
        ranks[k] = max(ranks[k], rank_of(logits[count - count % LANES + k]))
    for k in range(LANES):
        ranks[k] ^= ranks[k] >> 31 & 0x7FFFFFFF
    memcpy(tops, ranks, sizeof(ranks))


cdef avx2_void fill_tops_avx2(const float* logits, Py_ssize_t count, float* tops) noexcept nogil:
    fill_tops(logits, count, tops)


cdef float find_tops(const float* logits, Py_ssize_t count, Lanes* lanes) noexcept nogil:
    """Returns the highest of all."""
    cdef float best = LOWEST
    cdef int lane
    lanes.logits, lanes.count = logits, count
    if avx2():
        fill_tops_avx2(logits, count, lanes.tops)
    else:
        fill_tops(logits, count, lanes.tops)
    for lane in range(LANES):
        best = max(best, lanes.tops[lane])
    return best


cdef inline void sum_chances(const Lanes* lanes, float least, float best, float* total) noexcept nogil:
    """Lane by lane, so that the order is the same on every processor."""
    cdef const float* logits = lanes.logits
    cdef float[LANES] sums
    cdef float chance
    cdef Py_ssize_t row, k, count = lanes.count
    memset(sums, 0, sizeof(sums))
    for row in range(count // LANES):
        for k in range(LANES):
            chance = exponential(logits[row * LANES + k] - best)
            sums[k] += chance if logits[row * LANES + k] >= least else 0
    for k in range(count - count % LANES, count):
        total[0] += exponential(logits[k] - best) if logits[k] >= least else 0
    for k in range(LANES):
        total[0] += sums[k]


cdef avx2_void sum_chances_avx2(const Lanes* lanes, float least, float best, float* total) noexcept nogil:
    sum_chances(lanes, least, best, total)


cdef float lowest_option(const Lanes* lanes) noexcept nogil:
    """So many tops reach this that no lower logit can be an option."""
    cdef float lowest = LOWEST
    cdef int lane, other, reaching
    for lane in range(LANES):
        reaching = 0
        for other in range(LANES):
            reaching += lanes.tops[other] >= lanes.tops[lane]
        lowest = max(lowest, lanes.tops[lane] if reaching >= OPTIONS else LOWEST)
    return lowest


cdef float add_places(const Lanes* lanes, const int32_t* places, Py_ssize_t count, const uint8_t* allowed, float best,
                      float total, Site* site) noexcept nogil:
    cdef float chance
    cdef int32_t place
    for place in places[:count]:
        if allowed == NULL or allowed[place]:
            chance = exponential(lanes.logits[place] - best)
            total += chance
            add_option(site, place, chance)
    return total


cdef float add_options(const Lanes* lanes, const uint8_t* allowed, float least, float best, Site* site) noexcept nogil:
    """Of the allowed classes, or of all if that is NULL. Returns their summed chances."""
    cdef float total = 0
    cdef int32_t[LISTED] places
    cdef Py_ssize_t lane, k, count = 0
    for lane in range(LANES):
        k = lane if lanes.tops[lane] >= least else lanes.count
        while k < lanes.count:  # without a branch on the logit, which no processor predicts
            places[count] = k
            count, k = count + (lanes.logits[k] >= least), k + LANES
            if count == LISTED:
                count, total = 0, add_places(lanes, places, count, allowed, best, total, site)
    return add_places(lanes, places, count, allowed, best, total, site)


cdef float total_chance(const Lanes* lanes, float least, float best) noexcept nogil:
    cdef float total = 0
    if avx2():
        sum_chances_avx2(lanes, least, best, &total)
    else:
        sum_chances(lanes, least, best, &total)
    return total


cdef float list_likeliest(const Lanes* lanes, float least, float best, Site* site) noexcept nogil:
    """Returns the summed chances. Where there is no character, nearly all classes have some."""
    cdef int lane, likely = 0
    for lane in range(LANES):
        likely += lanes.tops[lane] >= least
    if likely <= OPTIONS:
        return add_options(lanes, NULL, least, best, site)
    add_options(lanes, NULL, lowest_option(lanes), best, site)
    return total_chance(lanes, least, best)


cdef float list_allowed(const Lanes* lanes, const uint8_t* allowed, float least, float best, float favourite,
                        Site* site) noexcept nogil:
    """The same under a charset, whose `favourite` logit takes the chance of the best."""
    cdef float total = total_chance(lanes, least, best), kept = add_options(lanes, allowed, least, favourite, site)
    site.allowed = min(kept * exponential(favourite - best) / total, <float> 1)
    return total


def options_of(const float[::1] logits, float least, const uint8_t[::1] allowed=None):
    """The likeliest classes with their chances, and the summed chances of all."""
    cdef Lanes lanes
    cdef Site site
    if not len(logits) or allowed is not None and len(allowed) != len(logits):
        raise ValueError("expected some logits, and a flag for each")
    cdef float best = find_tops(&logits[0], len(logits), &lanes)
    site.count = 0
    if allowed is None:
        total = list_likeliest(&lanes, least, best, &site)
    else:
        total = list_allowed(&lanes, &allowed[0], least, best, best, &site)
    return [(site.labels[k], site.chances[k]) for k in range(site.count)], total
