"""What the judge of crops sees of a reading: its letters, its course through the crop, and its rivals.

The scales here belong to that network's model, and are not tunables.
"""

from libc.math cimport cosf, fabsf, log2f, sinf, sqrtf
from libc.string cimport memset

from camocr._ext.base.common cimport clamp, count_few_bits, exponential, length
from camocr._ext.base.mlp cimport level_of, odds_level
from camocr._ext.ink.edges cimport brightness_share, colour_share
from camocr._ext.lines.strip cimport Knot, frame_at
from camocr._ext.read.decoding cimport Letter, Site
from camocr._ext.read.language cimport DIGITS, SMALL, Traits
from camocr._ext.read.recognition cimport Networks, merit

from camocr._ext.lines import outputs

FEATURES = {"judge": JUDGE_FEATURES, "planner": PLANNER_FEATURES}

cdef uint32_t HASH_FACTOR = 0x9E3779B1U
cdef float HALF_LETTER = outputs.READING_PITCH / 2
cdef float VOTING_SPREAD = 2  # merit by which a reading must lead for its vote to count e times as much


cdef inline uint8_t signed_level(float value, float scale) noexcept nogil:
    """Fine near 0, and coarse far from it."""
    return level_of(32 + (scale * sqrtf(value) if value > 0 else -scale * sqrtf(-value)))


cdef void hash_text(Networks networks, Candidate* own) noexcept nogil:
    cdef const Traits* traits
    cdef uint32_t before = 0, pair, spaced
    cdef int k
    own.text = own.bare_text = 0
    memset(own.pairs, 0, sizeof(own.pairs))
    for k in range(own.first, own.stop):
        traits = &networks.language.traits[own.line.letters[k].label]
        spaced = own.line.letters[k].after_space if k > own.first else 0
        own.text = (own.text + 2 * traits.shape + 2 + spaced) * HASH_FACTOR
        if traits.kind <= DIGITS:
            own.bare_text = (own.bare_text + traits.folded + 1) * HASH_FACTOR
        pair, before = <uint32_t> ((before * 1021 + traits.folded) * HASH_FACTOR) >> 24, traits.folded
        own.pairs[pair >> 5] |= (<uint32_t> 1) << (pair & 31)


cdef void describe_letters(Networks networks, Candidate* own, TextFeatures* out) noexcept nogil:
    cdef const Letter* letter
    cdef const Traits* traits
    cdef float count = own.stop - own.first, weakest = 1, dimmest = 1, confidence = 0, sight = 0, fluency = 0, bias = 0
    cdef float least_word = 1, word_share = 0, all_words = 1, chance
    cdef int k, words = 0, listed = 0, marks = 0, bars = 0, low = 0, changes = 0
    for k in range(own.first, own.stop):
        letter, traits = &own.line.letters[k], &networks.language.traits[own.line.letters[k].label]
        own.merit += merit(networks, letter)
        weakest, confidence = min(weakest, letter.confidence), confidence + letter.confidence
        dimmest, sight = min(dimmest, letter.sight), sight + letter.sight
        fluency, bias, chance = fluency + letter.fluency, min(bias, traits.bias), max(letter.probability, <float> 0)
        marks, low, listed = marks + (traits.kind > DIGITS), low + (traits.kind == SMALL), listed + (letter.listed > 0)
        bars += traits.kind <= DIGITS and networks.evidence[letter.label] < 0.75
        word_share += chance
        if k == own.first or letter.after_space:
            own.right_words += chance
            words, least_word, all_words = words + 1, min(least_word, chance), all_words * chance
        else:
            changes += traits.kind != networks.language.traits[own.line.letters[k - 1].label].kind
    own.chance = word_share / count
    out.letters, out.words = level_of(10 * log2f(count)), level_of(16 * log2f(words))
    out.merit = level_of(38 + 20 * own.merit / count)
    out.whole_merit = signed_level(own.merit, 6)
    out.weakest, out.confidence = odds_level(weakest), odds_level(confidence / count)
    out.dimmest, out.sight = odds_level(dimmest), odds_level(sight / count)
    out.least_word, out.word_share = odds_level(least_word), level_of(63 * own.chance)
    out.all_words, out.all_words_share = odds_level(all_words), level_of(63 * all_words)
    out.fluency = level_of(32 + 16 * fluency / count)
    out.listed_share, out.mark_share = level_of(40.0 * listed / words), level_of(63 * sqrtf(marks / count))
    out.bar_share, out.low_share = level_of(50 * bars / count), level_of(50 * low / count)
    out.kind_changes, out.rarest = level_of(14.0 * changes / words), level_of(-10 * bias)
    out.end_sight = odds_level(min(own.line.letters[own.first].sight, own.line.letters[own.stop - 1].sight))
    if words > 1:
        out.lone_ends = 25 * (own.line.letters[own.first + 1].after_space + own.line.letters[own.stop - 1].after_space)


