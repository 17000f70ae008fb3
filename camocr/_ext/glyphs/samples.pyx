"""Lays out a line whose place is known, and lists every glyph that reading might ask about. For training and tests."""

import numpy as np

from libc.math cimport INFINITY
from libc.stdint cimport int32_t, uint8_t

from camocr._ext.base.common cimport Arena, enlarged, release, take, to_array
from camocr._ext.base.mlp cimport Mlp
from camocr._ext.glyphs.classifying cimport Verdict, label_glyphs
from camocr._ext.glyphs.describing cimport GLYPH_FEATURES, describe_join
from camocr._ext.glyphs.gathering cimport TAKEN, Gathering, gather_line, index_layer
from camocr._ext.glyphs.glyph_line cimport (
    GlyphNetworks, Glyphs, adopt_glyphs, read_glyphs, transcribe_glyphs
)
from camocr._ext.glyphs.insets cimport INSET_FEATURES, OffLine, next_off_line
from camocr._ext.glyphs.lettering cimport MOST_TO_LEND, Axes, Point, Sizing, Stroke, holds, is_obstacle, point_at, u_of
from camocr._ext.glyphs.obstacles cimport find_obstacles
from camocr._ext.glyphs.slicing cimport MOST_JOINED, list_joins, most_slices, slice_glyph
from camocr._ext.glyphs.typo_lines cimport lay_out
from camocr._ext.ink.blobs cimport label_layer
from camocr._ext.ink.threshold cimport survey_blocks
from camocr._ext.read.recognition cimport Networks, Transcript

# `piece` is the first of the line's glyphs that a candidate has ink of, and `left` and `right` are by the ruler.
CANDIDATE = np.dtype([("left", "f4"), ("right", "f4"), ("area", "f4"), ("piece", "i4"), ("pieces", "i4"),
                      ("cut_before", "i4"), ("cut_after", "i4"), ("first", "i4"), ("stop", "i4")])


cdef struct Candidate:
    float left
    float right
    float area
    int32_t piece
    int32_t pieces
    int32_t cut_before
    int32_t cut_after
    int32_t first  # its slices
    int32_t stop


cdef void extent_by(const Lettering* line, const Glyph* glyph, const float* ruler, float* ends) noexcept nogil:
    cdef float scale = 1 << line.level, half = 0.5, value
    cdef Stroke stroke
    cdef int32_t k, x
    ends[0], ends[1] = INFINITY, -INFINITY
    for k in range(glyph.first, glyph.stop):
        stroke = line.strokes[k]
        for x in range(stroke.start, stroke.stop):
            if holds(glyph, u_of(&line.axes, x + half, stroke.y + half)):
                value = scale * (ruler[0] * (x + half) + ruler[1] * (stroke.y + half)) + ruler[2]
                ends[0], ends[1] = min(ends[0], value - scale / 2), max(ends[1], value + scale / 2)


