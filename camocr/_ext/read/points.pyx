"""Decides where a display has its decimal point, which takes no room of its own and is a pixel or two of a strip."""

from libc.math cimport INFINITY
from libc.stdint cimport uint8_t
from libc.string cimport memset

from camocr._ext.base.common cimport Arena, clamp, sigmoid, take
from camocr._ext.base.mlp cimport Mlp
from camocr._ext.ink.pyramid cimport Pyramid
from camocr._ext.lines.close_ups cimport describe_close_up, to_close_ups
from camocr._ext.lines.features cimport TINY, WINDOW
from camocr._ext.lines.strip cimport frame_at
from camocr._ext.read.decoding cimport Site
from camocr._ext.read.language cimport DIGITS
from camocr._ext.read.probing cimport take_marks
from camocr._ext.read.recognition cimport Networks, Transcript, label_of

from camocr._ext.lines import outputs

OUTPUTS = POINT_OUTPUTS

cdef float PITCH = outputs.READING_PITCH
cdef float DROP = 0.3  # capital heights from the line's middle down to that of the close-up
cdef float FARTHEST = 26  # columns between two digits of one number: a display's 1 is at the right of its cell
cdef float POINT_STEP = 7  # columns from a digit's centre to its point, at most
cdef float SURE_COMMA = 0.8  # probability; the network does not tell it from a point
cdef float RARER = 5  # nats by which a display is less likely in a photograph than among the lines that were learnt
cdef float SECOND_POINT = 3  # nats against one, as in a date


# The network's log odds for the gap after a digit.
cdef struct Verdict:
    float point
    float display


cdef struct Gap:
    float left
    float right
    Verdict verdict


cdef inline bint is_point(Networks networks, int label) noexcept nogil:
    return networks.codes[label] == c"." or networks.codes[label] == c","


cdef int list_gaps(Networks networks, const Transcript* line, Gap* gaps) noexcept nogil:
    """After each digit of a number: up to the next, or a pitch beyond the last. A line of few digits has none."""
    cdef int k, count = 0, joined = 0
    cdef bint in_number = False
    for k in range(line.count):
        letter = &line.letters[k]
        if networks.language.traits[letter.label].kind != DIGITS:
            in_number &= is_point(networks, letter.label)
            continue
        if in_number and letter.column - gaps[count - 1].left < FARTHEST:
            gaps[count - 1].right, joined = letter.column, joined + 1
        elif count:
            gaps[count - 1].right = min(gaps[count - 1].right, letter.column)
        gaps[count].left, gaps[count].right, count, in_number = letter.column, letter.column + PITCH, count + 1, True
    return count if 3 * joined >= line.count else 0


cdef int judge_gaps(Arena* arena, Mlp network, const Transcript* line, Gap* gaps, int count) except -1 nogil:
    """Returns whether they are a display's. It stops as soon as they seem not to be."""
    cdef uint8_t[WINDOW] window
    cdef float display = 0
    cdef int k
    for k in range(count):
        gap = &gaps[(k + count // 2) % count]  # from the middle, since the ends may be misread clutter
        describe_close_up(arena, line.levels, frame_at(&line.strip, 1.5 * gap.left - gap.right / 2),
                          frame_at(&line.strip, 1.5 * gap.right - gap.left / 2), DROP, line.strip.inverted, window)
        network.run(arena, window, 1, <float*> &gap.verdict)
        display += gap.verdict.display
        if display < 0:
            return False
    return display > RARER


cdef void let_points_compete(Gap* gaps, int count) noexcept nogil:
    """A number seldom has two, so the clearest counts against the others of its number."""
    cdef int first = 0, stop, best, k
    while first < count:
        best, stop = first, first + 1
        while stop < count and gaps[stop].left == gaps[stop - 1].right:
            best, stop = stop if gaps[stop].verdict.point > gaps[best].verdict.point else best, stop + 1
        for k in range(first, stop):
            gaps[k].verdict.point -= clamp(gaps[best].verdict.point, 0, SECOND_POINT) * (k != best)
        first = stop


cdef inline bint lies_in(const Gap* gap, const Site* site) noexcept nogil:
    return gap.left < site.column <= gap.right


cdef Site point_in(Networks networks, const Transcript* line, const Gap* gap, int stop) noexcept nogil:
    """A `stop`, unless the classifiers are sure of a comma there."""
    cdef Site point
    cdef int k
    memset(&point, 0, sizeof(Site))
    point.column = gap.left + min((gap.right - gap.left) / 2, POINT_STEP)
    point.count, point.labels[0], point.chances[0] = 1, stop, sigmoid(gap.verdict.point)
    for k in range(line.site_count):
        site = &line.sites[k]
        if lies_in(gap, site) and networks.codes[site.labels[0]] == c"," and site.chances[0] > SURE_COMMA:
            point.labels[0], point.chances[0] = site.labels[0], site.chances[0]
    point.centre, point.nothing, point.allowed = point.chances[0], 1 - point.chances[0], 1
    return point


cdef bint is_display(Arena* arena, Networks networks, Mlp network, const Transcript* line) except -1 nogil:
    if line.fenced or line.cells.look == TINY:
        return False
    cdef Gap* gaps = <Gap*> take(arena, line.count * sizeof(Gap))
    return judge_gaps(arena, network, line, gaps, list_gaps(networks, line, gaps))


cdef int weigh_points(Arena* arena, Networks networks, Mlp network, Transcript* line) except -1 nogil:
    """Each digit of a display gets one site for a point, in place of the classifier's stops and commas."""
    cdef Gap* gaps = <Gap*> take(arena, line.count * sizeof(Gap))
    cdef int count = list_gaps(networks, line, gaps)
    cdef int stop = label_of(networks, "."), k, own = 0, total = 0
    if stop < 0 or not judge_gaps(arena, network, line, gaps, count):
        return 0
    let_points_compete(gaps, count)
    cdef Site* sites = <Site*> take(&line.arena, (line.site_count + count) * sizeof(Site))
    cdef Site point
    cdef bint replaced
    for k in range(count + 1):
        point.column = INFINITY
        if k < count:
            point = point_in(networks, line, &gaps[k], stop)
        while own < line.site_count and line.sites[own].column < point.column:
            site, own = &line.sites[own], own + 1
            replaced = k < count and lies_in(&gaps[k], site) or k > 0 and lies_in(&gaps[k - 1], site)
            if not (replaced and is_point(networks, site.labels[0])):
                sites[total], total = site[0], total + 1
        if k < count:
            sites[total], total = point, total + 1
    line.sites, line.site_count = sites, total
    take_marks(line)
    return 0


def point_windows(Pyramid pyramid not None, frames):
    """What the network sees of each gap, from the frames that lie half its width beyond its two digits' centres."""
    return to_close_ups(pyramid, frames, DROP)
