"""Reads a strip: the finder proposes centres, the quick classifier labels them, and the deep one settles doubts."""

from libc.math cimport INFINITY, logf
from libc.stdint cimport uint8_t, uint32_t
from libc.string cimport memmove, memset

from camocr._ext.base.common cimport Arena, clamp, enlarged, exponential, length, release, take, take_zeros, to_array
from camocr._ext.base.mlp cimport Mlp, check_sizes, logistic
from camocr._ext.base.tuning cimport Tuning
from camocr._ext.ink.pyramid cimport Levels, Pyramid
from camocr._ext.lines.blanks cimport even_blanks
from camocr._ext.lines.features cimport DISPLAY, TINY, USUAL_LOOK, WINDOW, Cells, Look, describe, gather
from camocr._ext.lines.strip cimport ROWS, Knot, Track, copy_track, dump_track, fence_off, flatten, frame_at
from camocr._ext.lines.walls cimport end_at_border, wall_off
from camocr._ext.read.decoding cimport HASTY, THOROUGH, Letter, Site, decode
from camocr._ext.read.language cimport Language
from camocr._ext.read.marks cimport MARK_REACH, MarkNetwork, has_mark_to_weigh, weigh_marks
from camocr._ext.read.softmax cimport Lanes, find_tops, list_allowed, list_likeliest, total_chance

from camocr._ext.lines import outputs
from camocr._ext.read.decoding import LETTER, SITE
from camocr._ext.lines.shapes import Footprint


cdef enum:
    BATCH = 24
    LONG_LINE = 13  # sites

cdef float PITCH = outputs.READING_PITCH
cdef float ABANDONED = -1000  # a score that any reading beats
cdef float NEARLY_BEST = 0.5  # nats
cdef int BETWEEN = outputs.BETWEEN, JUNK = outputs.JUNK, FIRST = outputs.NON_CHARACTERS


# The sites of a strip, with what the quick classifier said of each.
cdef struct Glance:
    Site* sites
    float* logits
    int* doubtful  # the places of those that it is unsure of
    int doubts
    float deep_share  # of their logits; at 1 the quick ones are not needed


cdef class Specialist:
    """The finder and the one classifier for a look, which `load` returns when a line first needs them."""

    def __init__(self, load):
        self.load = load


cdef class Networks:
    """The strip networks and what is known of each class.

    `codes` are code points, `allowed` the shapes that the charset leaves,
    `evidence` how much a class shows that there is text at all,
    and `zones` the strip's first and last row that its ink may lie in. If `blind`, unknown shapes count as characters.
    """

    def __init__(self, Mlp scout not None, Mlp finder not None, Mlp quick not None, Mlp deep not None,
                 Language language not None, const uint32_t[::1] codes, const uint8_t[::1] allowed,
                 const float[::1] evidence, const uint8_t[:, ::1] zones, bint blind=False):
        classes = codes.shape[0]
        if not scout.inputs == finder.inputs == quick.inputs == deep.inputs == WINDOW:
            raise ValueError(f"a strip network takes {WINDOW} features")
        if (scout.outputs, finder.outputs) != (outputs.SCOUT_OUTPUTS, outputs.FINDER_OUTPUTS):
            raise ValueError("the scout or the finder has the wrong number of outputs")
        self.shapes = deep.outputs - FIRST
        self.quick_shapes = quick.outputs - FIRST - (quick.outputs < deep.outputs)
        if ({language.classes, len(evidence), len(zones)} != {classes} or zones.shape[1] != 2 or not any(allowed)
                or not 0 < self.quick_shapes <= self.shapes == len(allowed) <= classes):
            raise ValueError("the classifiers and the alphabet differ in size")
        self.scout, self.finder, self.quick, self.deep, self.language = scout, finder, quick, deep, language
        self.codes, self.allowed, self.evidence, self.zones = codes, allowed, evidence, zones
        self.tuning = language.tuning
        self.restricted, self.blind = not all(allowed), blind
        self.dotted, self.rings = label_of(self, "i"), [label_of(self, char) for char in "oO0"]
        self.dashes = [label_of(self, char) for char in "-–—"]

    def retry_with(self, Mlp planner, Mlp judge):
        """Without these two networks, a line is read only once."""
        if (planner is None) != (judge is None):
            raise ValueError("retries need both a planner and a judge")
        check_sizes("planner of retries", planner, PLANNER_FEATURES, 2)
        check_sizes("judge of retries", judge, JUDGE_FEATURES, 1)
        self.planner, self.judge = planner, judge

    def doubt_with(self, Mlp large not None):
        """A third classifier, for what the deep one leaves in doubt."""
        check_sizes("large classifier", large, WINDOW, self.deep.outputs)
        self.large = large

    def compare_with(self, Mlp proportions):
        """A network that judges a character by its size beside its neighbours, or None."""
        check_sizes("network for proportions", proportions, PROPORTION_FEATURES, LOOK_ALIKES)
        self.proportions = proportions

    def specialise(self, Specialist tiny, Specialist display):
        """Without its own networks, very small text or a display is read like any other line."""
        self.tiny, self.display = tiny, display

    def under(self, Language language not None, Mlp deep=None, MarkNetwork marks=None):
        """The same networks with a page's own prior, and perhaps another deep classifier and one for marks."""
        if language is self.language and deep in (None, self.deep) and marks is self.marks:
            return self
        check_sizes("deep classifier", deep, WINDOW, self.deep.outputs)
        if language.classes != self.language.classes or marks is not None and len(marks.letters) != self.shapes:
            raise ValueError("the prior or the marks are for another alphabet")
        cdef Networks twin = Networks.__new__(Networks)
        twin.scout, twin.finder, twin.quick, twin.deep = self.scout, self.finder, self.quick, deep or self.deep
        twin.codes, twin.allowed, twin.evidence, twin.zones = self.codes, self.allowed, self.evidence, self.zones
        twin.shapes, twin.quick_shapes, twin.dotted = self.shapes, self.quick_shapes, self.dotted
        twin.language, twin.tuning, twin.restricted, twin.blind = language, language.tuning, self.restricted, self.blind
        twin.respells, twin.planner, twin.judge = self.respells, self.planner, self.judge
        twin.tiny, twin.display, twin.proportions = self.tiny, self.display, self.proportions
        twin.rings, twin.dashes = self.rings, self.dashes
        twin.large, twin.marks = self.large if twin.deep is self.deep else None, marks
        return twin


