"""Places a known text on a strip. Its characters take the sites that read like them, and the rest keep apart."""

from libc.math cimport INFINITY, logf
from libc.stdint cimport int32_t, uint8_t
from libc.string cimport memset

from camocr._ext.base.common cimport Arena, clamp, release, take, take_zeros
from camocr._ext.ink.pyramid cimport Pyramid
from camocr._ext.lines.scouting cimport Survey
from camocr._ext.lines.strip cimport Knot, Track, frame_at, load_track
from camocr._ext.read.decoding cimport ALTERNATIVES, Letter, Site
from camocr._ext.read.language cimport Traits
from camocr._ext.read.recognition cimport Networks, Reading, Transcript, adopt, transcribe, transcribe_between
from camocr._ext.read.tracking cimport look


cdef enum:
    FARTHEST = 22  # steps between two centres of one word


# The fields of camocr.methods.aligning.tuning.Fits, which says what each means.
cdef struct Fits:
    float other_case
    float unknown
    float misread
    float left_out
    float siteless
    float stiffness
    float astray


# A character of the text.
cdef struct Wanted:
    int32_t label  # its class, or a stand-in if the model does not know it
    int32_t known
    int32_t after_space
    float breadth


# How well a site goes with a character.
cdef struct Match:
    float chance
    int32_t label


cdef Match match(Networks networks, Fits fits, const Site* site, const Wanted* wanted) noexcept nogil:
    """Labels often differ from their print in case alone, so the other case counts too, for less."""
    cdef const Traits* own = &networks.language.traits[wanted.label]
    cdef const Traits* seen
    cdef Match found = Match(0, wanted.label)
    cdef float best = 0, chance
    cdef int k
    if not wanted.known:
        return Match(fits.unknown * (1 - site.nothing + site.junk), wanted.label)
    for k in range(site.count):
        seen, chance = &networks.language.traits[site.labels[k]], site.chances[k]
        if seen.shape != own.shape and site.labels[k] != own.twin:
            chance *= fits.other_case * (seen.folded == own.folded)
        found.chance += chance
        if chance > best:
            best, found.label = chance, site.labels[k]
    return found


cdef inline float presence(const Site* site) noexcept nogil:
    return max(1 - site.nothing, site.junk * site.centre)


cdef float own_scale(const Transcript* line, const Wanted* text, int count) noexcept nogil:
    """How much wider the text is on this strip than usual, going by its outermost likely sites."""
    cdef float first = INFINITY, last = -INFINITY, usual = 0
    cdef int k
    for k in range(line.site_count):
        if presence(&line.sites[k]) > 0.5:
            first, last = min(first, line.sites[k].column), line.sites[k].column
    for k in range(1, count):
        usual += usual_step(&text[k - 1], &text[k]) + 7 * text[k].after_space
    return clamp(((last - first) + 26) / (usual + 26), 0.6, 1.7) if last > first else 1


cdef inline float usual_step(const Wanted* left, const Wanted* right) noexcept nogil:
    return (left.breadth + right.breadth) / 2 + 2.5


cdef inline float spacing_strain(Fits fits, const Wanted* wanted, float space) noexcept nogil:
    """`space` is the strongest sign of one since the character before."""
    return fits.astray * (1 - space if wanted.after_space else space)


cdef int place(Arena* arena, Networks networks, Fits fits, const Transcript* line, const Site** at, const Wanted* text,
               int count, int32_t* steps_of) except -1 nogil:
    """The step of each character, by dynamic programming. Returns False if the strip has no room for them all."""
    cdef int steps = line.cells.steps, k, step, back, leader
    cdef float* totals = <float*> take(arena, steps * sizeof(float))
    cdef float* before = <float*> take(arena, steps * sizeof(float))
    cdef float* empty = <float*> take(arena, steps * sizeof(float))
    cdef int32_t* origins = <int32_t*> take(arena, <size_t> count * steps * sizeof(int32_t))
    cdef float[FARTHEST + 1] strains
    cdef float scale = own_scale(line, text, count), gain, total, strain, space
    cdef bint unknown
    cdef Knot frame
    for step in range(steps):
        frame, empty[step] = frame_at(&line.strip, 2 * step + 1), fits.siteless - 3 * line.boundaries[step]
        if not (0 <= frame.x < line.levels.planes[0].width and 0 <= frame.y < line.levels.planes[0].height):
            empty[step] = -INFINITY
    for k in range(count):
        totals, before, leader = before, totals, 0
        unknown = k and not (text[k].known and text[k - 1].known)  # then only the spaces say which word is where
        if k:
            for back in range(1, FARTHEST + 1):
                strain = logf(2 * back / (scale * usual_step(&text[k - 1], &text[k])))
                strain = min(strain - <float> 0.2, <float> 0) if text[k].after_space else strain
                strains[back] = fits.stiffness * strain * strain
        for step in range(steps):
            gain, total = empty[step], -INFINITY if k else 0
            if at[step] != NULL and gain > -INFINITY:  # taking a site also saves the cost of leaving it out
                gain = (logf(match(networks, fits, at[step], &text[k]).chance
                             + fits.misread * presence(at[step]) + <float> 0.004)
                        - logf(1 - presence(at[step]) + fits.left_out))
            if k:
                space = 0
                for back in range(1, min(<int> FARTHEST, step) + 1):
                    space = max(space, line.spaces[step - back])
                    strain = strains[back] + unknown * spacing_strain(fits, &text[k], space)
                    if before[step - back] - strain > total:
                        total, origins[<size_t> k * steps + step] = before[step - back] - strain, step - back
            if k and step > FARTHEST:
                leader = step - FARTHEST - 1 if before[step - FARTHEST - 1] > before[leader] else leader
                strain = before[leader] - (0 if text[k].after_space else strains[FARTHEST])
                if strain > total:
                    total, origins[<size_t> k * steps + step] = strain, leader
            totals[step] = total + gain
    leader = 0
    for step in range(steps):
        leader = step if totals[step] > totals[leader] else leader
    if not totals[leader] > -INFINITY:
        return False
    for k in range(count - 1, -1, -1):
        steps_of[k], leader = leader, origins[<size_t> k * steps + leader] if k else 0
    return True