cdef class KnownLayer:
    """One layer of a picture. `lay_out` finds a line in it, which the other methods are then about."""

    def __init__(self, Pyramid pyramid not None, int layer):
        if not 0 <= layer < 2 * pyramid.levels.depth:
            raise ValueError("the pyramid has no such layer")
        self.pyramid = pyramid
        self.layer.levels, self.layer.around = &pyramid.levels, &self.around
        self.layer.level, self.layer.light = layer >> 1, layer & 1
        survey_blocks(&self.arena, &pyramid.levels.planes[layer >> 1], &self.around)
        label_layer(&self.arena, &pyramid.levels, &self.around, layer, &self.layer.found)
        index_layer(&self.arena, &self.layer)

    def __dealloc__(self):
        release(&self.arena, NULL)

    def lay_out(self, float x, float y, float angle, float height, float lent_height=0):
        """The line through a point, of the components that are in no earlier one. Returns how many glyphs it has.

        The angle is in radians clockwise, and all lengths are in pixels of the photograph.
        """
        cdef float scale = 1 << self.layer.level
        cdef Axes axes = Axes(x / scale, y / scale, np.cos(angle), np.sin(angle), 0)
        cdef Gathering gathered
        cdef int k
        if not (self.layer.levels != NULL and height > 0 and np.isfinite([x, y, angle, height]).all()):
            raise ValueError("a line has a finite place and a height above 0")
        self.line.count = 0
        if gather_line(&self.arena, &self.layer, axes, height / scale, &gathered):
            lay_out(&self.arena, &self.arena, &self.layer, &gathered, False, 0, Sizing(0, 1), &self.line)
            self.line.lent_height = lent_height / scale if self.line.bodies <= MOST_TO_LEND else 0
            find_obstacles(&self.arena, &self.line)
            for k in range(gathered.count):
                self.layer.states[gathered.members[k].component] = TAKEN
        return self.line.count

    def read(self, Networks networks not None, GlyphNetworks own not None):
        """The last line as a GlyphLine, or None if its glyphs are hopeless."""
        cdef Transcript line
        cdef Glyphs glyphs
        cdef int k
        cdef size_t size = max([self.line.glyphs[k].stop for k in range(self.line.count)], default=0) * sizeof(Stroke)
        if own.shapes.outputs != networks.deep.outputs:
            raise ValueError("the glyph network and the classifier have different alphabets")
        line.arena, glyphs.lettering = Arena(NULL), self.line
        try:
            glyphs.lettering.strokes = <Stroke*> enlarged(&line.arena, self.line.strokes, size, size)
            read_glyphs(&line.arena, &self.arena, networks, own, &glyphs)
            if not glyphs.lettering.count:
                return None
            transcribe_glyphs(networks, &glyphs, &line)
            return adopt_glyphs(&line, &glyphs, self.pyramid)
        finally:
            release(&line.arena, NULL)

    def insets(self, Networks networks not None, Mlp shapes not None, ruler):
        """For each run of the last line that may be an inset: its two ends on the ruler, its kind and its features."""
        cdef OffLine own
        cdef Point left, right
        if shapes.outputs != networks.deep.outputs:
            raise ValueError("the glyph network and the classifier have different alphabets")
        cdef const Verdict* verdicts = label_glyphs(&self.arena, networks, shapes, &self.line)
        found, own.resume = [], 0
        while next_off_line(&self.arena, networks, shapes, &self.line, verdicts, &own):
            first, last = own.run.glyphs, &own.run.glyphs[own.run.count - 1]
            left = point_at(&self.line.axes, first.left, first.line_base - first.line_tall / 2)
            right = point_at(&self.line.axes, last.right, last.line_base - last.line_tall / 2)
            ends = np.array([[left.x, left.y], [right.x, right.y]]) * (1 << self.line.level) @ ruler[:2] + ruler[2]
            found.append((*sorted(ends), <int> first.inset, to_array(own.features, INSET_FEATURES, "u1")))
        return found

    def candidates(self, ruler):
        """A CANDIDATE record for each join of slices. `ruler` has a, b and c, and measures a x + b y + c."""
        cdef float[3] weights = ruler
        cdef Glyph[MOST_JOINED] joined
        cdef int room = 0, k, n, size, found = 0
        for k in range(self.line.count):
            room += most_slices(&self.line.glyphs[k])
        self.slices, self.slice_count = <Glyph*> take(&self.arena, room * sizeof(Glyph)), 0
        cdef float* ends = <float*> take(&self.arena, 2 * room * sizeof(float))
        for k in range(self.line.count):
            size = slice_glyph(&self.arena, &self.line, k, self.slices + self.slice_count)
            for n in range(self.slice_count, self.slice_count + size):
                extent_by(&self.line, &self.slices[n], weights, ends + 2 * n)
            self.slice_count += size
        cdef Candidate* out = <Candidate*> take(&self.arena, self.slice_count * MOST_JOINED * sizeof(Candidate))
        cdef float left, right
        for k in range(self.slice_count):
            if is_obstacle(&self.slices[k]):
                continue
            left, right = INFINITY, -INFINITY
            for n in range(list_joins(self.slices + k, self.slice_count - k, joined)):
                left, right = min(left, ends[2 * (k + n)]), max(right, ends[2 * (k + n) + 1])
                out[found] = Candidate(left, right, joined[n].area, joined[n].place, joined[n].joins + 1,
                                       joined[n].cut_before > 0, joined[n].cut_after > 0, k, k + n + 1)
                found += 1
        return to_array(out, found, CANDIDATE)

    def features(self, const int32_t[:] firsts, const int32_t[:] stops):
        """What the glyph network sees of some of the last `candidates`."""
        cdef Glyph[MOST_JOINED] joined
        cdef Py_ssize_t k
        cdef int first, stop
        result = np.empty((firsts.shape[0], GLYPH_FEATURES), np.uint8)
        cdef uint8_t[:, ::1] out = result
        for k, (first, stop) in enumerate(zip(firsts, stops, strict=True)):
            if not (0 <= first < stop <= self.slice_count
                    and stop - first <= list_joins(self.slices + first, self.slice_count - first, joined)):
                raise ValueError("there is no such candidate")
            describe_join(&self.line, &joined[stop - first - 1], self.slices + first, stop - first, &out[k, 0])
        return result
