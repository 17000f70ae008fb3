"""The second stage of reading a line, in which the reading must account for the ink.

    refit the typo lines -> take out insets -> read a display anew -> probe unexplained ink -> compare widths
    -> rank options -> find a display's point -> judge gaps -> decode -> rate words
"""

from libc.stdint cimport uint8_t, uint32_t

from camocr._ext.base.common cimport Arena, release, take, to_array
from camocr._ext.base.mlp cimport Mlp, check_sizes
from camocr._ext.ink.labelling cimport Component
from camocr._ext.lines.features cimport DISPLAY, WINDOW
from camocr._ext.lines.strip cimport BASE_LINE, CAP_LINE
from camocr._ext.read.decoding cimport CALIBRATED, Letter, Toll, decode
from camocr._ext.read.inset_features cimport STRIP_INSET_FEATURES, describe_reading, describe_run
from camocr._ext.read.inset_kinds cimport IN_LINE, SMALLER, Inset
from camocr._ext.read.language cimport Language
from camocr._ext.read.line_ink cimport LineInk, Mark, find_line_ink, mark_at
from camocr._ext.read.off_line cimport OffLine, before_first, is_box, next_off_line
from camocr._ext.read.points cimport POINT_OUTPUTS, is_display, weigh_points
from camocr._ext.read.probing cimport probe_ink
from camocr._ext.read.proportions cimport Comparisons, compare_sites, measure_marks, to_rows, weigh_proportions
from camocr._ext.read.ranking cimport OPTION_FEATURES, Rows, describe_options, judged, rank_options, separateness
from camocr._ext.read.recognition cimport Networks, Reading, Transcript, read_strip, score_letters
from camocr._ext.read.retries cimport retry_on_ink
from camocr._ext.read.spacing cimport GAP_FEATURES, describe_gaps, set_spaces
from camocr._ext.read.strip_insets cimport (
    STRIP_INSET_OUTPUTS, Verdict, kind_of, paint_out_insets, read_as_low_letters, read_run, take_inset
)
from camocr._ext.read.trust cimport WORD_FEATURES, describe_words, doubt_blots, find_unexplained

FEATURES = {"options": OPTION_FEATURES, "gaps": GAP_FEATURES, "words": WORD_FEATURES}
INSET_FEATURES, INSET_OUTPUTS = STRIP_INSET_FEATURES, STRIP_INSET_OUTPUTS


cdef enum:
    OPTION_STEP, GAP_STEP, WORD_STEP, STEPS


cdef enum:
    FRAME_ROWS = 27  # no letter is this high


cdef class Settler:
    """The second stage's networks. Training leaves out those that are still to be fitted."""

    def __init__(self, Mlp options=None, Mlp gaps=None, Mlp words=None, Mlp insets=None, Mlp points=None):
        check_sizes("network for points", points, WINDOW, POINT_OUTPUTS)
        check_sizes("network for insets", insets, STRIP_INSET_FEATURES, STRIP_INSET_OUTPUTS)
        for network, inputs in zip((options, gaps, words), FEATURES.values()):
            if network is not None and (network.inputs, network.outputs) != (inputs, 1):
                raise ValueError(f"a network of the second stage must map {inputs} features to one probability")
        self.options, self.gaps, self.words, self.insets, self.points = options, gaps, words, insets, points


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


cdef int judge_run(Arena* arena, Networks networks, Settler settler, const Transcript* line, const OffLine* run,
                   Inset inset, Transcript* own, uint8_t* row) except -1 nogil:
    """Read and settle it, and add that to its `row`. Returns whether it has letters."""
    cdef Rows[STEPS] rows
    read_run(networks, line, run, inset, own)
    if inset == SMALLER and own.score <= networks.tuning.fair_merit * own.count:
        read_as_low_letters(networks, line, run, own)
    if own.count:
        settle_line(arena, networks, settler, own, False, rows)
    if own.count:
        describe_reading(networks, own, run, row)
    return own.count > 0


cdef inline bint is_believed(Networks networks, const Transcript* own) noexcept nogil:
    return own.letters[0].probability > networks.tuning.least_share


cdef int find_insets(Arena* arena, Networks networks, Settler settler, Transcript* line,
                     const LineInk* ink) except -1 nogil:
    cdef uint8_t[STRIP_INSET_FEATURES] row
    cdef OffLine run = before_first()
    cdef Transcript own
    cdef Verdict verdict
    while next_off_line(networks, line, ink, &run):
        describe_run(networks, line, ink, &run, row)
        settler.insets.run(arena, row, 1, <float*> &verdict)
        if verdict.inset < -networks.tuning.inset_odds:
            continue
        own.arena, inset = Arena(NULL), kind_of(&run, verdict)
        try:
            if judge_run(arena, networks, settler, line, &run, inset, &own, row) and is_believed(networks, &own):
                settler.insets.run(arena, row, 1, <float*> &verdict)
                if verdict.inset > networks.tuning.inset_odds:
                    take_inset(networks, line, &run, inset, verdict, &own)
        finally:
            release(&own.arena, NULL)
    return 0


cdef int find_boxes(Arena* arena, Networks networks, Settler settler, Transcript* line,
                    const LineInk* ink) except -1 nogil:
    """A box is an inset if it reads well in the other polarity."""
    cdef Rows[STEPS] rows
    cdef Transcript own
    cdef OffLine run
    cdef int piece
    for piece in range(ink.pieces.count):
        if not is_box(ink, piece, &run):
            continue
        own.arena = Arena(NULL)
        try:
            read_run(networks, line, &run, IN_LINE, &own)
            if own.count > 1 and own.score > networks.tuning.fair_merit * own.count:
                settle_line(arena, networks, settler, &own, False, rows)
                take_inset(networks, line, &run, IN_LINE, Verdict(0, 0, 0, 0), &own)
        finally:
            release(&own.arena, NULL)
    return 0


