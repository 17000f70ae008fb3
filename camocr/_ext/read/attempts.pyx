"""Follows and reads one seed without changing its page, so that several can be tried side by side."""

from libc.math cimport INFINITY, log2f

from camocr._ext.base.common cimport Arena, clamp, release
from camocr._ext.ink.pyramid cimport Pyramid
from camocr._ext.lines.cover cimport Cover, cover_at
from camocr._ext.lines.scouting cimport Survey, refine
from camocr._ext.lines.strip cimport copy_track, turn_over
from camocr._ext.read.recognition cimport adopt
from camocr._ext.read.retries cimport expected_upright
from camocr._ext.read.tracking cimport follow, read_either_way


cdef enum:
    LONG_CHAIN = 40  # knots
    SMALL_PRINT = 10  # pixels
    GLIMPSES = 3
    GLIMPSED_KNOTS = 5


cdef class Attempt:
    """A seed that was tried before its turn."""

    def __dealloc__(self):
        forget(&self.trial)

    def reading(self, Pyramid pyramid not None):
        """For fitting: take out what was read in this pyramid, however poor. None if the seed was not followed."""
        if not self.trial.followed:
            return None
        if self.trial.line.levels != &pyramid.levels:
            raise ValueError("the attempt was made in another pyramid")
        self.trial.followed = False
        return adopt(&self.trial.line, pyramid)


cdef void forget(Trial* trial) noexcept nogil:
    release(&trial.arena, NULL)
    release(&trial.line.arena, NULL)


cdef bint keep_off(const Cover* held, Track* track) noexcept nogil:
    """Shorten a track by the ends that lie on held ground. Returns whether most of the rest is free."""
    cdef int first = 0, stop = track.count, k, taken = 0
    while first + 2 < stop and cover_at(held, track.knots[first + 1].x, track.knots[first + 1].y):
        first += 1
    while first + 2 < stop and cover_at(held, track.knots[stop - 2].x, track.knots[stop - 2].y):
        stop -= 1
    track.knots, track.count = track.knots + first, stop - first
    for k in range(track.count):
        taken += cover_at(held, track.knots[k].x, track.knots[k].y) != 0
    return 2 * taken <= track.count


cdef bint is_worth_following(Arena* arena, Networks networks, const Levels* levels, const Track* seed,
                             float least_odds) except -1 nogil:
    """A long chain is glimpsed in a few places, before all of it is flattened."""
    cdef Track stretch
    cdef Survey survey
    cdef int place
    if seed.count < LONG_CHAIN:
        return True
    for place in range(GLIMPSES):
        stretch = seed[0]
        stretch.knots, stretch.count = seed.knots + (2 * place + 1) * seed.count // (2 * GLIMPSES) - 2, GLIMPSED_KNOTS
        refine(&networks.tuning, arena, networks.scout, levels, &stretch, networks.tuning.glance,
               networks.tuning.glance, &survey, least_odds)
        if survey.text > -INFINITY:
            return True
    return False


cdef int try_out(Networks networks, const Levels* levels, const Progress* page, Outlook outlook, const Seed* seed,
                 const Knot* knots, Trial* trial) except -1 nogil:
    """The trial's two arenas are empty before, and the caller must `forget` it, whatever happens."""
    cdef Track start = Track(<Knot*> knots, seed.count, networks.tuning.usual_pitch, seed.layer & 1), track
    cdef float least_odds = networks.tuning.least_odds - clamp(log2f(seed.height / SMALL_PRINT), 0, 2)
    cdef Survey survey
    survey.text = -INFINITY
    trial.outlook, trial.claims.cover, trial.claims.count = outlook, &page.claimed, 0
    copy_track(&trial.arena, &start, &track)
    if expected_upright(outlook.down_x, outlook.down_y, &track) < 0:
        turn_over(&track)
    cdef float most_error = networks.tuning.final_error if outlook.sparing else INFINITY
    trial.followed = is_worth_following(&trial.arena, networks, levels, &track, least_odds) and follow(
        &trial.arena, networks, levels, &trial.claims, least_odds, most_error, &track, &survey)
    trial.odds = survey.text
    if trial.followed and page.held.cells != NULL:
        trial.followed = keep_off(&page.held, &track)
        trial.odds = trial.odds if trial.followed else -INFINITY
    copy_track(&trial.arena, &track, &trial.track)
    if trial.followed:
        read_either_way(networks, levels, &track, &survey, expected_upright(outlook.down_x, outlook.down_y, &track),
                        outlook.sparing, &trial.line)
    return 0
