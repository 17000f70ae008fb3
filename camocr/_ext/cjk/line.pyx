"""One way of reading one line of Chinese, Japanese or Korean: its strip, its cells and their options."""

from libc.stdint cimport int32_t, uint8_t
from libc.string cimport memset

from camocr._ext.base.common cimport Arena, Plane, release, take, to_array
from camocr._ext.base.mlp cimport Mlp, check_sizes
from camocr._ext.cjk.cells cimport SQUARE, TALL
from camocr._ext.cjk.classifying cimport CellClassifier
from camocr._ext.cjk.cutting cimport OVERLAP, Cuts, ends_of, propose_cells
from camocr._ext.cjk.decoding cimport Bigrams, Choice, Weights, decode
from camocr._ext.cjk.forcing cimport force
from camocr._ext.cjk.outlining cimport outline_cells
from camocr._ext.cut.masks cimport Yield, export_yield
from camocr._ext.ink.pyramid cimport Pyramid
from camocr._ext.lines.features cimport WINDOW
from camocr._ext.lines.strip cimport Knot, Strip, Track, frame_at, lay_columns, load_track, sample

from camocr._ext.cjk import outputs
from camocr._ext.cjk.decoding import CHOICE

cdef float OVERHANG = 36  # columns beyond each end of a track


cdef inline bint is_within(const Knot* frame, const Plane* photo) noexcept nogil:
    return 0 <= frame.x <= photo.width and 0 <= frame.y <= photo.height


cdef uint8_t ground_from(const Strip* strip, int first) noexcept nogil:
    """The mean of the lighter pixels of a character's columns."""
    cdef const uint8_t* pixels = strip.pixels + <Py_ssize_t> max(first, 0) * TALL
    cdef int count = TALL * min(<int> SQUARE, strip.width - max(first, 0)), total = 0, light = 0, lights = 0, k
    for k in range(count):
        total += pixels[k]
    for k in range(count):
        light, lights = light + pixels[k] * (pixels[k] * count >= total), lights + (pixels[k] * count >= total)
    return light // lights


cdef void clear_beyond_photo(Strip* strip, const Plane* photo) noexcept nogil:
    """Its border repeats there, which would draw out each stroke that a tight crop touches."""
    cdef int first = 0, stop = strip.width
    while first + 1 < stop and not is_within(&strip.frames[first], photo):
        first += 1
    while first + 1 < stop and not is_within(&strip.frames[stop - 1], photo):
        stop -= 1
    memset(strip.pixels, ground_from(strip, first), <size_t> first * TALL)
    memset(strip.pixels + <Py_ssize_t> stop * TALL, ground_from(strip, stop - SQUARE),
           <size_t> (strip.width - stop) * TALL)


