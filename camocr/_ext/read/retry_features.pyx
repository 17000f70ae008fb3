"""What the planner of retries sees of a line, and what their judge sees of its two readings.

The scales here belong to those networks' model, and are not tunables.
"""

from libc.math cimport copysignf, fabsf, sqrtf
from libc.string cimport memset

from camocr._ext.base.common cimport length
from camocr._ext.base.mlp cimport level_of, octaves, odds_level
from camocr._ext.lines.strip cimport Knot
from camocr._ext.read.decoding cimport Letter, Site
from camocr._ext.read.language cimport DIGITS, LATIN, REACHES_CAP_LINE, REACHES_X_LINE, SMALL, Traits
from camocr._ext.read.recognition cimport JUDGE_FEATURES, PLANNER_FEATURES

FEATURES = {"planner": PLANNER_FEATURES, "judge": JUDGE_FEATURES}


cdef enum:
    YES = 40
    ZERO = 32  # the level of a signed feature
    LONGEST_COMPARED = 64  # letters
    # The kinds of the last letters, in octal: a capital after a small one, and a small one after two capitals.
    RISING_CASE = 0o12
    FALLING_CASE = 0o221


cdef struct RetryFeatures:
    uint8_t kinds[<int> KINDS]
    uint8_t upright_odds  # the scout's
    uint8_t expected_odds  # and the page's
    uint8_t polarity_odds
    uint8_t text_odds
    uint8_t error
    uint8_t clutter
    uint8_t zoom  # of the new track's middle
    uint8_t stretch
    uint8_t height
    uint8_t pitch
    uint8_t lean
    uint8_t bend
    uint8_t growth
    uint8_t upright
    uint8_t length
    uint8_t light
    uint8_t retried
    uint8_t on_trial
    uint8_t fenced
    uint8_t foreign
    uint8_t blind
    uint8_t unspelt  # it has no language prior
    uint8_t padding[3]


# Shares are of its letters.
cdef struct ReadingFeatures:
    uint8_t empty
    uint8_t lone
    uint8_t letters
    uint8_t merit
    uint8_t usual_merit
    uint8_t junk
    uint8_t usual_junk
    uint8_t passed_over  # sites that may hold a character
    uint8_t weakest
    uint8_t dimmest
    uint8_t exact
    uint8_t sight
    uint8_t doubts
    uint8_t faintest_centre
    uint8_t fluency
    uint8_t worst_fluency
    uint8_t evidence
    uint8_t small_share
    uint8_t capital_share
    uint8_t digit_share
    uint8_t mark_share
    uint8_t twin_share
    uint8_t low_share  # of letters that show the x-line, and then the cap line
    uint8_t tall_share
    uint8_t foreign_share
    uint8_t odd_cases
    uint8_t repeats
    uint8_t spaces
    uint8_t spacing
    uint8_t first_sight
    uint8_t last_sight
    uint8_t end_marks


# By how much the rival leads.
cdef struct LeadFeatures:
    uint8_t merit
    uint8_t fine_merit
    uint8_t usual_merit
    uint8_t letters
    uint8_t junk
    uint8_t passed_over
    uint8_t doubts
    uint8_t sight
    uint8_t fluency
    uint8_t small_share
    uint8_t odd_cases
    uint8_t same_shapes  # the share of its letters that the rival has too, in either case
    uint8_t same_text


cdef struct Features:
    RetryFeatures retry
    ReadingFeatures own
    ReadingFeatures rival
    LeadFeatures lead


cdef inline uint8_t signed_level(float value, float scale) noexcept nogil:
    return level_of(ZERO + copysignf(scale * sqrtf(fabsf(value)), value))


cdef inline float merit_of(const Transcript* line) noexcept nogil:
    return line.score if line.count else 0  # a line that was given up has the lowest score of all


