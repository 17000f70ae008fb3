"""Chooses which sites hold characters, and which, by beam search under the language prior.

A path pays for characters that overlap and for ink that lies under none, so the best one tiles the line.
"""

import numpy as np

from libc.math cimport INFINITY, logf
from libc.stdint cimport int32_t, uint8_t, uint32_t, uint64_t

from camocr._ext.base.common cimport Arena, clamp, exponential, release, take, to_array
from camocr._ext.read.language cimport (
    COUSINS, DIGITS, SPACE, History, Language, Traits, advance, explained_reach, fluency_of, foresee, most_gain, opening
)

SITE = np.dtype([("column", "f4"), ("centre", "f4"), ("boundary", "f4"), ("space", "f4"), ("nothing", "f4"),
                 ("junk", "f4"), ("allowed", "f4"), ("count", "i4"), ("labels", "i4", OPTIONS),
                 ("chances", "f4", OPTIONS)])
LETTER = np.dtype([("column", "f4"), ("confidence", "f4"), ("exact", "f4"), ("sight", "f4"), ("fluency", "f4"),
                   ("allowed", "f4"), ("probability", "f4"), ("label", "i4"), ("site", "i4"), ("listed", "i4"),
                   ("after_space", "i4"), ("dropped", "i4"), ("other_labels", "i4", ALTERNATIVES),
                   ("other_chances", "f4", ALTERNATIVES)])


cdef enum:
    HASTY_BEAM = 8
    BEAM = 24  # paths that differ only early in a word must all live to its end, where the word lists speak
    CHOICES = 12
    MOST_SKIPPED = 63


# The characters that a site's shapes may stand for.
cdef struct Choices:
    int count
    int32_t labels[CHOICES]
    float chances[CHOICES]
    float scores[CHOICES]
    float most_gains[CHOICES]  # that the prior can give
    float highest  # of those two together
    float skipping


cdef struct Path:
    History history
    float score
    float boundary  # the strongest since its last character
    float space
    float advanced  # of the toll since its last character, so that paths which put it off gain nothing in the beam
    float column  # of its last character; negative before the first
    int32_t label
    int32_t parent
    int32_t choice  # taken at this site, or -1
    uint8_t after_space
    uint8_t skipped  # sites since its last character, up to MOST_SKIPPED


cdef struct Beam:
    Path* paths
    int size
    int room
    float depth
    float least  # that a path needs to enter
    uint64_t* futures


cdef void add_option(Site* site, int label, float chance) noexcept nogil:
    if site.count == OPTIONS and chance <= site.chances[OPTIONS - 1]:
        return
    site.count = min(site.count + 1, <int> OPTIONS)
    cdef int place = site.count - 1
    while place and site.chances[place - 1] < chance:
        site.labels[place], site.chances[place] = site.labels[place - 1], site.chances[place - 1]
        place -= 1
    site.labels[place], site.chances[place] = label, chance


cdef void list_choices(Language language, const Site* site, Care care, Choices* choices) noexcept nogil:
    cdef const Traits* shape
    cdef int option, cousin, k
    choices.count, choices.scores[0] = 0, -INFINITY
    for option in range(site.count):
        shape = &language.traits[site.labels[option]]
        for cousin in range(1 if care == HASTY else COUSINS):
            if shape.cousins[cousin] < 0:
                break
            k = 0
            while k < choices.count and choices.labels[k] != shape.cousins[cousin]:
                k += 1
            if k == choices.count and k < CHOICES:
                choices.labels[k], choices.chances[k] = shape.cousins[cousin], 0
                choices.count += 1
            if k < CHOICES:
                choices.chances[k] += shape.shares[cousin] * site.chances[option]
    cdef float skipping = language.tuning.settled_skipping if care == CALIBRATED else language.tuning.skipping
    choices.highest = -INFINITY
    for k in range(choices.count):
        choices.scores[k] = logf(choices.chances[k] + <float> 1e-9)
        if language.traits[choices.labels[k]].kind > DIGITS:  # specks do pass for marks, so those get no such benefit
            choices.scores[k] += skipping * max(site.nothing, <float> 0)
        choices.most_gains[k] = most_gain(language, choices.labels[k], care != HASTY)
        choices.highest = max(choices.highest, choices.scores[k] + choices.most_gains[k])
    choices.skipping = logf(site.nothing + <float> 1e-4) + skipping if site.nothing >= 0 else -INFINITY