cdef class CellLine:
    """The cells that the cutter proposes along a Track, within `margin` nats of its best path."""

    cdef Arena arena
    cdef Strip strip
    cdef Cuts cuts
    cdef int classes  # of the classifier that gave the cells their options
    cdef readonly Pyramid pyramid
    cdef readonly object track

    def __init__(self, Mlp cutter not None, Pyramid pyramid not None, source, float margin):
        cdef Track track
        check_sizes("cutter", cutter, WINDOW, outputs.CUTTER_OUTPUTS)
        load_track(&self.arena, source, &track)
        self.pyramid, self.track, self.cuts.count = pyramid, source, 0
        with nogil:
            lay_columns(&self.arena, &track, SQUARE // 2, OVERHANG, OVERHANG, &self.strip)
            self.strip.pixels = <uint8_t*> take(&self.arena, <size_t> self.strip.width * TALL)
            sample(&pyramid.levels, self.strip.frames, self.strip.width, TALL, SQUARE, track.inverted,
                   self.strip.pixels)
            clear_beyond_photo(&self.strip, &pyramid.levels.planes[0])
            propose_cells(&self.arena, cutter, self.strip.pixels, self.strip.width, margin, &self.cuts)

    def __dealloc__(self):
        release(&self.arena, NULL)

    def __len__(self):
        return self.cuts.count

    @property
    def square_odds(self):
        """The log odds that some window shows a character of these scripts."""
        return self.cuts.square

    @property
    def column_odds(self):
        """And that those lie as in a column."""
        return self.cuts.column

    @property
    def pixels(self):
        """Of the strip, with the shape (columns, rows)."""
        return to_array(self.strip.pixels, self.strip.width, ("u1", TALL))

    @property
    def ends(self):
        """Of each cell."""
        return ends_of(&self.cuts)

    def classify(self, CellClassifier classifier not None, bint column):
        self.classes = classifier.classes
        with nogil:
            classifier.classify(&self.arena, self.strip.pixels, self.strip.width, column, self.cuts.cells,
                                self.cuts.count)

    cdef int check(self, Bigrams prior) except -1:
        if prior.classes < self.classes:
            raise ValueError("the prior is for another alphabet")
        return 0

    def score(self, Bigrams prior not None, Weights weights):
        """Of the best path, in nats; that of no characters is 0."""
        cdef Arena arena = Arena(NULL)
        cdef float score
        self.check(prior)
        try:
            with nogil:
                decode(&arena, prior, &weights, self.cuts.cells, self.cuts.count, NULL, &score)
            return score
        finally:
            release(&arena, NULL)

    def choices(self, Bigrams prior not None, Weights weights):
        """The CHOICE records of the best path."""
        cdef Arena arena = Arena(NULL)
        cdef Choice* choices
        cdef float score
        cdef int count
        self.check(prior)
        try:
            with nogil:
                count = decode(&arena, prior, &weights, self.cuts.cells, self.cuts.count, &choices, &score)
            return to_array(choices, count, CHOICE)
        finally:
            release(&arena, NULL)

    def left_out(self, const float[::1] lefts, const float[::1] rights):
        """The most columns of any one cell that lie clear of characters with these ends, which come from the left."""
        cdef float most = 0, start
        cdef Py_ssize_t n = 0, count = min(len(lefts), len(rights))
        cdef int k
        for k in range(self.cuts.count):
            while n < count and rights[n] < self.cuts.cells[k].right - OVERLAP:
                n += 1
            start = max(self.cuts.cells[k].left, rights[n - 1] if n else 0)
            if n == count or lefts[n] > self.cuts.cells[k].right - OVERLAP:
                most = max(most, self.cuts.cells[k].right - start)
        return most

    def forced(self, const int32_t[::1] labels, Weights weights):
        """A CHOICE record for each of these classes, or none if the cells are too few."""
        cdef Arena arena = Arena(NULL)
        cdef int length = labels.shape[0] * (labels.shape[0] <= self.cuts.count)
        try:
            choices = <Choice*> take(&arena, length * sizeof(Choice))
            with nogil:
                if length:
                    length *= force(&arena, &weights, self.cuts.cells, self.cuts.count, &labels[0], length, choices)
            return to_array(choices, length, CHOICE)
        finally:
            release(&arena, NULL)

    cdef int check_strip(self) except -1:
        if self.strip.pixels == NULL:
            raise ValueError("the line has no strip")
        return 0

    def frames_at(self, const float[::1] columns):
        cdef Arena arena = Arena(NULL)
        cdef Py_ssize_t k
        self.check_strip()
        try:
            frames = <Knot*> take(&arena, len(columns) * sizeof(Knot))
            for k in range(len(columns)):
                frames[k] = frame_at(&self.strip, columns[k])
            return to_array(frames, len(columns), ("f4", 4))
        finally:
            release(&arena, NULL)

    def outline(self, const float[:, ::1] ends):
        """CHAR records and masks for the cells with these ends. Each one's `code` is its cell's place."""
        cdef Yield out = Yield(Arena(NULL), NULL, 0, 0, NULL, 0, 0)
        self.check_strip()
        if ends.shape[1] != 2:
            raise ValueError("a cell has two ends")
        try:
            with nogil:
                if ends.shape[0]:
                    outline_cells(&out.arena, &self.pyramid.levels.planes[0], &self.strip, &ends[0, 0], ends.shape[0],
                                  &out)
            return export_yield(&out)
        finally:
            release(&out.arena, NULL)
