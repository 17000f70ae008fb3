"""Reads a photograph's seeds, strongest first, skipping those that lie in text which is already read."""

from libc.math cimport INFINITY, exp2f, fabsf, log2f, sqrtf
from libc.stdint cimport int32_t, uint8_t, uint16_t

from camocr._ext.base.common cimport Arena, clamp, enlarged, length, release, with_room
from camocr._ext.ink.blobs cimport Blob
from camocr._ext.ink.pyramid cimport Levels, Pyramid
from camocr._ext.lines.cover cimport Cover, cell_at, cover_at, new_cover, paint_band
from camocr._ext.lines.linking cimport Seed, checked_blobs
from camocr._ext.lines.scouting cimport Survey, refine
from camocr._ext.lines.strip cimport Knot, Track, frame_at
from camocr._ext.read.attempts cimport Attempt, Outlook, Print, Trial, forget, is_unlike, try_out
from camocr._ext.read.language cimport DIGITS, SMALL
from camocr._ext.read.leads cimport Leads
from camocr._ext.read.recognition cimport Networks, Reading, Transcript, adopt, transcribe, transcribe_between
from camocr._ext.read.tracking cimport still_hold

from camocr._ext.lines.linking import SEED


cdef enum:
    OCTAVES = 10
    CELL = 4
    STRONG_TRIES = 2  # further ones at a place, for strong seeds
    MOST_MODELS = 400  # that a blob is compared with
    SEEDS_A_TURN = 32  # that are taken between two looks at the clock, and at Ctrl-C
    MOST_AHEAD = 24  # attempts that wait for their turn
    LOOK_AHEAD = 4000  # seeds among which they are sought
    LONGEST_STACK = 24  # letters
    SMALLEST_STACKED = 12  # pixels
    NEIGHBOURHOOD = 128  # pixels square for small print, and twice that for each octave above it
    FERTILE = 65535  # in place of a count of failures, where text was found

cdef float LARGER = 1.7, LARGEST = 9  # a lone large character over its neighbours
cdef float LONE_PITCH = 1.2  # capitals are wider than the usual character


# A well-read word, whose size and direction a lone character nearby is likely to share.
cdef struct Model:
    Knot frame
    float along_x  # half a capital height along its line
    float along_y
    float pitch
    bint light


cdef const Seed* checked_seeds(records, const float[:, ::1] knots) except? NULL:
    if records.dtype != SEED or records.ndim != 1 or knots.shape[1] != 4:
        raise ValueError("expected the seeds and knots that link returns")
    cdef const uint8_t[::1] raw = records.view("u1")
    return <const Seed*> &raw[0] if len(records) else NULL


cdef const Knot* knots_of(const Seed* seed, const float[:, ::1] knots) except NULL nogil:
    if seed.first < 0 or seed.count < 3 or seed.count > knots.shape[0] - seed.first:
        with gil:
            raise ValueError("a seed's knots lie outside the array")
    return <const Knot*> &knots[seed.first, 0]


cdef inline float extent_along(const Blob* blob, float x, float y) noexcept nogil:
    """In a direction, of the solid bar that has its moments. A letter's is a little more than its own."""
    return sqrtf(12 * max(blob.xx * x * x + 2 * blob.xy * x * y + blob.yy * y * y, <float> 0))


cdef inline int octave_of(float height) noexcept nogil:
    return <int> clamp(log2f(height / 11), 0, OCTAVES - 1)


cdef inline bint in_line(Knot a, Knot b) noexcept nogil:
    """Whether the middle of one seed lies on the line of another, whose reading will then likely take it in."""
    cdef float height = length(a.dx, a.dy)
    return fabsf((b.x - a.x) * a.dx + (b.y - a.y) * a.dy) < height * max(height, length(b.dx, b.dy))


