"""Reads a crop again and again, for as long as another attempt is worth its cost.

    attempt -> judge -> settle it, if it may win -> judge all the readings -> plan the next attempt, or stop

Each doubtful word of a longer line then has a contest of its own.
"""

from libc.math cimport INFINITY, fabsf, powf
from libc.stdint cimport uint8_t
from libc.string cimport memcpy, memset

from camocr._ext.base.common cimport Arena, clamp, length, release, sigmoid, take, to_array
from camocr._ext.base.mlp cimport level_of, odds_level
from camocr._ext.base.tuning cimport Tuning
from camocr._ext.crops.crop cimport Crop
from camocr._ext.crops.describing cimport (
    JUDGE_FEATURES, MOST_ATTEMPTS, PLANNER_FEATURES, Candidate, JudgeFeatures, describe_candidate, describe_rivals
)
from camocr._ext.crops.starts cimport BEST, COLOUR, HUE, INVERTED, TURNED_OVER, Attempt, attempt_of, lay_start, suits
from camocr._ext.ink.pyramid cimport Pyramid
from camocr._ext.lines.scouting cimport Survey
from camocr._ext.lines.strip cimport Knot, Track, frame_at, lies_before, turn_over
from camocr._ext.read.language cimport DIGITS
from camocr._ext.read.recognition cimport (
    Reading, Transcript, adopt, holds_inset, letter_before, opens_word, relabel, transcribe_between
)
from camocr._ext.read.settling cimport settle_once
from camocr._ext.read.tracking cimport follow

from camocr._ext.crops import attempts


cdef enum:
    MOST_CANDIDATES = 32


cdef struct PlannerFeatures:
    JudgeFeatures winner
    uint8_t value
    uint8_t exact
    uint8_t runner_up  # the value of the best reading with another text
    uint8_t made[MOST_ATTEMPTS]
    uint8_t outcomes[MOST_ATTEMPTS]  # their readings' values


cdef int ATTEMPT_COUNT = len(attempts.ATTEMPTS), JUDGE_OUTPUTS = attempts.JUDGE_OUTPUTS
cdef float FAR = 40  # columns
cdef float DISPUTING = 0.1  # the probability of another text, below which the winner has no rival


cdef inline bint has_several_words(const Candidate* own) noexcept nogil:
    return own.features.text.words > 0  # a logarithm


cdef Knot fence_before(const Transcript* line, int k) noexcept nogil:
    """In the middle of the space before a letter, or well beyond the line's end."""
    cdef int n
    if k == 0:
        return frame_at(&line.strip, line.letters[0].column - FAR)
    cdef float before = line.letters[k - 1].column
    for n in range(line.inset_count):
        if letter_before(line, &line.insets[n]) == k - 1:
            before = line.insets[n].right
    return frame_at(&line.strip, before + FAR if k == line.count else (before + line.letters[k].column) / 2)


cdef int first_beyond(const Transcript* line, int k, const Knot* fence) noexcept nogil:
    cdef Knot frame
    while k < line.count:
        frame = frame_at(&line.strip, line.letters[k].column)
        if not lies_before(&frame, fence):
            break
        k += 1
    return k


cdef int doubt_words(list pieces, float power) except -1:
    """Where many words are in doubt, the print is unlike any that the networks know, and they misjudge the rest too."""
    cdef Reading reading
    cdef int first, stop, k, count = 0
    cdef float total = 0
    for reading, first, stop in pieces:
        for k in range(first, stop):
            total, count = total + reading.line.letters[k].probability, count + 1
    if total > 0:
        for reading, first, stop in pieces:
            for k in range(first, stop):
                reading.line.letters[k].probability *= powf(total / count, power)
    return 0


