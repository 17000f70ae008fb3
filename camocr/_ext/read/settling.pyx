"""The second stage of reading a line, in which the reading must account for the ink.

    refit the typo lines -> probe unexplained ink -> rank options -> judge gaps -> decode -> rate words
"""

import numpy as np

from libc.stdint cimport uint32_t

from camocr._ext.base.common cimport Arena, release, take, to_array
from camocr._ext.base.mlp cimport Mlp
from camocr._ext.ink.labelling cimport Component
from camocr._ext.lines.strip cimport BASE_LINE, CAP_LINE, ROWS, Knot, Track, copy_track, frame_at
from camocr._ext.read.decoding cimport CALIBRATED, Letter, Toll, decode
from camocr._ext.read.language cimport LATIN
from camocr._ext.read.line_ink cimport LineInk, Mark, find_line_ink, mark_at
from camocr._ext.read.probing cimport probe_ink
from camocr._ext.read.ranking cimport OPTION_FEATURES, Rows, describe_options, judged, rank_options, separateness
from camocr._ext.read.recognition cimport Networks, Reading, Transcript, challenge, score_letters
from camocr._ext.read.spacing cimport GAP_FEATURES, describe_gaps, set_spaces
from camocr._ext.read.trust cimport WORD_FEATURES, describe_words, doubt_blots, find_unexplained
from camocr._ext.read.typo_rows cimport refit_track

FEATURES = {"options": OPTION_FEATURES, "gaps": GAP_FEATURES, "words": WORD_FEATURES}


cdef enum:
    OPTION_STEP, GAP_STEP, WORD_STEP, STEPS


cdef enum:
    FRAME_ROWS = 27  # no letter is this high


cdef class Settler:
    """The second stage's three networks. Training leaves out those that are still to be fitted."""

    def __init__(self, Mlp options=None, Mlp gaps=None, Mlp words=None):
        for network, inputs in zip((options, gaps, words), FEATURES.values()):
            if network is not None and (network.inputs, network.outputs) != (inputs, 1):
                raise ValueError(f"a network of the second stage must map {inputs} features to one probability")
        self.options, self.gaps, self.words = options, gaps, words


cdef bint is_in_doubt(Networks networks, const Transcript* line) noexcept nogil:
    cdef int k
    for k in range(line.count):
        if line.letters[k].exact < networks.tuning.refit_doubt:
            return True
    return False


cdef bint has_odd_case(Networks networks, const Transcript* line) noexcept nogil:
    """A capital after a small letter, or a small one after two capitals, as where small letters pass for capitals."""
    cdef int k, kinds = 0
    for k in range(line.count):
        kinds = 0 if line.letters[k].after_space else kinds << 3 & 0o770
        kinds |= networks.language.traits[line.letters[k].label].kind
        if kinds & 0o77 == 0o12 or kinds == 0o221:
            return True
    return False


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


cdef int read_on(Arena* arena, Networks networks, Transcript* line, LineInk* ink) except -1 nogil:
    """The scout ends a line at its last letter, and so may leave out a stop, a minus or a quote."""
    cdef bint before = runs_over(line, ink, 0), after = runs_over(line, ink, ink.width - 1)
    cdef float reach = networks.tuning.further_reach - networks.tuning.strip_margin
    cdef Track track
    if before or after:
        copy_track(arena, &line.track, &track)
        if before:
            track.knots[0] = frame_at(&line.strip, -reach)
        if after:
            track.knots[track.count - 1] = frame_at(&line.strip, ink.width + reach)
        if challenge(networks, line.levels, &track, -networks.tuning.further_favour, line):
            find_line_ink(arena, networks, line, ink)
    return 0


