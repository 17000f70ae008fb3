"""A word with its segmentation lines, and the characters that lie between them."""

import numpy as np

from libc.math cimport NAN, atan2f
from libc.stdint cimport int32_t, uint8_t, uint16_t

from camocr._ext.base.common cimport Arena, Plane, plane_of, release, take, to_array
from camocr._ext.cut.masks cimport JOINED, NEW_RUN, NEW_WORD, Canvas, Extent, Yield, export_yield, lift
from camocr._ext.cut.paths cimport Lattice
from camocr._ext.lines.strip cimport Knot, Strip
from camocr._ext.plsl.even_cuts cimport separate_evenly
from camocr._ext.plsl.separation cimport SPARE, Paths, force_path, separate
from camocr._ext.plsl.word_axes cimport LaidWord, survey_word

KINDS = ("spare", "gap", "touching", "pitch")

cdef float IDEOGRAPHIC = 2.05  # strokes that a column meets; letters have fewer
cdef float WORD_GAP = 0.4  # of the height
cdef float ROOM_WEIGHT = 8  # strokes for each height of room above the usual
cdef float USUAL_ROOM = 0.1
cdef float VERTICAL = 0.5  # strokes that a vertical line is granted


cdef inline (float, float) place_of(const Lattice* lattice, float column, float row) noexcept nogil:
    return lattice.x + column * lattice.ux - row * lattice.uy, lattice.y + column * lattice.uy + row * lattice.ux


cdef bint looks_ideographic(const LaidWord* word) noexcept nogil:
    """Columns meet more strokes in ideographs than in letters, and vertical lines are mostly ideographs.

    Small letters give themselves away by leaving more room above than below.
    """
    cdef double room = 0
    cdef int column
    for column in range(word.lattice.columns):
        room += (word.top[column] - word.bottom[column]) / <double> word.lattice.rows
    room = max(room / max(word.lattice.columns, 1) - USUAL_ROOM, 0)
    return word.crossings - ROOM_WEIGHT * room + VERTICAL * (word.lattice.ux == 0) > IDEOGRAPHIC


cdef void share_rows(const LaidWord* word, const int32_t** cuts, int count, uint16_t* owners,
                     Extent* extents) noexcept nogil:
    """Owners are kept modulo 65535, which only neighbours need to differ in."""
    cdef Py_ssize_t rows = word.lattice.rows, columns = word.lattice.columns, row, column, left, right = 0
    cdef int k
    cdef const int32_t* before
    for k in range(count + 1):
        extents[k] = Extent(columns, rows, 0, 0)
    for row in range(rows):
        before, right = word.before + row * (columns + 1), 0
        for k in range(count + 1):
            left, right = right, max(cuts[k][row], right) if k < count else columns
            for column in range(left, right):
                owners[column * rows + row] = k % 65535 + 1
            if before[right] > before[left]:
                column = right
                while before[left + 1] == before[left]:
                    left += 1
                while before[column - 1] == before[column]:
                    column -= 1
                extents[k] = Extent(min(extents[k].left, left), min(extents[k].top, row), max(extents[k].right, column),
                                    row + 1)
    if columns == 1:
        for row in range(rows):
            owners[rows + row] = 0


