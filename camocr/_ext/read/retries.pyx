"""Reads a line again in another way, where a planner expects that to pay, and keeps what a judge prefers."""

from libc.math cimport fabsf
from libc.stdint cimport uint8_t

from camocr._ext.base.common cimport release, sigmoid, to_array
from camocr._ext.ink.labelling cimport Component
from camocr._ext.lines.strip cimport ROWS, copy_track, frame_at, turn_over
from camocr._ext.read.line_ink cimport find_line_ink
from camocr._ext.read.recognition cimport JUDGE_FEATURES, Reading, adopt, transcribe_between
from camocr._ext.read.retry_features cimport (
    INVERTED, KINDS, LENGTHENED, LEVELLED, NARROWER, STOOD_UP, TURNED_OVER, Retry, describe_retry, describe_rival
)
from camocr._ext.read.typo_rows cimport refit_track

RETRIES, FIRST_ON_INK = KINDS, LENGTHENED


# These say what each retry is, so a change needs a new model.
cdef enum:
    FURTHER = 14  # columns that a line is lengthened by
    MOST_STOOD_UP = 2  # letters

cdef float NARROWING = 0.65, NARROWEST = 0.35  # of the pitch, and the least that it may become
cdef float SAME_TRACK = 0.05  # capital heights


cdef bint stand_up(Track* track) noexcept nogil:
    """Take the lean out of a roughly level track, if it has any. Alone, a 7 or an A looks slanted."""
    cdef Knot middle = track.knots[track.count // 2]
    cdef int k
    if not 0.15 * middle.dy < fabsf(middle.dx) < 0.8 * middle.dy:
        return False
    for k in range(track.count):
        track.knots[k].y, track.knots[k].dx = middle.y, 0
    return True


cdef bint runs_over(const Transcript* line, const LineInk* ink, int column) noexcept nogil:
    """Whether ink of a character's size is cut off at an end of the strip, while the photograph goes on."""
    cdef const Component* piece
    cdef Knot frame = line.strip.frames[column]
    cdef int run
    if not (0 < frame.x < line.levels.planes[0].width and 0 < frame.y < line.levels.planes[0].height):
        return False
    for run in range(ink.pieces.rows[max(column - 2, 0)], ink.pieces.rows[min(column + 3, ink.width)]):
        piece = &ink.pieces.components[ink.pieces.owners[run]]
        if piece.area > 2 and piece.y1 - piece.y0 < 30 and piece.x0 > 2 and piece.x1 < ROWS:
            return True
    return False


cdef bint lengthen(const Transcript* line, const LineInk* ink, Track* track) noexcept nogil:
    """The scout ends a line at its last letter, and so may leave out a stop, a minus or a quote."""
    cdef bint before = runs_over(line, ink, 0), after = runs_over(line, ink, ink.width - 1)
    if before:
        track.knots[0] = frame_at(&line.strip, -FURTHER)
    if after:
        track.knots[track.count - 1] = frame_at(&line.strip, ink.width + FURTHER)
    return before or after


cdef int lay_retry(Arena* arena, Networks networks, const Transcript* line, const LineInk* ink, int kind,
                   Retry* retry) except -1 nogil:
    """Returns whether the line can be read in this way. The kinds before LENGTHENED need no `ink`."""
    retry.kind, retry.error, retry.clutter = kind, 0, ink.clutter if kind >= LENGTHENED else 0
    if kind > LENGTHENED:
        if line.count > 1:
            retry.error = refit_track(arena, networks, line, ink, kind == LEVELLED, &retry.track)
        return retry.error > SAME_TRACK
    copy_track(arena, &line.track, &retry.track)
    if kind == LENGTHENED:
        return not line.fenced and lengthen(line, ink, &retry.track)
    if kind == STOOD_UP:
        return line.count <= MOST_STOOD_UP and stand_up(&retry.track)
    if kind == NARROWER:  # the scout takes narrow letters in a frame for fewer, wider ones
        retry.track.pitch *= NARROWING
        return retry.track.pitch > NARROWEST
    if kind == TURNED_OVER:
        turn_over(&retry.track)
    retry.track.inverted ^= kind == INVERTED
    return True


cdef int read_rival(Networks networks, Transcript* line, const Retry* retry, Transcript* rival) except -1 nogil:
    transcribe_between(networks, line.levels, &retry.track, &line.fences[0] if line.fenced else NULL, line.on_trial,
                       rival)
    rival.odds, rival.gleaned, rival.bearing = line.odds, line.gleaned, line.bearing
    rival.bearing.retried = True
    if retry.kind == TURNED_OVER:
        rival.bearing.upright, rival.bearing.expected = -line.bearing.upright, -line.bearing.expected
    elif retry.kind == INVERTED:
        rival.bearing.polarity = -line.bearing.polarity
    return 0


cdef int challenge(Networks networks, const LineInk* ink, int kind, Transcript* line) except -1 nogil:
    """Make one retry if it is worth its price. Returns whether its reading has replaced the line's."""
    cdef Arena arena = Arena(NULL)
    cdef uint8_t[JUDGE_FEATURES] row
    cdef float[2] logits  # of what a letter gains, and of what it loses
    cdef Retry retry
    cdef Transcript rival
    rival.arena = Arena(NULL)
    try:
        if networks.planner is None or not lay_retry(&arena, networks, line, ink, kind, &retry):
            return False
        describe_retry(networks, line, &retry, row)
        networks.planner.run(&arena, row, 1, logits)
        if sigmoid(logits[0]) - sigmoid(logits[1]) < networks.tuning.retry_price:
            return False
        read_rival(networks, line, &retry, &rival)
        describe_rival(networks, line, &rival, row)
        networks.judge.run(&arena, row, 1, logits)
        if logits[0] <= 0 or not rival.count:
            return False
        line[0], rival = rival, line[0]
        return True
    finally:
        release(&rival.arena, NULL)
        release(&arena, NULL)


cdef int retry_bearing(Networks networks, Transcript* line) except -1 nogil:
    """The other way up, upright, narrower and in the other polarity."""
    cdef int kind
    for kind in range(LENGTHENED):
        challenge(networks, NULL, kind, line)
    return 0


cdef int retry_on_ink(Arena* arena, Networks networks, Transcript* line, LineInk* ink) except -1 nogil:
    """Further on, and along its letters' own typo lines. It leaves the `ink` of the reading that stands."""
    cdef int kind
    find_line_ink(arena, networks, line, ink)
    for kind in range(LENGTHENED, KINDS):
        if not line.stacked and challenge(networks, ink, kind, line):
            find_line_ink(arena, networks, line, ink)
    return 0


cdef inline Knot way_down(const Transcript* line) noexcept nogil:
    """Its `dx` and `dy` are one long."""
    cdef Knot middle = line.track.knots[line.track.count // 2]
    cdef float height = length(middle.dx, middle.dy) + <float> 1e-6
    return Knot(middle.x, middle.y, middle.dx / height, middle.dy / height)


def turn_strays(Networks networks not None, list readings):
    """Retry the lines that go against most of their page, now that its way up and its languages are known.

    The scout knows few words of other scripts, and the first lines of a page have no others to go by.
    """
    cdef Transcript* line
    cdef Knot own
    cdef float down_x = 0, down_y = 0, against
    lines = [one for one in readings if len(<Reading?> one) > 2]
    for reading in lines:
        own, merit = way_down(&(<Reading> reading).line), max(reading.score, 0)
        down_x, down_y = down_x + merit * own.dx, down_y + merit * own.dy
    for reading in lines:
        line = &(<Reading> reading).line
        own = way_down(line)
        against = -(own.dx * down_x + own.dy * down_y)
        if against > max(line.score, <float> 0.9 * length(down_x, down_y)) and not line.by_glyphs:
            line.bearing.expected = expected_upright(down_x, down_y, &line.track)
            with nogil:
                challenge(networks, NULL, TURNED_OVER, line)


def retried(Networks networks not None, Reading reading not None, int kind):
    """For fitting: the judge's features of one retry, and its Reading. None if the line cannot be read in that way."""
    cdef Arena arena = Arena(NULL)
    cdef uint8_t[JUDGE_FEATURES] row
    cdef LineInk ink
    cdef Retry retry
    cdef Transcript rival
    if not 0 <= kind < KINDS or not reading.line.strip.width or reading.line.settled:
        raise ValueError("expected one of the RETRIES, and a strip that is not yet settled")
    rival.arena = Arena(NULL)
    try:
        if kind >= LENGTHENED:
            find_line_ink(&arena, networks, &reading.line, &ink)
        if not lay_retry(&arena, networks, &reading.line, &ink, kind, &retry):
            return None
        describe_retry(networks, &reading.line, &retry, row)
        read_rival(networks, &reading.line, &retry, &rival)
        describe_rival(networks, &reading.line, &rival, row)
        return to_array(row, JUDGE_FEATURES, "u1"), adopt(&rival, reading.pyramid)
    finally:
        release(&rival.arena, NULL)
        release(&arena, NULL)
