"""Reads a strip: the finder proposes centres, the quick classifier labels them, and the deep one settles doubts."""

from libc.math cimport logf
from libc.stdint cimport uint8_t, uint32_t
from libc.string cimport memcpy

from camocr._ext.base.common cimport Arena, clamp, exponential, length, release, take, to_array
from camocr._ext.base.mlp cimport Mlp, logistic
from camocr._ext.base.tuning cimport Tuning
from camocr._ext.ink.pyramid cimport Levels, Pyramid
from camocr._ext.lines.features cimport WINDOW, Cells, describe, gather
from camocr._ext.lines.strip cimport ROWS, Knot, Track, copy_track, dump_track, flatten, frame_at
from camocr._ext.read.decoding cimport OPTIONS, Language, Letter, Site, decode

from camocr._ext.lines import outputs
from camocr._ext.read.decoding import LETTER
from camocr._ext.lines.shapes import Footprint


cdef enum:
    BATCH = 24
    LONG_LINE = 13  # sites

cdef float PITCH = outputs.READING_PITCH
cdef int BETWEEN = outputs.BETWEEN, JUNK = outputs.JUNK, FIRST = outputs.NON_CHARACTERS


cdef class Networks:
    """The strip networks and what is known of each class.

    `codes` are code points, `allowed` the charset, `evidence` how much a class shows that there is text at all,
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
        sizes = {quick.outputs - FIRST, deep.outputs - FIRST, language.classes, len(allowed), len(evidence), len(zones)}
        if sizes != {classes} or zones.shape[1] != 2 or not any(allowed):
            raise ValueError("the classifiers and the alphabet differ in size")
        self.scout, self.finder, self.quick, self.deep, self.language = scout, finder, quick, deep, language
        self.codes, self.allowed, self.evidence, self.zones = codes, allowed, evidence, zones
        self.tuning = language.tuning
        self.restricted, self.blind = not all(allowed), blind
        self.dotted = max([k for k in range(classes) if codes[k] == ord("i") and allowed[k]], default=-1)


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
            sites[count].boundary, sites[count].space = max(boundary, space), space
            count += 1
            boundary = space = 0
        else:
            boundary, space = max(boundary, marks[3 * step + 1]), max(space, marks[3 * step + 2])
    return count


cdef inline float highest(const float* values, Py_ssize_t count) noexcept nogil:
    """Eight maxima side by side vectorise, where a single one would not."""
    cdef float[8] lanes
    cdef Py_ssize_t k, lane
    for lane in range(8):
        lanes[lane] = values[0]
    for k in range(count // 8):
        for lane in range(8):
            lanes[lane] = max(lanes[lane], values[8 * k + lane])
    for k in range(count // 8 * 8, count):
        lanes[0] = max(lanes[0], values[k])
    return max(lanes[0], lanes[1], lanes[2], lanes[3], lanes[4], lanes[5], lanes[6], lanes[7])


cdef inline void add_option(Site* site, int label, float chance) noexcept nogil:
    if site.count == OPTIONS and chance <= site.chances[OPTIONS - 1]:
        return
    site.count = min(site.count + 1, <int> OPTIONS)
    cdef int place = site.count - 1
    while place and site.chances[place - 1] < chance:
        site.labels[place], site.chances[place] = site.labels[place - 1], site.chances[place - 1]
        place -= 1
    site.labels[place], site.chances[place] = label, chance


cdef void list_options(Networks networks, const float* logits, Site* site) noexcept nogil:
    """Softmax. Under a charset, the best allowed class takes the place and the probability of the best of all."""
    cdef Py_ssize_t classes = networks.codes.shape[0], k
    cdef const float* letters = logits + FIRST
    cdef float best = highest(letters, classes), favourite = best, total = 0, kept = 0, chance
    if networks.restricted:
        favourite = -1e9
        for k in range(classes):
            favourite = max(favourite, letters[k]) if networks.allowed[k] else favourite
    site.count = 0
    cdef float least = favourite - networks.tuning.unlikely
    for k in range(classes):
        if letters[k] >= least:
            total += exponential(letters[k] - best)
            if networks.allowed[k]:
                chance = exponential(letters[k] - favourite)
                kept += chance
                add_option(site, k, chance)
    site.allowed = min(kept * exponential(favourite - best) / total, <float> 1)
    cdef float junk = exponential(min(logits[JUNK] - best, <float> 30))
    cdef float nothing = junk + exponential(min(logits[BETWEEN] - best, <float> 30))
    site.junk, site.nothing = junk / (total + nothing), nothing / (total + nothing)
    if networks.blind:
        site.nothing = max(site.nothing - site.junk, <float> 0)
        site.chances[0] += junk / 4
    for k in range(site.count):
        site.chances[k] /= total + nothing


cdef inline float shape_chance(Networks networks, const Site* site) noexcept nogil:
    cdef bint twins = site.count > 1 and site.labels[1] == networks.language.twins[site.labels[0]]
    return site.chances[0] + (site.chances[1] if twins else 0)


cdef int classify(Arena* arena, Networks networks, const Cells* cells, Site* sites, int count) except -1 nogil:
    """Fill in the options of sites that have their columns."""
    cdef uint8_t* windows = <uint8_t*> take(arena, BATCH * WINDOW)
    cdef int width = networks.quick.outputs, start = 0, size, k, n, doubts, step
    cdef float* logits = <float*> take(arena, (2 * BATCH + 1) * width * sizeof(float))
    cdef float* second = logits + BATCH * width
    cdef float* spare = second + BATCH * width
    cdef int[BATCH] doubtful
    cdef Site* site
    cdef float sure = networks.tuning.sure_in_a_line if count > LONG_LINE else networks.tuning.sure_quick
    while start < count:
        size, doubts = min(<int> BATCH, count - start), 0
        for k in range(size):
            step = <int> clamp(sites[start + k].column / 2, 0, cells.steps - 1)
            gather(cells, step, windows + k * WINDOW)
        networks.quick.run(arena, windows, size, logits)
        for k in range(size):
            site = &sites[start + k]
            list_options(networks, logits + k * width, site)
            if max(site.nothing, shape_chance(networks, site) * site.allowed) < sure:
                if doubts != k:
                    memcpy(windows + doubts * WINDOW, windows + k * WINDOW, WINDOW)
                doubtful[doubts] = k
                doubts += 1
        networks.deep.run(arena, windows, doubts, second)
        for k in range(doubts):
            for n in range(width):
                spare[n] = networks.tuning.deep_share * second[k * width + n] + (1
                                                                                 - networks.tuning.deep_share) * logits[doubtful[k] * width + n]
            list_options(networks, spare, &sites[start + doubtful[k]])
        start += size
    return 0


cdef float merit(Networks networks, const Letter* letter) noexcept nogil:
    """About 1 for a distinctive character that is surely right, and below 0 for a guess."""
    cdef float doubt = logf((letter.confidence + <float> 1e-6) * (letter.sight + <float> 1e-6)) / 2
    return networks.evidence[letter.label] + clamp(doubt, -3, 0) + networks.tuning.fluency_weight * letter.fluency


cdef int transcribe(Networks networks, const Levels* levels, const Track* track, Transcript* line) except -1 nogil:
    """Read along an aligned track. The caller releases `line.arena`, whatever happens."""
    cdef Arena scratch = Arena(NULL)
    cdef Cells cells
    cdef int k, count
    line.levels, line.count, line.score, line.junk, line.odds, line.stacked = levels, 0, 0, 0, 0, False
    try:
        copy_track(&line.arena, track, &line.track)
        flatten(&line.arena, levels, track, PITCH, networks.tuning.strip_margin, networks.tuning.strip_margin,
                &line.strip)
        describe(&scratch, line.strip.pixels, line.strip.width, &cells)
        marks = <float*> take(&scratch, 3 * (cells.steps + 3) * sizeof(float))
        sites = <Site*> take(&scratch, (cells.steps // 2 + 1) * sizeof(Site))
        run_finder(&scratch, networks.finder, &cells, marks)
        count = propose_sites(&networks.tuning, marks, cells.steps, sites)
        classify(&scratch, networks, &cells, sites, count)
        line.letters = <Letter*> take(&line.arena, count * sizeof(Letter))
        line.count = decode(&scratch, networks.language, sites, count, line.letters)
        line.boundaries = <float*> take(&line.arena, cells.steps * sizeof(float))
        for k in range(cells.steps):
            line.boundaries[k] = max(marks[3 * k + 1], marks[3 * k + 2])
        for k in range(count):
            line.junk += sites[k].junk * marks[3 * <int> (sites[k].column / 2)]
        for k in range(line.count):
            line.score += merit(networks, &line.letters[k])
    finally:
        release(&scratch, NULL)
    return 0
