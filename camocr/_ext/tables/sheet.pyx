"""A page as the table finder sees it: phrases on the upright page, and the walls between them in the photograph.

A wall is a rule or the edge of a shade. It is sought only between two phrases, so it need not be traced, and it may
have any tone.
"""

cimport cython
from libc.math cimport copysign, fabs, sqrt
from libc.stdlib cimport abs

from camocr._ext.base.common cimport release, take_zeros
from camocr._ext.base.letters cimport is_letter, is_small, is_square
from camocr._ext.cut.masks cimport Char
from camocr._ext.layout.upright cimport Course


cdef enum:
    LOOKS = 6  # along a wall, of which one may miss it
    WALL_CONTRAST = 8
    BLUR = 3  # pixels over which an edge may be spread
    MOST_STEPS = 4096


# In heights of the text.
cdef double CLEARANCE = 0.1  # and a pixel more, from the ink
cdef double UPRIGHT_REACH = 0.85, LEVEL_REACH = 1.4  # each way along a wall


# A place on the way across a gap.
cdef struct Step:
    int grey
    int dark  # the second darkest of some looks along the wall that may be there, or -1 before those are taken
    int light


cdef inline int grey_at(const Picture* picture, double x, double y) noexcept nogil:
    """The border goes on beyond the photograph."""
    return picture.data[<Py_ssize_t> min(y if y > 0 else 0, picture.last_row) * picture.row_step
                        + <Py_ssize_t> min(x if x > 0 else 0, picture.last_column) * picture.column_step]


cdef void look_along(const Picture* picture, double x, double y, Vector reach, Step* step) noexcept nogil:
    cdef int k, value, darkest = 255, dark = 255, light = 0, lightest = 0
    cdef double share
    for k in range(LOOKS):
        share = 2 * k / <double> (LOOKS - 1) - 1
        value = grey_at(picture, x + share * reach.x, y + share * reach.y)
        darkest, dark = min(darkest, value), min(dark, max(darkest, value))
        lightest, light = max(lightest, value), max(light, min(lightest, value))
    step.dark, step.light = dark, light


cdef int edge_on(const Picture* picture, double x, double y, double dx, double dy, int steps,
                 Vector reach) noexcept nogil:
    """The first step that crosses an edge which goes on for `reach` both ways, or -1."""
    cdef Step[BLUR + 1] seen
    cdef int k, back, own = grey_at(picture, x, y), first = own, second = own, third = own  # BLUR greys back
    seen[0] = Step(own, -1, 0)
    for k in range(1, steps + 1):
        own, first, second, third = grey_at(picture, x + k * dx, y + k * dy), own, first, second
        here = &seen[<unsigned> k % (BLUR + 1)]
        here[0] = Step(own, -1, 0)
        if max(own - min(first, second, third), max(first, second, third) - own) <= WALL_CONTRAST:
            continue
        look_along(picture, x + k * dx, y + k * dy, reach, here)
        for back in range(max(k - BLUR, 0), k):
            there = &seen[<unsigned> back % (BLUR + 1)]
            if abs(own - there.grey) > WALL_CONTRAST:
                if there.dark < 0:
                    look_along(picture, x + back * dx, y + back * dy, reach, there)
                if max(here.dark - there.light, there.dark - here.light) > WALL_CONTRAST:
                    return k
    return -1


cdef void spell(const Char* chars, const Course* own, Phrase* word) noexcept nogil:
    """Characters without a label count as letters."""
    cdef Py_UCS4 code
    cdef Py_ssize_t k
    word.words, word.length = 1, own.stop - own.first
    word.opening, word.closing = chars[own.first].code, chars[own.stop - 1].code
    word.goes_on = is_small(word.opening) or word.opening in "(&"
    for k in range(own.first, own.stop):
        code = chars[k].code
        word.digits += "0" <= code <= "9"
        word.squares += is_square(code)
        word.letters += code == 0 or "a" <= code <= "z" or "A" <= code <= "Z" or code > "z" and is_letter(code)


