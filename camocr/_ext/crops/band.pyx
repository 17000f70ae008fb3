"""Finds the band of rows in which a long crop has most stems, stretch by stretch.

Such a crop is often loose or tilted, and holds scraps of the lines above and below.
"""

from libc.stdint cimport int32_t, uint8_t

from camocr._ext.base.common cimport Plane, release, take
from camocr._ext.base.smoothing cimport smooth
from camocr._ext.ink.pyramid cimport Pyramid
from camocr._ext.lines.strip cimport Knot, dump_track

from camocr._ext.lines import shapes


cdef enum:
    ENOUGH_ROWS = 48  # a crop is halved until it has no more
    STRETCH = 3  # heights of the crop
    GRAIN = 3  # greys

cdef float BAND_EDGE = 0.45  # of the way from the emptiest row's stems to the fullest one's
cdef float STIFFNESS = 6  # the smoother's penalty on the baseline's curvature


cdef struct Band:
    float top
    float bottom
    float weight


cdef inline int32_t stems_of(const uint8_t* row, int count) noexcept nogil:
    cdef int32_t total = 0
    cdef uint8_t step
    cdef int x
    for x in range(count - 1):
        step = max(row[x], row[x + 1]) - min(row[x], row[x + 1])
        total += <uint8_t> (max(step, <uint8_t> GRAIN) - GRAIN)
    return total


cdef Band band_in(const Plane* plane, Py_ssize_t left, int count, float* stems) noexcept nogil:
    """Round the fullest row near the middle."""
    cdef int y, peak = 0, top, bottom, rows = plane.height
    cdef float best = -1, least = 1e30, off_middle, limit
    for y in range(rows):
        stems[y] = stems_of(plane.data + y * plane.width + left, count)
        least = min(least, stems[y])
    for y in range(1, rows - 1):
        off_middle = 2 * (y + <float> 0.5) / rows - 1
        if (stems[y - 1] + stems[y] + stems[y + 1]) * (1 - off_middle * off_middle) > best:
            best, peak = (stems[y - 1] + stems[y] + stems[y + 1]) * (1 - off_middle * off_middle), y
    limit, top, bottom = least + BAND_EDGE * (stems[peak] - least), peak, peak + 1
    while top and stems[top - 1] > limit:
        top -= 1
    while bottom < rows and stems[bottom] > limit:
        bottom += 1
    return Band(top, bottom, stems[peak] - least + <float> 1e-3)


cdef int lay_band(Arena* arena, const Levels* levels, float fill, Track* track) except -1 nogil:
    """The band is that of the small letters or of the capitals, and is taken to be `fill` of the capitals' height."""
    cdef int level = 0, k, count
    while level + 1 < levels.depth and levels.planes[level].height > ENOUGH_ROWS:
        level += 1
    cdef const Plane* plane = &levels.planes[level]
    count = max(plane.width // (STRETCH * plane.height), 2)
    cdef float* stems = <float*> take(arena, plane.height * sizeof(float))
    cdef float* bottoms = <float*> take(arena, count * sizeof(float))
    cdef float* weights = <float*> take(arena, count * sizeof(float))
    cdef float total = 0, height = 0, scale = 1 << level
    cdef Band band
    for k in range(count):
        band = band_in(plane, k * plane.width // count, plane.width // count, stems)
        bottoms[k], weights[k] = band.bottom, band.weight
        total, height = total + band.weight, height + band.weight * (band.bottom - band.top)
    for k in range(count):
        weights[k] *= count / total
    smooth(arena, bottoms, weights, count, 0.01, STIFFNESS, bottoms)
    height = max(scale * height / total / fill, <float> 3)
    track.knots, track.count = <Knot*> take(arena, count * sizeof(Knot)), count
    for k in range(count):
        track.knots[k] = Knot((k + <float> 0.5) * levels.planes[0].width / count, scale * bottoms[k] - height / 2, 0,
                              height)
    track.knots[0].x = min(height / 4, track.knots[0].x)
    track.knots[count - 1].x = levels.planes[0].width - track.knots[0].x
    return 0


def band_track(Pyramid pyramid not None, float fill):
    cdef Arena arena = Arena(NULL)
    cdef Track track = Track(NULL, 0, shapes.USUAL_PITCH, False)
    try:
        lay_band(&arena, &pyramid.levels, fill, &track)
        return dump_track(&track)
    finally:
        release(&arena, NULL)
