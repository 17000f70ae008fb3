"""Decides the mark over a letter from its own ink, which a strip or a glyph's square shows too coarsely."""

from libc.math cimport INFINITY, logf
from libc.stdint cimport int32_t, uint8_t

from camocr._ext.base.common cimport Arena, exponential, release, take
from camocr._ext.base.mlp cimport Mlp
from camocr._ext.ink.pyramid cimport Levels, Pyramid
from camocr._ext.lines.close_ups cimport describe_close_up, to_close_ups
from camocr._ext.lines.features cimport WINDOW
from camocr._ext.lines.strip cimport Knot
from camocr._ext.read.decoding cimport Site, add_option

REACH = MARK_REACH

cdef float DROP = -0.5  # capital heights: the close-up is centred on the cap line
cdef float LEAST_RIVALS = 0.004  # probability of its other marks, from which a letter is looked at
cdef float UNLISTED = 1e-3  # of a letter's probability, that a mark is taken to have which is no option


cdef class MarkNetwork:
    """For each shape, `marks` has its output and `letters` the number that it shares with its other marks, or -1.

    `weight` is the network's share of the log probabilities, and the rest is the classifier's.
    """

    def __init__(self, Mlp network not None, const int32_t[::1] marks, const int32_t[::1] letters, float weight):
        if (network.inputs != WINDOW or len(marks) != len(letters)
                or not 0 <= min(marks) <= max(marks) < network.outputs):
            raise ValueError("the network for marks does not fit the alphabet")
        self.network, self.marks, self.letters, self.weight = network, marks, letters, weight


cdef bint has_mark_to_weigh(MarkNetwork own, const Site* site) noexcept nogil:
    """Whether the likeliest letter may well have another mark."""
    cdef int k, letter = own.letters[site.labels[0]]
    cdef float rivals = 0
    for k in range(1, site.count):
        rivals += site.chances[k] * (own.letters[site.labels[k]] == letter)
    return letter >= 0 and site.nothing < site.chances[0] and rivals > LEAST_RIVALS


cdef void share_among_marks(MarkNetwork own, const Site* old, int letter, const float* logits, float* scores,
                            Site* site) noexcept nogil:
    """Add the options of one letter, which keeps its probability."""
    cdef float whole = 0, chance, best = -INFINITY, total = 0
    cdef int shape, k, shapes = own.letters.shape[0]
    for k in range(old.count):
        whole += old.chances[k] * (own.letters[old.labels[k]] == letter)
    for shape in range(shapes):
        if own.letters[shape] == letter:
            chance = UNLISTED * whole
            for k in range(old.count):
                chance += old.chances[k] * (old.labels[k] == shape)
            scores[shape] = (1 - own.weight) * logf(chance + <float> 1e-20) + own.weight * logits[own.marks[shape]]
            best = max(best, scores[shape])
    for shape in range(shapes):
        if own.letters[shape] == letter:
            scores[shape] = exponential(max(scores[shape] - best, <float> -30))
            total += scores[shape]
    for shape in range(shapes):
        if own.letters[shape] == letter and scores[shape] > UNLISTED:
            add_option(site, shape, whole * scores[shape] / total)


cdef inline bint is_first_of_its_letter(MarkNetwork own, const Site* site, int option) noexcept nogil:
    cdef int k
    for k in range(option):
        if own.letters[site.labels[k]] == own.letters[site.labels[option]]:
            return False
    return True


cdef int weigh_marks(Arena* arena, MarkNetwork own, const Levels* levels, Knot left, Knot right, bint inverted,
                     Site* site) except -1 nogil:
    """`left` and `right` are the frames MARK_REACH columns from the site."""
    cdef void* start = arena.newest
    cdef uint8_t[WINDOW] window
    cdef float* logits = <float*> take(arena, own.network.outputs * sizeof(float))
    cdef float* scores = <float*> take(arena, own.letters.shape[0] * sizeof(float))
    cdef Site old = site[0]
    cdef int k
    describe_close_up(arena, levels, left, right, DROP, inverted, window)
    own.network.run(arena, window, 1, logits)
    site.count = 0
    for k in range(old.count):
        if own.letters[old.labels[k]] < 0:
            add_option(site, old.labels[k], old.chances[k])
        elif is_first_of_its_letter(own, &old, k):
            share_among_marks(own, &old, own.letters[old.labels[k]], logits, scores, site)
    release(arena, start)
    return 0


def mark_windows(Pyramid pyramid not None, frames):
    """What the network sees of each letter, from the frames REACH columns to its left and right."""
    return to_close_ups(pyramid, frames, DROP)
