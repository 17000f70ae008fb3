"""Finds the best path through a line's cells and their options, so that the classifier and the prior settle the cuts.

A character's confidence is the share of all paths that have it in its place.
"""

import numpy as np

from libc.math cimport INFINITY, NAN, fabsf, logf
from libc.stdint cimport int32_t, uint8_t, uint16_t

from camocr._ext.base.common cimport Arena, exponential, release, take, to_array, with_room
from camocr._ext.cjk.cells cimport SQUARE
from camocr._ext.cjk.cutting cimport OPTIONS, Cell, cells_before

from camocr._ext.cjk import outputs

CHOICE = np.dtype([("left", "f4"), ("right", "f4"), ("space", "f4"), ("sight", "f4"), ("confidence", "f4"),
                   ("label", "i4"), ("other_labels", "i4", OTHERS), ("other_chances", "f4", OTHERS)])


cdef enum:
    NEAR = 12  # cells before one, any of which it may follow; of the earlier ones it follows only the best
    MOST_RIVALS = 40

cdef int SQUARE_KIND = outputs.Kind.SQUARE, LATIN_KIND = outputs.Kind.LATIN, NARROW_MARK = outputs.Kind.NARROW_MARK
cdef float UNIT = 1 / outputs.COST_STEPS
cdef float DEPTH = 10  # nats behind the best way to a cell or past it, beyond which a way is not tried
cdef float CLOSEST = 32  # columns between the middles of two such characters, however thin their ink is
cdef float SAME_PLACE = 0.6  # of the wider one's width, that two cells share


# An option of a cell. The first stands for the line's start.
cdef struct Node:
    int cell
    int label
    float sight
    float square_at  # its middle, if it takes up a whole square, and otherwise NaN
    double best  # the score of the best path that ends here,
    int before  # and its last node but one
    double ahead  # the log of the sum over all such paths,
    double behind  # and over the ways to go on


cdef struct Link:
    int start
    int end
    float score


cdef struct Lattice:
    Node* nodes
    int* firsts  # of each cell's nodes, and then their count
    int* leaders  # the best node within so many cells
    Link* links
    Py_ssize_t link_count
    Py_ssize_t room
    bint summed  # or else only the best path is wanted


cdef class Bigrams:
    """How likely each class is after another, as costs in COST_STEPS of a nat.

    Each class has so many `followers` in `seconds`, in rising order. Any other costs its `singles` and that `backoffs`.
    `kinds` has each one's Kind.
    """

    def __init__(self, const uint8_t[::1] singles, const uint8_t[::1] backoffs, const uint16_t[::1] followers,
                 const uint16_t[::1] seconds, const uint8_t[::1] costs, const uint8_t[::1] kinds):
        self.classes, starts = len(singles), np.append(0, np.cumsum(followers, dtype=np.int64))
        if ({len(backoffs), len(followers), len(kinds)} != {self.classes}
                or {len(seconds), len(costs)} != {starts[len(followers)]}):
            raise ValueError("the prior's tables do not fit each other")
        self.singles, self.backoffs, self.seconds, self.costs = singles, backoffs, seconds, costs
        self.starts, self.kinds = starts.astype(np.int32), kinds

    cdef float cost(self, int before, int label) noexcept nogil:
        if before < 0:
            return UNIT * self.singles[label]
        cdef int low = self.starts[before], high = self.starts[before + 1], middle
        while low < high:
            middle = (low + high) // 2
            if self.seconds[middle] == label:
                return UNIT * self.costs[middle]
            if self.seconds[middle] < label:
                low = middle + 1
            else:
                high = middle
        return UNIT * (self.backoffs[before] + self.singles[label])

    def nats(self, int before, int label):
        """The cost of a class after another, or after -1 for none."""
        if not (-1 <= before < self.classes and 0 <= label < self.classes):
            raise IndexError("there is no such class")
        return self.cost(before, label)


cdef inline double log_sum(double a, double b) noexcept nogil:
    return max(a, b) + logf(1 + exponential(-fabsf(a - b))) if min(a, b) > -INFINITY else max(a, b)


cdef int link(Arena* arena, Bigrams prior, const Weights* weights, int start, int end, float own,
              Lattice* lattice) except -1 nogil:
    cdef const Node* before = &lattice.nodes[start]
    cdef Node* node = &lattice.nodes[end]
    cdef float score = own + weights.prior_weight * (weights.usual_cost - prior.cost(before.label, node.label))
    if node.square_at - before.square_at < CLOSEST:
        score -= weights.crowding * (CLOSEST - node.square_at + before.square_at)
    if before.best + score > node.best:
        node.best, node.before = before.best + score, start
    if not lattice.summed:
        return 0
    score /= weights.temperature
    node.ahead = log_sum(node.ahead, before.ahead + score)
    lattice.links = <Link*> with_room(arena, lattice.links, lattice.link_count, lattice.link_count + 1, &lattice.room,
                                      sizeof(Link))
    lattice.links[lattice.link_count], lattice.link_count = Link(start, end, score), lattice.link_count + 1
    return 0