cdef inline uint64_t future_of(const Path* path) noexcept nogil:
    """Paths with the same one will gain the same from here on, so only the best of them matters."""
    cdef uint32_t spelling = (path.history.symbols & 0x7FFF) << 9 | path.history.kinds & 0x1FF
    cdef uint64_t word = path.history.word ^ path.history.closing
    return word << 32 | spelling << 8 | (path.history.script & 3) << 6 | path.skipped


cdef inline void offer(Beam* beam, const Path* path) noexcept nogil:
    """Keep the beam sorted, with only the best of the paths that have the same future."""
    if path.score < beam.least:
        return
    cdef uint64_t future = future_of(path)
    cdef int place = 0
    while place < beam.size and beam.futures[place] != future:
        place += 1
    if place == beam.size and place < beam.room:
        beam.size += 1
    else:
        place = min(place, beam.room - 1)
        if beam.paths[place].score >= path.score:
            return
    while place and beam.paths[place - 1].score < path.score:
        beam.paths[place], beam.futures[place] = beam.paths[place - 1], beam.futures[place - 1]
        place -= 1
    beam.paths[place], beam.futures[place] = path[0], future
    beam.least = beam.paths[0].score - beam.depth
    if beam.size == beam.room:
        beam.least = max(beam.least, beam.paths[beam.room - 1].score)


cdef inline float toll_between(const Toll* toll, float left, float right) noexcept nogil:
    if toll == NULL or right <= left + 1:
        return 0
    return toll.sums[<int> clamp(right, 0, toll.width)] - toll.sums[<int> clamp(left + 1, 0, toll.width)]


cdef inline float right_edge(Language language, const Path* path) noexcept nogil:
    if path.column < 0:
        return 0
    return path.column + explained_reach(language, path.label)


cdef void skip_site(Language language, const Site* site, const Choices* choices, const Toll* toll, const Path* old,
                    int parent, Beam* beam) noexcept nogil:
    cdef Path path = old[0]
    path.parent, path.choice, path.skipped = parent, -1, min(old.skipped + 1, <int> MOST_SKIPPED)
    path.boundary, path.space = max(old.boundary, site.boundary), max(old.space, site.space)
    path.advanced = toll_between(toll, right_edge(language, old), site.column)
    path.score += choices.skipping + old.advanced - path.advanced
    offer(beam, &path)


cdef void take_site(Language language, const Site* site, const Choices* choices, Care care, const Toll* toll,
                    const Path* old, int parent, Beam* beam) noexcept nogil:
    """With each of its choices that the prior could still bring into the beam."""
    if old.score + old.advanced + language.most_for_space + choices.highest < beam.least:
        return
    cdef Path path
    cdef float boundary = max(old.boundary, site.boundary), space = max(old.space, site.space), joint = 0, base, left
    cdef float explained = right_edge(language, old)
    cdef const Traits* traits
    cdef History history
    cdef int spaced, k
    if old.column < 0:
        space = 0
    else:
        if care != CALIBRATED and language.tuning.boundary_gain * boundary < 1:
            joint = logf(max(language.tuning.boundary_gain * boundary, <float> 0.02)) * language.tuning.boundary_weight
        space = 1 if site.column - old.column > language.tuning.far_apart * (1 + (care == CALIBRATED)) else space
    cdef bint surely = space > 1 - language.tuning.space_doubt, perhaps = space > language.tuning.space_doubt
    for spaced in range(surely, 1 + perhaps):
        history, base = old.history, old.score + joint
        if perhaps and not surely:
            base += language.tuning.space_weight * logf(2 * min(space if spaced else 1 - space, <float> 0.5))
        if spaced:
            base += advance(language, &history, SPACE, care != HASTY)
        for k in range(choices.count):
            traits, path.score = &language.traits[choices.labels[k]], base + choices.scores[k]
            if old.column >= 0:
                left = (language.traits[old.label].narrowest + traits.narrowest) / 2 - (site.column - old.column)
                path.score -= language.tuning.crowding * clamp(left, 0, 6)
            if path.score + old.advanced + choices.most_gains[k] < beam.least:
                continue
            path = Path(history, path.score, 0, 0, 0, site.column, choices.labels[k], parent, k, spaced, 0)
            left = site.column - explained_reach(language, path.label)
            path.score += old.advanced - toll_between(toll, explained, left)
            path.score += advance(language, &path.history, path.label, care != HASTY)
            offer(beam, &path)