cdef void describe_kinds(Networks networks, const Transcript* line, ReadingFeatures* out) noexcept nogil:
    cdef const Traits* traits = networks.language.traits
    cdef const Traits* own
    cdef int[DIGITS + 2] kinds
    cdef int[REACHES_CAP_LINE + 1] reaches
    cdef int k, recent = 0, odd = 0, twins = 0, foreign = 0, repeats = 0, spaces = 0
    cdef float share = <float> 50 / line.count
    memset(kinds, 0, sizeof(kinds))
    memset(reaches, 0, sizeof(reaches))
    for k in range(line.count):
        own, spaces = &traits[line.letters[k].label], spaces + line.letters[k].after_space
        kinds[min(<int> own.kind, DIGITS + 1)] += 1
        reaches[min(<int> own.reach, <int> REACHES_CAP_LINE)] += own.twin < 0
        twins, foreign = twins + (own.twin >= 0), foreign + (own.script > LATIN)
        repeats += k > 0 and line.letters[k].label == line.letters[k - 1].label
        recent = (0 if line.letters[k].after_space else recent << 3 & 0o770) | own.kind
        odd += recent & 0o77 == RISING_CASE or recent == FALLING_CASE
    out.small_share, out.capital_share = level_of(share * kinds[SMALL]), level_of(share * kinds[SMALL + 1])
    out.digit_share, out.mark_share = level_of(share * kinds[DIGITS]), level_of(share * kinds[DIGITS + 1])
    out.low_share = level_of(8 * sqrtf(share * reaches[REACHES_X_LINE]))
    out.tall_share = level_of(8 * sqrtf(share * reaches[REACHES_CAP_LINE]))
    out.twin_share, out.foreign_share = level_of(share * twins), level_of(share * foreign)
    out.odd_cases, out.repeats = level_of(25 * sqrtf(odd)), level_of(share * repeats)
    out.spaces = level_of(share * spaces)
    for k in range(2):
        out.end_marks += 25 * (traits[line.letters[k * (line.count - 1)].label].kind > DIGITS)


cdef void describe_reading(Networks networks, const Transcript* line, ReadingFeatures* out) noexcept nogil:
    cdef float count = line.count, weakest = 1, dimmest = 1, exact = 0, sight = 0, fluency = 0, worst = 0
    cdef float evidence = 0, centre = 1, passed = 0
    cdef const Letter* letter = line.letters
    cdef const Site* site
    cdef int k
    out.empty, out.lone, out.junk = YES * (line.count == 0), YES * (line.count == 1), level_of(24 * sqrtf(line.junk))
    if not line.count:
        return
    for k in range(line.site_count):
        passed += line.sites[k].centre * (1 - line.sites[k].nothing)
    for k in range(line.count):
        letter, site = &line.letters[k], &line.sites[line.letters[k].site]
        weakest, dimmest, centre = min(weakest, letter.exact), min(dimmest, letter.sight), min(centre, site.centre)
        exact, sight, evidence = exact + letter.exact, sight + letter.sight, evidence + networks.evidence[letter.label]
        fluency, worst = fluency + letter.fluency, min(worst, letter.fluency)
        passed -= site.centre * (1 - site.nothing)
    out.letters, out.merit = level_of(9 * octaves(count)), signed_level(line.score, 6)
    out.usual_merit, out.usual_junk = level_of(36 + 22 * line.score / count), level_of(70 * sqrtf(line.junk / count))
    out.passed_over, out.doubts = level_of(30 * sqrtf(fabsf(passed))), level_of(22 * sqrtf(fabsf(count - exact)))
    out.weakest, out.dimmest, out.faintest_centre = odds_level(weakest), odds_level(dimmest), level_of(50 * centre)
    out.exact, out.sight = odds_level(exact / count), odds_level(sight / count)
    out.fluency, out.worst_fluency = level_of(32 + 20 * fluency / count), level_of(-14 * worst)
    out.evidence = level_of(55 * evidence / count)
    out.spacing = level_of(2 * (letter.column - line.letters.column) / count)
    out.first_sight, out.last_sight = odds_level(line.letters.sight), odds_level(letter.sight)
    describe_kinds(networks, line, out)


