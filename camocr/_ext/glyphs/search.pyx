"""Labels a photograph layer by layer, finest first, and takes each line that its glyphs alone can read.

    erase what is explained -> label -> clear rules -> chains of sure blobs -> lines along the page
    -> words across it -> short words -> other chains

What is left over goes to the sweep as blobs.
"""

from libc.math cimport INFINITY, cosf, fabsf, sinf, sqrtf
from libc.stdint cimport int32_t, uint8_t
from libc.stdlib cimport qsort

from camocr._ext.base.common cimport Arena, clamp, enlarged, length, release, take, take_zeros, to_array, with_room
from camocr._ext.base.mlp cimport Mlp
from camocr._ext.base.sharing cimport share_out
from camocr._ext.base.tuning cimport Tuning
from camocr._ext.glyphs.claiming cimport explain_ground, mark_members
from camocr._ext.glyphs.gathering cimport (
    MARKED, TAKEN, TRIED, TRIED_LEVEL, TRIED_STEEP, Gathering, InkLayer, Member, gather_line, index_layer
)
from camocr._ext.glyphs.glyph_line cimport GlyphNetworks, Glyphs, adopt_glyphs
from camocr._ext.glyphs.lettering cimport Axes, Lettering, Point, has_insets, u_of, v_of
from camocr._ext.glyphs.trying cimport (
    ALONG, PARALLEL, Found, Start, Trial, agreement_of, begin, cap_of, forget, is_settled, try_glyphs
)
from camocr._ext.ink.blobs cimport Blob, Harvest, check_filters, harvest_layer, ink_of_layer, new_harvest
from camocr._ext.ink.erasing cimport Explained
from camocr._ext.ink.labelling cimport Bits, label_bits
from camocr._ext.ink.pyramid cimport Pyramid
from camocr._ext.ink.sieve cimport Labelled
from camocr._ext.ink.threshold cimport Surroundings, ranges_of, survey_blocks
from camocr._ext.lines.linking cimport Chains, Seed, by_strength, link_blobs
from camocr._ext.lines.strip cimport Knot
from camocr._ext.read.dashes cimport Slivers, add_slivers
from camocr._ext.read.recognition cimport Networks
from camocr._ext.read.scripts cimport is_script_in_doubt
from camocr._ext.rules.clearing cimport LABELLING, NOTHING, SURVEYING, clear_rules
from camocr._ext.rules.combs cimport Joints

from camocr._ext.ink.blobs import BLOB


cdef enum:
    MOST_LENDERS = 64  # that a short word is compared with
    # Lines that are tried together, and the chains among which they are sought.
    SMALLEST_BATCH = 3
    LARGEST_BATCH = 32
    LOOK_AHEAD = 400

cdef float SPREAD = 11  # a letter's squared extent over its variance; a solid bar has 12
cdef float LEAST_LENT = 0.6, MOST_LENT = 1.5  # a blob's height over its lender's
cdef float ROW_REACH = 3  # times as far as elsewhere, that a line lends along its own row of a table
cdef float APART = 2.9  # heights between two lines that gather none of each other's marks


cdef inline float extent_across(const Blob* blob, const Axes* axes) noexcept nogil:
    """In pixels of its layer."""
    cdef float x = -axes.along_y, y = axes.along_x
    cdef float variance = blob.xx * x * x + 2 * blob.xy * x * y + blob.yy * y * y
    return sqrtf(SPREAD * max(variance, <float> 0)) / (1 << (blob.layer >> 1))


cdef inline int tried_along(const Axes* axes) noexcept nogil:
    return TRIED_STEEP if fabsf(axes.along_y) > fabsf(axes.along_x) else TRIED_LEVEL