cdef class Contest:
    """The readings of a crop, or of one of its words. Use it from one thread."""

    cdef readonly Crop crop
    cdef readonly list readings  # one for each candidate
    cdef Candidate candidates[MOST_CANDIDATES]
    cdef int count
    cdef readonly int winner
    cdef float leading_merit  # before settling
    cdef int places[MOST_ATTEMPTS]  # of each attempt's candidate and 1, or -1 if it gave none, or 0 if not yet made
    cdef bint one_word
    cdef Knot fences[2]

    def __init__(self, Crop crop not None):
        self.crop, self.readings, self.leading_merit = crop, [], -INFINITY

    cdef int checked(self, int place) except -1:
        if not 0 <= place < self.count:
            raise IndexError("there is no such candidate")
        return place

    cdef bint allows(self, int kind) noexcept nogil:
        cdef const Attempt* attempt = attempt_of(kind)
        if self.places[kind] or self.count == MOST_CANDIDATES or attempt.start >= BEST and not self.count:
            return False
        if self.one_word:
            return attempt.start == BEST and not attempt.followed
        return suits(self.crop, attempt, &self.candidates[self.winner])

    cdef int read(self, Arena* arena, const Attempt* attempt, Pyramid pyramid, Candidate* own) except -1 nogil:
        """Into the candidate's line. Returns whether there was anything to read."""
        cdef Track track
        cdef Survey survey
        cdef Knot middle
        cdef const Tuning* tuning = &self.crop.networks.tuning
        cdef float least_odds = tuning.crop_promising if self.count else -INFINITY, expected
        cdef const Candidate* best = &self.candidates[0 if self.one_word else self.winner]  # a word keeps its place
        if not lay_start(arena, self.crop, attempt, best, self.one_word, &track):
            return False
        if attempt.followed:
            if not follow(arena, self.crop.networks, &pyramid.levels, NULL, least_odds, tuning.settled_error, &track,
                          &survey) and self.count:
                return False
            middle = track.knots[track.count // 2]
            expected = tuning.crop_upright * clamp(2 * middle.dy / length(middle.dx, middle.dy), -1, 1)
            own.upright_odds, own.polarity_odds = -survey.flipped / 2, fabsf(survey.inverted)
            if own.upright_odds + expected < 0 and attempt.start != TURNED_OVER:
                turn_over(&track)
                own.upright_odds = -own.upright_odds
        else:
            own.upright_odds = self.candidates[self.winner].upright_odds
            own.polarity_odds = self.candidates[self.winner].polarity_odds * (-1 if attempt.start == INVERTED else 1)
            survey.text = self.candidates[self.winner].line.odds
        transcribe_between(self.crop.networks, &pyramid.levels, &track, &self.fences[0] if self.one_word else NULL,
                           False, own.line)
        own.line.odds = survey.text
        return True

    cdef int judge(self) except -1 nogil:
        """Until its network is fitted, the reading with the most merit wins."""
        cdef Arena arena = Arena(NULL)
        cdef uint8_t[MOST_CANDIDATES][JUDGE_FEATURES] rows
        cdef Candidate* own
        cdef float* logits
        cdef int k, n
        for k in range(self.count):
            describe_rivals(self.candidates, self.count, k)
            memcpy(memset(rows[k], 0, JUDGE_FEATURES), &self.candidates[k].features, sizeof(JudgeFeatures))
            self.candidates[k].value = sigmoid(self.candidates[k].merit / 8)
        if self.crop.models.judge is not None:
            try:
                logits = <float*> take(&arena, self.count * JUDGE_OUTPUTS * sizeof(float))
                self.crop.models.judge.run(&arena, rows[0], self.count, logits)
                for k in range(self.count):
                    own = &self.candidates[k]
                    own.value, own.exact = 0, sigmoid(logits[(k + 1) * JUDGE_OUTPUTS - 1])
                    for n in range(JUDGE_OUTPUTS):
                        own.value += sigmoid(logits[k * JUDGE_OUTPUTS + n]) / JUDGE_OUTPUTS
            finally:
                release(&arena, NULL)
        self.winner = 0
        for k in range(self.count):
            own = &self.candidates[k]
            own.value *= own.stop > own.first
            self.winner = k if own.value > self.candidates[self.winner].value else self.winner
        return 0

    cdef int enter(self, Reading reading, Candidate candidate) except -1:
        candidate.line = &reading.line
        describe_candidate(self.crop, self.one_word, &candidate)
        self.candidates[self.count] = candidate
        self.readings.append(reading)
        self.count += 1
        return 0

    cpdef bint attempt(self, int kind) except -1:
        """Make one of the ATTEMPTS, if it is allowed. Returns whether that gave a reading, which is then the last."""
        if not (0 <= kind < ATTEMPT_COUNT and self.allows(kind)):
            return False
        cdef const Attempt* attempt = attempt_of(kind)
        cdef Pyramid pyramid = self.crop.pyramid
        cdef Arena arena = Arena(NULL)
        cdef Transcript line
        cdef Candidate own
        cdef bint found
        self.places[kind], line.arena, own.line = -1, Arena(NULL), &line
        if attempt.start >= COLOUR:
            pyramid = self.crop.in_colour(attempt.start == HUE)
        elif attempt.start >= BEST:
            pyramid = (<Reading> self.readings[self.winner]).pyramid
        if pyramid is None:
            return False
        try:
            with nogil:
                found = self.read(&arena, attempt, pyramid, &own)
            if found:
                own.first, own.stop = 0, line.count
                self.enter(adopt(&line, pyramid), own)
                self.places[kind] = self.count
                self.judge()
        finally:
            release(&line.arena, NULL)
            release(&arena, NULL)
        return found

    cpdef int settle(self, int place) except -1:
        """Put a reading through the second stage, under the languages that the leading one shows."""
        cdef Reading reading = self.readings[self.checked(place)]
        cdef Candidate* own = &self.candidates[place]
        if reading.line.settled or not reading.line.count or self.crop.models.settler is None:
            return 0
        if not self.one_word and own.merit > self.leading_merit:
            self.leading_merit = own.merit
            self.crop.choose_prior(reading)
        with nogil:
            relabel(self.crop.networks, own.line)
            settle_once(self.crop.networks, self.crop.models.settler, own.line)
            own.stop = own.line.count
            describe_candidate(self.crop, self.one_word, own)
            self.judge()
        return 0

    cdef bint contend(self, int kind) except -1:
        """An attempt, which is settled if it has a chance against the others."""
        cdef float best = self.candidates[self.winner].value if self.count else 0
        if not self.attempt(kind):
            return False
        cdef float needed = max(self.crop.networks.tuning.contending_share * best, self.crop.networks.tuning.contending)
        if self.candidates[self.count - 1].value > needed:
            self.settle(self.count - 1)
        return True

    cdef void describe_plan(self, uint8_t* row) noexcept nogil:
        cdef PlannerFeatures* out = <PlannerFeatures*> memset(row, 0, PLANNER_FEATURES)
        cdef const Candidate* winner = &self.candidates[self.winner]
        cdef float runner_up = 0
        cdef int k
        for k in range(self.count):
            runner_up = max(runner_up, self.candidates[k].value * (self.candidates[k].text != winner.text))
        out.winner, out.value, out.exact = winner.features, odds_level(winner.value), odds_level(winner.exact)
        out.runner_up = level_of(63 * runner_up)
        for k in range(ATTEMPT_COUNT):
            out.made[k] = 30 * (self.places[k] != 0)
            if self.places[k] > 0:
                out.outcomes[k] = level_of(50 * self.candidates[self.places[k] - 1].value)

    cpdef int plan(self, float price) except -2:
        """The attempt that promises most value for its cost, or -1 if none promises `price`."""
        cdef Arena arena = Arena(NULL)
        cdef uint8_t[PLANNER_FEATURES] row
        cdef float[2 * MOST_ATTEMPTS] logits
        cdef const Tuning* tuning = &self.crop.networks.tuning
        cdef const Candidate* winner = &self.candidates[self.winner]
        cdef float gain
        cdef int kind, chosen = -1
        if self.crop.models.planner is None or not self.count:
            return -1
        # A crop most likely holds something, and a line that mostly reads is better mended word by word.
        price *= 1 - tuning.hope * (1 - winner.value)
        price = max(price, min(price * winner.right_words * winner.right_words, tuning.dearest_attempt))
        self.describe_plan(row)
        try:
            self.crop.models.planner.run(&arena, row, 1, logits)
        finally:
            release(&arena, NULL)
        for kind in range(ATTEMPT_COUNT):
            gain = (sigmoid(logits[kind]) - sigmoid(logits[ATTEMPT_COUNT + kind])) / attempt_of(kind).cost
            if gain > price and self.allows(kind):
                chosen, price = kind, gain
        return chosen

    cpdef Reading run(self, float price, check_time):
        """Make the attempts that are worth their `price`, and return the winner's Reading."""
        cdef int kind
        if not self.count:
            self.contend(0)
        while (kind := self.plan(price)) >= 0:
            check_time()
            self.contend(kind)
        for _ in range(self.count):  # the second stage may show that another is better
            kind = self.winner
            self.settle(kind)
            if kind == self.winner:
                break
        return self.readings[self.winner]

    cpdef Contest of_word(self, int first, int stop):
        """For some of the winner's letters, with the other readings that have whole words in their place."""
        cdef Candidate word = self.candidates[self.checked(self.winner)]
        if not 0 <= first < stop <= word.line.count:
            raise IndexError("the winner has no such letters")
        cdef Contest contest = Contest(self.crop)
        cdef int k
        contest.one_word, word.first, word.stop = True, first, stop
        contest.fences[0], contest.fences[1] = fence_before(word.line, first), fence_before(word.line, stop)
        contest.enter(self.readings[self.winner], word)
        for k in range(self.count):
            word = self.candidates[k]
            if k != self.winner and word.line.settled:
                word.first = first_beyond(word.line, 0, &contest.fences[0])
                word.stop = first_beyond(word.line, word.first, &contest.fences[1])
                if word.first < word.stop and opens_word(word.line, word.first) and opens_word(word.line, word.stop):
                    contest.enter(self.readings[k], word)
        contest.judge()
        return contest

    cdef tuple outcome(self):
        """The winner's Reading and letters. Agreement raises its probability, and a dispute may lower it."""
        cdef const Candidate* own = &self.candidates[self.winner]
        cdef int k
        cdef bint disputed = False
        for k in range(self.count):
            disputed |= self.candidates[k].text != own.text and self.candidates[k].chance > DISPUTING
        if self.count > 1 and own.line.settled and not has_several_words(own):
            for k in range(own.first, own.stop):
                own.line.letters[k].probability = own.exact if disputed else max(own.exact, own.chance)
        return self.readings[self.winner], own.first, own.stop

    def pieces(self, float price, check_time):
        """After `run`: the Readings that make up the line, each with its first letter and where they stop."""
        cdef const Transcript* line = self.candidates[self.checked(self.winner)].line
        cdef int first = 0, stop, done = 0
        cdef float doubtful = self.crop.networks.tuning.doubtful_word
        cdef Contest word
        pieces, own = [], self.readings[self.winner]
        for stop in range(1, line.count + 1):
            if not opens_word(line, stop):
                continue
            part = stop - first < line.count and not holds_inset(line, first, stop)  # another reading might lose it
            if part and 0 <= line.letters[first].probability < doubtful:
                word = self.of_word(first, stop)
                word.run(price, check_time)
                if word.winner:
                    pieces += [(own, done, first)] * (done < first) + [word.outcome()]
                    done = stop
                else:
                    word.outcome()
            first = stop
        if not pieces:
            pieces, done = [self.outcome()], line.count
        pieces += [(own, done, line.count)] * (done < line.count)
        if has_several_words(&self.candidates[self.winner]):
            doubt_words(pieces, self.crop.networks.tuning.shared_doubt)
        return pieces

    def copy(self):
        """To try an attempt on. It shares the Readings and the crop's prior."""
        cdef Contest twin = Contest(self.crop)
        twin.readings, twin.count, twin.winner = self.readings[:], self.count, self.winner
        twin.leading_merit, twin.one_word, twin.fences = self.leading_merit, self.one_word, self.fences
        twin.candidates, twin.places = self.candidates, self.places
        return twin

    def allowed(self):
        return [kind for kind in range(ATTEMPT_COUNT) if self.allows(kind)]

    def letters(self, int place):
        """The LETTER records of one candidate."""
        return self.readings[self.checked(place)].letters[self.candidates[place].first:self.candidates[place].stop]

    def judge_features(self, int place):
        cdef uint8_t[JUDGE_FEATURES] row
        memcpy(memset(row, 0, JUDGE_FEATURES), &self.candidates[self.checked(place)].features, sizeof(JudgeFeatures))
        return to_array(row, JUDGE_FEATURES, "u1")

    def planner_features(self):
        cdef uint8_t[PLANNER_FEATURES] row
        self.checked(self.winner)
        self.describe_plan(row)
        return to_array(row, PLANNER_FEATURES, "u1")

    @property
    def value(self):
        """The winner's."""
        return self.candidates[self.winner].value

    @property
    def may_be_ruled(self):
        """The winner is on paper, and is in doubt or has a mark, as parts of a rule or a ring would be."""
        cdef const Candidate* own = &self.candidates[self.checked(self.winner)]
        cdef bint marked = False
        cdef int k
        for k in range(own.line.count):
            marked |= self.crop.networks.language.traits[own.line.letters[k].label].kind > DIGITS
        if own.line.settled and own.line.clutter > 2 * self.crop.networks.tuning.plain_ground:  # a pale rule adds to it
            return False
        return marked or own.value < self.crop.networks.tuning.doubtful_word

    @property
    def ends(self):
        """The knots between which a word's contest reads."""
        return to_array(self.fences, 2, ("f4", 4))