cdef int refit(Arena* arena, Networks networks, Transcript* line, LineInk* ink) except -1 nogil:
    """Find the line's ink. If its letters lie off the track, read it again along them first."""
    cdef Track track
    cdef float error, handicap
    cdef int tallest
    find_line_ink(arena, networks, line, ink)
    if line.stacked or ink.clutter > networks.tuning.refit_clutter:
        return 0
    cdef bint fair = line.score > networks.tuning.poor_merit * line.count
    if ink.clutter < networks.tuning.plain_ground and fair and not line.fenced:
        read_on(arena, networks, line, ink)
    if line.count < 2:
        return 0
    for tallest in range(2):
        if tallest and not (line.count <= networks.tuning.short_line or has_odd_case(networks, line)):
            break
        error = refit_track(arena, networks, line, ink, tallest, &track)
        handicap = networks.tuning.handicap
        if ink.clutter < networks.tuning.plain_ground:  # such ink says more than the first stage's score does
            handicap -= line.count * (networks.tuning.refit_favour
                                      + networks.tuning.small_favour * tallest * networks.language.foreign)
            handicap -= networks.tuning.short_favour * tallest * (line.count <= networks.tuning.short_line)
        if (error > networks.tuning.refit_error * (1 if tallest or is_in_doubt(networks, line) else 2)
                and challenge(networks, line.levels, &track, handicap, line)):
            find_line_ink(arena, networks, line, ink)
    return 0


cdef float* toll_sums(Arena* arena, const LineInk* ink, float price) except NULL nogil:
    """Frames, and whatever reaches in from beyond the strip, are free."""
    cdef float* sums = <float*> take(arena, (ink.width + 1) * sizeof(float))
    cdef const Component* piece
    cdef int column, run, area
    sums[0] = 0
    for column in range(ink.width):
        area = 0
        for run in range(ink.pieces.rows[column], ink.pieces.rows[column + 1]):
            piece = &ink.pieces.components[ink.pieces.owners[run]]
            if (piece.area and piece.x0 > 0 and piece.x1 - piece.x0 < FRAME_ROWS
                    and 0 < piece.y0 and piece.y1 < ink.width):
                area += max(min(ink.pieces.runs[run].stop, BASE_LINE + 2)
                            - max(ink.pieces.runs[run].start, CAP_LINE - 2), 0)
        sums[column + 1] = sums[column] + price * area
    return sums


cdef int settle_line(Arena* arena, Networks networks, Settler settler, Transcript* line, Rows* rows) except -1 nogil:
    cdef LineInk ink
    cdef float* chances
    cdef int k, n
    refit(arena, networks, line, &ink)
    probe_ink(arena, networks, line, &ink)
    cdef Mark* marks = <Mark*> take(arena, line.site_count * sizeof(Mark))
    for k in range(line.site_count):
        marks[k] = mark_at(&ink, line.sites[k].column, networks.language.traits[line.sites[k].labels[0]].breadth)
    cdef float separate = separateness(networks, line, marks)
    describe_options(arena, networks, line, &ink, marks, &rows[OPTION_STEP])
    if settler.options is None:
        return 0
    rank_options(line, &rows[OPTION_STEP], judged(arena, settler.options, &rows[OPTION_STEP]))
    describe_gaps(arena, networks, line, &ink, separate, &rows[GAP_STEP])
    if settler.gaps is None:
        return 0
    set_spaces(line, &rows[GAP_STEP], judged(arena, settler.gaps, &rows[GAP_STEP]))
    # Where the ink separates badly or the ground is rough, the sliding networks stay in charge.
    cdef float price = networks.tuning.ink_toll * separate * separate / (1 + ink.clutter / networks.tuning.plain_ground)
    cdef Toll toll = Toll(toll_sums(arena, &ink, price), ink.width)
    line.letters = <Letter*> take(&line.arena, line.site_count * sizeof(Letter))
    line.count = decode(arena, networks.language, line.sites, line.site_count, CALIBRATED, &toll, line.letters)
    line.settled, line.clutter = True, ink.clutter
    line.unexplained = <uint32_t*> take(&line.arena, ink.width * sizeof(uint32_t))
    score_letters(networks, line)
    find_unexplained(networks, line, &ink, line.unexplained)
    describe_words(arena, networks, line, &ink, separate, &rows[WORD_STEP])
    if settler.words is not None:
        chances = judged(arena, settler.words, &rows[WORD_STEP])
        for k in range(rows[WORD_STEP].count):
            for n in range(rows[WORD_STEP].firsts[k], rows[WORD_STEP].seconds[k]):
                line.letters[n].probability = chances[k]
        if ink.clutter < networks.tuning.plain_ground:
            doubt_blots(arena, networks, line, &ink)
    return 0


