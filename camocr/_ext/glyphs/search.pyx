"""Labels a photograph layer by layer, finest first, and takes each line that its glyphs alone can read.

    erase what is explained -> label -> chains of sure blobs -> lines along the page -> short words -> lines across it

What is left over goes to the sweep as blobs.
"""

from libc.math cimport INFINITY, cosf, fabsf, sinf, sqrtf
from libc.stdint cimport int32_t
from libc.stdlib cimport qsort

from camocr._ext.base.common cimport Arena, clamp, enlarged, length, release, take, to_array, with_room
from camocr._ext.base.mlp cimport Mlp
from camocr._ext.base.tuning cimport Tuning
from camocr._ext.glyphs.claiming cimport explain_ground, mark_members
from camocr._ext.glyphs.gathering cimport (
    MARKED, TRIED, TRIED_LEVEL, TRIED_STEEP, Gathering, InkLayer, Member, gather_line, index_layer
)
from camocr._ext.glyphs.glyph_line cimport GlyphNetworks, Glyphs, adopt_glyphs, read_glyphs, transcribe_glyphs
from camocr._ext.glyphs.lettering cimport MOST_TO_LEND, Axes, Lettering, Point, Sizing, u_of
from camocr._ext.glyphs.obstacles cimport find_obstacles
from camocr._ext.glyphs.sizing cimport sizing_of
from camocr._ext.glyphs.twins cimport weigh_twins
from camocr._ext.glyphs.typo_lines cimport fit_direction, lay_out
from camocr._ext.ink.blobs cimport Blob, Harvest, harvest_layer, label_layer
from camocr._ext.ink.erasing cimport Explained
from camocr._ext.ink.pyramid cimport Pyramid
from camocr._ext.ink.threshold cimport Surroundings, survey_blocks
from camocr._ext.lines.linking cimport Chains, Seed, link_blobs
from camocr._ext.lines.strip cimport Knot
from camocr._ext.read.recognition cimport Networks, Transcript

from camocr._ext.ink.blobs import BLOB, BLOB_FEATURES


cdef enum:
    MOST_LENDERS = 64  # that a short word is compared with
    SHORT_CHAIN = 8  # blobs, which give a direction less exactly than a line nearby
    LONG_LINE = 8  # evidence, with which a clear line cannot be upside down

cdef float ALONG = 0.7, PARALLEL = 0.96  # cosines
cdef float ASKEW = 0.02  # sine of the error in direction from which a walk may have lost its line
cdef float SPREAD = 11  # a letter's squared extent over its variance; a solid bar has 12
cdef float LEAST_LENT = 0.6, MOST_LENT = 1.5  # a blob's height over its lender's
cdef float CLEAR_LEAD = 1  # heights of sure glyphs by which one way up must win, or else be the expected one


cdef struct Found:
    Transcript line
    Glyphs glyphs
    Gathering gathered  # until its level is done


# Where to gather a line, in pixels of the layer.
cdef struct Start:
    Axes axes
    float height
    const Found* lender  # a line nearby whose direction and size it has, or NULL


cdef int by_strength(const void* a, const void* b) noexcept nogil:
    cdef const Seed* first = <const Seed*> a
    cdef const Seed* second = <const Seed*> b
    if first.strength != second.strength:
        return 1 if first.strength < second.strength else -1
    return first.first - second.first


cdef inline float extent_across(const Blob* blob, const Axes* axes) noexcept nogil:
    """In pixels of its layer."""
    cdef float x = -axes.along_y, y = axes.along_x
    cdef float variance = blob.xx * x * x + 2 * blob.xy * x * y + blob.yy * y * y
    return sqrtf(SPREAD * max(variance, <float> 0)) / (1 << (blob.layer >> 1))


cdef inline int tried_along(const Axes* axes) noexcept nogil:
    return TRIED_STEEP if fabsf(axes.along_y) > fabsf(axes.along_x) else TRIED_LEVEL


