"""Labels characters that another method has already cut, with the default method's classifiers."""

from libc.stdint cimport uint8_t

from camocr._ext.base.common cimport Arena, release, take_zeros, to_array
from camocr._ext.ink.pyramid cimport Pyramid
from camocr._ext.lines.features cimport Cells, describe
from camocr._ext.lines.strip cimport Knot, Strip, Track, flatten, load_track
from camocr._ext.read.decoding cimport Site
from camocr._ext.read.recognition cimport Networks, classify, sure_enough

from camocr._ext.read.decoding import SITE
from camocr._ext.lines.outputs import READING_PITCH
from camocr._ext.lines.shapes import USUAL_PITCH

cdef float PITCH = READING_PITCH


cdef class Rater:
    """The strip along a straight track, ready to be asked about any place on it."""

    cdef Arena arena
    cdef Networks networks
    cdef Cells cells
    cdef int width

    def __init__(self, Networks networks not None, Pyramid pyramid not None, source):
        cdef Track track
        cdef Strip strip
        self.networks = networks
        load_track(&self.arena, source, &track)
        with nogil:
            flatten(&self.arena, &pyramid.levels, &track, PITCH, PITCH, PITCH, &strip)
            describe(&self.arena, strip.pixels, strip.width, &self.cells)
        self.width = strip.width

    def __dealloc__(self):
        release(&self.arena, NULL)

    def at(self, const double[::1] shares):
        """A SITE record for each share of the way along the track: what the classifiers see centred there."""
        cdef Arena arena = Arena(NULL)
        cdef int k, count = shares.shape[0]
        try:
            with nogil:
                sites = <Site*> take_zeros(&arena, count * sizeof(Site))
                for k in range(count):
                    sites[k].column, sites[k].boundary = PITCH + shares[k] * (self.width - 2 * PITCH), 1
                classify(&arena, self.networks, &self.cells, sites, count, sure_enough(self.networks, count))
            return to_array(sites, count, SITE)
        finally:
            release(&arena, NULL)


def rate_middles(Networks networks not None, Pyramid pyramid not None, const float[:, :, ::1] ends,
                 const uint8_t[::1] inverted, float sure):
    """A SITE record for the middle of each short track, which is two knots and a polarity."""
    if ends.shape[1] != 2 or ends.shape[2] != 4 or ends.shape[0] != inverted.shape[0]:
        raise ValueError("expected two knots and a polarity for each track")
    cdef Arena arena = Arena(NULL)
    cdef Track track
    cdef Strip strip
    cdef Cells cells
    cdef Py_ssize_t k
    cdef float pitch = USUAL_PITCH
    try:
        with nogil:
            sites = <Site*> take_zeros(&arena, ends.shape[0] * sizeof(Site))
            mark = arena.newest
            for k in range(ends.shape[0]):
                track = Track(<Knot*> &ends[k, 0, 0], 2, pitch, inverted[k])
                flatten(&arena, &pyramid.levels, &track, PITCH, PITCH, PITCH, &strip)
                describe(&arena, strip.pixels, strip.width, &cells)
                sites[k].column = strip.width // 2
                classify(&arena, networks, &cells, &sites[k], 1, sure)
                release(&arena, mark)
        return to_array(sites, ends.shape[0], SITE)
    finally:
        release(&arena, NULL)
