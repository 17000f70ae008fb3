"""Reads a photograph's seeds, strongest first, passing over those that promise too little for their cost."""

from libc.math cimport INFINITY, exp2f, fabsf
from libc.stdint cimport uint8_t, uint16_t

from camocr._ext.base.common cimport Arena, length, release, to_array
from camocr._ext.base.mlp cimport Mlp, check_sizes
from camocr._ext.base.tuning cimport Tuning
from camocr._ext.ink.blobs cimport Blob
from camocr._ext.ink.pyramid cimport Levels, Pyramid
from camocr._ext.lines.cover cimport cover_at
from camocr._ext.lines.linking cimport Seed, checked_blobs
from camocr._ext.lines.strip cimport Knot, Track
from camocr._ext.read.attempts cimport Attempt, Outlook, Trial, forget, try_out
from camocr._ext.read.dashes cimport Sliver, glean_dashes
from camocr._ext.read.gleaning cimport glean_blobs
from camocr._ext.read.leads cimport Leads
from camocr._ext.read.progress cimport (
    FERTILE, Progress, begin_progress, claim, claim_whole, failures_near, hold_claims, mark_crossed, mark_tried,
    octave_of
)
from camocr._ext.read.recognition cimport Networks, Reading, Transcript, adopt
from camocr._ext.read.seed_filter cimport FEATURES, describe_seed
from camocr._ext.read.stacks cimport try_stack
from camocr._ext.read.tracking cimport still_hold
from camocr._ext.read.transcripts cimport Transcripts, drop_lines, new_line

from camocr._ext.lines.linking import SEED


cdef enum:
    SEEDS_A_TURN = 32  # that are taken between two looks at the clock, and at Ctrl-C
    MOST_AHEAD = 24  # attempts that wait for their turn
    LOOK_AHEAD = 1000  # seeds among which they are sought

cdef float LEVEL = 0.2  # slope


cdef const Seed* checked_seeds(records, const float[:, ::1] knots) except? NULL:
    if records.dtype != SEED or records.ndim != 1 or knots.shape[1] != 4:
        raise ValueError("expected the seeds and knots that link returns")
    cdef const uint8_t[::1] raw = records.view("u1")
    return <const Seed*> &raw[0] if len(records) else NULL


cdef const Seed* seed_at(records, const float[:, ::1] knots, Py_ssize_t place) except NULL:
    if not 0 <= place < len(records):
        raise IndexError("there is no such seed")
    return checked_seeds(records, knots) + place


cdef const Knot* knots_of(const Seed* seed, const float[:, ::1] knots) except NULL nogil:
    if seed.first < 0 or seed.count < 3 or seed.count > knots.shape[0] - seed.first:
        with gil:
            raise ValueError("a seed's knots lie outside the array")
    return <const Knot*> &knots[seed.first, 0]


cdef inline bint in_line(Knot a, Knot b) noexcept nogil:
    """Whether the middle of one seed lies on the line of another, whose reading will then likely take it in."""
    cdef float height = length(a.dx, a.dy)
    return fabsf((b.x - a.x) * a.dx + (b.y - a.y) * a.dy) < height * max(height, length(b.dx, b.dy))