@cython.final
cdef class Sheet:
    def __init__(self, UprightWords upright not None, const uint8_t[:, :] grey):
        """Without a `grey` picture there are no walls."""
        cdef int k
        self.upright, self.grey = upright, grey
        if grey is not None and grey.shape[0] and grey.shape[1]:
            self.picture = Picture(&grey[0, 0], grey.strides[0], grey.strides[1], grey.shape[0] - 1, grey.shape[1] - 1)
        self.words = <Phrase*> take_zeros(&self.arena, upright.count * sizeof(Phrase))
        self.following = <int*> take_zeros(&self.arena, upright.count * sizeof(int))
        for k in range(upright.count):
            self.words[k].first_word = self.words[k].last_word = k
            spell(upright.chars, &upright.words[k], &self.words[k])

    def __dealloc__(self):
        release(&self.arena, NULL)

    cdef void place_words(self) noexcept nogil:
        """Where the upright page now has them."""
        cdef Py_ssize_t k
        for k in range(self.upright.count):
            own, word = &self.upright.words[k], &self.words[k]
            word.y, word.height = (own.start.y + own.end.y) / 2, sqrt(own.down.x ** 2 + own.down.y ** 2)
            word.left, word.right = own.start.x, own.end.x

    cdef void extend(self, Phrase* phrase, const Phrase* other) noexcept nogil:
        cdef int length = phrase.length + other.length
        phrase.y = (phrase.y * phrase.length + other.y * other.length) / length
        phrase.height = (phrase.height * phrase.length + other.height * other.length) / length
        phrase.letters, phrase.digits = phrase.letters + other.letters, phrase.digits + other.digits
        phrase.length, phrase.right, phrase.closing = length, max(phrase.right, other.right), other.closing
        self.following[phrase.last_word] = other.first_word
        phrase.last_word, phrase.words = other.last_word, phrase.words + other.words
        phrase.squares += other.squares

    cdef bint has_wall(self, Vector start, Vector stop, Vector aside, double first, double last) noexcept nogil:
        """Whether the way between two points of the photograph crosses an edge that reaches as far as `aside` does.

        On the upright page it leads from `first` to `last`.
        """
        cdef double x = stop.x - start.x, y = stop.y - start.y
        cdef int steps = <int> min(<double> MOST_STEPS, sqrt(x * x + y * y))
        if self.picture.data == NULL or steps < 1:
            return False
        cdef Vector reach = Vector(aside.x - start.x, aside.y - start.y)
        cdef int crossing = edge_on(&self.picture, start.x, start.y, x / steps, y / steps, steps, reach)
        if crossing >= 0:
            self.wall = first + (last - first) * crossing / steps
        return crossing >= 0

    cdef bint wall_beside(self, double start, double stop, double y, double height) noexcept nogil:
        """In a gap of one line, from one x to another."""
        cdef double clearance = copysign(CLEARANCE * height / 2 + 0.5, stop - start)
        if fabs(stop - start) < 2 * fabs(clearance) + 1:
            return False
        start, stop = start + clearance, stop - clearance
        return self.has_wall(self.upright.photographed(start, y), self.upright.photographed(stop, y),
                             self.upright.photographed(start, y + UPRIGHT_REACH * height), start, stop)

    cdef bint wall_under(self, double left, double right, double start, double stop, double height) noexcept nogil:
        """Between the middles of two lines, from one y to the other."""
        cdef double clearance = copysign((0.5 + CLEARANCE) * height + 0.5, stop - start), x = (left + right) / 2
        if fabs(stop - start) < 2 * fabs(clearance) + 1:
            return False
        start, stop = start + clearance, stop - clearance
        return self.has_wall(self.upright.photographed(x, start), self.upright.photographed(x, stop),
                             self.upright.photographed(x + LEVEL_REACH * height, start), start, stop)