cdef void describe_course(const Track* track, const Track* other, RetryFeatures* out) noexcept nogil:
    cdef Knot start = track.knots[0], middle = track.knots[track.count // 2], end = track.knots[track.count - 1]
    cdef Knot moved = other.knots[other.count // 2]
    cdef float height = length(middle.dx, middle.dy) + <float> 1e-3, x = end.x - start.x, y = end.y - start.y
    cdef float span = length(x, y) + <float> 1e-3
    out.height, out.pitch = level_of(12 * octaves(height) - 24), level_of(40 + 24 * octaves(track.pitch))
    out.lean = level_of(ZERO + 60 * (middle.dx * x + middle.dy * y) / (span * height))
    out.bend = level_of(90 * fabsf((middle.x - start.x) * y - (middle.y - start.y) * x) / (span * height))
    out.growth = level_of(100 * fabsf(length(start.dx, start.dy) - length(end.dx, end.dy)) / height)
    out.upright, out.light = level_of(25 + 25 * x / span), YES * track.inverted
    out.zoom = level_of(ZERO + 70 * (length(moved.dx, moved.dy) / height - 1))
    out.stretch = level_of(ZERO + 60 * (other.pitch / track.pitch - 1))


cdef void describe_retry(Networks networks, const Transcript* line, const Retry* retry, uint8_t* row) noexcept nogil:
    """The first PLANNER_FEATURES of a row that has room for JUDGE_FEATURES."""
    cdef Features* out = <Features*> memset(row, 0, JUDGE_FEATURES)
    cdef RetryFeatures* own = &out.retry
    own.kinds[retry.kind] = YES
    if retry.kind < LENGTHENED:  # a crop and a stretch have no bearing
        own.upright_odds = signed_level(line.bearing.upright, 6)
        own.expected_odds = signed_level(line.bearing.expected, 11)
        own.polarity_odds, own.text_odds = signed_level(line.bearing.polarity, 5), level_of(20 + 5 * line.odds)
        own.on_trial, own.retried = YES * line.on_trial, YES * line.bearing.retried
    own.error, own.clutter = level_of(170 * retry.error), level_of(110 * sqrtf(retry.clutter))
    own.length, own.fenced = level_of(9 * octaves(line.strip.width) - 45), YES * line.fenced
    own.foreign, own.blind = YES * networks.language.foreign, YES * networks.blind
    own.unspelt = YES * (networks.tuning.spelling_weight == 0)
    describe_course(&line.track, &retry.track, own)
    describe_reading(networks, line, &out.own)


cdef void describe_likeness(Networks networks, const Transcript* line, const Transcript* rival,
                            LeadFeatures* out) noexcept nogil:
    cdef const Traits* traits = networks.language.traits
    cdef int k, n, shared = 0, same = line.count == rival.count, count = min(line.count, <int> LONGEST_COMPARED)
    for k in range(count):
        same = same and line.letters[k].label == rival.letters[k].label
        for n in range(max(k - 2, 0), min(k + 3, rival.count)):
            if traits[line.letters[k].label].folded == traits[rival.letters[n].label].folded:
                shared += 1
                break
    out.same_shapes, out.same_text = 50 * shared // max(count, 1), YES * same


cdef void describe_rival(Networks networks, const Transcript* line, const Transcript* rival,
                         uint8_t* row) noexcept nogil:
    """The rest of that row."""
    cdef Features* out = <Features*> row
    cdef const ReadingFeatures* old = &out.own
    cdef ReadingFeatures* new = &out.rival
    cdef float lead = merit_of(rival) - merit_of(line)
    describe_reading(networks, rival, new)
    out.lead = LeadFeatures(
        merit=signed_level(lead, 9), fine_merit=level_of(ZERO + 20 * lead),
        usual_merit=signed_level(lead / (line.count + 1), 40), letters=signed_level(rival.count - line.count, 12),
        junk=signed_level(rival.junk - line.junk, 20), passed_over=level_of(ZERO + new.passed_over - old.passed_over),
        doubts=level_of(ZERO + 2 * (new.doubts - old.doubts)), sight=level_of(ZERO + 3 * (new.sight - old.sight)),
        fluency=level_of(ZERO + 2 * (new.fluency - old.fluency)),
        small_share=level_of(ZERO + new.small_share - old.small_share),
        odd_cases=level_of(ZERO + new.odd_cases - old.odd_cases), same_shapes=0, same_text=0)
    describe_likeness(networks, line, rival, &out.lead)