cdef Mark* marks_of(Arena* arena, Networks networks, const Transcript* line, const LineInk* ink) except NULL nogil:
    cdef Mark* marks = <Mark*> take(arena, line.site_count * sizeof(Mark))
    cdef int k
    for k in range(line.site_count):
        marks[k] = mark_at(ink, line.sites[k].column, networks.language.traits[line.sites[k].labels[0]].breadth)
    return marks


cdef int settle_line(Arena* arena, Networks networks, Settler settler, Transcript* line, bint with_insets,
                     Rows* rows) except -1 nogil:
    cdef LineInk ink
    cdef float* chances
    cdef int k, n
    retry_on_ink(arena, networks, line, &ink)
    if with_insets and settler.insets is not None:
        find_boxes(arena, networks, settler, line, &ink)
        find_insets(arena, networks, settler, line, &ink)
    line.on_display = settler.points is not None and is_display(arena, networks, settler.points, line)
    if line.inset_count:
        paint_out_insets(line, &ink)
    if line.inset_count or line.on_display and networks.display is not None:
        line.on_trial = False
        read_strip(networks, line)
        if not line.count:
            return 0
        find_line_ink(arena, networks, line, &ink)
    probe_ink(arena, networks, line, &ink)
    cdef Mark* marks = marks_of(arena, networks, line, &ink)
    weigh_proportions(arena, networks, measure_marks(arena, networks, line, marks), line.site_count)
    cdef float separate = separateness(networks, line, marks)
    describe_options(arena, networks, line, &ink, marks, &rows[OPTION_STEP])
    if settler.options is None:
        return 0
    rank_options(line, &rows[OPTION_STEP], judged(arena, settler.options, &rows[OPTION_STEP]))
    if line.on_display:
        weigh_points(arena, networks, settler.points, line)
    describe_gaps(arena, networks, line, &ink, separate, &rows[GAP_STEP])
    if settler.gaps is None:
        return 0
    set_spaces(line, &rows[GAP_STEP], judged(arena, settler.gaps, &rows[GAP_STEP]))
    # Where the ink separates badly or the ground is rough, the sliding networks stay in charge.
    cdef float price = networks.tuning.ink_toll * separate * separate / (1 + ink.clutter / networks.tuning.plain_ground)
    cdef Toll toll = Toll(toll_sums(arena, &ink, price), ink.width)
    line.letters = <Letter*> take(&line.arena, line.site_count * sizeof(Letter))
    prior = <void*> networks.language.unspelt if line.cells.look == DISPLAY else <void*> networks.language
    line.count = decode(arena, <Language> prior, line.sites, line.site_count, CALIBRATED, &toll, line.letters)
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


cdef int settle_once(Networks networks, Settler settler, Transcript* line) except -1 nogil:
    cdef Arena arena = Arena(NULL)
    cdef Rows[STEPS] rows
    if line.count and not line.settled:
        try:
            settle_line(&arena, networks, settler, line, True, rows)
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
        settle_line(&arena, networks, settler, &reading.line, False, rows)
        count = rows[step].count
        features = to_array(rows[step].features, count, ("u1", list(FEATURES.values())[step]))
        return features, to_array(rows[step].firsts, count, "i4"), to_array(rows[step].seconds, count, "i4")
    finally:
        release(&arena, NULL)


def proportions_of_strip(Networks networks not None, Reading reading not None):
    """For fitting: the rows of the sites that have look-alikes, with their places and those labels."""
    cdef Arena arena = Arena(NULL)
    cdef Comparisons compared
    cdef LineInk ink
    if not reading.line.count:
        raise ValueError("nothing was read")
    try:
        retry_on_ink(&arena, networks, &reading.line, &ink)
        sites = measure_marks(&arena, networks, &reading.line, marks_of(&arena, networks, &reading.line, &ink))
        compare_sites(&arena, networks, sites, reading.line.site_count, &compared)
        return to_rows(&compared)
    finally:
        release(&arena, NULL)


def insets_to_fit(Networks networks not None, Settler settler not None, Reading reading not None, kind_to_read):
    """For each run that may be an inset: its two ends in the strip's columns, whether it is low, and rows of features.

    It has a second row if `kind_to_read` gives a kind for those first three, and it has letters as that.
    """
    cdef uint8_t[STRIP_INSET_FEATURES] row
    cdef Arena arena = Arena(NULL)
    cdef OffLine run = before_first()
    cdef Transcript own
    cdef LineInk ink
    own.arena, found = Arena(NULL), []
    try:
        if reading.line.count:
            retry_on_ink(&arena, networks, &reading.line, &ink)
        while reading.line.count and next_off_line(networks, &reading.line, &ink, &run):
            describe_run(networks, &reading.line, &ink, &run, row)
            rows = [to_array(row, STRIP_INSET_FEATURES, "u1")]
            if kind := kind_to_read(run.left, run.right, run.low):
                if judge_run(&arena, networks, settler, &reading.line, &run, kind, &own, row):
                    rows.append(to_array(row, STRIP_INSET_FEATURES, "u1"))
            found.append((run.left, run.right, run.low, rows))
        return found
    finally:
        release(&own.arena, NULL)
        release(&arena, NULL)
