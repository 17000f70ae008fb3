from libc.stdint cimport int32_t, uint8_t, uint32_t

from camocr._ext.base.common cimport Arena
from camocr._ext.base.mlp cimport Mlp
from camocr._ext.base.tuning cimport Tuning
from camocr._ext.ink.pyramid cimport Levels, Pyramid
from camocr._ext.lines.features cimport Cells
from camocr._ext.lines.strip cimport Knot, Strip, Track
from camocr._ext.read.decoding cimport Letter, Site
from camocr._ext.read.inset_kinds cimport Inset
from camocr._ext.read.language cimport Language
from camocr._ext.read.marks cimport MarkNetwork


cdef enum:  # of the networks for retries
    PLANNER_FEATURES = 64
    JUDGE_FEATURES = 128


cdef enum:  # of the network for proportions
    PROPORTION_FEATURES = 64
    LOOK_ALIKES = 3


# Log odds that a line was taken the right way.
cdef struct Bearing:
    float upright  # by the scout
    float expected  # and by its page
    float polarity
    bint retried  # another way has won


# A run that was read on typo lines of its own, and painted out of its line's strip.
cdef struct StripInset:
    Transcript* own
    Inset inset
    int left, right  # columns
    bint spaced_before, spaced_after


# One way of reading one line. All that it points to, but the levels, is in its own arena.
cdef struct Transcript:
    Arena arena
    const Levels* levels
    Track track
    Strip strip
    float* boundaries  # at each step of the strip, the probability of a boundary between characters
    float* spaces  # and of a gap between words
    Cells cells
    Site* sites
    int site_count
    Letter* letters
    int count
    float junk  # what looked like characters but was not read as any
    float score
    float odds  # the scout's, that this is text
    Bearing bearing
    bint foreign  # read under the prior of a page that shows letters which English lacks
    bint settled  # by the second stage, which also sets the next two
    float clutter  # how uneven the ground is, as a share of the ink's contrast
    uint32_t* unexplained  # for each column, a bit for each row whose ink lies under no letter
    StripInset* insets  # from left to right, as the second stage finds them
    int inset_count
    bint on_display  # of seven segments, as the second stage finds
    bint on_trial  # it may well be no text, so it is given up early if it looks like none
    bint gleaned  # read in a neighbour's frame, without the scout's word that it is text
    bint stacked  # one of several letters under each other
    float stack_score  # of the telling letters of that stack
    bint by_glyphs  # read component by component, so that it has a track and letters but no strip
    bint fenced  # a doubtful stretch of such a line, which ends at these two frames
    Knot fences[2]
    bint vacant  # neither reader has left a likely word in that stretch
    float belief  # the share of its letters that the word filter takes to be there
    Py_ssize_t lead  # its place among the photograph's Leads, counting from 1, when the sweep hands it over


cdef class Reading:
    cdef Transcript line
    cdef readonly Pyramid pyramid


cdef class Specialist:
    cdef object load
    cdef Mlp finder
    cdef Mlp classifier


cdef class Networks:
    cdef Tuning tuning
    cdef Mlp scout
    cdef Mlp finder
    cdef Mlp quick
    cdef Mlp deep
    cdef Mlp large  # or None
    cdef MarkNetwork marks  # or None
    cdef Specialist tiny  # or None
    cdef Specialist display  # or None
    cdef Mlp proportions  # or None
    cdef Mlp planner  # of retries
    cdef Mlp judge
    cdef readonly Language language
    cdef readonly const uint32_t[::1] codes
    cdef readonly const uint8_t[::1] allowed
    cdef const float[::1] evidence
    cdef const uint8_t[:, ::1] zones
    cdef int shapes  # the classifiers' classes, which come first
    cdef int quick_shapes  # if fewer, the quick one has one more output for all the rest
    cdef bint restricted
    cdef bint blind
    cdef public bint respells  # characters may be given in other forms than their classes, as raised digits are
    cdef int dotted  # the class of i, or -1 if it may not be read
    cdef int32_t rings[LOOK_ALIKES]  # and those of o, O and 0,
    cdef int32_t dashes[LOOK_ALIKES]  # and of the hyphen, the en dash and the em dash


cdef int label_of(Networks networks, Py_UCS4 char) noexcept nogil
cdef void list_options(Networks networks, const float* logits, Py_ssize_t classes, float negligible,
                       Site* site) noexcept nogil
cdef float shape_chance(Networks networks, const Site* site) noexcept nogil
cdef int classify(Arena* arena, Networks networks, const Cells* cells, Site* sites, int count,
                  float sure) except -1 nogil
cdef float sure_enough(Networks networks, int count) noexcept nogil
cdef float merit(Networks networks, const Letter* letter) noexcept nogil
cdef int transcribe(Networks networks, const Levels* levels, const Track* track, Transcript* line) except -1 nogil
cdef int transcribe_between(Networks networks, const Levels* levels, const Track* track, const Knot* fences,
                            bint on_trial, Transcript* line) except -1 nogil
cdef int read_strip(Networks networks, Transcript* line) except -1 nogil
cdef void score_letters(Networks networks, Transcript* line) noexcept nogil
cdef int relabel(Networks networks, Transcript* line) except -1 nogil
cdef Reading adopt(Transcript* line, Pyramid pyramid)


cdef inline bint opens_word(const Transcript* line, int k) noexcept nogil:
    return k == 0 or k == line.count or line.letters[k].after_space


cdef inline int letters_before(const Transcript* line, float column) noexcept nogil:
    cdef int low = 0, high = line.count, middle
    while low < high:
        middle = (low + high) // 2
        if line.letters[middle].column < column:
            low = middle + 1
        else:
            high = middle
    return low


cdef inline int letter_before(const Transcript* line, const StripInset* inset) noexcept nogil:
    """Or -1. An inset stands and falls with that letter, or else with the first."""
    return letters_before(line, inset.left) - 1


cdef inline bint holds_inset(const Transcript* line, int first, int stop) noexcept nogil:
    """Whether one goes with any of these letters."""
    cdef int k
    for k in range(line.inset_count):
        if first <= max(letter_before(line, &line.insets[k]), 0) < stop:
            return True
    return False