cdef float unexplained_between(const Transcript* line, float left, float right) noexcept nogil:
    cdef int column, area = 0
    if line.unexplained != NULL:
        for column in range(<int> clamp(left, 0, line.strip.width), <int> clamp(right, 0, line.strip.width)):
            area += count_few_bits(line.unexplained[column])
    return area


cdef void describe_leftovers(Candidate* own, TextFeatures* out) noexcept nogil:
    """The sites and the ink that its letters leave, as far as half way to their neighbours."""
    cdef const Transcript* line = own.line
    cdef const Site* site
    cdef float first = line.letters[own.first].column, last = line.letters[own.stop - 1].column
    cdef float left = (line.letters[own.first - 1].column + first) / 2 if own.first else 0
    cdef float right = (line.letters[own.stop].column + last) / 2 if own.stop < line.count else line.strip.width
    cdef float count = own.stop - own.first, junk = 0, passed = 0
    cdef int k, letter = own.first
    for k in range(line.site_count):
        site = &line.sites[k]
        if left <= site.column <= right:
            junk += site.junk * site.centre
            if letter < own.stop and line.letters[letter].site == k:
                letter += 1
            else:
                passed += site.centre * (1 - site.nothing)
    own.merit -= junk / 2
    out.junk, out.whole_junk = level_of(70 * sqrtf(junk / count)), level_of(25 * sqrtf(junk))
    out.passed_over = level_of(90 * sqrtf(clamp(passed, 0, 1e6) / count))
    out.spacing = level_of(3 * (last - first + 2 * HALF_LETTER) / count - 10)
    out.unexplained = level_of(12 * sqrtf(unexplained_between(line, first, last) / count))
    out.unexplained_ends = level_of(6 * sqrtf(unexplained_between(line, left, first)
                                              + unexplained_between(line, last, right)))
    out.clutter = level_of(130 * sqrtf(line.clutter))


cdef void describe_course(Crop crop, const Candidate* own, bint one_word, CourseFeatures* out) noexcept nogil:
    cdef const Transcript* line = own.line
    cdef float left = 0, right = line.strip.width
    if own.stop > own.first:
        left, right = line.letters[own.first].column - HALF_LETTER, line.letters[own.stop - 1].column + HALF_LETTER
    cdef Knot start = frame_at(&line.strip, left), end = frame_at(&line.strip, right)
    cdef Knot middle = frame_at(&line.strip, (left + right) / 2)
    cdef float x = end.x - start.x, y = end.y - start.y, span = length(x, y) + <float> 1e-3
    cdef float height = length(middle.dx, middle.dy) + <float> 1e-3
    cdef float sag = ((middle.x - start.x) * y - (middle.y - start.y) * x) / span
    out.text_odds, out.upright_odds = level_of(32 + 4 * line.odds), signed_level(own.upright_odds, 5)
    out.polarity_odds = signed_level(own.polarity_odds, 5)
    out.upright, out.lean = level_of(32 + 31 * middle.dy / height), level_of(32 + 50 * (middle.dx * x + middle.dy * y)
                                                                             / (height * span))
    out.bend = signed_level(sag / height, 25)
    out.growth = level_of(50 * fabsf(log2f((length(end.dx, end.dy) + 1) / (length(start.dx, start.dy) + 1))))
    out.pitch, out.height = level_of(40 + 22 * log2f(line.track.pitch)), level_of(14 * log2f(height) - 28)
    if one_word:
        return
    out.across = level_of(50 * (fabsf(x) + fabsf(middle.dx)) / crop.width)
    out.down = level_of(50 * (fabsf(y) + fabsf(middle.dy) + fabsf(sag)) / crop.height)
    out.end_margin = level_of(25 + 40 * min(start.x, end.x, crop.width - start.x, crop.width - end.x) / height)
    out.reach = level_of(40 + 30 * log2f(span / crop.axis.length))
    out.thickness = level_of(40 + 20 * log2f(height / crop.axis.thickness))
    out.astray = level_of(60 * sqrtf(length(middle.x - crop.axis.x, middle.y - crop.axis.y) / crop.axis.length))
    out.askew = level_of(63 * sqrtf(fabsf(y * cosf(crop.axis.angle) - x * sinf(crop.axis.angle)) / span))