cdef class Reading:
    """One way of reading one line, before its characters are cut out."""

    def __dealloc__(self):
        release(&self.line.arena, NULL)

    def __len__(self):
        return self.line.count

    @property
    def score(self):
        """Grows with every well-read character and falls with every doubtful one."""
        return self.line.score

    @property
    def odds(self):
        """The scout's log odds that this is text."""
        return self.line.odds

    @property
    def stacked(self):
        return self.line.stacked

    @property
    def junk(self):
        return self.line.junk

    @property
    def weakest(self):
        """The lowest confidence of any character."""
        return min([self.line.letters[k].confidence for k in range(self.line.count)], default=0.0)

    @property
    def footprint(self):
        if not self.line.count:
            return Footprint(0.0, 0.0, 1.0)
        cdef Knot start = frame_at(&self.line.strip, self.line.letters[0].column - PITCH / 2)
        cdef Knot stop = frame_at(&self.line.strip, self.line.letters[self.line.count - 1].column + PITCH / 2)
        cdef float dx = (start.dx + stop.dx) / 2, dy = (start.dy + stop.dy) / 2
        return Footprint(abs(stop.x - start.x) + abs(dx), abs(stop.y - start.y) + abs(dy), dy / (length(dx, dy) + 1e-6))

    @property
    def track(self):
        return dump_track(&self.line.track)

    @property
    def sites(self):
        return to_array(self.line.sites, self.line.site_count, SITE)

    @property
    def unexplained(self):
        """For each column of the strip, a bit for each row whose ink lies under no letter. Empty until settled."""
        return to_array(self.line.unexplained, self.line.strip.width if self.line.unexplained != NULL else 0, "u4")

    @property
    def letters(self):
        return to_array(self.line.letters, self.line.count, LETTER)

    @property
    def strip(self):
        """The pixels, of shape (columns, rows)."""
        return to_array(self.line.strip.pixels, self.line.strip.width, ("u1", ROWS))

    @property
    def frames(self):
        """A knot for each column of the strip."""
        return to_array(self.line.strip.frames, self.line.strip.width, ("f4", 4))


cdef Reading adopt(Transcript* line, Pyramid pyramid):
    """Move a transcript into a Python object."""
    cdef Reading reading = Reading.__new__(Reading)
    reading.line, reading.pyramid = line[0], pyramid
    line.arena.newest = NULL
    return reading