cdef float prior_round(Language language, History history, const Letter* letters, int count, int label,
                       bint thorough) noexcept nogil:
    """The prior's score for `label` in place of the first letter, with those of its word that it bears on."""
    cdef float score = advance(language, &history, label, thorough)
    cdef int k
    for k in range(1, 20 if thorough else 4):
        if k == count or letters[k].after_space:
            return score + advance(language, &history, SPACE, thorough)
        score += advance(language, &history, letters[k].label, thorough)
    return score


cdef void weigh(Language language, History history, const Choices* choices, float mass, bint thorough, Letter* letters,
                int count) noexcept nogil:
    """Set the first letter's confidence and its alternatives, given its neighbours."""
    cdef float[CHOICES] chances
    cdef const Traits* own = &language.traits[letters.label]
    cdef float total = 0, prior = 0, odds
    cdef int k, best, slot
    chances[0] = 0
    if choices.count > 1:
        prior = prior_round(language, history, letters, count, letters.label, thorough)
    for k in range(choices.count):
        chances[k] = choices.chances[k]
        if choices.labels[k] != letters.label and language.traits[choices.labels[k]].shape == own.shape:
            chances[k] = 0  # the same shape in another script is no doubt about the ink
        elif choices.labels[k] != letters.label:
            odds = prior_round(language, history, letters, count, choices.labels[k], thorough) - prior
            chances[k] *= exponential(clamp(odds, -20, 20))
        total += chances[k]
    for k in range(choices.count):
        chances[k] *= min(mass, <float> 1) / (total + <float> 1e-12)
        if choices.labels[k] == letters.label:
            letters.confidence, letters.sight, chances[k] = chances[k], min(choices.chances[k], <float> 1), 0
    letters.exact = letters.confidence
    for k in range(choices.count):
        if choices.labels[k] == own.twin:
            letters.confidence += chances[k]
            letters.sight = min(letters.sight + choices.chances[k], <float> 1)
    for slot in range(ALTERNATIVES):
        best = 0
        for k in range(choices.count):
            best = k if chances[k] > chances[best] else best
        letters.other_labels[slot] = choices.labels[best] if chances[best] > 0 else -1
        letters.other_chances[slot], chances[best] = chances[best], 0


cdef void rate_letters(Language language, const Site* sites, const Choices* choices, bint thorough, Letter* letters,
                       int count) noexcept nogil:
    cdef History history = opening(), plain = opening()
    cdef const Site* site
    cdef float mass
    cdef int k, n
    for k in range(count):
        site, mass = &sites[letters[k].site], 0
        for n in range(site.count):
            mass += site.chances[n]
        letters[k].fluency = 0
        if letters[k].after_space:
            advance(language, &history, SPACE, thorough)
            letters[k].fluency = fluency_of(language, &plain, SPACE)
        weigh(language, history, &choices[letters[k].site], mass, thorough, letters + k, count - k)
        advance(language, &history, letters[k].label, thorough)
        letters[k].fluency += fluency_of(language, &plain, letters[k].label)
        letters[k].listed = listed_after(language, history, letters + k + 1, count - k - 1) if thorough else 0
    if count > 1:
        letters[count - 1].fluency += fluency_of(language, &plain, SPACE)
    elif count:
        letters[0].fluency = 0  # a single character spells nothing