cdef void describe_candidate(Crop crop, bint one_word, Candidate* own) noexcept nogil:
    """All but its rivals."""
    cdef JudgeFeatures* out = <JudgeFeatures*> memset(&own.features, 0, sizeof(JudgeFeatures))
    own.merit = own.chance = own.right_words = 0
    hash_text(crop.networks, own)
    out.text.empty, out.text.settled = 40 * (own.stop == own.first), 40 * own.line.settled
    if own.stop > own.first:
        describe_letters(crop.networks, own, &out.text)
        describe_leftovers(own, &out.text)
    describe_course(crop, own, one_word, &out.course)
    out.crop.one_word, out.crop.in_colour = 40 * one_word, 30 * (own.line.levels != &crop.pyramid.levels)
    if not one_word:
        out.crop.aspect = level_of(16 + 9 * log2f(crop.width / crop.height))
        out.crop.axis_angle = level_of(50 * sqrtf(fabsf(crop.axis.angle)))
        out.crop.axis_thickness = level_of(55 * crop.axis.thickness / crop.height)
        out.crop.axis_elongation = level_of(14 * log2f(crop.axis.length / crop.axis.thickness))
        out.crop.colour_share = level_of(63 * sqrtf(colour_share(&crop.colours)))
        out.crop.brightness_share = level_of(63 * sqrtf(clamp(1 - brightness_share(&crop.colours), 0, 1)))


cdef float shared_pairs(const Candidate* own, const Candidate* other) noexcept nogil:
    cdef int k, common = 0, total = 0
    for k in range(8):
        common += count_few_bits(own.pairs[k] & other.pairs[k])
        total += count_few_bits(own.pairs[k] | other.pairs[k])
    return common / max(<float> total, <float> 1)


cdef void describe_rivals(Candidate* candidates, int count, int place) noexcept nogil:
    cdef const Candidate* own = &candidates[place]
    cdef const Candidate* other
    cdef RivalFeatures* out = <RivalFeatures*> memset(&candidates[place].features.rivals, 0, sizeof(RivalFeatures))
    cdef float agreeing_chance = 0, differing_chance = 0, agreeing_merit = own.merit, differing_merit = own.merit - 30
    cdef float own_vote = own.chance + <float> 0.05, votes = 0, other_votes = 1e-9, letters = 0, support = 0, vote
    cdef int k, rivals = 0, agreeing = 0, nearly = 0
    for k in range(count):
        other = &candidates[k]
        if k == place or other.stop == other.first:
            continue
        vote = (other.chance + <float> 0.05) * exponential(clamp((other.merit - own.merit) / VOTING_SPREAD, -9, 9))
        rivals, other_votes, nearly = rivals + 1, other_votes + vote, nearly + (other.bare_text == own.bare_text)
        letters += vote * ((own.stop - own.first) - (other.stop - other.first))
        support += vote * shared_pairs(own, other)
        if other.text == own.text:
            agreeing, votes = agreeing + 1, votes + vote
            agreeing_chance, agreeing_merit = max(agreeing_chance, other.chance), max(agreeing_merit, other.merit)
        else:
            differing_chance, differing_merit = max(differing_chance, other.chance), max(differing_merit, other.merit)
    out.rivals, out.agreeing = level_of(18 * sqrtf(rivals)), level_of(24 * sqrtf(agreeing))
    out.nearly_agreeing = level_of(24 * sqrtf(nearly))
    out.agreeing_chance, out.differing_chance = level_of(63 * agreeing_chance), level_of(63 * differing_chance)
    out.merit_lead = signed_level(own.merit - differing_merit, 12)
    out.group_lead = signed_level(agreeing_merit - differing_merit, 12)
    out.vote_share = level_of(63 * (own_vote + votes) / (own_vote + other_votes))
    out.letter_lead, out.letter_support = signed_level(letters / other_votes, 12), level_of(63 * support / other_votes)