cdef int go_forward(Arena* arena, Bigrams prior, const Weights* weights, const Cell* cells, int count, bint summed,
                    Lattice* lattice) except -1 nogil:
    cdef Node* nodes = <Node*> take(arena, (count * OPTIONS + 1) * sizeof(Node))
    cdef int* firsts = <int*> take(arena, (count + 1) * sizeof(int))
    cdef int* leaders = <int*> take(arena, (count + 1) * sizeof(int))
    cdef int k, option, label, stop, far, start, end = 1
    cdef float width, own
    cdef double bar = 0
    lattice[0] = Lattice(nodes, firsts, leaders, NULL, 0, 0, summed)
    nodes[0], firsts[0], leaders[0] = Node(-1, -1, 0, NAN, 0, 0, 0, -INFINITY), 1, 0
    for k in range(count):
        stop, leaders[k + 1] = cells_before(cells, k), leaders[k]
        far, cell = max(stop - NEAR, 0), &cells[k]
        for option in range(cell.count):
            label, width = cell.labels[option], cell.right - cell.left
            nodes[end] = Node(k, label, cell.sights[option], NAN, -INFINITY, 0, -INFINITY, -INFINITY)
            own = weights.cut_weight * cell.cut + cell.sights[option] + weights.cell_worth
            if prior.kinds[label] == SQUARE_KIND:
                nodes[end].square_at, width = (cell.left + cell.right) / 2, max(width, CLOSEST)
            elif prior.kinds[label] == LATIN_KIND:
                own -= weights.latin_cost
            elif prior.kinds[label] == NARROW_MARK and width > CLOSEST:
                own -= weights.wide_cost
            own += weights.width_worth * min(width / SQUARE, <float> 1)
            if not option:
                bar = nodes[leaders[stop]].best + max(own, <float> 0) - DEPTH
            link(arena, prior, weights, leaders[far], end, own, lattice)
            for start in range(firsts[far], firsts[stop]):
                if nodes[start].best + own > bar:
                    link(arena, prior, weights, start, end, own, lattice)
            leaders[k + 1], end = end if nodes[end].best > nodes[leaders[k + 1]].best else leaders[k + 1], end + 1
        firsts[k + 1] = end
    return 0


cdef double go_back(Lattice* lattice, int count) noexcept nogil:
    """A path may end at any node. Returns the log of the sum over all paths."""
    cdef Py_ssize_t k
    cdef Link own
    for k in range(lattice.firsts[count]):
        lattice.nodes[k].behind = 0
    for k in range(lattice.link_count - 1, -1, -1):
        own = lattice.links[k]
        lattice.nodes[own.start].behind = log_sum(lattice.nodes[own.start].behind,
                                                  own.score + lattice.nodes[own.end].behind)
    return lattice.nodes[0].behind


cdef inline bint share_a_place(const Cell* a, const Cell* b) noexcept nogil:
    cdef float shared = min(a.right, b.right) - max(a.left, b.left) + 4
    return shared > SAME_PLACE * (max(a.right - a.left, b.right - b.left) + 4)


cdef void describe_choice(const Lattice* lattice, const Cell* cells, int count, const Node* node, double total,
                          Choice* out) noexcept nogil:
    """The chances of the classes in its place, summed over the cells that are nearly its own."""
    cdef const Cell* cell = &cells[node.cell]
    cdef int32_t[MOST_RIVALS] labels
    cdef float[MOST_RIVALS] chances
    cdef int found = 1, k, n, best
    labels[0], chances[0] = node.label, 0
    for k in range(lattice.firsts[max(node.cell - NEAR, 0)], lattice.firsts[min(node.cell + NEAR, count)]):
        rival = &lattice.nodes[k]
        if share_a_place(cell, &cells[rival.cell]):
            n = 0
            while n < found and labels[n] != rival.label:
                n += 1
            if n == found < MOST_RIVALS:
                labels[n], chances[n], found = rival.label, 0, found + 1
            if n < found:
                chances[n] += exponential(rival.ahead + rival.behind - total) * (1 - cells[rival.cell].junk)
    out.left, out.right, out.space, out.sight = cell.left, cell.right, cell.space, node.sight
    out.label, out.confidence, chances[0] = node.label, min(chances[0], <float> 1), 0
    for k in range(OTHERS):
        best = 0
        for n in range(found):
            best = n if chances[n] > chances[best] else best
        out.other_labels[k], out.other_chances[k] = labels[best] if best else -1, min(chances[best], 1 - out.confidence)
        chances[best] = 0


cdef int decode(Arena* arena, Bigrams prior, const Weights* weights, const Cell* cells, int count, Choice** choices,
                float* score) except -1 nogil:
    """Returns how many `choices` there are. Without a place for those, only the `score` is worked out."""
    cdef Lattice lattice
    go_forward(arena, prior, weights, cells, count, choices != NULL, &lattice)
    cdef int last = lattice.leaders[count], length = 0, k = last, n
    score[0] = lattice.nodes[last].best
    if choices == NULL:
        return 0
    cdef double total = go_back(&lattice, count)
    while k:
        length, k = length + 1, lattice.nodes[k].before
    choices[0] = <Choice*> take(arena, length * sizeof(Choice))
    for n in range(length - 1, -1, -1):
        describe_choice(&lattice, cells, count, &lattice.nodes[last], total, &choices[0][n])
        last = lattice.nodes[last].before
    return length


def decode_cells(Bigrams prior not None, Weights weights, list cells):
    """The CHOICE records and the score, for dictionaries with a Cell's fields, in the order of their right ends."""
    cdef Arena arena = Arena(NULL)
    cdef Choice* choices
    cdef float score
    cdef int k
    try:
        own = <Cell*> take(&arena, len(cells) * sizeof(Cell))
        for k, cell in enumerate(cells):
            if not 0 <= cell["count"] <= OPTIONS or not all([0 <= label < prior.classes for label in cell["labels"]]):
                raise ValueError("a cell has too many options, or one that the prior lacks")
            own[k] = cell
        k = decode(&arena, prior, &weights, own, len(cells), &choices, &score)
        return to_array(choices, k, CHOICE), score
    finally:
        release(&arena, NULL)