cdef int listed_after(Language language, History history, const Letter* following, int count) noexcept nogil:
    if not history.letters or count and not following.after_space and language.traits[following.label].kind <= DIGITS:
        return 0
    advance(language, &history, SPACE, True)
    return history.listed


cdef int decode(Arena* arena, Language language, const Site* sites, int count, Care care, const Toll* toll,
                Letter* letters) except -1 nogil:
    """Write at most `count` letters and return how many. `toll` may be NULL."""
    cdef void* mark = arena.newest
    cdef int room = HASTY_BEAM if care == HASTY else BEAM, k, n, best = 0, found = 0
    cdef Path* paths = <Path*> take(arena, <size_t> (count + 1) * room * sizeof(Path))
    cdef int* firsts = <int*> take(arena, (count + 1) * sizeof(int))
    cdef Choices* choices = <Choices*> take(arena, count * sizeof(Choices))
    cdef float depth = language.tuning.beam_depth
    cdef uint64_t[BEAM] futures
    cdef Beam old = Beam(paths, 1, room, depth, -INFINITY, &futures[0]), new
    cdef Path* path
    paths[0], firsts[0] = Path(opening(), 0, 0, 0, 0, -1, 0, -1, -1, False, 0), 0
    for k in range(count):
        new, firsts[k + 1] = Beam(old.paths + old.size, 0, room, depth, -INFINITY, &futures[0]), firsts[k] + old.size
        while old.size > 1 and not old.paths[old.size - 1].score > old.paths[0].score - depth:
            old.size -= 1
        for n in range(old.size):
            foresee(language, &old.paths[n].history, care != HASTY)
        list_choices(language, &sites[k], care, &choices[k])
        for n in range(old.size):  # the likelier move first, so that the beam soon shuts out the unlikely ones
            if choices[k].skipping > choices[k].scores[0]:
                skip_site(language, &sites[k], &choices[k], toll, &old.paths[n], n, &new)
            else:
                take_site(language, &sites[k], &choices[k], care, toll, &old.paths[n], n, &new)
        for n in range(old.size):
            if choices[k].skipping > choices[k].scores[0]:
                take_site(language, &sites[k], &choices[k], care, toll, &old.paths[n], n, &new)
            else:
                skip_site(language, &sites[k], &choices[k], toll, &old.paths[n], n, &new)
        old = new
    for n in range(old.size):
        path = &old.paths[n]
        path.score += advance(language, &path.history, SPACE, care != HASTY) if path.column >= 0 else 0
        path.score += path.advanced - toll_between(toll, right_edge(language, path), 1e9)
        best = n if path.score > old.paths[best].score else best
    for k in range(count - 1, -1, -1):
        path = paths + firsts[k + 1] + best
        if path.choice >= 0:
            found += 1
            n = count - found
            letters[n].column, letters[n].label, letters[n].site = sites[k].column, path.label, k
            letters[n].after_space, letters[n].dropped, letters[n].allowed = path.after_space, False, sites[k].allowed
            letters[n].probability = -1
        best = path.parent
    for k in range(found):
        letters[k] = letters[count - found + k]
    rate_letters(language, sites, choices, care != HASTY, letters, found)
    release(arena, mark)
    return found


def decode_sites(Language language not None, records):
    """The LETTER records for an array of SITE records."""
    if records.dtype != SITE or not ((records["count"] > 0) & (records["count"] <= OPTIONS)).all():
        raise ValueError(f"expected SITE records with 1 to {OPTIONS} options")
    if not ((records["labels"] >= 0) & (records["labels"] < language.classes)).all():
        raise ValueError("a label is not one of the language's classes")
    cdef const uint8_t[::1] raw = records.view("u1")
    cdef Arena arena = Arena(NULL)
    cdef int count = len(records)
    try:
        with nogil:
            letters = <Letter*> take(&arena, count * sizeof(Letter))
            count = decode(&arena, language, <const Site*> &raw[0] if count else NULL, count, THOROUGH, NULL, letters)
        return to_array(letters, count, LETTER)
    finally:
        release(&arena, NULL)
