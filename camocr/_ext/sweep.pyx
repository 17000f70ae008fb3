"""Reads a photograph's seeds, strongest first, skipping those that lie in text which is already read."""

from libc.math cimport log2f
from libc.stdint cimport int32_t, uint8_t

from camocr._ext.common cimport Arena, clamp, knob, length, release, with_room
from camocr._ext.cover cimport Cover, cover_at, new_cover, paint_band
from camocr._ext.linking cimport Seed
from camocr._ext.pyramid cimport Levels, Pyramid
from camocr._ext.recognition cimport Networks, Transcript, adopt
from camocr._ext.scouting cimport Survey
from camocr._ext.strip cimport Knot, Track, copy_track, frame_at, turn_over
from camocr._ext.tracking cimport follow, read_either_way

from camocr._ext.linking import SEED


cdef enum:
    OCTAVES = 10
    CELL = 4

cdef float USUAL_PITCH = 0.75


cdef class Sweep:
    """What has been read and tried in one photograph. Use it from one thread."""

    cdef Arena arena
    cdef Networks networks
    cdef Cover claimed  # the height of the well-read text at each place
    cdef Cover tried[OCTAVES]  # by the size of the text, so that a large false lead hides no small print
    cdef int32_t attempts
    cdef float down_x  # the sum of the lines' downward directions
    cdef float down_y
    cdef Transcript* lines
    cdef Py_ssize_t count
    cdef Py_ssize_t room

    def __init__(self, Networks networks not None, Py_ssize_t width, Py_ssize_t height):
        cdef int octave
        if width < 1 or height < 1:
            raise ValueError("a photograph has at least one pixel")
        self.networks, self.down_y = networks, 4
        new_cover(&self.arena, width, height, CELL, &self.claimed)
        for octave in range(OCTAVES):
            new_cover(&self.arena, width, height, (CELL + 2) << octave, &self.tried[octave])

    def __dealloc__(self):
        for k in range(self.count):
            release(&self.lines[k].arena, NULL)
        release(&self.arena, NULL)

    cdef Cover* tried_at(self, float height) noexcept nogil:
        return &self.tried[<int> clamp(log2f(height / 11), 0, OCTAVES - 1)]

    cdef bint is_new(self, const Seed* seed, const Knot* knots) noexcept nogil:
        cdef const Cover* tried = self.tried_at(seed.height)
        cdef int k, fresh = 0, claim
        for k in range(1, seed.count - 1):
            claim = cover_at(&self.claimed, knots[k].x, knots[k].y)
            if claim > 3 * seed.height and seed.blobs > 3:  # small print inside a large letter
                claim = 0
            fresh += not claim and cover_at(tried, knots[k].x, knots[k].y) & 255 < knob("TRIES", 2)
        return fresh > 0.3 * seed.blobs

    cdef void mark_tried(self, const Track* track, float height) noexcept nogil:
        cdef int k
        for k in range(track.count - 1):
            paint_band(self.tried_at(height), track.knots[k], track.knots[k + 1], self.attempts, True)

    cdef void claim(self, const Transcript* line) noexcept nogil:
        """Mark the well-read words, and let the line say which way is down."""
        cdef int first = 0, k, n
        cdef float doubt = 0
        cdef Knot start, stop
        for k in range(line.count):
            doubt += 1 - line.letters[k].confidence
            if k + 1 < line.count and not line.letters[k + 1].after_space:
                continue
            if doubt < knob("DOUBT", 0.22) * (k + 1 - first) and line.score > 1.5:
                for n in range(first, k + 1):
                    start = frame_at(&line.strip, line.letters[n].column - 6)
                    stop = frame_at(&line.strip, line.letters[n + 1].column - 6 if n < k else line.letters[n].column + 6)
                    paint_band(&self.claimed, start, stop, <int32_t> clamp(length(stop.dx, stop.dy), 1, 1e9), False)
            first, doubt = k + 1, 0
        start = line.track.knots[line.track.count // 2]
        cdef float vote = clamp(2 * (line.score - 0.65 * line.count) - 1, 0, 10)
        self.down_x += vote * start.dx / length(start.dx, start.dy)
        self.down_y += vote * start.dy / length(start.dx, start.dy)

    cdef float upright(self, const Track* track) noexcept nogil:
        """Log odds that a track is the right way up, going by the lines read so far."""
        cdef Knot middle = track.knots[track.count // 2]
        cdef float agreement = (middle.dx * self.down_x + middle.dy * self.down_y) / length(middle.dx, middle.dy)
        return 7 * agreement / (length(self.down_x, self.down_y) + 6)

    cdef int try_seed(self, Arena* scratch, const Levels* levels, const Seed* seed, const Knot* knots) except -1 nogil:
        cdef Track start = Track(<Knot*> knots, seed.count, USUAL_PITCH, seed.layer & 1), track
        cdef Survey survey
        self.attempts += 1
        self.mark_tried(&start, seed.height)
        copy_track(scratch, &start, &track)
        if self.upright(&track) < 0:
            turn_over(&track)
        if not follow(scratch, self.networks, levels, &self.claimed, knob("LEAST", 4) - knob("RELAX", 1) * clamp(log2f(seed.height / 14), 0, 2), &track, &survey):
            return 0
        self.mark_tried(&track, seed.height)
        self.lines = <Transcript*> with_room(&self.arena, self.lines, self.count, self.count + 1, &self.room,
                                             sizeof(Transcript))
        cdef Transcript* line = &self.lines[self.count]
        line.arena = Arena(NULL)
        self.count += 1
        read_either_way(self.networks, levels, &track, &survey, self.upright(&track), line)
        if line.count and line.score > -0.5 * line.count:
            self.claim(line)
        else:
            release(&line.arena, NULL)
            self.count -= 1
        return 0

    def read(self, Pyramid pyramid not None, records, const float[:, ::1] knots):
        """The Readings of some SEED records, tried in their order."""
        if records.dtype != SEED or knots.shape[1] != 4:
            raise ValueError("expected the seeds and knots that link returns")
        cdef const uint8_t[::1] raw = records.view("u1")
        cdef const Seed* seed
        cdef Arena scratch = Arena(NULL)
        cdef Py_ssize_t k, total = len(records)
        try:
            with nogil:
                for k in range(total):
                    seed = <const Seed*> &raw[k * sizeof(Seed)]
                    if seed.first < 0 or seed.count < 3 or seed.count > knots.shape[0] - seed.first:
                        with gil:
                            raise ValueError("a seed's knots lie outside the array")
                    if self.is_new(seed, <const Knot*> &knots[seed.first, 0]):
                        self.try_seed(&scratch, &pyramid.levels, seed, <const Knot*> &knots[seed.first, 0])
                        release(&scratch, NULL)
        finally:
            release(&scratch, NULL)
        readings = [adopt(&self.lines[k], pyramid) for k in range(self.count)]
        self.count = 0
        return readings