cdef int force(Arena* arena, Networks networks, Fits fits, Transcript* line, const Wanted* text,
               int count) except -1 nogil:
    """Replace the line's letters by the text's, or by none. Its junk becomes what the text leaves unexplained."""
    cdef const Site** at = <const Site**> take_zeros(arena, line.cells.steps * sizeof(Site*))
    cdef int32_t* steps = <int32_t*> take(arena, count * sizeof(int32_t))
    cdef const Site* site
    cdef Letter* letter
    cdef Match found
    cdef int k, n
    line.count, line.score, line.junk, line.settled = 0, 0, 0, True
    for k in range(line.site_count):
        at[<int> clamp(line.sites[k].column / 2, 0, line.cells.steps - 1)] = &line.sites[k]
        line.junk += presence(&line.sites[k])
    if not place(arena, networks, fits, line, at, text, count, steps):
        return 0
    line.letters, line.count = <Letter*> take_zeros(&line.arena, count * sizeof(Letter)), count
    for k in range(count):
        site, letter = at[steps[k]], &line.letters[k]
        found = Match(0, text[k].label) if site == NULL else match(networks, fits, site, &text[k])
        letter.column, letter.label = 2 * steps[k] + 1 if site == NULL else site.column, found.label
        letter.confidence = letter.exact = letter.sight = min(found.chance, <float> 1)
        letter.allowed, letter.probability, letter.after_space = 1, -1, text[k].after_space
        for n in range(ALTERNATIVES):
            letter.other_labels[n] = -1
        line.score += 1 + logf(found.chance + (<float> 0.02 if site == NULL else <float> 0.1)) / 2
        line.junk -= 0 if site == NULL else presence(site)
    line.junk = max(line.junk, <float> 0)
    return 0


def force_text(Networks networks not None, Fits fits, Reading reading not None, const int32_t[::1] labels,
               const uint8_t[::1] known, const uint8_t[::1] spaces, const float[::1] breadths):
    """Make a Reading hold exactly these characters, in place. It is left empty if its strip is too short for them."""
    cdef Arena arena = Arena(NULL)
    cdef Py_ssize_t k, count = labels.shape[0]
    if not (0 < count < 1 << 14 and count == known.shape[0] == spaces.shape[0] == breadths.shape[0]):
        raise ValueError("expected 1 to 16,383 characters, each with its class, two flags and its breadth")
    try:
        text = <Wanted*> take(&arena, count * sizeof(Wanted))
        for k in range(count):
            if not (0 <= labels[k] < networks.language.classes and 0 < breadths[k] < 100):
                raise ValueError("a class is not one of the networks', or a breadth is not from 0 to 100")
            text[k] = Wanted(labels[k], known[k], spaces[k] and k, breadths[k])
        if reading.line.strip.width:
            with nogil:
                force(&arena, networks, fits, &reading.line, text, count)
    finally:
        release(&arena, NULL)


def read_between(Networks networks not None, Pyramid pyramid not None, source, const float[:, ::1] fences):
    """The Reading along a Track as it is, of what lies between two frames."""
    cdef Arena arena = Arena(NULL)
    cdef Track track
    cdef Transcript line
    if (fences.shape[0], fences.shape[1]) != (2, 4):
        raise ValueError("expected two frames")
    memset(&line, 0, sizeof(line))
    try:
        load_track(&arena, source, &track)
        with nogil:
            transcribe_between(networks, &pyramid.levels, &track, <const Knot*> &fences[0, 0], False, &line)
        return adopt(&line, pyramid)
    finally:
        release(&line.arena, NULL)
        release(&arena, NULL)


def read_within(Networks networks not None, Pyramid pyramid not None, source):
    """The Reading along a Track, which the scout may adjust and give its polarity, but neither lengthen nor turn."""
    cdef Arena arena = Arena(NULL)
    cdef Track track
    cdef Survey survey
    cdef Transcript line
    memset(&line, 0, sizeof(line))
    try:
        load_track(&arena, source, &track)
        with nogil:
            for _ in range(2):
                look(&arena, networks, &pyramid.levels, 3, &track, &survey)
                if survey.error < networks.tuning.settled_error:
                    break
            transcribe(networks, &pyramid.levels, &track, &line)
        return adopt(&line, pyramid)
    finally:
        release(&line.arena, NULL)
        release(&arena, NULL)