cdef inline const Blob* middle_blob(const Blob* blobs, const Chains* chains, const Seed* seed) noexcept nogil:
    return &blobs[chains.members[seed.first + seed.count // 2]]


cdef bint is_tight(const Chains* chains, const Seed* seed, float pitch) noexcept nogil:
    """Its blobs are as close as the letters of a word, which the digits in a table's column are not."""
    cdef Knot first = chains.knots[seed.first + 1], last = chains.knots[seed.first + seed.blobs]
    return length(last.x - first.x, last.y - first.y) < pitch * seed.height * (seed.blobs - 1)


cdef bint is_apart(const Start* start, const Trial* trials, int count) noexcept nogil:
    cdef int k
    for k in range(count):
        other = &trials[k].start
        if fabsf(v_of(&other.axes, start.axes.x, start.axes.y)) < APART * max(start.height, other.height):
            return False
    return True


cdef bint stands_alone(Networks networks, const Found* found) noexcept nogil:
    """On no page: if it and its script are sure."""
    return found.glyphs.sure_share > networks.tuning.lone_share and not is_script_in_doubt(networks, &found.line)


cdef int try_in_batch(void* search, Py_ssize_t k, Arena* scratch, void** own) except -1 nogil:
    """Each thread has a copy of the layer, with its own record of visits."""
    cdef InkLayer* layer = <InkLayer*> own[0]
    if layer == NULL:
        layer = own[0] = <InkLayer*> take(scratch, sizeof(InkLayer))
        layer[0] = (<GlyphSearch> search).layer
        layer.visits, layer.gatherings = <int32_t*> take_zeros(scratch, layer.found.count * sizeof(int32_t)), 0
    return try_glyphs((<GlyphSearch> search).networks, (<GlyphSearch> search).own, layer,
                      &(<GlyphSearch> search).batch[k])


cdef class GlyphSearch:
    """Take each of a pyramid's layers in order, and then ask for the `lines` and the `blobs` that are left."""

    cdef Arena arena
    cdef Arena level_arena
    cdef Networks networks
    cdef GlyphNetworks own
    cdef Mlp sieve
    cdef Mlp text_filter
    cdef object rule_network
    cdef Pyramid pyramid
    cdef Surroundings around
    cdef int surveyed  # the level of that
    cdef readonly object ranges  # of the greys round each block of the finest level
    cdef InkLayer layer
    cdef Harvest left
    cdef Explained explained
    cdef Joints joints
    cdef Slivers thin
    cdef Found* found
    cdef Py_ssize_t count
    cdef Py_ssize_t room
    cdef Py_ssize_t earlier  # of those are from other layers than this one
    cdef Trial batch[LARGEST_BATCH]
    cdef object crew
    cdef int failures  # lines that were tried on this layer, and not taken
    cdef Point along  # the sum of the lines' directions, each by its evidence

    def __init__(self, Networks networks not None, GlyphNetworks glyph_networks not None, Mlp sieve not None,
                 Mlp text_filter not None, rule_network, Pyramid pyramid not None, crew=None):
        """Rules are painted out of the pyramid, and `rule_network` is called for its Mlp if text touches one.

        A `crew` runs a callable once on each of its threads, and changes no result.
        """
        if glyph_networks.shapes.outputs != networks.deep.outputs:
            raise ValueError("the glyph network and the classifier have different alphabets")
        check_filters(sieve, text_filter)
        self.networks, self.own, self.sieve, self.text_filter = networks, glyph_networks, sieve, text_filter
        self.pyramid, self.surveyed, self.along, self.crew = pyramid, -1, Point(1e-3, 0), crew
        self.left, self.rule_network = new_harvest(&self.arena, &networks.tuning), rule_network
        self.joints.arena = &self.arena

    def __dealloc__(self):
        for k in range(self.count):
            release(&self.found[k].line.arena, NULL)
        release(&self.level_arena, NULL)
        release(&self.arena, NULL)

    cdef inline bint is_page(self) noexcept nogil:
        return length(self.along.x, self.along.y) >= self.networks.tuning.page_glyphs

    cdef inline bint has_patience(self) noexcept nogil:
        return self.failures <= self.networks.tuning.patience * (1 + self.count - self.earlier)

    cdef const Found* lender_for(self, const Blob* blob, float reach, bint upright=False) noexcept nogil:
        """The nearest line of this layer that has several letters, of about the blob's size."""
        cdef const Found* best = NULL
        cdef const Found* other
        cdef const Lettering* line
        cdef Py_ssize_t stride = 1 + (self.count - self.earlier) // MOST_LENDERS, k = self.earlier
        cdef float scale = 1 << self.layer.level, x = blob.x / scale, y = blob.y / scale, least = INFINITY, u, distance
        while k < self.count:
            other, line, k = &self.found[k], &self.found[k].glyphs.lettering, k + stride
            if other.line.count < 2 or upright and line.axes.along_x < PARALLEL:
                continue
            u = clamp(u_of(&line.axes, x, y), line.glyphs[0].left, line.glyphs[line.count - 1].right)
            distance = length(line.axes.x + u * line.axes.along_x - x, line.axes.y + u * line.axes.along_y - y)
            if fabsf(v_of(&line.axes, x, y)) < cap_of(other) / 2:
                distance /= ROW_REACH
            if distance < min(least, reach * cap_of(other)):
                if LEAST_LENT * cap_of(other) < extent_across(blob, &line.axes) < MOST_LENT * cap_of(other):
                    least, best = distance, other
        return best

    cdef void vote(self, const Glyphs* glyphs, float weight) noexcept nogil:
        self.along.x += weight * glyphs.evidence * glyphs.lettering.axes.along_x
        self.along.y += weight * glyphs.evidence * glyphs.lettering.axes.along_y

    cdef int keep(self, Found* found) except -1 nogil:
        cdef size_t size = found.gathered.count * sizeof(Member)
        found.gathered.members = <Member*> enlarged(&self.level_arena, found.gathered.members, size, size)
        mark_members(&self.layer, &found.gathered, &found.glyphs.lettering, True)
        self.vote(&found.glyphs, 1)
        self.found = <Found*> with_room(&self.arena, self.found, self.count, self.count + 1, &self.room, sizeof(Found))
        self.found[self.count], self.count = found[0], self.count + 1
        found.line.arena = Arena(NULL)
        return 0

    cdef int close_layer(self) except -1 nogil:
        """Its lines now explain their ground. If they make no page, the doubtful ones go back to the sweep.

        That reads one size and baseline at a time, so a line with an inset stays.
        """
        cdef Py_ssize_t k, stop = self.count
        cdef bint page = self.is_page()
        self.count = self.earlier
        for k in range(self.earlier, stop):
            if page or stands_alone(self.networks, &self.found[k]) or has_insets(&self.found[k].glyphs.lettering):
                self.found[self.count], self.count = self.found[k], self.count + 1
            else:
                mark_members(&self.layer, &self.found[k].gathered, &self.found[k].glyphs.lettering, False)
                self.vote(&self.found[k].glyphs, -1)
                release(&self.found[k].line.arena, NULL)
        for k in range(self.earlier, self.count):
            explain_ground(&self.arena, &self.found[k].glyphs.lettering, &self.explained)
        return 0

    cdef int accept(self, Trial* trial) except -1 nogil:
        """Keep its line or count its failure, unless a line that was tried beside it has taken some of its ink."""
        cdef const Gathering* gathered = &trial.found.gathered
        cdef int k, state
        for k in range(gathered.count):
            state = self.layer.states[gathered.members[k].component]
            if state == TAKEN or state == MARKED and gathered.members[k].body:
                return 0
        for k in range(gathered.count):
            if gathered.members[k].body:  # which is never a mark of another line
                self.layer.states[gathered.members[k].component] |= tried_along(&trial.start.axes)
        self.failures += gathered.count > 0 and not trial.taken
        return self.keep(&trial.found) if trial.taken else 0

    cdef int try_line(self, const Blob* blob, const Start* start) except -1 nogil:
        cdef Trial trial
        if self.layer.states[blob.component] & tried_along(&start.axes) or not self.has_patience():
            return 0
        begin(&trial, start[0], self.along)
        try:
            try_glyphs(self.networks, self.own, &self.layer, &trial)
            return self.accept(&trial)
        finally:
            forget(&trial)

    cdef bint is_regular(self, float height) noexcept nogil:
        """Whether this level resolves such letters: not hollowed out, and no better on a finer level."""
        cdef float lowest = self.networks.tuning.lowest_glyphs * (1 + (self.layer.level > 0))
        return lowest <= height <= self.networks.tuning.tallest_glyphs

    cdef bint may_start(self, const Seed* seed) noexcept nogil:
        """Whether a chain is worth indexing its layer for."""
        cdef const Tuning* tuning = &self.networks.tuning
        if seed.blobs < tuning.regular_chain:
            return False
        return seed.blobs >= tuning.column_chain or self.is_regular(seed.height / (1 << self.layer.level))

    cdef bint lay_start(self, const Blob* blobs, const Chains* chains, const Seed* seed, bint across,
                        Start* start) noexcept nogil:
        """Returns whether a chain is to be tried: if it runs along the page, or else only if `across`."""
        cdef const Knot* knots = chains.knots + seed.first
        cdef const Blob* blob = middle_blob(blobs, chains, seed)
        cdef float scale = 1 << self.layer.level, x = 0, y = 0
        cdef int k
        if self.layer.states[blob.component] >= TRIED or not self.is_regular(seed.height / scale):
            return False
        for k in range(1, seed.count - 1):
            x, y = x + knots[k].dy, y - knots[k].dx
        cdef float size = length(x, y) + <float> 1e-6
        cdef Knot middle = knots[seed.count // 2]
        start[0] = Start(Axes(middle.x / scale, middle.y / scale, x / size, y / size, 0), seed.height / scale, NULL)
        cdef float agreement = agreement_of(&start.axes, self.along), common = agreement
        if not is_settled(self.networks, self.along):
            common = (x * cosf(chains.angle) + y * sinf(chains.angle)) / size
        if agreement < 0:
            start.axes.along_x, start.axes.along_y = -start.axes.along_x, -start.axes.along_y
        return (across or fabsf(common) >= ALONG) and size >= seed.height

    cdef void borrow_frame(self, const Blob* blob, Start* start) noexcept nogil:
        cdef const Found* lender = self.lender_for(blob, self.networks.tuning.lending_reach)
        cdef const Axes* axes
        if lender != NULL:
            axes = &lender.glyphs.lettering.axes
            if axes.along_x * start.axes.along_x + axes.along_y * start.axes.along_y > PARALLEL:
                start.axes.along_x, start.axes.along_y, start.lender = axes.along_x, axes.along_y, lender

    cdef int try_chain(self, const Blob* blobs, const Chains* chains, const Seed* seed, bint across) except -1 nogil:
        cdef Start start
        if not self.lay_start(blobs, chains, seed, across, &start):
            return 0
        self.borrow_frame(middle_blob(blobs, chains, seed), &start)
        return self.try_line(middle_blob(blobs, chains, seed), &start)

    cdef int take_batch(self, const Blob* blobs, const Chains* chains, int32_t first, uint8_t* batched) except -1 nogil:
        """Try some chains from `first` on, each once, whose lines lie apart. Returns how many they were.

        The batch is the same for any number of threads, and so is the result.
        """
        cdef const Seed* seed
        cdef const Blob* blob
        cdef Start start
        cdef int32_t k, count = 0
        for k in range(first, min(first + LOOK_AHEAD, chains.count)):
            seed, blob = &chains.seeds[k], middle_blob(blobs, chains, &chains.seeds[k])
            if count == LARGEST_BATCH or batched[k]:
                continue
            if self.lay_start(blobs, chains, seed, False, &start) and is_apart(&start, self.batch, count):
                if not self.layer.states[blob.component] & tried_along(&start.axes):
                    self.borrow_frame(blob, &start)
                    begin(&self.batch[count], start, self.along)
                    batched[k], count = True, count + 1
        try:
            share_out(self.crew, try_in_batch, <void*> self, count)
            for k in range(count):
                self.accept(&self.batch[k])
        finally:
            for k in range(count):
                forget(&self.batch[k])
        return count

    cdef int take_along(self, Arena* arena, const Blob* blobs, const Chains* chains) except -1 nogil:
        """The chains that run along the page: one by one until it is a page of print, and then in batches."""
        cdef uint8_t* batched = <uint8_t*> take_zeros(arena, chains.count)
        cdef int32_t k, resume = 0
        for k in range(chains.count):
            if k >= resume and self.is_page():
                resume = k + LOOK_AHEAD // 2
                while self.has_patience() and self.take_batch(blobs, chains, k, batched) >= SMALLEST_BATCH:
                    pass
            self.try_chain(blobs, chains, &chains.seeds[k], False)
            if not is_settled(self.networks, self.along):
                self.try_row(blobs, chains, &chains.seeds[k])
        return 0

    cdef int try_row(self, const Blob* blobs, const Chains* chains, const Seed* column) except -1 nogil:
        """Across a chain: in a tight table, a digit is nearer to those above and below it than to those beside it."""
        cdef const Blob* blob = middle_blob(blobs, chains, column)
        cdef Knot middle = chains.knots[column.first + column.count // 2]
        cdef float scale = 1 << self.layer.level, size = length(middle.dx, middle.dy) + <float> 1e-6
        cdef Axes axes = Axes(blob.x / scale, blob.y / scale, middle.dx / size, middle.dy / size, 0)
        if self.layer.states[blob.component] >= TRIED or column.blobs < self.networks.tuning.column_chain:
            return 0
        if agreement_of(&axes, self.along) < 0:
            axes.along_x, axes.along_y = -axes.along_x, -axes.along_y
        cdef Start start = Start(axes, extent_across(blob, &axes), NULL)
        return self.try_line(blob, &start) if self.is_regular(start.height) else 0

    cdef int try_blob(self, const Blob* blob) except -1 nogil:
        """A word too short for a direction of its own, or one whose letters all touch."""
        if self.layer.states[blob.component] >= TRIED or blob.score < self.networks.tuning.regular_blob:
            return 0
        cdef const Found* lender = self.lender_for(blob, self.networks.tuning.lending_reach)
        if lender == NULL:
            return 0
        cdef Start start = self.start_beside(blob, lender), other
        if start.axes.along_x < PARALLEL:  # beside a label that is turned, most words are upright all the same
            lender = self.lender_for(blob, INFINITY, True)
            if lender != NULL:
                other = self.start_beside(blob, lender)
                start = other if self.close_letters(&other) >= self.close_letters(&start) else start
        return self.try_line(blob, &start)

    cdef Start start_beside(self, const Blob* blob, const Found* lender) noexcept nogil:
        cdef const Axes* axes = &lender.glyphs.lettering.axes
        cdef float scale = 1 << self.layer.level, height = (extent_across(blob, axes) + cap_of(lender)) / 2
        return Start(Axes(blob.x / scale, blob.y / scale, axes.along_x, axes.along_y, 0), height, lender)

    cdef int close_letters(self, const Start* start) except -1 nogil:
        """How many lie within a height or so of a start, along its line."""
        cdef Arena scratch = Arena(NULL)
        cdef Gathering gathered
        cdef int k, count = 0
        try:
            gather_line(&scratch, &self.layer, start.axes, start.height, &gathered)
            for k in range(gathered.count):
                member = &gathered.members[k]
                count += member.body and max(member.left, -member.right) < start.height
        finally:
            release(&scratch, NULL)
        return count

    cdef int take_lines(self, Arena* arena, const Blob* blobs, int32_t count) except -1 nogil:
        """Returns whether the layer was searched at all."""
        cdef Blob* sure = <Blob*> take(arena, count * sizeof(Blob))
        cdef int32_t k, sure_count = 0, regular = 0
        cdef bint promising = False
        cdef Chains chains
        for k in range(count):
            sure[sure_count] = blobs[k]
            sure_count += blobs[k].score >= self.networks.tuning.regular_blob
        if sure_count < self.networks.tuning.regular_chain:
            return False
        link_blobs(&self.networks.tuning, arena, sure, sure_count, &chains, self.crew)
        for k in range(chains.count):
            promising |= self.may_start(&chains.seeds[k])
            chains.seeds[regular] = chains.seeds[k]
            regular += chains.seeds[k].blobs >= self.networks.tuning.regular_chain
        if not promising:
            return False
        chains.count = regular
        qsort(chains.seeds, regular, sizeof(Seed), by_strength)
        index_layer(arena, &self.layer)
        self.take_along(arena, sure, &chains)
        for k in range(regular):
            if is_tight(&chains, &chains.seeds[k], self.networks.tuning.tight_pitch):
                self.try_chain(sure, &chains, &chains.seeds[k], True)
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

    cdef int label(self, Arena* arena, int layer, Bits* ink) except -1 nogil:
        ink_of_layer(arena, &self.pyramid.levels, &self.around, layer, &self.explained,
                     self.networks.tuning.finest_contrast, ink)
        return label_bits(arena, ink, True, &self.layer.found)

    cdef int search(self, Arena* arena, int layer) except -1 nogil:
        cdef Py_ssize_t first = self.left.count, stop, k
        self.layer.levels, self.layer.around = &self.pyramid.levels, &self.around
        self.layer.level, self.layer.light, self.earlier, self.failures = layer >> 1, layer & 1, self.count, 0
        if self.surveyed != layer >> 1:
            release(&self.level_arena, NULL)
            self.surveyed = -1
            survey_blocks(&self.level_arena, &self.pyramid.levels.planes[layer >> 1], &self.around)
            self.surveyed = layer >> 1
            if layer < 2:
                with gil:
                    self.ranges = ranges_of(&self.around)
        cdef Labelled labelled = Labelled(&self.pyramid.levels, &self.around, &self.layer.found, layer)
        cdef Bits ink
        cdef void* mark = arena.newest
        self.label(arena, layer, &ink)
        cdef int again = NOTHING
        if layer < 2:
            again = clear_rules(arena, self.networks, self.rule_network, self.pyramid, &labelled, &ink, &self.joints)
        if again == SURVEYING:
            survey_blocks(&self.level_arena, &self.pyramid.levels.planes[0], &self.around)
        if again >= LABELLING:
            release(arena, mark)
            self.label(arena, layer, &ink)
        harvest_layer(arena, &labelled, self.sieve, self.text_filter, &self.left, self.crew)
        if self.take_lines(arena, self.left.blobs + first, self.left.count - first):
            stop, self.left.count = self.left.count, first
            for k in range(first, stop):
                self.left.blobs[self.left.count] = self.left.blobs[k]
                # A mark over or under a line may be a letter of smaller print.
                self.left.count += self.layer.states[self.left.blobs[k].component] != TAKEN
            if layer < 2 and self.count > self.earlier:
                add_slivers(&self.arena, &self.layer.found, self.layer.states, layer, &self.thin)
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

    def combs(self):
        """The joints between the cells of those that were painted out, as `join_combs` takes them."""
        return to_array(self.joints.joints, self.joints.count, ("f4", 3))

    def slivers(self):
        """The thin components that are in no line, as `Sweep.glean` takes them."""
        return to_array(self.thin.slivers, self.thin.count, ("f4", 6))

    def lines(self):
        """Hand over the GlyphLines that were taken."""
        lines = [adopt_glyphs(&self.found[k].line, &self.found[k].glyphs, self.pyramid) for k in range(self.count)]
        self.count = 0
        return lines
