"""What the word filter sees of a word that was read as a strip: itself, its line, the lines near it and its page.

That network gives the share of the word's characters that are really there. The scales here belong to its model.
"""

from libc.math cimport fabsf, sqrtf
from libc.stdint cimport uint8_t
from libc.string cimport memcpy, memset

from camocr._ext.base.common cimport Arena, clamp, length, release, take, to_array
from camocr._ext.base.mlp cimport level_of, octaves, odds_level
from camocr._ext.lines.strip cimport BASE_LINE, CAP_LINE, ROWS, Knot, frame_at
from camocr._ext.read.decoding cimport Letter, Site
from camocr._ext.read.language cimport DIGITS, LATIN
from camocr._ext.read.ranking cimport new_rows
from camocr._ext.read.recognition cimport Reading, merit, opens_word
from camocr._ext.read.trust cimport LetterFeatures, SiteFeatures, describe_letters, describe_surroundings

WORD_FILTER_FEATURES = FEATURES


cdef enum:
    YES = 40
    HALF_LETTER = 7  # columns

cdef float LEADING_MERIT = 2.5, LEADING_SHARE = 0.3  # in all, and a character
cdef float LIKE_SIZE = 0.6  # octaves
cdef float PARALLEL = 0.95  # cosine
cdef float NEAR = 6, FAR = 30  # heights


# Of some letters that follow each other. Counts and sums are logarithms or roots.
cdef struct RunFeatures:
    uint8_t letters
    uint8_t merit
    uint8_t usual_merit
    uint8_t best_stretch  # its merit
    uint8_t best_unrepeated  # and the same without letters that are like the one before
    uint8_t confidence
    uint8_t sight
    uint8_t evidence
    uint8_t shape  # the least chance of being any character
    uint8_t junk
    uint8_t repeats
    uint8_t marks
    uint8_t foreign
    uint8_t probability  # the mean of their words'
    uint8_t likeliest
    uint8_t pitch
    uint8_t unevenness  # of the steps from one to the next
    uint8_t contrast
    uint8_t margins  # the contrast above and below them, over that
    uint8_t stray_ink  # the share of their columns


cdef struct LineFeatures:
    RunFeatures run
    uint8_t scout_odds
    uint8_t junk
    uint8_t clutter
    uint8_t height
    uint8_t upright
    uint8_t level  # whichever way up
    uint8_t lean
    uint8_t bend
    uint8_t growth
    uint8_t light
    uint8_t foreign  # its page is
    uint8_t settled
    uint8_t gleaned
    uint8_t stacked
    uint8_t fenced
    # Against the leaders: those of its size, direction and polarity, and then all of them.
    uint8_t near_merit
    uint8_t far_merit
    uint8_t row_merit  # on its own baseline
    uint8_t parallel_merit  # of any size nearby
    uint8_t agreement  # with their way down
    uint8_t size
    uint8_t polarity


cdef struct Features:
    RunFeatures run
    LetterFeatures letters
    SiteFeatures sites
    LineFeatures line
    PageFeatures page
    uint8_t before  # the probability of the word there
    uint8_t after
    uint8_t at_border


cdef inline uint8_t merit_level(float total) noexcept nogil:
    return level_of(12 + 3 * total if total < 0 else 12 + 12 * octaves(1 + total))


