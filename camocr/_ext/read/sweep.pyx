"""Reads a photograph's seeds, strongest first, skipping those that lie in text which is already read."""

from libc.math cimport fabsf, log2f
from libc.stdint cimport int32_t, uint8_t

from camocr._ext.base.common cimport Arena, clamp, length, release, with_room
from camocr._ext.ink.pyramid cimport Levels, Pyramid
from camocr._ext.lines.cover cimport Cover, cover_at, new_cover, paint_band
from camocr._ext.lines.linking cimport Seed
from camocr._ext.lines.scouting cimport Survey, refine
from camocr._ext.lines.strip cimport Knot, Track, copy_track, frame_at, turn_over
from camocr._ext.read.recognition cimport Networks, Transcript, adopt, transcribe
from camocr._ext.read.tracking cimport follow, read_either_way

from camocr._ext.lines.linking import SEED


cdef enum:
    OCTAVES = 10
    CELL = 4
    LONGEST_STACK = 24  # letters
    SMALLEST_STACKED = 12  # pixels


cdef class Sweep:
    """What has been read and tried in one photograph. Use it from one thread."""

    cdef Arena arena
    cdef Networks networks
    cdef Cover claimed  # the height of the well-read text at each place
    cdef Cover tried[OCTAVES]  # by the size of the text, so that a large false lead hides no small print
    cdef float down_x  # the sum of the lines' downward directions
    cdef float down_y
    cdef float votes  # of the well-read lines, and their sums for the logarithm of the height and for light ink
    cdef float size_votes
    cdef float light_votes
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
        self.drop_lines(0)
        release(&self.arena, NULL)

    cdef Cover* tried_at(self, float height) noexcept nogil:
        return &self.tried[<int> clamp(log2f(height / 11), 0, OCTAVES - 1)]

    cdef bint is_odd(self, const Seed* seed) noexcept nogil:
        """Beside plenty of text, a speck is a fragment of it, and a weak blob of the other polarity a gap in it."""
        cdef float alike = self.light_votes if seed.layer & 1 else self.votes - self.light_votes
        if seed.height < self.networks.tuning.speck and log2f(seed.height) < self.size_votes / self.votes - 1:
            return True
        return alike < 0.01 and seed.strength < self.networks.tuning.weak_seed and log2f(seed.height) < self.size_votes / self.votes + 0.5

    cdef bint is_new(self, const Seed* seed, const Knot* knots) noexcept nogil:
        cdef const Cover* tried = self.tried_at(seed.height)
        cdef int k, fresh = 0, claim
        if seed.blobs < 3 and self.votes > self.networks.tuning.sure_style and self.is_odd(seed):
            return False
        for k in range(1, seed.count - 1):
            claim = cover_at(&self.claimed, knots[k].x, knots[k].y)
            if claim > 3 * seed.height and seed.blobs > 3:  # small print inside a large letter
                claim = 0
            fresh += not claim and not cover_at(tried, knots[k].x, knots[k].y)
        return fresh > self.networks.tuning.fresh_share * seed.blobs

    cdef void mark_tried(self, const Track* track, float height) noexcept nogil:
        cdef int k
        for k in range(track.count - 1):
            paint_band(self.tried_at(height), track.knots[k], track.knots[k + 1], True)

    cdef void claim(self, const Transcript* line) noexcept nogil:
        """Mark the well-read words, and let the line say which way is down."""
        cdef int first = 0, k, n
        cdef float doubt = 0
        cdef Knot start, stop
        for k in range(line.count):
            doubt += 1 - line.letters[k].confidence
            if k + 1 < line.count and not line.letters[k + 1].after_space:
                continue
            if doubt < self.networks.tuning.claim_doubt * (k + 1
                                                           - first) and line.score > self.networks.tuning.claim_score:
                for n in range(first, k + 1):
                    start = frame_at(&line.strip, line.letters[n].column - 6)
                    stop = frame_at(&line.strip,
                                    line.letters[n + 1].column - 6 if n < k else line.letters[n].column + 6)
                    paint_band(&self.claimed, start, stop, <int32_t> clamp(length(stop.dx, stop.dy), 1, 1e9))
            first, doubt = k + 1, 0
        start = line.track.knots[line.track.count // 2]
        cdef float vote = clamp(2 * (line.score - 0.65 * line.count) - 1, 0, 10)
        self.votes += vote
        self.size_votes += vote * log2f(length(start.dx, start.dy))
        self.light_votes += vote * line.track.inverted
        self.down_x += vote * start.dx / length(start.dx, start.dy)
        self.down_y += vote * start.dy / length(start.dx, start.dy)

    cdef float upright(self, const Track* track) noexcept nogil:
        """Log odds that a track is the right way up, going by the lines read so far."""
        cdef Knot middle = track.knots[track.count // 2]
        cdef float agreement = (middle.dx * self.down_x + middle.dy * self.down_y) / length(middle.dx, middle.dy)
        return 7 * agreement / (length(self.down_x, self.down_y) + 6)

    cdef int try_seed(self, Arena* scratch, const Levels* levels, const Seed* seed, const Knot* knots) except -1 nogil:
        """Returns whether the chain read well as a line."""
        cdef Track start = Track(<Knot*> knots, seed.count, self.networks.tuning.usual_pitch, seed.layer & 1), track
        cdef Survey survey
        self.mark_tried(&start, seed.height)
        copy_track(scratch, &start, &track)
        if self.upright(&track) < 0:
            turn_over(&track)
        cdef float least_odds = self.networks.tuning.least_odds - clamp(log2f(seed.height / 14), 0, 2)
        if not follow(scratch, self.networks, levels, &self.claimed, least_odds, &track, &survey):
            return 0
        self.mark_tried(&track, seed.height)
        cdef Transcript* line = self.new_line()
        read_either_way(self.networks, levels, &track, &survey, self.upright(&track), line)
        if line.count and line.score > self.networks.tuning.hopeless * line.count:
            self.claim(line)
            return line.score > self.networks.tuning.well_read * line.count and line.count >= seed.blobs - 1
        self.drop_lines(self.count - 1)
        return False

    cdef Transcript* new_line(self) except NULL nogil:
        self.lines = <Transcript*> with_room(&self.arena, self.lines, self.count, self.count + 1, &self.room,
                                             sizeof(Transcript))
        self.lines[self.count].arena = Arena(NULL)
        self.count += 1
        return &self.lines[self.count - 1]

    cdef void drop_lines(self, Py_ssize_t kept) noexcept nogil:
        while self.count > kept:
            self.count -= 1
            release(&self.lines[self.count].arena, NULL)

    cdef int try_stack(self, Arena* scratch, const Levels* levels, const Seed* seed, const Knot* knots) except -1 nogil:
        """Read each blob of an upright chain as a letter of its own, and keep them if most are."""
        cdef float rise = fabsf(knots[seed.count - 2].y - knots[1].y), height = 0.72 * rise / max(seed.blobs - 1, 1)
        if not (3 <= seed.blobs <= LONGEST_STACK and seed.strength > 0.25 * seed.blobs and SMALLEST_STACKED < height
                and height < 2.5 * seed.height and rise > 4 * fabsf(knots[seed.count - 2].x - knots[1].x)):
            return 0
        cdef Py_ssize_t first = self.count, k
        cdef Knot[2] ends
        cdef Track track
        cdef Survey survey
        cdef Transcript* line
        for k in range(1, seed.count - 1):
            if k - 1 - (self.count - first) > 1 + seed.blobs // 5:
                self.drop_lines(first)
                return 0
            ends[0] = Knot(knots[k].x - height / 3, knots[k].y, 0, height)
            ends[1] = Knot(knots[k].x + height / 3, knots[k].y, 0, height)
            track = Track(&ends[0], 2, self.networks.tuning.usual_pitch, seed.layer & 1)
            refine(&self.networks.tuning, scratch, self.networks.scout, levels, &track, 10, 10, &survey)
            if survey.best > 0.5 and not cover_at(&self.claimed, knots[k].x, knots[k].y):
                line = self.new_line()
                transcribe(self.networks, levels, &track, line)
                line.stacked = True
                if line.count != 1 or line.letters[0].sight < self.networks.tuning.stack_sight:
                    self.drop_lines(self.count - 1)
        if self.count - first < 3:
            self.drop_lines(first)
        for k in range(first, self.count):
            track = self.lines[k].track
            paint_band(&self.claimed, track.knots[0], track.knots[track.count - 1], <int32_t> height)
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
                    chain = <const Knot*> &knots[seed.first, 0]
                    if self.is_new(seed, chain) and not self.try_seed(&scratch, &pyramid.levels, seed, chain):
                        self.try_stack(&scratch, &pyramid.levels, seed, chain)
                    release(&scratch, NULL)
        finally:
            release(&scratch, NULL)
        readings = [adopt(&self.lines[k], pyramid) for k in range(self.count)]
        self.count = 0
        return readings