cdef inline bint is_beyond_settling(Networks networks, const Transcript* line) noexcept nogil:
    cdef float least = min(networks.tuning.hopeless * line.count, networks.tuning.beyond_settling)
    return line.score < least and line.odds > networks.tuning.sure_text and not line.settled


cdef int settle_once(Networks networks, Settler settler, Transcript* line) except -1 nogil:
    cdef Arena arena = Arena(NULL)
    cdef Rows[STEPS] rows
    if is_beyond_settling(networks, line):
        line.count = 0
    if line.count and not line.settled:
        try:
            settle_line(&arena, networks, settler, line, rows)
        finally:
            release(&arena, NULL)
    return 0


def settle(Networks networks not None, Settler settler not None, list readings):
    """Settle each Reading in place, once."""
    cdef Arena arena = Arena(NULL)
    cdef Py_ssize_t k, count = len(readings)
    cdef Transcript** lines
    try:
        lines = <Transcript**> take(&arena, count * sizeof(Transcript*))
        for k in range(count):
            lines[k] = &(<Reading?> readings[k]).line
        with nogil:
            for k in range(count):
                settle_once(networks, settler, lines[k])
    finally:
        release(&arena, NULL)


def rows_to_fit(Networks networks not None, Settler settler not None, Reading reading not None):
    """Settle a Reading up to the first network that is missing, and return that one's features, firsts and seconds."""
    cdef Arena arena = Arena(NULL)
    cdef Rows[STEPS] rows
    cdef int step = OPTION_STEP if settler.options is None else GAP_STEP if settler.gaps is None else WORD_STEP
    if not reading.line.count:
        raise ValueError("nothing was read")
    try:
        settle_line(&arena, networks, settler, &reading.line, rows)
        count = rows[step].count
        features = to_array(rows[step].features, count, ("u1", list(FEATURES.values())[step]))
        return features, to_array(rows[step].firsts, count, "i4"), to_array(rows[step].seconds, count, "i4")
    finally:
        release(&arena, NULL)


cdef inline bint is_foreign(Networks networks, const Letter* letter) noexcept nogil:
    return networks.language.traits[letter.label].script > LATIN


cdef bint is_in_another_script(Networks networks, const Transcript* line) noexcept nogil:
    """A glyph is labelled without its neighbours' shapes, so a small capital or a worn letter may look Cyrillic."""
    cdef int k, foreign = 0
    for k in range(line.count):
        foreign += is_foreign(networks, &line.letters[k]) and line.letters[k].sight > networks.tuning.sure_quick
    return foreign > max(networks.tuning.foreign_share * line.count, <float> 1)


def tally_letters(Networks networks not None, list readings, float least):
    """For each class, the summed probability of its letters above `least`, in the Readings that read fairly well."""
    cdef const Transcript* line
    cdef int k
    result = np.zeros(networks.language.classes, np.float32)
    cdef float[::1] tally = result
    for reading in readings:
        line = &(<Reading?> reading).line
        if line.score <= networks.tuning.poor_merit * line.count:
            continue
        own_script = not line.by_glyphs or is_in_another_script(networks, line)
        for k in range(line.count):
            if line.letters[k].sight > least and (own_script or not is_foreign(networks, &line.letters[k])):
                tally[line.letters[k].label] += line.letters[k].sight
    return result