cdef class Sweep:
    """Of one photograph. Only `attempt` may be called from several threads."""

    cdef Networks networks
    cdef Mlp seed_filter
    cdef bint sparing
    cdef Leads leads
    cdef Progress page
    cdef Transcripts out
    cdef float down_x  # the page's way down, as it was when it last mattered
    cdef float down_y
    cdef readonly Py_ssize_t followed  # knots of all the tracks that were read; the seed filter learns their cost

    def __init__(self, Networks networks not None, Mlp seed_filter, Py_ssize_t width, Py_ssize_t height,
                 bint sparing=False, Leads leads=None):
        """Unless it is `sparing`, it also gives the lines that it cannot read. It adds what it tries to the `leads`.

        Without a `seed_filter`, as for fitting one, it takes every seed that lies on new ground.
        """
        if width < 1 or height < 1:
            raise ValueError("a photograph has at least one pixel")
        check_sizes("seed filter", seed_filter, FEATURES, 1)
        self.networks, self.seed_filter, self.sparing, self.leads = networks, seed_filter, sparing, leads
        begin_progress(width, height, &self.page)
        self.note_way_down()

    def __dealloc__(self):
        drop_lines(&self.out, 0)
        release(&self.out.arena, NULL)
        release(&self.page.arena, NULL)

    cdef void note_way_down(self) noexcept nogil:
        cdef float size = length(self.down_x, self.down_y), x = self.page.down_x, y = self.page.down_y
        if size < self.networks.tuning.settled_votes or self.down_x * x + self.down_y * y < 0.95 * size * length(x, y):
            self.down_x, self.down_y = x, y

    cdef int is_promising(self, const Seed* seed, const Knot* knots) except -1 nogil:
        cdef uint8_t[FEATURES] features
        cdef Arena scratch = Arena(NULL)
        cdef float odds = INFINITY
        if not describe_seed(&self.page, seed, knots, features):
            return False
        if self.seed_filter is not None:
            try:
                self.seed_filter.run(&scratch, features, 1, &odds)
            finally:
                release(&scratch, NULL)
        return odds >= self.networks.tuning.seed_odds

    cdef Outlook outlook(self) noexcept nogil:
        cdef bint among_print = self.page.votes > self.networks.tuning.settled_votes  # where a poor line is likely text
        return Outlook(self.down_x, self.down_y, self.sparing and not among_print)

    cdef bint is_current(self, Attempt attempt) noexcept:
        """Whether trying its seed now would give the same."""
        cdef Outlook now = self.outlook(), then = attempt.trial.outlook
        cdef bint same_outlook = now.down_x == then.down_x and now.down_y == then.down_y and now.sparing == then.sparing
        return same_outlook and (attempt.version == self.page.taken or still_hold(&attempt.trial.claims))

    cdef bint is_free(self, const Seed* seed, const Knot* knots) noexcept nogil:
        cdef int k
        for k in range(1, seed.count - 1):
            if cover_at(&self.page.claimed, knots[k].x, knots[k].y):
                return False
        return True

    cdef int accept(self, const Levels* levels, const Seed* seed, const Knot* knots, Trial* trial) except -1 nogil:
        """Take over a trial's line. Returns whether the chain read well as one."""
        cdef const Tuning* tuning = &self.networks.tuning
        cdef Progress* page = &self.page
        cdef Track start = Track(<Knot*> knots, seed.count, 1, False)
        cdef Knot middle = knots[seed.count // 2]
        cdef int tries = 1 + cover_at(&page.tried[octave_of(seed.height)], middle.x, middle.y)
        cdef uint16_t* failures = failures_near(page, octave_of(seed.height), middle)
        mark_tried(page, &start, seed.height, tries)
        failures[0] += failures[0] < FERTILE - 1
        page.taken, page.failures = page.taken + 1, page.failures + 1
        if not trial.followed:
            if self.leads is not None and trial.odds > tuning.least_odds:
                self.leads.add(self.networks, levels, &trial.track, trial.odds, seed, NULL)
            return False
        if self.leads is not None:
            self.leads.add(self.networks, levels, &trial.line.track, trial.odds, seed, &trial.line)
            trial.line.lead = self.leads.count
        mark_tried(page, &trial.track, seed.height, tries)
        self.followed += trial.track.count
        cdef Transcript* line = new_line(&self.out)
        line[0] = trial.line
        trial.line.arena = Arena(NULL)
        mark_crossed(page, line)
        if line.count and line.score > tuning.hopeless * line.count:
            claim(tuning, page, line)
            self.note_way_down()
            if line.score > 0:
                failures[0], page.failures = FERTILE, 0
            return line.score > tuning.fair_merit * line.count and line.count >= seed.blobs - 1
        drop_lines(&self.out, self.out.count - 1)
        return False

    cdef int try_seed(self, const Levels* levels, const Seed* seed, const Knot* knots) except -1 nogil:
        cdef Trial trial
        trial.arena = trial.line.arena = Arena(NULL)
        try:
            try_out(self.networks, levels, &self.page, self.outlook(), seed, knots, &trial)
            return self.accept(levels, seed, knots, &trial)
        finally:
            forget(&trial)

    cdef int take_seed(self, const Levels* levels, const Seed* seed, const Knot* knots, Trial* trial) except -1 nogil:
        """Read a seed as a line, unless `trial` has done so, and if need be as a stack or as one character."""
        cdef Arena scratch = Arena(NULL)
        cdef bint was_free = self.is_free(seed, knots), read_well
        cdef bint alone = not self.page.votes  # then nothing says that a good line is no stack on its side
        try:
            read_well = self.accept(levels, seed, knots, trial) if trial else self.try_seed(levels, seed, knots)
            if alone or not read_well:
                try_stack(&scratch, self.networks, levels, &self.page, seed, knots, was_free, &self.out)
            if not read_well:
                self.try_standing(levels, seed, knots)
        finally:
            release(&scratch, NULL)
        return 0

    cdef int try_standing(self, const Levels* levels, const Seed* seed, const Knot* knots) except -1 nogil:
        """A narrow character on its own, such as a 1, is first taken for a word that runs down the photograph."""
        cdef float height = fabsf(knots[2].y - knots[0].y)
        if self.page.votes or seed.blobs > 1 or height < 4 * fabsf(knots[2].x - knots[0].x):
            return 0
        cdef Seed standing = seed[0]
        cdef Knot[3] level
        cdef int k
        standing.height = height
        for k in range(3):
            level[k] = Knot(knots[1].x + (k - 1) * height / 4, knots[1].y, 0, height)
        return self.try_seed(levels, &standing, level) if self.is_promising(&standing, level) else 0

    cdef list adopted(self, Pyramid pyramid):
        readings = [adopt(&self.out.lines[k], pyramid) for k in range(self.out.count)]
        self.out.count = 0
        if self.leads is not None:
            self.leads.watch(readings)
        return readings

    def respect(self, list lines):
        """Take Readings that were made in another way as well read, from end to end of their tracks."""
        for line in lines:
            if (<Reading?> line).line.count:
                claim_whole(&self.page, &(<Reading> line).line)
                self.note_way_down()
        if lines:
            hold_claims(&self.networks.tuning, &self.page)

    @property
    def tiny_votes(self):
        """Of the well-read lines, if they are very small print that runs level. Each has up to 10."""
        cdef const Progress* page = &self.page
        if not page.votes or fabsf(page.down_x) > LEVEL * fabsf(page.down_y):
            return 0.0
        return page.votes * (exp2f(page.size_votes / page.votes) < self.networks.tuning.tiny_height)

    def untried(self, records, const float[:, ::1] knots, Py_ssize_t most):
        """The first so many SEED records that are worth their cost now."""
        cdef const Seed* seeds = checked_seeds(records, knots)
        cdef Py_ssize_t k
        places = []
        for k in range(len(records)):
            if len(places) < most and self.is_promising(&seeds[k], knots_of(&seeds[k], knots)):
                places.append(k)
        return records[places]

    def glean(self, Pyramid pyramid not None, records, const float[:, ::1] slivers):
        """The Readings of what no line has passed over: BLOB records of the size of text nearby, and lone dashes."""
        cdef const Blob* blobs = checked_blobs(records)
        cdef Py_ssize_t count = len(records)
        if slivers.shape[1] * sizeof(float) != sizeof(Sliver):
            raise ValueError("expected the slivers that a GlyphSearch gives")
        with nogil:
            glean_blobs(self.networks, &pyramid.levels, &self.page, blobs, count, &self.out)
            if slivers.shape[0]:
                glean_dashes(self.networks, &pyramid.levels, &self.page, <const Sliver*> &slivers[0, 0],
                             slivers.shape[0], &self.out)
        return self.adopted(pyramid)

    def read(self, Pyramid pyramid not None, records, const float[:, ::1] knots, Py_ssize_t start=0,
             dict attempts=None):
        """Take some of the SEED records in their order from `start`. Returns their Readings, and where to go on.

        Given `attempts` by the seeds' places, it uses them up, and stops at the first seed that needs a new one.
        """
        cdef const Seed* seeds = checked_seeds(records, knots)
        cdef Py_ssize_t k = max(start, 0), total = len(records)
        cdef Attempt attempt
        cdef Trial* trial = NULL
        if self.leads is not None:
            self.leads.pyramids.add(pyramid)
        for _ in range(SEEDS_A_TURN):
            with nogil:
                while k < total and not self.is_promising(&seeds[k], knots_of(&seeds[k], knots)):
                    k += 1
            if k >= total:
                break
            if attempts is not None:
                attempt = attempts.pop(k, None)
                if attempt is None or not self.is_current(attempt):
                    break
                trial = &attempt.trial
            with nogil:
                self.take_seed(&pyramid.levels, &seeds[k], knots_of(&seeds[k], knots), trial)
            k += 1
        return self.adopted(pyramid), k

    def plan(self, records, const float[:, ::1] knots, Py_ssize_t start, dict attempts not None, int threads):
        """The places of some seeds from `start` that are worth an attempt now. Stale `attempts` are taken out."""
        cdef const Seed* seeds = checked_seeds(records, knots)
        cdef Knot[MOST_AHEAD] middles
        cdef const Knot* own
        cdef Py_ssize_t k, n, count = 0, most = MOST_AHEAD
        if length(self.down_x, self.down_y) < self.networks.tuning.settled_votes:  # a good line would outdate the rest
            most = min(threads, most)
        for k, attempt in list(attempts.items()):
            if k < start or not self.is_current(attempt):
                del attempts[k]
        places = []
        for k in range(max(start, 0), min(start + LOOK_AHEAD, len(records))):
            own = knots_of(&seeds[k], knots)
            if count < most and self.is_promising(&seeds[k], own):
                n, middles[count] = 0, own[seeds[k].count // 2]
                while n < count and not in_line(middles[n], middles[count]):
                    n += 1
                if n == count and k not in attempts:
                    places.append(k)
                count += n == count
        return places

    def attempt(self, Pyramid pyramid not None, records, const float[:, ::1] knots, Py_ssize_t place):
        """Try one of the SEED records, and change nothing."""
        cdef const Seed* seed = seed_at(records, knots, place)
        cdef Attempt attempt = Attempt()
        cdef const Knot* own = knots_of(seed, knots)
        attempt.version = self.page.taken
        with nogil:
            try_out(self.networks, &pyramid.levels, &self.page, self.outlook(), seed, own, &attempt.trial)
        return attempt

    def features(self, records, const float[:, ::1] knots, Py_ssize_t place):
        """For fitting: what the seed filter would see of one of the SEED records now, or None if it is not asked."""
        cdef const Seed* seed = seed_at(records, knots, place)
        cdef uint8_t[FEATURES] row
        return to_array(row, FEATURES, "u1") if describe_seed(&self.page, seed, knots_of(seed, knots), row) else None
