"""What has been read and tried in one photograph so far, and what that says of its text."""

from libc.math cimport exp2f, fabsf, log2f
from libc.stdint cimport int32_t, uint16_t

from camocr._ext.base.common cimport clamp, enlarged, length, with_room
from camocr._ext.lines.cover cimport new_cover, paint_band
from camocr._ext.lines.strip cimport frame_at
from camocr._ext.read.decoding cimport Letter
from camocr._ext.read.recognition cimport opens_word


cdef enum:
    CELL = 4
    LONG_LINE = 8  # letters
    NEIGHBOURHOOD = 128  # pixels square for small print, and twice that for each octave above it

cdef float PARALLEL = 0.95  # cosine


cdef int begin_progress(Py_ssize_t width, Py_ssize_t height, Progress* page) except -1 nogil:
    """Of a Progress that is all zeros."""
    cdef int octave
    page.down_y = 4  # most photographs are upright
    new_cover(&page.arena, width, height, CELL, &page.claimed)
    new_cover(&page.arena, width, height, CELL, &page.seen)
    new_cover(&page.arena, width, height, 2 * CELL, &page.crossed)
    for octave in range(OCTAVES):
        new_cover(&page.arena, width, height, (CELL + 2) << octave, &page.tried[octave])
        new_cover(&page.arena, width, height, NEIGHBOURHOOD << octave, &page.fruitless[octave])
    return 0


cdef void mark_tried(Progress* page, const Track* track, float height, int tries) noexcept nogil:
    cdef int k
    for k in range(track.count - 1):
        paint_band(&page.tried[octave_of(height)], track.knots[k], track.knots[k + 1], tries)


cdef void mark_crossed(Progress* page, const Transcript* line) noexcept nogil:
    """The letters of a line that cannot be read are no lone characters. The digits of a table's column are."""
    cdef Knot middle = line.track.knots[line.track.count // 2]
    cdef float sizes = length(middle.dx, middle.dy) * length(page.down_x, page.down_y)
    cdef int k
    if line.count >= LONG_LINE and fabsf(middle.dx * page.down_x + middle.dy * page.down_y) > PARALLEL * sizes:
        for k in range(line.track.count - 1):
            paint_band(&page.crossed, line.track.knots[k], line.track.knots[k + 1], True)


cdef int add_model(Progress* page, const Transcript* line, Knot start, Knot stop) except -1 nogil:
    cdef Knot middle = Knot((start.x + stop.x) / 2, (start.y + stop.y) / 2, (start.dx + stop.dx) / 2,
                            (start.dy + stop.dy) / 2)
    cdef float span = length(stop.x - start.x, stop.y - start.y)
    cdef float share = length(middle.dx, middle.dy) / (2 * span + <float> 1e-3)
    page.models = <Model*> with_room(&page.arena, page.models, page.model_count, page.model_count + 1,
                                     &page.model_room, sizeof(Model))
    page.models[page.model_count] = Model(middle, share * (stop.x - start.x), share * (stop.y - start.y),
                                          line.track.pitch, line.track.inverted)
    page.model_count += 1
    return 0


cdef void add_vote(Progress* page, const Transcript* line, float vote) noexcept nogil:
    cdef Knot start = line.track.knots[line.track.count // 2]
    page.votes += vote
    page.size_votes += vote * log2f(length(start.dx, start.dy))
    page.light_votes += vote * line.track.inverted
    page.down_x += vote * start.dx / length(start.dx, start.dy)
    page.down_y += vote * start.dy / length(start.dx, start.dy)


cdef int claim_word(Progress* page, const Transcript* line, int first, int stop) except -1 nogil:
    cdef const Letter* letters = line.letters
    cdef Knot left, right
    cdef int k
    for k in range(first, stop):
        left = frame_at(&line.strip, letters[k].column - 6)
        right = frame_at(&line.strip, letters[k + 1].column - 6 if k + 1 < stop else letters[k].column + 6)
        paint_band(&page.claimed, left, right, <int32_t> clamp(length(right.dx, right.dy), 1, 1e9))
    if stop - first > 3:
        add_model(page, line, frame_at(&line.strip, letters[first].column),
                  frame_at(&line.strip, letters[stop - 1].column))
    return 0


cdef int claim(const Tuning* tuning, Progress* page, const Transcript* line) except -1 nogil:
    """Mark the words of a well-read line, and let it say which way is down."""
    cdef int first = 0, stop, k
    if line.score > tuning.claim_score:
        for stop in range(1, line.count + 1):
            if opens_word(line, stop):
                claim_word(page, line, first, stop)
                first = stop
        for k in range(line.count):
            paint_band(&page.seen, frame_at(&line.strip, line.letters[k].column - 7),
                       frame_at(&line.strip, line.letters[k].column + 7), True)
    add_vote(page, line, clamp(2 * (line.score - 0.65 * line.count) - 1, 0, 10))
    return 0


cdef int claim_whole(Progress* page, const Transcript* line) except -1 nogil:
    cdef const Knot* knots = line.track.knots
    cdef int k
    for k in range(line.track.count - 1):
        paint_band(&page.claimed, knots[k], knots[k + 1], <int32_t> clamp(length(knots[k].dx, knots[k].dy), 1, 1e9))
        failures_near(page, octave_of(length(knots[k].dx, knots[k].dy)), knots[k])[0] = FERTILE
        if line.count > 3:
            add_model(page, line, knots[k], knots[k + 1])
    add_vote(page, line, clamp(line.score / 2 - 1, 0, 10))
    return 0


cdef int hold_claims(const Tuning* tuning, Progress* page) except -1 nogil:
    """All that is claimed so far are lines of glyphs, which no track may enter."""
    cdef size_t size = page.claimed.width * page.claimed.height * sizeof(uint16_t)
    page.held, page.held_votes = page.claimed, page.votes
    page.held.cells = <uint16_t*> enlarged(&page.arena, page.claimed.cells, size, size)
    page.print_height = exp2f(page.size_votes / page.votes) if page.votes > tuning.settled_votes else 0
    return 0
