cimport cython
from libc.stdint cimport uint8_t

from camocr._ext.base.common cimport Arena
from camocr._ext.layout.upright cimport UprightWords, Vector


# One channel of the photograph, however it is strided.
cdef struct Picture:
    const uint8_t* data
    Py_ssize_t row_step
    Py_ssize_t column_step
    double last_row
    double last_column


# Words that follow each other closely.
cdef struct Phrase:
    int first_word, last_word, words  # places among the UprightWords; `Sheet.following` leads from one to the next
    int length, letters, digits, squares
    Py_UCS4 opening, closing
    double left, right, y, height
    bint goes_on  # it starts as the second line of a text does
    bint walled  # from the phrase at its left
    double wall  # its x
    bint prose, heading
    bint open  # it has no wall above it
    int stack
    int first_column, last_column
    Phrase* above  # the nearest
    Phrase* below  # the next of its cell


# Phrases from left to right. All else is filled in for a table's lines.
cdef struct Line:
    Phrase** phrases
    int count
    bint walled  # above
    double wall  # its y
    double y, height
    bint stacks_numbers  # one of its numbers stands right under another
    bint record  # most columns have a phrase, and the first starts a text
    bint heading
    bint enclosed  # between two walls, with the other lines of one row


# From the top down. Their phrases lie end to end in one array.
cdef struct Lines:
    Line* at
    int count


cdef struct Phrases:
    Phrase** at
    int count


@cython.final
cdef class Sheet:
    cdef UprightWords upright
    cdef const uint8_t[:, :] grey
    cdef Picture picture
    cdef Arena arena  # holds all that the finder makes
    cdef Phrase* words  # each as a phrase of its own
    cdef int* following  # word in the same phrase
    cdef double wall  # the x or the y of the last one that was found

    cdef void place_words(self) noexcept nogil
    cdef void extend(self, Phrase* phrase, const Phrase* other) noexcept nogil
    cdef bint has_wall(self, Vector start, Vector stop, Vector aside, double first, double last) noexcept nogil
    cdef bint wall_beside(self, double start, double stop, double y, double height) noexcept nogil
    cdef bint wall_under(self, double left, double right, double start, double stop, double height) noexcept nogil


cdef inline bint overlap(const Phrase* one, const Phrase* other) noexcept nogil:
    return one.left < other.right and other.left < one.right


cdef inline bint is_number(const Phrase* phrase) noexcept nogil:
    """Or a sign that stands for one."""
    return 2 * phrase.letters <= phrase.digits


cdef inline double middle_of(const Phrase* phrase) noexcept nogil:
    return (phrase.left + phrase.right) / 2


cdef inline Phrases phrases_in(Lines lines) noexcept nogil:
    if not lines.count:
        return Phrases(NULL, 0)
    cdef const Line* last = &lines.at[lines.count - 1]
    return Phrases(lines.at.phrases, last.phrases + last.count - lines.at.phrases)


cdef inline int count_full(Lines lines) noexcept nogil:
    """Those with several phrases."""
    cdef int k, full = 0
    for k in range(lines.count):
        full += lines.at[k].count > 1
    return full