cdef inline float cap_of(const Found* found) noexcept nogil:
    return found.glyphs.caps[found.line.count // 2]


cdef class GlyphSearch:
    """Take each of a pyramid's layers in order, and then ask for the `lines` and the `blobs` that are left."""

    cdef Arena arena
    cdef Arena level_arena
    cdef Networks networks
    cdef Mlp network
    cdef Mlp text_filter
    cdef Pyramid pyramid
    cdef Surroundings around
    cdef int surveyed  # the level of that
    cdef InkLayer layer
    cdef Harvest left
    cdef Explained explained
    cdef Found* found
    cdef Py_ssize_t count
    cdef Py_ssize_t room
    cdef Py_ssize_t earlier  # of those are from other layers than this one
    cdef int failures  # lines that were tried on this layer, and not taken
    cdef Point along  # the sum of the lines' directions, each by its evidence

    def __init__(self, Networks networks not None, GlyphNetworks glyph_networks not None, Mlp text_filter not None,
                 Pyramid pyramid not None):
        if glyph_networks.shapes.outputs != networks.deep.outputs:
            raise ValueError("the glyph network and the classifier have different alphabets")
        if (text_filter.inputs, text_filter.outputs) != (BLOB_FEATURES, 1):
            raise ValueError(f"the text filter takes {BLOB_FEATURES} features and gives one score")
        self.networks, self.network, self.text_filter = networks, glyph_networks.shapes, text_filter
        self.pyramid, self.surveyed, self.along = pyramid, -1, Point(1e-3, 0)
        self.left = Harvest(&self.arena, NULL, NULL, 0, 0, 0, networks.tuning.panel_score)

    def __dealloc__(self):
        for k in range(self.count):
            release(&self.found[k].line.arena, NULL)
        release(&self.level_arena, NULL)
        release(&self.arena, NULL)

    cdef inline bint is_settled(self) noexcept nogil:
        return length(self.along.x, self.along.y) >= self.networks.tuning.settled_glyphs

    cdef inline float agreement(self, const Axes* axes) noexcept nogil:
        """The cosine of a direction and the page's, which is level until a line has been read."""
        return (axes.along_x * self.along.x + axes.along_y * self.along.y) / length(self.along.x, self.along.y)

    cdef const Found* lender_for(self, const Blob* blob, float reach) noexcept nogil:
        """The nearest line of this layer that could stand alone, and whose letters are of about the blob's size."""
        cdef const Found* best = NULL
        cdef const Found* other
        cdef const Lettering* line
        cdef Py_ssize_t stride = 1 + (self.count - self.earlier) // MOST_LENDERS, k = self.earlier
        cdef float scale = 1 << self.layer.level, x = blob.x / scale, y = blob.y / scale, least = INFINITY, u, distance
        while k < self.count:
            other, line, k = &self.found[k], &self.found[k].glyphs.lettering, k + stride
            if other.glyphs.evidence < self.networks.tuning.page_evidence:
                continue
            u = clamp(u_of(&line.axes, x, y), line.glyphs[0].left, line.glyphs[line.count - 1].right)
            distance = length(line.axes.x + u * line.axes.along_x - x, line.axes.y + u * line.axes.along_y - y)
            if distance < min(least, reach * cap_of(other)):
                if LEAST_LENT * cap_of(other) < extent_across(blob, &line.axes) < MOST_LENT * cap_of(other):
                    least, best = distance, other
        return best

    cdef int read_sized(self, Arena* scratch, const Gathering* gathered, const Start* start, bint turned, Sizing sizing,
                        Found* found) except -1 nogil:
        cdef Lettering* line = &found.glyphs.lettering
        cdef float lean = start.lender.glyphs.lettering.axes.lean if start.lender != NULL else 0
        lay_out(&found.line.arena, scratch, &self.layer, gathered, turned, lean, sizing, line)
        if start.lender != NULL and line.bodies <= MOST_TO_LEND:
            line.lent_height = cap_of(start.lender)
        find_obstacles(scratch, line)
        return read_glyphs(&found.line.arena, scratch, self.networks, self.network, &found.glyphs)

    cdef int read_one_way(self, Arena* scratch, const Gathering* gathered, const Start* start, bint turned,
                          Found* found) except -1 nogil:
        self.read_sized(scratch, gathered, start, turned, Sizing(0, 1), found)
        cdef Sizing sizing = sizing_of(self.networks, &found.glyphs)
        if sizing.growth or sizing.rise > 1:
            self.read_sized(scratch, gathered, start, turned, sizing, found)
        return 0

    cdef int read_either_way(self, Arena* scratch, const Gathering* gathered, const Start* start, Found* found,
                             Found* rival) except -1 nogil:
        """Leave the better reading in `found`. Returns whether it is clear which way is up."""
        cdef float agreement = self.agreement(&start.axes)
        self.read_one_way(scratch, gathered, start, False, found)
        if start.lender != NULL or agreement > ALONG and self.is_settled():
            return True
        if found.glyphs.sure_share > self.networks.tuning.clear_share and found.glyphs.evidence > LONG_LINE:
            return True
        self.read_one_way(scratch, gathered, start, True, rival)
        cdef float lead = found.glyphs.sure_length - rival.glyphs.sure_length
        if lead < -CLEAR_LEAD:
            found[0], rival[0] = rival[0], found[0]
            if agreement > ALONG and found.glyphs.evidence < LONG_LINE:  # many short words read either way up
                return False
        return fabsf(lead) > CLEAR_LEAD or lead >= 0 and agreement > PARALLEL

    cdef bint is_taken(self, const Glyphs* glyphs, const Start* start) noexcept nogil:
        cdef const Tuning* tuning = &self.networks.tuning
        cdef float needed = tuning.glyph_evidence
        if start.lender != NULL:
            needed = tuning.lent_evidence
        elif self.is_settled() and self.agreement(&glyphs.lettering.axes) > PARALLEL:
            needed = tuning.page_evidence
        return glyphs.sure_share > tuning.sure_share and glyphs.evidence > needed

    cdef void vote(self, const Glyphs* glyphs, float weight) noexcept nogil:
        self.along.x += weight * glyphs.evidence * glyphs.lettering.axes.along_x
        self.along.y += weight * glyphs.evidence * glyphs.lettering.axes.along_y

    cdef int keep(self, const Gathering* gathered, Found* found) except -1 nogil:
        cdef size_t size = gathered.count * sizeof(Member)
        found.gathered = gathered[0]
        found.gathered.members = <Member*> enlarged(&self.level_arena, gathered.members, size, size)
        weigh_twins(self.networks, &found.glyphs)
        transcribe_glyphs(self.networks, &found.glyphs, &found.line)
        mark_members(&self.layer, &found.gathered, &found.glyphs.lettering, True)
        self.vote(&found.glyphs, 1)
        self.found = <Found*> with_room(&self.arena, self.found, self.count, self.count + 1, &self.room, sizeof(Found))
        self.found[self.count], self.count = found[0], self.count + 1
        found.line.arena = Arena(NULL)
        return 0

    cdef int close_layer(self) except -1 nogil:
        """Its lines now explain their ground. If they make no page, the doubtful ones go back to the sweep."""
        cdef Py_ssize_t k, stop = self.count
        cdef bint page = length(self.along.x, self.along.y) >= self.networks.tuning.page_glyphs
        self.count = self.earlier
        for k in range(self.earlier, stop):
            if page or self.found[k].glyphs.sure_share > self.networks.tuning.lone_share:
                self.found[self.count], self.count = self.found[k], self.count + 1
            else:
                mark_members(&self.layer, &self.found[k].gathered, &self.found[k].glyphs.lettering, False)
                self.vote(&self.found[k].glyphs, -1)
                release(&self.found[k].line.arena, NULL)
        for k in range(self.earlier, self.count):
            explain_ground(&self.arena, &self.found[k].glyphs.lettering, &self.explained)
        return 0

    cdef int gather(self, Arena* scratch, const Start* start, Gathering* gathered) except -1 nogil:
        """Returns how many letters it met."""
        cdef Axes fitted
        cdef int bodies = gather_line(scratch, &self.layer, start.axes, start.height, gathered)
        if bodies >= SHORT_CHAIN:
            fit_direction(scratch, gathered, False, &fitted)
            if fabsf(fitted.along_x * start.axes.along_y - fitted.along_y * start.axes.along_x) > ASKEW:
                return gather_line(scratch, &self.layer, fitted, start.height, gathered)
        return bodies

    cdef int try_line(self, const Blob* blob, const Start* start) except -1 nogil:
        cdef Arena scratch = Arena(NULL)
        cdef Gathering gathered
        cdef Found found, rival
        cdef bint taken
        cdef int k
        if self.layer.states[blob.component] & tried_along(&start.axes):
            return 0
        if self.failures > self.networks.tuning.patience * (1 + self.count - self.earlier):
            return 0
        found.line.arena = rival.line.arena = Arena(NULL)
        try:
            if self.gather(&scratch, start, &gathered):
                taken = self.read_either_way(&scratch, &gathered, start, &found, &rival)
                taken = taken and self.is_taken(&found.glyphs, start)
                for k in range(gathered.count):
                    if gathered.members[k].body:  # which is never a mark of another line
                        self.layer.states[gathered.members[k].component] |= tried_along(&start.axes)
                self.failures += not taken
                if taken:
                    self.keep(&gathered, &found)
        finally:
            release(&scratch, NULL)
            release(&found.line.arena, NULL)
            release(&rival.line.arena, NULL)
        return 0

    cdef bint is_regular(self, const Blob* blob, float height) noexcept nogil:
        """Whether this level resolves letters like this one: not hollowed out, and no better on a finer level."""
        cdef float scale = 1 << self.layer.level
        return (self.networks.tuning.lowest_glyphs * (1 + (self.layer.level > 0)) <= height
                <= self.networks.tuning.tallest_glyphs and blob.stroke <= self.networks.tuning.boldest_glyphs * scale)

    cdef int try_chain(self, const Blob* blobs, const Chains* chains, const Seed* seed, bint across) except -1 nogil:
        """If it runs along the page, or else only if `across`."""
        cdef const Knot* knots = chains.knots + seed.first
        cdef const Blob* blob = &blobs[chains.members[seed.first + seed.count // 2]]
        cdef float scale = 1 << self.layer.level, x = 0, y = 0
        cdef const Tuning* tuning = &self.networks.tuning
        cdef int k
        if self.layer.states[blob.component] >= TRIED or not self.is_regular(blob, seed.height / scale):
            return 0
        for k in range(1, seed.count - 1):
            x, y = x + knots[k].dy, y - knots[k].dx
        cdef float size = length(x, y) + <float> 1e-6
        cdef Knot middle = knots[seed.count // 2]
        cdef Axes own = Axes(middle.x / scale, middle.y / scale, x / size, y / size, 0)
        cdef Start start = Start(own, seed.height / scale, NULL)
        cdef float agreement = self.agreement(&start.axes)
        cdef float common = agreement if self.is_settled() else (x * cosf(chains.angle) + y * sinf(chains.angle)) / size
        if fabsf(common) < ALONG and not across or size < seed.height:
            return 0
        if agreement < 0:
            start.axes.along_x, start.axes.along_y = -start.axes.along_x, -start.axes.along_y
        cdef bint brief = seed.blobs < SHORT_CHAIN
        cdef const Found* lender = self.lender_for(blob, tuning.lending_reach if brief else tuning.next_line)
        cdef const Axes* axes
        if lender != NULL:
            axes = &lender.glyphs.lettering.axes
            if axes.along_x * start.axes.along_x + axes.along_y * start.axes.along_y > PARALLEL:
                start.axes.along_x, start.axes.along_y, start.lender = axes.along_x, axes.along_y, lender
        return self.try_line(blob, &start)

    cdef int try_row(self, const Blob* blobs, const Chains* chains, const Seed* column) except -1 nogil:
        """Across a chain: in a tight table, a digit is nearer to those above and below it than to those beside it."""
        cdef const Blob* blob = &blobs[chains.members[column.first + column.count // 2]]
        cdef Knot middle = chains.knots[column.first + column.count // 2]
        cdef float scale = 1 << self.layer.level, size = length(middle.dx, middle.dy) + <float> 1e-6
        cdef Axes axes = Axes(blob.x / scale, blob.y / scale, middle.dx / size, middle.dy / size, 0)
        if self.layer.states[blob.component] >= TRIED or column.blobs < self.networks.tuning.column_chain:
            return 0
        if self.agreement(&axes) < 0:
            axes.along_x, axes.along_y = -axes.along_x, -axes.along_y
        cdef Start start = Start(axes, extent_across(blob, &axes), NULL)
        return self.try_line(blob, &start) if self.is_regular(blob, start.height) else 0

    cdef int try_blob(self, const Blob* blob) except -1 nogil:
        """A word too short for a direction of its own, or one whose letters all touch."""
        if self.layer.states[blob.component] >= TRIED or blob.score < self.networks.tuning.regular_blob:
            return 0
        cdef const Found* lender = self.lender_for(blob, self.networks.tuning.lending_reach)
        if lender == NULL:
            return 0
        cdef const Axes* axes = &lender.glyphs.lettering.axes
        cdef float scale = 1 << self.layer.level, height = (extent_across(blob, axes) + cap_of(lender)) / 2
        cdef Start start = Start(Axes(blob.x / scale, blob.y / scale, axes.along_x, axes.along_y, 0), height, lender)
        return self.try_line(blob, &start)

    cdef int take_lines(self, Arena* arena, const Blob* blobs, int32_t count) except -1 nogil:
        """Returns whether the layer was searched at all."""
        cdef Blob* sure = <Blob*> take(arena, count * sizeof(Blob))
        cdef int32_t k, sure_count = 0, regular = 0
        cdef Chains chains
        for k in range(count):
            sure[sure_count] = blobs[k]
            sure_count += blobs[k].score >= self.networks.tuning.regular_blob
        if sure_count < self.networks.tuning.regular_chain:
            return False
        link_blobs(&self.networks.tuning, arena, sure, sure_count, &chains)
        for k in range(chains.count):
            chains.seeds[regular] = chains.seeds[k]
            regular += chains.seeds[k].blobs >= self.networks.tuning.regular_chain
        if not regular:
            return False
        qsort(chains.seeds, regular, sizeof(Seed), by_strength)
        index_layer(arena, &self.layer)
        for k in range(regular):
            self.try_chain(sure, &chains, &chains.seeds[k], False)
            if not self.is_settled():
                self.try_row(sure, &chains, &chains.seeds[k])
        cdef Py_ssize_t lenders = self.count
        for k in range(sure_count):
            self.try_blob(&sure[k])
        for k in range(regular):
            self.try_chain(sure, &chains, &chains.seeds[k], True)
        if self.count > lenders:  # new lines may lend to the blobs that had none
            for k in range(sure_count - 1, -1, -1):
                self.try_blob(&sure[k])
        self.close_layer()
        return True

    cdef int search(self, Arena* arena, int layer) except -1 nogil:
        cdef Py_ssize_t first = self.left.count, stop, k
        self.layer.levels, self.layer.around = &self.pyramid.levels, &self.around
        self.layer.level, self.layer.light, self.earlier, self.failures = layer >> 1, layer & 1, self.count, 0
        if self.surveyed != layer >> 1:
            release(&self.level_arena, NULL)
            self.surveyed = -1
            survey_blocks(&self.level_arena, &self.pyramid.levels.planes[layer >> 1], &self.around)
            self.surveyed = layer >> 1
        label_layer(arena, &self.pyramid.levels, &self.around, layer, &self.explained,
                    self.networks.tuning.finest_contrast, &self.layer.found)
        harvest_layer(arena, &self.pyramid.levels, &self.layer.found, layer, self.text_filter,
                      self.networks.tuning.faintest_blob, &self.left)
        if self.take_lines(arena, self.left.blobs + first, self.left.count - first):
            stop, self.left.count = self.left.count, first
            for k in range(first, stop):
                self.left.blobs[self.left.count] = self.left.blobs[k]
                self.left.count += self.layer.states[self.left.blobs[k].component] < MARKED
        return 0

    def take(self, int layer):
        """A layer is twice its level, and one more for light ink."""
        cdef Arena arena = Arena(NULL)
        if self.pyramid is None or not 0 <= layer < 2 * self.pyramid.levels.depth:
            raise IndexError("the pyramid has no such layer")
        try:
            with nogil:
                self.search(&arena, layer)
        finally:
            release(&arena, NULL)

    def blobs(self):
        """The BLOB records that are in no line, in the order of their layers."""
        return to_array(self.left.blobs, self.left.count, BLOB)

    def lines(self):
        """Hand over the GlyphLines that were taken."""
        lines = [adopt_glyphs(&self.found[k].line, &self.found[k].glyphs, self.pyramid) for k in range(self.count)]
        self.count = 0
        return lines