cdef class Sweep:
    """What has been read and tried in one photograph. Only `attempt` may be called from several threads."""

    cdef Arena arena
    cdef Networks networks
    cdef bint sparing
    cdef Leads leads
    cdef Cover claimed  # the height of the well-read text at each place
    cdef Print held
    cdef Cover seen  # where any fair line of several characters has passed
    cdef Model* models
    cdef Py_ssize_t model_count
    cdef Py_ssize_t model_room
    cdef Cover tried[OCTAVES]  # how often, by the size of the text, so that a large false lead hides no small print
    cdef Cover fruitless[OCTAVES]  # the seeds of each size that led to no text in a neighbourhood, or FERTILE
    cdef float down_x  # the sum of the lines' downward directions
    cdef float down_y
    cdef float held_x  # and what that was when it last mattered
    cdef float held_y
    cdef Py_ssize_t version  # counts the seeds that were taken
    cdef float votes  # of the well-read lines, and their sums for the logarithm of the height and for light ink
    cdef float size_votes
    cdef float light_votes
    cdef int failures  # since the last seed that led to text
    cdef int bold_tries  # seeds that were read although the scout doubted them
    cdef Transcript* lines
    cdef Py_ssize_t count
    cdef Py_ssize_t room

    def __init__(self, Networks networks not None, Py_ssize_t width, Py_ssize_t height, bint sparing=False,
                 Leads leads=None):
        """Unless it is `sparing`, it also gives the lines that it cannot read. It adds what it tries to the `leads`."""
        cdef int octave
        if width < 1 or height < 1:
            raise ValueError("a photograph has at least one pixel")
        self.networks, self.sparing, self.down_y, self.held_y = networks, sparing, 4, 4
        self.leads = leads
        new_cover(&self.arena, width, height, CELL, &self.claimed)
        new_cover(&self.arena, width, height, CELL, &self.seen)
        for octave in range(OCTAVES):
            new_cover(&self.arena, width, height, (CELL + 2) << octave, &self.tried[octave])
            new_cover(&self.arena, width, height, NEIGHBOURHOOD << octave, &self.fruitless[octave])

    def __dealloc__(self):
        self.drop_lines(0)
        release(&self.arena, NULL)

    cdef Cover* tried_at(self, float height) noexcept nogil:
        return &self.tried[octave_of(height)]

    cdef uint16_t* failures_near(self, const Seed* seed, const Knot* knots) noexcept nogil:
        return cell_at(&self.fruitless[octave_of(seed.height)], knots[seed.count // 2].x, knots[seed.count // 2].y)

    cdef bint is_barren(self, const Seed* seed, const Knot* knots) noexcept nogil:
        """The longer a photograph has given nothing, the sooner a neighbourhood is given up."""
        cdef int failures = self.failures_near(seed, knots)[0]
        cdef float weariness = 1 + self.failures / self.networks.tuning.tiring_failures
        return 1 < failures < FERTILE and failures * weariness >= self.networks.tuning.barren_tries

    cdef bint is_odd(self, const Seed* seed) noexcept nogil:
        """Beside plenty of text, a speck is a fragment of it, and a weak blob of the other polarity a gap in it."""
        cdef float alike = self.light_votes if seed.layer & 1 else self.votes - self.light_votes
        if seed.height < self.networks.tuning.speck and log2f(seed.height) < self.size_votes / self.votes - 1:
            return True
        return (alike < 0.01 and seed.strength < self.networks.tuning.weak_seed
                and log2f(seed.height) < self.size_votes / self.votes + 0.5)

    cdef bint spans_print(self, const Seed* seed, const Knot* knots) noexcept nogil:
        """On a coarse level, paragraphs and the cells of a table pass for large letters."""
        cdef int k, across, along, held = 0
        cdef Knot frame
        if seed.height < 3 * self.held.height:
            return False
        for k in range(1, seed.count - 1):
            frame = knots[k]
            for across in range(-4, 5):
                for along in range(-1, 2):
                    held += cover_at(&self.held.ground, frame.x + (across * frame.dx + 3 * along * frame.dy) / 9,
                                     frame.y + (across * frame.dy - 3 * along * frame.dx) / 9) != 0
        return held > self.networks.tuning.spanned_share * 27 * (seed.count - 2)

    cdef bint is_new(self, const Seed* seed, const Knot* knots) noexcept nogil:
        cdef const Cover* tried = self.tried_at(seed.height)
        cdef int k, fresh = 0, claim, tries = 1 + STRONG_TRIES * (seed.strength > self.networks.tuning.strong_seed)
        cdef bint slight = seed.blobs < 3 or seed.height < self.networks.tuning.smallest_height  # as a rule's pieces
        if self.is_barren(seed, knots):
            return False
        if slight and self.votes > self.networks.tuning.sure_style and self.is_odd(seed):
            return False
        if is_unlike(self.networks, &self.held, seed, knots):
            if seed.strength < self.networks.tuning.unlike_seed or self.spans_print(seed, knots):
                return False
        for k in range(1, seed.count - 1):
            claim = cover_at(&self.claimed, knots[k].x, knots[k].y)
            if claim > 3 * seed.height and seed.blobs > 3:  # small print inside a large letter
                claim = 0
            fresh += not claim and cover_at(tried, knots[k].x, knots[k].y) < tries
        return fresh > self.networks.tuning.fresh_share * seed.blobs

    cdef bint is_free(self, const Seed* seed, const Knot* knots) noexcept nogil:
        cdef int k
        for k in range(1, seed.count - 1):
            if cover_at(&self.claimed, knots[k].x, knots[k].y):
                return False
        return True

    cdef void mark_tried(self, const Track* track, float height, int tries) noexcept nogil:
        cdef int k
        for k in range(track.count - 1):
            paint_band(self.tried_at(height), track.knots[k], track.knots[k + 1], tries)

    cdef int add_model(self, const Transcript* line, Knot start, Knot stop) except -1 nogil:
        cdef Knot middle = Knot((start.x + stop.x) / 2, (start.y + stop.y) / 2, (start.dx + stop.dx) / 2,
                                (start.dy + stop.dy) / 2)
        cdef float span = length(stop.x - start.x, stop.y - start.y)
        cdef float share = length(middle.dx, middle.dy) / (2 * span + <float> 1e-3)
        self.models = <Model*> with_room(&self.arena, self.models, self.model_count, self.model_count + 1,
                                         &self.model_room, sizeof(Model))
        self.models[self.model_count] = Model(middle, share * (stop.x - start.x), share * (stop.y - start.y),
                                              line.track.pitch, line.track.inverted)
        self.model_count += 1
        return 0

    cdef int claim(self, const Transcript* line) except -1 nogil:
        """Mark the well-read words, and let the line say which way is down."""
        cdef int first = 0, k, n
        cdef float doubt = 0
        cdef bint well_read
        cdef Knot start, stop
        for k in range(line.count):
            doubt += 1 - line.letters[k].confidence
            if k + 1 < line.count and not line.letters[k + 1].after_space:
                continue
            well_read = doubt < self.networks.tuning.claim_doubt * (k + 1 - first)
            if well_read and line.score > self.networks.tuning.claim_score:
                for n in range(first, k + 1):
                    start = frame_at(&line.strip, line.letters[n].column - 6)
                    stop = frame_at(&line.strip,
                                    line.letters[n + 1].column - 6 if n < k else line.letters[n].column + 6)
                    paint_band(&self.claimed, start, stop, <int32_t> clamp(length(stop.dx, stop.dy), 1, 1e9))
                if k - first > 2:
                    start = frame_at(&line.strip, line.letters[first].column)
                    self.add_model(line, start, frame_at(&line.strip, line.letters[k].column))
            first, doubt = k + 1, 0
        if line.score > self.networks.tuning.claim_score and line.score > self.networks.tuning.poor_merit * line.count:
            for k in range(line.count):
                start = frame_at(&line.strip, line.letters[k].column - 7)
                paint_band(&self.seen, start, frame_at(&line.strip, line.letters[k].column + 7), True)
        self.vote(line, clamp(2 * (line.score - 0.65 * line.count) - 1, 0, 10))
        return 0

    cdef void vote(self, const Transcript* line, float vote) noexcept nogil:
        cdef Knot start = line.track.knots[line.track.count // 2]
        self.votes += vote
        self.size_votes += vote * log2f(length(start.dx, start.dy))
        self.light_votes += vote * line.track.inverted
        self.down_x += vote * start.dx / length(start.dx, start.dy)
        self.down_y += vote * start.dy / length(start.dx, start.dy)
        if length(self.held_x, self.held_y) < self.networks.tuning.settled_votes or (
                self.held_x * self.down_x + self.held_y * self.down_y
                < 0.95 * length(self.held_x, self.held_y) * length(self.down_x, self.down_y)):
            self.held_x, self.held_y = self.down_x, self.down_y

    cdef int claim_whole(self, const Transcript* line) except -1 nogil:
        cdef const Knot* knots = line.track.knots
        cdef int k
        for k in range(line.track.count - 1):
            paint_band(&self.claimed, knots[k], knots[k + 1], <int32_t> clamp(length(knots[k].dx, knots[k].dy), 1, 1e9))
            cell_at(&self.fruitless[octave_of(length(knots[k].dx, knots[k].dy))], knots[k].x, knots[k].y)[0] = FERTILE
            if line.count > 3:
                self.add_model(line, knots[k], knots[k + 1])
        self.vote(line, clamp(line.score / 2 - 1, 0, 10))
        return 0

    cdef Outlook outlook(self) noexcept nogil:
        cdef bint bold = self.bold_tries < self.networks.tuning.bold_tries and not self.votes
        cdef bint among_print = self.votes > self.networks.tuning.print_votes  # where even a poor line is likely text
        return Outlook(self.held_x, self.held_y, bold, self.sparing and not among_print)

    cdef bint is_current(self, const Trial* trial, Py_ssize_t version) noexcept nogil:
        """Whether trying its seed now would give the same."""
        cdef Outlook now = self.outlook(), then = trial.outlook
        cdef bint same_outlook = now.down_x == then.down_x and now.down_y == then.down_y and now.bold == then.bold
        return same_outlook and now.sparing == then.sparing and (version == self.version or still_hold(&trial.claims))

    cdef int accept(self, const Levels* levels, const Seed* seed, const Knot* knots, Trial* trial) except -1 nogil:
        """Take over a trial's line. Returns whether the chain read well as one."""
        cdef Track start = Track(<Knot*> knots, seed.count, 1, False)
        cdef Knot middle = knots[seed.count // 2]
        cdef int tries = 1 + cover_at(self.tried_at(seed.height), middle.x, middle.y)
        self.mark_tried(&start, seed.height, tries)
        self.version += 1
        cdef uint16_t* failures = self.failures_near(seed, knots)
        failures[0], self.failures = failures[0] + (failures[0] < FERTILE - 1), self.failures + 1
        if self.leads is not None and trial.odds > self.networks.tuning.least_lead:
            self.leads.add(self.networks, levels, &trial.line.track if trial.followed else &trial.track, trial.odds,
                           seed, &trial.line if trial.followed else NULL)
        if not trial.followed:
            return False
        self.bold_tries += trial.doubted
        self.mark_tried(&trial.track, seed.height, tries)
        cdef Transcript* line = self.new_line()
        line[0] = trial.line
        trial.line.arena = Arena(NULL)
        cdef float least = self.networks.tuning.hopeless * line.count
        if line.count and line.score > (max(least, self.networks.tuning.worthless) if self.held.height else least):
            self.claim(line)
            if line.score > 0:
                failures[0], self.failures = FERTILE, 0
            return line.score > self.networks.tuning.well_read * line.count and line.count >= seed.blobs - 1
        if not (line.odds > self.networks.tuning.sure_text and line.junk > self.networks.tuning.unread_junk):
            self.drop_lines(self.count - 1)
        return False

    cdef int try_seed(self, const Levels* levels, const Seed* seed, const Knot* knots) except -1 nogil:
        cdef Trial trial
        trial.arena = trial.line.arena = Arena(NULL)
        try:
            try_out(self.networks, levels, &self.claimed, &self.held, self.outlook(), seed, knots, &trial)
            return self.accept(levels, seed, knots, &trial)
        finally:
            forget(&trial)

    cdef int take_seed(self, const Levels* levels, const Seed* seed, const Knot* knots, Trial* trial) except -1 nogil:
        """Read a seed as a line, unless `trial` has done so, and failing that as a stack or as one character."""
        cdef Arena scratch = Arena(NULL)
        cdef bint was_free = self.is_free(seed, knots)
        try:
            if not (self.accept(levels, seed, knots, trial) if trial else self.try_seed(levels, seed, knots)):
                self.try_stack(&scratch, levels, seed, knots, was_free)
                self.try_standing(levels, seed, knots)
        finally:
            release(&scratch, NULL)
        return 0

    cdef int try_standing(self, const Levels* levels, const Seed* seed, const Knot* knots) except -1 nogil:
        """A narrow character on its own, such as a 1, is first taken for a word that runs down the photograph."""
        cdef float height = fabsf(knots[2].y - knots[0].y)
        cdef bint runs_down = seed.blobs == 1 and height >= 4 * fabsf(knots[2].x - knots[0].x)
        if not (runs_down and self.outlook().bold) or cover_at(self.tried_at(height), knots[1].x, knots[1].y) > 1:
            return 0
        cdef Seed standing = seed[0]
        cdef Knot[3] level
        cdef int k
        standing.height = height
        for k in range(3):
            level[k] = Knot(knots[1].x + (k - 1) * height / 4, knots[1].y, 0, height)
        self.bold_tries += 1
        return self.try_seed(levels, &standing, level)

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

    cdef int read_stacked(self, Arena* scratch, const Levels* levels, Knot place, bint light) except -1 nogil:
        """Returns whether there is one letter of a stack, which is then the last line."""
        cdef Knot[2] ends = [Knot(place.x - place.dy / 3, place.y, 0, place.dy),
                             Knot(place.x + place.dy / 3, place.y, 0, place.dy)]
        cdef Track track = Track(&ends[0], 2, self.networks.tuning.usual_pitch, light)
        cdef Survey survey
        refine(&self.networks.tuning, scratch, self.networks.scout, levels, &track, 10, 10, &survey)
        if survey.best <= 0.5:
            return False
        cdef Transcript* line = self.new_line()
        transcribe(self.networks, levels, &track, line)
        line.stacked = True
        if line.count == 1 and line.letters[0].sight >= self.networks.tuning.stack_sight:
            return True
        self.drop_lines(self.count - 1)
        return False

    cdef int lengthen_stack(self, Arena* scratch, const Levels* levels, Knot start, Knot end, float height,
                            const Seed* seed) except -1 nogil:
        """Step by step beyond its end, since a narrow letter breaks the chain."""
        cdef Knot place
        cdef int k
        for k in range(1, LONGEST_STACK):
            place = Knot(end.x + k * (end.x - start.x) / (seed.blobs - 1),
                         end.y + k * (end.y - start.y) / (seed.blobs - 1), 0, height)
            if not 0 <= place.y < levels.planes[0].height or cover_at(&self.claimed, place.x, place.y):
                break
            if not self.read_stacked(scratch, levels, place, seed.layer & 1):
                break
        return 0

    cdef int try_stack(self, Arena* scratch, const Levels* levels, const Seed* seed, const Knot* knots,
                       bint was_free) except -1 nogil:
        """Read each blob of an upright chain as a letter of its own, and keep them if most are.

        If it `was_free`, any claim on it is only that of its own reading sideways.
        """
        cdef float rise = fabsf(knots[seed.count - 2].y - knots[1].y), height = 0.72 * rise / max(seed.blobs - 1, 1)
        if not (3 <= seed.blobs <= LONGEST_STACK and seed.strength > 0.25 * seed.blobs and SMALLEST_STACKED < height
                and height < 2.5 * seed.height and rise > 4 * fabsf(knots[seed.count - 2].x - knots[1].x)):
            return 0
        cdef Py_ssize_t first = self.count, k
        cdef Track track
        for k in range(1, seed.count - 1):
            if k - 1 - (self.count - first) > 1 + seed.blobs // 5:
                self.drop_lines(first)
                return 0
            if was_free or not cover_at(&self.claimed, knots[k].x, knots[k].y):
                self.read_stacked(scratch, levels, Knot(knots[k].x, knots[k].y, 0, height), seed.layer & 1)
        if self.count - first >= 3:
            self.lengthen_stack(scratch, levels, knots[1], knots[seed.count - 2], height, seed)
            self.lengthen_stack(scratch, levels, knots[seed.count - 2], knots[1], height, seed)
        if self.count - first < 3:
            self.drop_lines(first)
        for k in range(first, self.count):
            track = self.lines[k].track
            paint_band(&self.claimed, track.knots[0], track.knots[track.count - 1], <int32_t> height)
        return 0

    cdef const Model* nearest_model(self, const Blob* blob) noexcept nogil:
        """The nearest well-read word whose capitals are about as high as the blob."""
        cdef const Model* best = NULL
        cdef float least = INFINITY, height, distance, own
        cdef Knot frame
        cdef bint nearest
        cdef Py_ssize_t k, place, stride = 1 + self.model_count // MOST_MODELS
        for place in range((self.model_count + stride - 1) // stride):
            k = place * stride
            frame = self.models[k].frame
            height, distance = length(frame.dx, frame.dy), length(frame.x - blob.x, frame.y - blob.y)
            nearest = distance < min(least, self.networks.tuning.glean_reach * height)
            if nearest and self.models[k].light == blob.layer & 1:
                own = sqrtf(11 * (blob.xx * frame.dx * frame.dx + 2 * blob.xy * frame.dx * frame.dy
                                  + blob.yy * frame.dy * frame.dy)) / (height * height)
                if 0.68 < own < 1.5 and 11 * (blob.xx + blob.yy) < 6 * height * height:
                    least, best = distance, &self.models[k]
        return best

    cdef int glean_blob(self, const Levels* levels, const Blob* blob, const Model* model) except -1 nogil:
        """Read a blob and what stands beside it in a neighbour's frame, which one or two characters cannot give."""
        cdef float x = (blob.box.x0 + blob.box.x1) / 2, y = (blob.box.y0 + blob.box.y1) / 2
        cdef Knot[2] ends
        cdef int k
        for k in range(2):
            ends[k] = Knot(x + (2 * k - 1) * model.along_x, y + (2 * k - 1) * model.along_y, model.frame.dx,
                           model.frame.dy)
        cdef Track track = Track(&ends[0], 2, model.pitch, model.light)
        cdef Transcript* line = self.new_line()
        transcribe(self.networks, levels, &track, line)
        paint_band(&self.seen, ends[0], ends[1], True)
        line.gleaned = True
        if not line.count or line.junk > 0.5 or line.score < self.networks.tuning.hopeless * line.count:
            self.drop_lines(self.count - 1)
        return 0

    cdef const Model* model_beside(self, const Blob* blob) noexcept nogil:
        """A well-read word close to a much larger blob, which may be an initial or a number of its own."""
        cdef float size = max(blob.box.x1 - blob.box.x0, blob.box.y1 - blob.box.y0), height
        cdef Knot frame
        cdef Py_ssize_t k
        for k in range(self.model_count):
            frame = self.models[k].frame
            if (max(fabsf(frame.x - blob.x), fabsf(frame.y - blob.y)) < 3 * size
                    and self.models[k].light == blob.layer & 1):
                height = length(frame.dx, frame.dy)
                if (LARGER * height < extent_along(blob, frame.dx / height, frame.dy / height) < LARGEST * height
                        and fabsf((frame.x - blob.x) * frame.dx + (frame.y - blob.y) * frame.dy) < height * size / 2):
                    return &self.models[k]
        return NULL

    cdef int glean_large(self, const Levels* levels, const Blob* blob, const Model* model) except -1 nogil:
        """Read a blob alone and at its own size. Only its direction is its neighbour's."""
        cdef float size = length(model.along_x, model.along_y) + <float> 1e-6
        cdef float x = model.along_x / size, y = model.along_y / size, cos = fabsf(x), sin = fabsf(y)
        cdef float across = blob.box.x1 - blob.box.x0, down = blob.box.y1 - blob.box.y0
        cdef float height = min(across * sin + down * cos, extent_along(blob, -y, x)), reach
        cdef Knot[2] ends, fences
        cdef int k
        for k in range(2):
            reach = (k - <float> 0.5) * (across * cos + down * sin)
            ends[k] = fences[k] = Knot((blob.box.x0 + blob.box.x1) / 2 + reach * x,
                                       (blob.box.y0 + blob.box.y1) / 2 + reach * y, -height * y, height * x)
            fences[k].x = ends[k].x + (2 * k - 1) * height * x / 16
            fences[k].y = ends[k].y + (2 * k - 1) * height * y / 16
        cdef Track track = Track(&ends[0], 2, self.networks.tuning.usual_pitch * LONE_PITCH, model.light)
        cdef Transcript* line = self.new_line()
        transcribe_between(self.networks, levels, &track, fences, False, line)
        line.gleaned = True
        if (line.count == 1 and line.letters.sight > self.networks.tuning.large_sight
                and SMALL <= self.networks.language.traits[line.letters.label].kind <= DIGITS):
            paint_band(&self.claimed, ends[0], ends[1], <int32_t> height)
        else:
            self.drop_lines(self.count - 1)
        return 0

    cdef inline bint is_passed(self, const Blob* blob) noexcept nogil:
        return cover_at(&self.seen, blob.x, blob.y) or cover_at(&self.claimed, blob.x, blob.y)

    cdef inline bint is_large(self, const Blob* blob) noexcept nogil:
        """Beside the print of its page, and unclaimed by text of its own size."""
        cdef float size = max(blob.box.x1 - blob.box.x0, blob.box.y1 - blob.box.y0)
        return (self.held.height and size > LARGER * self.held.height
                and LARGER * cover_at(&self.claimed, blob.x, blob.y) < size)

    cdef list adopted(self, Pyramid pyramid):
        readings = [adopt(&self.lines[k], pyramid) for k in range(self.count)]
        self.count = 0
        return readings

    def respect(self, list lines):
        """Take Readings that were made in another way as well read, from end to end of their tracks."""
        for line in lines:
            if (<Reading?> line).line.count:
                self.claim_whole(&(<Reading> line).line)
        cdef size_t size = self.claimed.width * self.claimed.height * sizeof(uint16_t)
        cdef float down = length(self.down_x, self.down_y) + <float> 1e-6
        if lines:
            self.held = Print(self.claimed, 0, self.down_x / down, self.down_y / down, 0)
            self.held.ground.cells = <uint16_t*> enlarged(&self.arena, self.claimed.cells, size, size)
        if self.votes > self.networks.tuning.print_votes:
            self.held.height, self.held.light_share = exp2f(self.size_votes / self.votes), self.light_votes / self.votes

    def glean(self, Pyramid pyramid not None, records):
        """The Readings of the BLOB records that no line has passed over, and that are of the size of text nearby."""
        cdef const Blob* blobs = checked_blobs(records)
        cdef const Blob* blob
        cdef const Model* model
        cdef bint text_like
        cdef Py_ssize_t k, total = len(records)
        cdef Py_ssize_t left = <Py_ssize_t> (self.networks.tuning.glean_share * self.model_count)
        with nogil:
            for k in range(total):
                blob = &blobs[k]
                text_like = blob.score > self.networks.tuning.glean_score
                if left > 0 and text_like and self.is_large(blob):
                    model = self.model_beside(blob)
                    if model != NULL:
                        self.glean_large(&pyramid.levels, blob, model)
                        left -= 1
                        continue
                if left > 0 and text_like and not self.is_passed(blob):
                    model = self.nearest_model(blob)
                    if model != NULL:
                        self.glean_blob(&pyramid.levels, blob, model)
                        left -= 1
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
                while k < total and not self.is_new(&seeds[k], knots_of(&seeds[k], knots)):
                    k += 1
            if k >= total:
                break
            if attempts is not None:
                attempt = attempts.pop(k, None)
                if attempt is None or not self.is_current(&attempt.trial, attempt.version):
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
        cdef Attempt attempt
        cdef Py_ssize_t k, n, count = 0, most = MOST_AHEAD
        if length(self.held_x, self.held_y) < self.networks.tuning.settled_votes:  # a good line would outdate the rest
            most = min(threads, most)
        for k, attempt in list(attempts.items()):
            if k < start or not self.is_current(&attempt.trial, attempt.version):
                del attempts[k]
        places = []
        for k in range(max(start, 0), min(start + LOOK_AHEAD, len(records))):
            own = knots_of(&seeds[k], knots)
            if count < most and self.is_new(&seeds[k], own):
                n, middles[count] = 0, own[seeds[k].count // 2]
                while n < count and not in_line(middles[n], middles[count]):
                    n += 1
                if n == count and k not in attempts:
                    places.append(k)
                count += n == count
        return places

    def attempt(self, Pyramid pyramid not None, records, const float[:, ::1] knots, Py_ssize_t place):
        """Try one of the SEED records, and change nothing."""
        if not 0 <= place < len(records):
            raise IndexError("there is no such seed")
        cdef const Seed* seed = checked_seeds(records, knots) + place
        cdef Attempt attempt = Attempt()
        attempt.version = self.version
        with nogil:
            try_out(self.networks, &pyramid.levels, &self.claimed, &self.held, self.outlook(), seed,
                    knots_of(seed, knots), &attempt.trial)
        return attempt