cdef inline Knot middle_of(const Transcript* line) noexcept nogil:
    return line.track.knots[line.track.count // 2]


cdef inline bint is_repeat(const Transcript* line, int k) noexcept nogil:
    return k > 0 and line.letters[k].label == line.letters[k - 1].label


cdef void survey_page(Networks networks, Transcript** lines, Py_ssize_t count, Page* page) noexcept nogil:
    cdef float total = 1e-3, letters = 1, poor = 0, repeats = 0, swept = 0, glyphs = 0, height
    cdef Py_ssize_t k, leaders = 0
    cdef int n, own
    cdef Knot middle
    memset(page, 0, sizeof(Page))
    for k in range(count):
        line, middle, own = lines[k], middle_of(lines[k]), 0
        for n in range(line.count):
            own += is_repeat(line, n)
        if line.by_glyphs:
            glyphs += line.count
        elif not line.fenced:
            swept, letters, repeats = swept + 1, letters + line.count, repeats + own
            poor += line.count * (line.score < 0)
        if line.fenced or line.score < max(LEADING_MERIT, LEADING_SHARE * line.count) or 2 * own > line.count:
            continue
        total, height = total + line.score, length(middle.dx, middle.dy) + <float> 1e-3
        page.down_x += line.score * middle.dx / height
        page.down_y += line.score * middle.dy / height
        page.size += line.score * octaves(height)
        page.light_share += line.score * line.track.inverted
        page.leaders[leaders % MOST_LEADERS], leaders = Leader(line, middle, height), leaders + 1
    page.count, page.size, page.light_share = min(leaders, MOST_LEADERS), page.size / total, page.light_share / total
    page.down_x, page.down_y = page.down_x / total, page.down_y / total
    page.features = PageFeatures(
        level_of(10 * octaves(1 + swept)), level_of(min(6 * octaves(1 + glyphs), 50)),
        level_of(min(6 * octaves(1 + total), 50)), level_of(50 * poor / letters), level_of(80 * repeats / letters),
        YES * networks.blind)


cdef void describe_ink(const Transcript* line, float left, float right, RunFeatures* out) noexcept nogil:
    cdef int first = <int> clamp(left - HALF_LETTER, 0, line.strip.width), column, row, stray = 0
    cdef int stop = <int> clamp(right + HALF_LETTER, first, line.strip.width), inside = 1, outside = 0
    cdef uint8_t[ROWS] lows, highs, greys
    memset(lows, 255, ROWS)
    memset(highs, 0, ROWS)
    for column in range(first, stop):
        memcpy(greys, line.strip.pixels + column * ROWS, ROWS)  # a copy aliases nothing, so the loop vectorises
        for row in range(ROWS):
            lows[row], highs[row] = min(lows[row], greys[row]), max(highs[row], greys[row])
        stray += line.unexplained != NULL and line.unexplained[column] != 0
    for row in range(CAP_LINE, BASE_LINE):
        inside = max(inside, highs[row] - lows[row])
    for row in range(2, CAP_LINE - 2, 2):
        outside += max(highs[row] - lows[row], 0) + max(highs[ROWS - 1 - row] - lows[ROWS - 1 - row], 0)
    out.contrast, out.margins = level_of(14 * octaves(inside) - 55), level_of(14 * outside / <float> inside)
    out.stray_ink = level_of(80 * sqrtf(stray / <float> (stop - first + 1)))


cdef void describe_run(Networks networks, const Transcript* line, int first, int stop, RunFeatures* out) noexcept nogil:
    cdef float total = 0, running = 0, best = 0, fresh = 0, best_fresh = 0, confidence = 0, sight = 0, evidence = 0
    cdef float shape = 1, junk = 0, chances = 0, likeliest = 0, uneven = 0, count = stop - first, own
    cdef float left = line.letters[first].column, right = line.letters[stop - 1].column
    cdef float pitch = (right - left) / max(count - 1, <float> 1)
    cdef int k, repeats = 0, marks = 0, foreign = 0
    cdef const Letter* letter
    cdef const Site* site
    for k in range(first, stop):
        letter, site, own = &line.letters[k], &line.sites[line.letters[k].site], merit(networks, &line.letters[k])
        total, running = total + own, max(running, <float> 0) + own
        fresh = max(fresh, <float> 0) + (0 if is_repeat(line, k) else own)
        best, best_fresh = max(best, running), max(best_fresh, fresh)
        confidence, sight = confidence + letter.confidence, sight + letter.sight
        evidence += networks.evidence[letter.label]
        shape, junk = min(shape, 1 - site.nothing), junk + site.junk
        chances, likeliest = chances + max(letter.probability, <float> 0), max(likeliest, letter.probability)
        repeats, marks = repeats + is_repeat(line, k), marks + (networks.language.traits[letter.label].kind > DIGITS)
        foreign += networks.language.traits[letter.label].script > LATIN
        if k > first:
            uneven += fabsf(letter.column - line.letters[k - 1].column - pitch)
    out[0] = RunFeatures(
        letters=level_of(12 * octaves(count)), merit=merit_level(total), usual_merit=level_of(36 + 22 * total / count),
        best_stretch=merit_level(best), best_unrepeated=merit_level(best_fresh),
        confidence=odds_level(confidence / count), sight=odds_level(sight / count),
        evidence=level_of(60 * evidence / count), shape=odds_level(shape), junk=odds_level(junk / count),
        repeats=level_of(60 * repeats / count), marks=level_of(50 * marks / count),
        foreign=level_of(50 * foreign / count), probability=odds_level(chances / count),
        likeliest=odds_level(likeliest), pitch=level_of(2 * pitch), unevenness=level_of(8 * uneven / count), contrast=0,
        margins=0, stray_ink=0)
    describe_ink(line, left, right, out)


cdef void describe_company(const Page* page, const Transcript* line, LineFeatures* out) noexcept nogil:
    cdef Knot own = middle_of(line)
    cdef float height = length(own.dx, own.dy) + <float> 1e-3, near = 0, far = 0, row = 0, parallel = 0
    cdef float x, y, distance, across
    cdef const Leader* other
    cdef int k
    for k in range(page.count):
        other = &page.leaders[k]
        x, y = (other.middle.x - own.x) / height, (other.middle.y - own.y) / height
        distance, across = length(x, y), fabsf(x * own.dx + y * own.dy) / height
        if (other.line == line or distance > FAR
                or own.dx * other.middle.dx + own.dy * other.middle.dy < PARALLEL * height * other.height):
            continue
        parallel += other.line.score
        if other.line.track.inverted == line.track.inverted and fabsf(octaves(height / other.height)) < LIKE_SIZE:
            far, near = far + other.line.score, near + other.line.score * (distance < NEAR)
            row += other.line.score * (4 * across < 1)
    out.near_merit, out.far_merit = level_of(10 * octaves(1 + near)), level_of(10 * octaves(1 + far))
    out.row_merit, out.parallel_merit = level_of(10 * octaves(1 + row)), level_of(10 * octaves(1 + parallel))
    out.agreement = level_of(25 + 25 * (own.dx * page.down_x + own.dy * page.down_y) / height)
    out.size = level_of(30 + 12 * (octaves(height) - page.size)) if page.count else 30
    out.polarity = level_of(40 * (page.light_share if line.track.inverted else 1 - page.light_share) * (page.count > 0))


cdef void describe_line(Networks networks, const Page* page, const Transcript* line, LineFeatures* out) noexcept nogil:
    cdef Knot middle = middle_of(line), start = line.track.knots[0], end = line.track.knots[line.track.count - 1]
    cdef float height = length(middle.dx, middle.dy) + <float> 1e-3, x = end.x - start.x, y = end.y - start.y
    cdef float span = length(x, y) + <float> 1e-3
    describe_run(networks, line, 0, line.count, &out.run)
    describe_company(page, line, out)
    out.scout_odds, out.junk = level_of(4 * line.odds), level_of(24 * sqrtf(line.junk))
    out.clutter, out.height = level_of(130 * sqrtf(line.clutter)), level_of(12 * octaves(height) - 24)
    out.upright, out.level = level_of(25 + 25 * x / span), level_of(50 * fabsf(y) / span)
    out.lean = level_of(25 + 60 * (middle.dx * x + middle.dy * y) / (span * height))
    out.bend = level_of(60 * fabsf((middle.x - start.x) * y - (middle.y - start.y) * x) / (span * height))
    out.growth = level_of(80 * fabsf(length(start.dx, start.dy) - length(end.dx, end.dy)) / height)
    out.light, out.settled, out.gleaned = YES * line.track.inverted, YES * line.settled, YES * line.gleaned
    out.stacked, out.fenced, out.foreign = YES * line.stacked, YES * line.fenced, YES * line.foreign


cdef bint is_at_border(const Transcript* line, int k) noexcept nogil:
    cdef Knot frame = frame_at(&line.strip, line.letters[k].column)
    cdef float width = line.levels.planes[0].width, height = line.levels.planes[0].height
    return 2 * min(frame.x, frame.y, width - frame.x, height - frame.y) < length(frame.dx, frame.dy)


cdef int describe_candidates(Arena* arena, Networks networks, const Page* page, const Transcript* line,
                             Rows* rows) except -1 nogil:
    """A row for each word, whose letters run from `firsts` up to `seconds`."""
    cdef LineFeatures whole
    cdef Features* out
    cdef int first = 0, stop
    new_rows(arena, line.count, FEATURES, rows)
    if line.count:
        describe_line(networks, page, line, &whole)
    for stop in range(1, line.count + 1):
        if not opens_word(line, stop):
            continue
        out = <Features*> memset(rows.features + <size_t> rows.count * FEATURES, 0, FEATURES)
        out.run = whole.run
        if stop - first < line.count:
            describe_run(networks, line, first, stop, &out.run)
        describe_letters(networks, line, first, stop, &out.letters)
        describe_surroundings(line, first, stop, &out.sites)
        out.line, out.page = whole, page.features
        out.before = odds_level(line.letters[first - 1].probability) if first else 0
        out.after = odds_level(line.letters[stop].probability) if stop < line.count else 0
        out.at_border = YES * (is_at_border(line, first) or is_at_border(line, stop - 1))
        rows.firsts[rows.count], rows.seconds[rows.count] = first, stop
        rows.count, first = rows.count + 1, stop
    return 0


cdef Transcript** transcripts_of(Arena* arena, list readings) except NULL:
    cdef Transcript** lines = <Transcript**> take(arena, len(readings) * sizeof(Transcript*))
    cdef Py_ssize_t k
    for k in range(len(readings)):
        lines[k] = &(<Reading?> readings[k]).line
    return lines


def candidate_rows(Networks networks not None, list readings):
    """For fitting: the features of each Reading's words, given all of a photograph's. Lines of glyphs have none."""
    cdef Arena arena = Arena(NULL)
    cdef Page page
    cdef Rows rows
    found = []
    try:
        lines = transcripts_of(&arena, readings)
        survey_page(networks, lines, len(readings), &page)
        for k in range(len(readings)):
            rows.count = 0
            if not lines[k].by_glyphs:
                describe_candidates(&arena, networks, &page, lines[k], &rows)
            found.append(to_array(rows.features, rows.count, ("u1", FEATURES)))
        return found
    finally:
        release(&arena, NULL)