cdef class SeparatedWord:
    """From a word's ink, which is the darker the higher it is.

    `angle` is in radians clockwise, and it and `ideographic` are found if they are None. If the ink is an image
    enlarged `zoom` times, all that is given back lies in that image, whose own ink is `original`. With `evenly`,
    letters that touch are cut by the paper's own rule.
    """

    cdef Arena arena
    cdef const uint8_t[:, ::1] pixels
    cdef const uint8_t[:, ::1] original
    cdef Plane ink
    cdef Lattice placed  # in the original image
    cdef LaidWord word
    cdef Paths paths
    cdef readonly bint ideographic

    def __init__(self, const uint8_t[:, ::1] ink, angle=None, ideographic=None, original=None, float zoom=1,
                 bint evenly=False):
        cdef float direction = NAN if angle is None else angle
        cdef int script = -1 if ideographic is None else bool(ideographic)
        if angle is not None and not -7 < direction < 7:
            raise ValueError("the angle is in radians")
        if not 1e-6 < zoom < 1e6:
            raise ValueError("the zoom is positive")
        self.pixels, self.original = ink, ink if original is None else original
        self.ink = plane_of(self.original)
        cdef Plane searched = plane_of(ink)
        with nogil:
            survey_word(&self.arena, &searched, direction, &self.word)
            self.ideographic = looks_ideographic(&self.word) if script < 0 else script
            if evenly and not self.ideographic:
                separate_evenly(&self.arena, &self.word, &self.paths)
            else:
                separate(&self.arena, &self.word, self.ideographic, &self.paths)
        cdef Lattice own = self.word.lattice
        self.placed = Lattice(own.ink, own.x / zoom, own.y / zoom, own.ux / zoom, own.uy / zoom, own.columns, own.rows)

    def __dealloc__(self):
        release(&self.arena, NULL)

    @property
    def angle(self):
        return atan2f(self.word.lattice.uy, self.word.lattice.ux)

    @property
    def shape(self):
        """Rows and columns of the lattice that lies over the ink."""
        return self.word.lattice.rows, self.word.lattice.columns

    @property
    def stroke_width(self):
        return self.word.stroke

    @property
    def profiles(self):
        """The distances to the ink from the top and from the bottom."""
        cdef int columns = self.word.lattice.columns
        return np.array([to_array(self.word.top, columns, "i4"), to_array(self.word.bottom, columns, "i4")])

    @property
    def kinds(self):
        """For each path, left to right, its place in KINDS."""
        return np.array([self.paths.items[k].kind for k in range(self.paths.count)], np.int32)

    @property
    def places(self):
        """Each path's mean column."""
        return np.array([self.paths.items[k].place for k in range(self.paths.count)], np.float32)

    @property
    def crossings(self):
        """The ink that each path goes through, in pixels of average darkness."""
        return np.array([self.paths.items[k].crossed for k in range(self.paths.count)], np.float32)

    def level_pieces(self):
        """An image of the lattice that is k + 1 on the ink of piece k, between all paths but the spare."""
        cdef Py_ssize_t rows = self.word.lattice.rows, columns = self.word.lattice.columns, k, row, column
        result = np.zeros((rows, columns + 1), np.int32)
        cdef int32_t[:, ::1] out = result
        cdef const int32_t* before
        cdef int32_t piece
        with nogil:
            for k in range(self.paths.count):
                if self.paths.items[k].kind != SPARE:
                    for row in range(rows):
                        out[row, self.paths.items[k].columns[row]] += 1
            for row in range(rows):
                before, piece = self.word.before + row * (columns + 1), 1
                for column in range(columns):
                    piece += out[row, column]
                    out[row, column] = piece * (before[column + 1] - before[column])
                out[row, columns] = 0
        return result

    def point(self, float column, float row):
        """Where the image has a corner of the lattice's cells."""
        return place_of(&self.placed, column - <float> 0.5, row - <float> 0.5)

    def columns_of(self, points):
        """The lattice's columns at some (x, y) of the image."""
        cdef Lattice own = self.placed
        return (points - (own.x, own.y)) @ (own.ux, own.uy) / (own.ux * own.ux + own.uy * own.uy) + 0.5

    def force(self, int column):
        """Add a path near a column, through whatever ink it cannot go round, and return its index."""
        if not 0 <= column < self.word.lattice.columns:
            raise IndexError("there is no such column")
        force_path(&self.arena, &self.word, column, &self.paths)
        return self.paths.count - 1

    def polyline(self, Py_ssize_t index):
        """A path's ends and bends, as (x, y) in the image."""
        if not 0 <= index < self.paths.count:
            raise IndexError("there is no such path")
        cdef const int32_t* path = self.paths.items[index].columns
        cdef int row, rows = self.word.lattice.rows, count = 0
        points = np.empty((rows + 1, 2), np.float32)
        cdef float[:, ::1] out = points
        for row in range(rows + 1):
            if row == 0 or row == rows or (row + 1 < rows and 2 * path[row] != path[row - 1] + path[row + 1]):
                out[count, 0], out[count, 1] = place_of(&self.placed, path[min(row, rows - 1)], row - 0.5)
                count += 1
        return points[:count]

    cdef int lift_all(self, const int32_t** cuts, int count, int32_t* origins, Yield* out) except -1 nogil:
        cdef const Lattice* lattice = &self.placed
        cdef Py_ssize_t width = max(lattice.columns, 2), column
        cdef Strip strip = Strip(<Knot*> take(&out.arena, width * sizeof(Knot)), NULL, width, True)
        cdef uint16_t* owners = <uint16_t*> take(&out.arena, 2 * width * lattice.rows)
        cdef Extent* extents = <Extent*> take(&out.arena, (count + 1) * sizeof(Extent))
        cdef Canvas canvas = Canvas(&strip, owners, lattice.rows, lattice.rows)
        cdef int k, last = -1, opens
        cdef float x, y
        for column in range(width):
            x, y = place_of(lattice, column, (lattice.rows - 1) / <float> 2)
            strip.frames[column] = Knot(x, y, -lattice.uy * lattice.rows, lattice.ux * lattice.rows)
        share_rows(&self.word, cuts, count, owners, extents)
        for k in range(count + 1):
            if extents[k].right and lift(&self.ink, &canvas, k % 65535 + 1, extents[k], 255, out):
                opens = NEW_WORD if extents[k].left - last > WORD_GAP * lattice.rows else JOINED
                out.chars[out.count - 1].opens, origins[out.count - 1] = NEW_RUN if last < 0 else opens, k
                last = extents[k].right
        return 0

    def pieces(self, chosen=None):
        """The pieces between the `chosen` paths, or all but the spare: CHAR records, their masks, the polyline
        before each, and each one's number among the pieces, since an empty one gives no record.
        """
        if chosen is None:
            chosen = [k for k in range(self.paths.count) if self.paths.items[k].kind != SPARE]
        cdef Yield out = Yield(Arena(NULL), NULL, 0, 0, NULL, 0, 0)
        cdef int count = len(chosen)
        cdef const int32_t** cuts
        try:
            cuts = <const int32_t**> take(&out.arena, count * sizeof(int32_t*))
            origins = <int32_t*> take(&out.arena, (count + 1) * sizeof(int32_t))
            for k in range(count):
                if not 0 <= chosen[k] < self.paths.count:
                    raise IndexError("there is no such path")
                cuts[k] = self.paths.items[<Py_ssize_t> chosen[k]].columns
            with nogil:
                self.lift_all(cuts, count, origins, &out)
            polylines = {k: self.polyline(chosen[origins[k] - 1]) for k in range(1, out.count)}
            return *export_yield(&out), polylines, to_array(origins, out.count, "i4")
        finally:
            release(&out.arena, NULL)
