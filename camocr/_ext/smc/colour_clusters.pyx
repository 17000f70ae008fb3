"""3-means on an image's colours, under the Euclidean or the angle-based metric (Mancas-Thillou and Gosselin)."""

import numpy as np

from libc.math cimport sqrtf
from libc.stdint cimport uint8_t

from camocr._ext.base.common cimport Arena, release, take_zeros


cdef enum:
    BINS = 4096  # the colour reduction keeps four bits of each channel
    TURNS = 12


cdef struct Colour:
    float r
    float g
    float b
    float weight


cdef inline int bin_of(const uint8_t* p) noexcept nogil:
    return (p[0] >> 4) << 8 | (p[1] >> 4) << 4 | p[2] >> 4


cdef inline float distance(const Colour* a, const Colour* b, bint angular) noexcept nogil:
    if not angular:
        return (a.r - b.r) * (a.r - b.r) + (a.g - b.g) * (a.g - b.g) + (a.b - b.b) * (a.b - b.b)
    # Equation 2: the cosine times the ratio of the norms is the dot product over the larger squared norm.
    longer = max(a.r * a.r + a.g * a.g + a.b * a.b, b.r * b.r + b.g * b.g + b.b * b.b)
    return 1 - (a.r * b.r + a.g * b.g + a.b * b.b) / (1 + longer)


cdef inline void add(Colour* total, const Colour* colour) noexcept nogil:
    total[0] = Colour(total.r + colour.r * colour.weight, total.g + colour.g * colour.weight,
                      total.b + colour.b * colour.weight, total.weight + colour.weight)


cdef inline Colour mean(const Colour* total) noexcept nogil:
    return Colour(total.r / total.weight, total.g / total.weight, total.b / total.weight, total.weight)


cdef Colour farthest(const Colour* colours, int count, const Colour* origin, bint angular) noexcept nogil:
    """Weights count a little, so that a stray pixel does not become a centre."""
    cdef int k, best = 0
    cdef float most = -1, reach
    for k in range(count):
        reach = distance(&colours[k], origin, angular) * sqrtf(sqrtf(colours[k].weight))
        if reach > most:
            most, best = reach, k
    return colours[best]


cdef Colour worst_served(const Colour* colours, int count, const Colour* centres, const uint8_t* nearest,
                         bint angular) noexcept nogil:
    cdef int k, worst = 0
    cdef float most = -1, loss
    for k in range(count):
        loss = distance(&colours[k], &centres[nearest[k]], angular) * colours[k].weight
        if loss > most:
            most, worst = loss, k
    return colours[worst]


cdef void three_means(const Colour* colours, int count, bint angular, Colour* centres, uint8_t* nearest) noexcept nogil:
    cdef Colour[3] totals
    cdef int k, n, best, turn, moved
    totals[0] = Colour(0, 0, 0, 0)
    for k in range(count):
        add(&totals[0], &colours[k])
    centres[1] = mean(&totals[0])
    centres[0] = farthest(colours, count, &centres[1], angular)
    centres[2] = farthest(colours, count, &centres[0], angular)
    centres[1] = Colour((centres[0].r + centres[2].r) / 2, (centres[0].g + centres[2].g) / 2,
                        (centres[0].b + centres[2].b) / 2, 0)
    for turn in range(TURNS):
        totals[0] = totals[1] = totals[2] = Colour(0, 0, 0, 0)
        moved = 0
        for k in range(count):
            best = 0
            for n in range(1, 3):
                if distance(&colours[k], &centres[n], angular) < distance(&colours[k], &centres[best], angular):
                    best = n
            moved, nearest[k] = moved + (nearest[k] != best), best
            add(&totals[best], &colours[k])
        if turn and not moved:
            break
        for n in range(3):
            if totals[n].weight:
                centres[n] = mean(&totals[n])
            else:
                centres[n] = worst_served(colours, count, centres, nearest, angular)


def cluster_colours(const uint8_t[:, :, ::1] rgb, bint angular):
    """Each pixel's cluster from 0 to 2, and the three mean colours."""
    if rgb.shape[2] != 3:
        raise ValueError("expected RGB pixels")
    cdef Arena arena = Arena(NULL)
    cdef Py_ssize_t k, size = rgb.shape[0] * rgb.shape[1]
    cdef int count = 0
    cdef Colour[3] centres
    result = np.zeros(size, np.uint8)
    cdef uint8_t[::1] out = result
    if not size:
        return result.reshape(rgb.shape[0], rgb.shape[1]), np.zeros((3, 3))
    cdef const uint8_t* pixels = &rgb[0, 0, 0]
    cdef double* sums = <double*> take_zeros(&arena, 4 * BINS * sizeof(double))
    cdef Colour* colours = <Colour*> take_zeros(&arena, BINS * sizeof(Colour))
    cdef int* places = <int*> take_zeros(&arena, BINS * sizeof(int))
    cdef uint8_t* nearest = <uint8_t*> take_zeros(&arena, BINS)
    with nogil:
        for k in range(size):
            total = sums + 4 * bin_of(pixels + 3 * k)
            total[0] += pixels[3 * k]
            total[1] += pixels[3 * k + 1]
            total[2] += pixels[3 * k + 2]
            total[3] += 1
        for k in range(BINS):
            total = sums + 4 * k
            if total[3]:
                colours[count] = Colour(total[0] / total[3], total[1] / total[3], total[2] / total[3], total[3])
                places[k], count = count, count + 1
        three_means(colours, count, angular, centres, nearest)
        for k in range(size):
            out[k] = nearest[places[bin_of(pixels + 3 * k)]]
    release(&arena, NULL)
    means = np.array([[centres[k].r, centres[k].g, centres[k].b] for k in range(3)])
    return result.reshape(rgb.shape[0], rgb.shape[1]), means
