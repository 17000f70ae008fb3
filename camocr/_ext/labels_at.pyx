"""Labels characters that another method has already cut, with the default method's classifiers."""

from camocr._ext.common cimport Arena, release, take_zeros, to_array
from camocr._ext.decoding cimport Site
from camocr._ext.features cimport Cells, describe
from camocr._ext.pyramid cimport Pyramid
from camocr._ext.recognition cimport Networks, classify
from camocr._ext.strip cimport Strip, Track, flatten, load_track

from camocr._ext.decoding import SITE
from camocr._ext.outputs import READING_PITCH


cdef float column_of(const Strip* strip, float x, float y) noexcept nogil:
    """The first column that does not lie before a point, by bisection."""
    cdef int low = 0, high = strip.width - 1, middle
    while low < high:
        middle = (low + high) // 2
        if (x - strip.frames[middle].x) * strip.frames[middle].dy > (y - strip.frames[middle].y) * strip.frames[middle].dx:
            low = middle + 1
        else:
            high = middle
    return low


def rate_points(Networks networks not None, Pyramid pyramid not None, source, const float[:, ::1] points):
    """A SITE record for each (x, y) on a track: what the classifiers see centred there."""
    cdef Arena arena = Arena(NULL)
    cdef Track track
    cdef Strip strip
    cdef Cells cells
    cdef int k, count = points.shape[0]
    cdef float pitch = READING_PITCH
    if points.shape[1] != 2:
        raise ValueError("points have two coordinates")
    try:
        load_track(&arena, source, &track)
        with nogil:
            flatten(&arena, &pyramid.levels, &track, pitch, pitch, pitch, &strip)
            describe(&arena, strip.pixels, strip.width, &cells)
            sites = <Site*> take_zeros(&arena, count * sizeof(Site))
            for k in range(count):
                sites[k].column, sites[k].boundary = column_of(&strip, points[k, 0], points[k, 1]), 1
            classify(&arena, networks, &cells, sites, count)
        return to_array(sites, count, SITE)
    finally:
        release(&arena, NULL)