cdef int load_specialist(Networks networks, Specialist own) except -1:
    cdef Mlp finder, classifier
    finder, classifier = own.load()
    check_sizes("finder for one look", finder, WINDOW, networks.finder.outputs)
    check_sizes("classifier for one look", classifier, WINDOW, networks.deep.outputs)
    if own.classifier is None:  # another thread may be using its own by now
        own.finder, own.classifier = finder, classifier
    return 0


cdef inline void* specialist_for(Networks networks, Look look) noexcept nogil:
    return <void*> networks.tiny if look == TINY else <void*> networks.display


cdef int choose_look(Networks networks, Transcript* line) except -1 nogil:
    """And load its networks."""
    cdef Knot middle = line.track.knots[line.track.count // 2]
    line.cells.look = USUAL_LOOK
    if networks.display is not None and line.on_display:
        line.cells.look = DISPLAY
    elif networks.tiny is not None and length(middle.dx, middle.dy) < networks.tuning.tiny_height:
        line.cells.look = TINY
    if line.cells.look and (<Specialist> specialist_for(networks, line.cells.look)).classifier is None:
        with gil:
            load_specialist(networks, <Specialist> specialist_for(networks, line.cells.look))
    return 0


cdef int run_finder(Arena* arena, Mlp finder, const Cells* cells, float* marks) except -1 nogil:
    """Three marks a step: centre, boundary and space. One window answers for three steps."""
    cdef uint8_t* windows = <uint8_t*> take(arena, BATCH * WINDOW)
    cdef Py_ssize_t count = (cells.steps + 2) // 3, start = 0, size, k
    while start < count:
        size = min(<Py_ssize_t> BATCH, count - start)
        for k in range(size):
            gather(cells, min(3 * (start + k) + 1, cells.steps - 1), windows + k * WINDOW)
        finder.run(arena, windows, size, marks + 9 * start)
        start += size
    logistic(marks, 3 * cells.steps, marks)
    return 0


cdef int propose_sites(const Tuning* tuning, const float* marks, int steps, Site* sites) noexcept nogil:
    cdef int step, count = 0
    cdef float before, here, after, boundary = 0, space = 0
    for step in range(1, steps - 1):
        before, here, after = marks[3 * step - 3], marks[3 * step], marks[3 * step + 3]
        if here > tuning.faintest_centre and here > before and here >= after:
            sites[count].column = 2 * step + 1 + 2 * (after - before) / (before + here + after)
            sites[count].centre = here
            sites[count].boundary, sites[count].space = max(boundary, space), space
            count += 1
            boundary = space = 0
        else:
            boundary, space = max(boundary, marks[3 * step + 1]), max(space, marks[3 * step + 2])
    return count


cdef void list_options(Networks networks, const float* logits, Py_ssize_t classes, float negligible,
                       Site* site) noexcept nogil:
    """Softmax. Under a charset, the best allowed class takes the place and the probability of the best of all.

    Of the classes that are `negligible` nats less likely than no character at all, only the best few are listed.
    """
    cdef Py_ssize_t k
    cdef const float* letters = logits + FIRST
    cdef Lanes lanes
    cdef float best = find_tops(letters, classes, &lanes), favourite = best, total
    if networks.restricted:
        favourite = -1e9
        for k in range(classes):
            favourite = max(favourite, letters[k]) if networks.allowed[k] else favourite
    cdef float least = min(max(logits[JUNK], logits[BETWEEN]) - negligible, favourite - NEARLY_BEST)
    least = max(least, favourite - networks.tuning.unlikely)
    site.count, site.allowed = 0, 1
    if networks.restricted:
        total = list_allowed(&lanes, &networks.allowed[0], least, best, favourite, site)
    else:
        total = list_likeliest(&lanes, least, best, site)
    cdef float junk = exponential(min(logits[JUNK] - best, <float> 30))
    cdef float nothing = junk + exponential(min(logits[BETWEEN] - best, <float> 30))
    site.junk, site.nothing = junk / (total + nothing), nothing / (total + nothing)
    if networks.blind:
        site.nothing = max(site.nothing - site.junk, <float> 0)
        site.chances[0] += junk / 4
    for k in range(site.count):
        site.chances[k] /= total + nothing


cdef int label_of(Networks networks, Py_UCS4 char) noexcept nogil:
    """Or -1 if it may not be read."""
    cdef int label
    for label in range(networks.shapes):
        if networks.codes[label] == <uint32_t> char and networks.allowed[label]:
            return label
    return -1


cdef float shape_chance(Networks networks, const Site* site) noexcept nogil:
    cdef bint twins = site.count > 1 and site.labels[1] == networks.language.traits[site.labels[0]].twin
    return site.chances[0] + (site.chances[1] if twins else 0)


cdef inline bint is_sure(Networks networks, const Site* site, float sure) noexcept nogil:
    return site.count and max(site.nothing, shape_chance(networks, site) * site.allowed) >= sure


cdef inline bint may_stand(Networks networks, const Site* site, float sure) noexcept nogil:
    """The quick classifier overlooks accents and other scripts, having seen them seldom."""
    if site.count and site.nothing < sure and networks.language.traits[site.labels[0]].suspect:
        sure = max(sure, networks.tuning.sure_foreign)
    return is_sure(networks, site, sure)


cdef bint quick_is_enough(Networks networks, const float* logits, float sure, Site* site) noexcept nogil:
    """List the quick classifier's options, unless it sees a shape that it does not know or that the charset bars."""
    cdef int shapes = networks.quick_shapes
    cdef int rare = FIRST + shapes  # the output for all the shapes that it does not know
    cdef Lanes lanes
    if shapes < networks.shapes and logits[rare] > find_tops(logits, rare, &lanes) - networks.tuning.rare_margin:
        return False
    list_options(networks, logits, shapes, INFINITY, site)
    return may_stand(networks, site, sure)


cdef float sure_enough(Networks networks, int count) noexcept nogil:
    cdef bint prior_helps = count > LONG_LINE and not networks.language.foreign
    return networks.tuning.sure_in_a_line if prior_helps else networks.tuning.sure_quick


cdef int ask_quick(Arena* arena, Networks networks, const Cells* cells, Site* sites, int count, float sure,
                   Glance* glance) except -1 nogil:
    cdef int width = networks.quick.outputs, start = 0, size, k
    cdef uint8_t* windows = <uint8_t*> take(arena, min(<int> BATCH, count) * WINDOW)
    glance[0] = Glance(sites, <float*> take(arena, <size_t> count * width * sizeof(float)),
                       <int*> take(arena, count * sizeof(int)), 0,
                       1 if networks.language.foreign else networks.tuning.deep_share)
    while start < count:
        size = min(<int> BATCH, count - start)
        for k in range(size):
            gather(cells, <int> clamp(sites[start + k].column / 2, 0, cells.steps - 1), windows + k * WINDOW)
        networks.quick.run(arena, windows, size, glance.logits + start * width)
        for k in range(start, start + size):
            glance.doubtful[glance.doubts] = k
            glance.doubts += not quick_is_enough(networks, glance.logits + k * width, sure, &sites[k])
        start += size
    return 0


cdef int ask_large(Arena* arena, Networks networks, uint8_t* windows, float* logits, Site* sites, const int* places,
                   int size) except -1 nogil:
    """About those of a batch of the deep classifier that are still in doubt. Its `windows` are overwritten."""
    cdef int wide = networks.deep.outputs, count = 0, k, n
    cdef int[BATCH] rows
    cdef void* mark = arena.newest
    for k in range(size):
        if not is_sure(networks, &sites[places[k]], networks.tuning.sure_deep):
            memmove(windows + count * WINDOW, windows + k * WINDOW, WINDOW)
            rows[count], count = k, count + 1
    cdef float* own = <float*> take(arena, count * wide * sizeof(float))
    networks.large.run(arena, windows, count, own)
    for k in range(count):
        row = logits + rows[k] * wide
        for n in range(wide):
            row[n] += networks.tuning.deep_share * (own[k * wide + n] - row[n])
        list_options(networks, row, networks.shapes, INFINITY, &sites[places[rows[k]]])
    release(arena, mark)
    return 0


cdef int ask_deep(Arena* arena, Networks networks, const Cells* cells, const Glance* glance) except -1 nogil:
    """About the doubtful sites, in batches, since its weights are too many to fetch for each."""
    cdef int width = networks.quick.outputs, wide = networks.deep.outputs, start = 0, k, n
    cdef int size = min(<int> BATCH, glance.doubts)
    cdef uint8_t* windows = <uint8_t*> take(arena, size * WINDOW)
    cdef float* logits = <float*> take(arena, size * wide * sizeof(float))
    cdef float share = glance.deep_share, rare
    while start < glance.doubts:
        size, places = min(<int> BATCH, glance.doubts - start), glance.doubtful + start
        for k in range(size):
            gather(cells, <int> clamp(glance.sites[places[k]].column / 2, 0, cells.steps - 1), windows + k * WINDOW)
        if cells.look:
            (<Specialist> specialist_for(networks, cells.look)).classifier.run(arena, windows, size, logits)
        else:
            networks.deep.run(arena, windows, size, logits)
        for k in range(size):
            row = logits + k * wide
            if share < 1:
                first = glance.logits + places[k] * width
                rare = (1 - share) * first[width - 1]
                for n in range(width):
                    row[n] = share * row[n] + (1 - share) * first[n]
                for n in range(width, wide):
                    row[n] = share * row[n] + rare
            list_options(networks, row, networks.shapes, INFINITY, &glance.sites[places[k]])
        if networks.large is not None and not cells.look:
            ask_large(arena, networks, windows, logits, glance.sites, places, size)
        start += size
    return 0


cdef int doubt_all(Arena* arena, Site* sites, int count, Glance* glance) except -1 nogil:
    cdef int k
    glance[0] = Glance(sites, NULL, <int*> take(arena, count * sizeof(int)), count, 1)
    for k in range(count):
        glance.doubtful[k] = k
    return 0


cdef int classify(Arena* arena, Networks networks, const Cells* cells, Site* sites, int count,
                  float sure) except -1 nogil:
    """Fill in the options of sites that have their columns. The quick classifier's answer stands if it is `sure`."""
    cdef void* mark = arena.newest
    cdef Glance glance
    if cells.look:
        doubt_all(arena, sites, count, &glance)
    else:
        ask_quick(arena, networks, cells, sites, count, sure, &glance)
    ask_deep(arena, networks, cells, &glance)
    release(arena, mark)
    return 0


cdef float letter_chance(Networks networks, const float* logits) noexcept nogil:
    """Of the quick classifier's likeliest shape with its twin. It is 0 if no character is likelier."""
    cdef Lanes lanes
    cdef float best = find_tops(logits, networks.quick.outputs, &lanes), chance = 1
    cdef int output = 0, twin = -1
    while logits[output] < best:
        output += 1
    if output < FIRST:
        return 0
    if output - FIRST < networks.quick_shapes:
        twin = networks.language.traits[output - FIRST].twin
    if 0 <= twin < networks.quick_shapes:
        chance += exponential(logits[FIRST + twin] - best)
    return chance / total_chance(&lanes, best - networks.tuning.unlikely, best)


cdef bint shows_letters(Networks networks, const Glance* glance, int count) noexcept nogil:
    """Whether any site looks enough like a letter to be worth the deep classifier and the beam search."""
    cdef int k
    for k in range(count):
        if letter_chance(networks, glance.logits + k * networks.quick.outputs) > networks.tuning.letter_like:
            return True
    return False


cdef float merit(Networks networks, const Letter* letter) noexcept nogil:
    """About 1 for a distinctive character that is surely right, and below 0 for a guess."""
    cdef float doubt = logf((letter.confidence + <float> 1e-6) * (letter.sight + <float> 1e-6)) / 2
    return networks.evidence[letter.label] + clamp(doubt, -3, 0) + networks.tuning.fluency_weight * letter.fluency


cdef void score_letters(Networks networks, Transcript* line) noexcept nogil:
    cdef int k
    line.score = 0
    for k in range(line.count):
        line.score += merit(networks, &line.letters[k])


cdef int look_at_marks(Arena* scratch, Networks networks, Transcript* line) except -1 nogil:
    cdef int k
    for k in range(line.site_count):
        site = &line.sites[k]
        if has_mark_to_weigh(networks.marks, site):
            weigh_marks(scratch, networks.marks, line.levels, frame_at(&line.strip, site.column - MARK_REACH),
                        frame_at(&line.strip, site.column + MARK_REACH), line.strip.inverted, site)
    return 0


cdef int spell_sites(Arena* scratch, Networks networks, Transcript* line) except -1 nogil:
    cdef int k
    if networks.marks is not None and not line.cells.look:
        look_at_marks(scratch, networks, line)
    line.foreign, line.junk = networks.language.foreign, 0
    line.count = decode(scratch, networks.language, line.sites, line.site_count, THOROUGH if line.foreign else HASTY,
                        NULL, line.letters)
    for k in range(line.site_count):
        line.junk += line.sites[k].junk * line.sites[k].centre
    score_letters(networks, line)
    return 0


cdef int label_sites(Arena* scratch, Networks networks, Transcript* line) except -1 nogil:
    cdef float sure = sure_enough(networks, line.site_count + LONG_LINE * line.fenced)  # a stretch is of a long line
    cdef Glance glance
    if line.on_trial or not line.cells.look:
        ask_quick(scratch, networks, &line.cells, line.sites, line.site_count, sure, &glance)
    if line.on_trial and not shows_letters(networks, &glance, line.site_count):
        line.site_count, line.score = 0, ABANDONED
        return 0
    if line.cells.look:
        doubt_all(scratch, line.sites, line.site_count, &glance)
    ask_deep(scratch, networks, &line.cells, &glance)
    return spell_sites(scratch, networks, line)


cdef int transcribe(Networks networks, const Levels* levels, const Track* track, Transcript* line) except -1 nogil:
    """Read along an aligned track. The caller releases `line.arena`, whatever happens."""
    return transcribe_between(networks, levels, track, NULL, False, line)


cdef int transcribe_between(Networks networks, const Levels* levels, const Track* track, const Knot* fences,
                            bint on_trial, Transcript* line) except -1 nogil:
    """The same, with nothing seen beyond the two `fences`, unless they are NULL.

    A line `on_trial` is left without letters if the quick classifier sees next to none.
    """
    cdef Arena own = line.arena
    cdef float margin = networks.tuning.strip_margin
    memset(line, 0, sizeof(Transcript))
    line.arena, line.levels, line.on_trial = own, levels, on_trial
    copy_track(&line.arena, track, &line.track)
    flatten(&line.arena, levels, track, PITCH, margin, margin, &line.strip)
    if not networks.blind:  # the strokes of an ideograph are neither dashes nor walls
        end_at_border(&line.strip, &levels.planes[0])
    if fences != NULL:
        line.fenced, line.fences[0], line.fences[1] = True, fences[0], fences[1]
        fence_off(&line.strip, fences)
    elif not networks.blind:
        wall_off(&line.strip)
        even_blanks(&line.strip)
    return read_strip(networks, line)


cdef int read_strip(Networks networks, Transcript* line) except -1 nogil:
    """From its pixels as they now are."""
    cdef Arena scratch = Arena(NULL)
    cdef int k, steps
    try:
        describe(&line.arena, line.strip.pixels, line.strip.width, &line.cells)
        choose_look(networks, line)
        steps = line.cells.steps
        marks = <float*> take(&scratch, 3 * (steps + 3) * sizeof(float))
        sites = <Site*> take_zeros(&scratch, (steps // 2 + 1) * sizeof(Site))
        if line.cells.look:
            run_finder(&scratch, (<Specialist> specialist_for(networks, line.cells.look)).finder, &line.cells, marks)
        else:
            run_finder(&scratch, networks.finder, &line.cells, marks)
        k = propose_sites(&networks.tuning, marks, steps, sites)
        line.sites, line.site_count = <Site*> enlarged(&line.arena, sites, k * sizeof(Site), k * sizeof(Site)), k
        line.letters = <Letter*> take(&line.arena, k * sizeof(Letter))
        line.boundaries = <float*> take(&line.arena, steps * sizeof(float))
        line.spaces = <float*> take(&line.arena, steps * sizeof(float))
        for k in range(steps):
            line.boundaries[k], line.spaces[k] = max(marks[3 * k + 1], marks[3 * k + 2]), marks[3 * k + 2]
        label_sites(&scratch, networks, line)
    finally:
        release(&scratch, NULL)
    return 0


cdef int relabel(Networks networks, Transcript* line) except -1 nogil:
    """Under a foreign page's prior, label a line again if it was read before that was known."""
    cdef Arena scratch = Arena(NULL)
    cdef Glance glance
    cdef int k
    if not networks.language.foreign or not line.count or line.foreign or line.settled:
        return 0
    try:
        glance = Glance(line.sites, NULL, <int*> take(&scratch, line.site_count * sizeof(int)), 0, 1)
        if not line.cells.look:  # whose one classifier has been asked
            for k in range(line.site_count):
                glance.doubtful[glance.doubts] = k
                glance.doubts += not may_stand(networks, &line.sites[k], networks.tuning.sure_quick)
            ask_deep(&scratch, networks, &line.cells, &glance)
        spell_sites(&scratch, networks, line)
    finally:
        release(&scratch, NULL)
    return 0


def relabel_foreign(Networks networks not None, list readings):
    cdef Transcript* line
    for reading in readings:
        line = &(<Reading?> reading).line
        if networks.language.foreign:
            with nogil:
                relabel(networks, line)
