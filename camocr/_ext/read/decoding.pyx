"""Chooses which sites hold characters, and which, by beam search with a light language prior."""

import numpy as np

from libc.math cimport logf
from libc.stdint cimport int8_t, int32_t, uint8_t, uint32_t

from camocr._ext.base.common cimport Arena, clamp, exponential, release, take, to_array

SITE = np.dtype([("column", "f4"), ("boundary", "f4"), ("space", "f4"), ("nothing", "f4"), ("junk", "f4"),
                 ("allowed", "f4"), ("count", "i4"), ("labels", "i4", OPTIONS), ("chances", "f4", OPTIONS)])
LETTER = np.dtype([("column", "f4"), ("confidence", "f4"), ("sight", "f4"), ("fluency", "f4"), ("allowed", "f4"),
                   ("label", "i4"),
                   ("after_space", "i4"), ("dropped", "i4"), ("other_labels", "i4", ALTERNATIVES),
                   ("other_chances", "f4", ALTERNATIVES)])
# `width` is the fewest columns that a class usually takes, `reach` the typo line that its top touches (1 for the
# x-line, 2 for the cap line, 0 if that is uncertain) and `twin` the class that differs only in size, or -1.
TRAITS = np.dtype([("symbol", "u1"), ("kind", "u1"), ("bias", "f4"), ("width", "f4"), ("reach", "u1"), ("twin", "i4")])


cdef enum:
    BEAM = 8
    SPACE = -1
    MARKS = 4  # the kinds from here on are not letters or digits


cdef float EIGHTH = 0.125  # of a nat: the tables' unit


cdef class Language:
    """Two 4-gram tables of log(P(next | three before) / P(next)), in eighths of a nat.

    `spelling` is over 32 symbols and `casing` over 8 kinds; 0 stands for a space in both.
    `traits` has a TRAITS record for each class.
    """

    def __init__(self, const int8_t[::1] spelling, const int8_t[::1] casing, traits, dict tunables):
        if spelling.shape[0] != 32 ** 4 or casing.shape[0] != 8 ** 4:
            raise ValueError("the tables have 32 ** 4 and 8 ** 4 entries")
        if traits.dtype != TRAITS or (traits["twin"] >= len(traits)).any():
            raise ValueError("expected TRAITS records whose twins are among them")
        self.spelling, self.casing, self.classes = spelling, casing, len(traits)
        self.symbols, self.kinds, self.biases, self.widths, self.reaches, self.twins = (
            traits[name].copy() for name in TRAITS.names)
        self.tuning = tunables


cdef struct History:
    uint32_t symbols
    uint32_t kinds


cdef struct Path:
    History history
    float score
    float boundary  # the strongest since its last character
    float space
    float column  # of its last character; negative before the first
    float width
    int32_t parent
    int32_t option  # taken at this site, or -1
    bint after_space


cdef inline float advance(Language language, History* history, int label) noexcept nogil:
    """Append a class or a SPACE, and return the prior's score for it."""
    history.symbols = (history.symbols << 5 | (0 if label == SPACE else language.symbols[label] & 31)) & 0xFFFFF
    history.kinds = (history.kinds << 3 | (0 if label == SPACE else language.kinds[label] & 7)) & 0xFFF
    cdef float score = (language.tuning.spelling_weight * EIGHTH * language.spelling[history.symbols]
                        + language.tuning.casing_weight * EIGHTH * language.casing[history.kinds])
    if label == SPACE:
        history.symbols = 0  # spelling starts anew in each word, but case carries over
        return score
    return score + language.biases[label]


cdef inline void offer(Path* beam, int* size, const Path* path) noexcept nogil:
    """Keep the beam sorted, with only the best of the paths that have the same future."""
    cdef int k, place = size[0]
    for k in range(size[0]):
        if (beam[k].column == path.column and (beam[k].history.symbols ^ path.history.symbols) & 0x7FFF == 0
                and (beam[k].history.kinds ^ path.history.kinds) & 0x1FF == 0):
            place = k
    if place == size[0] and place < BEAM:
        size[0] += 1
    else:
        place = min(place, BEAM - 1)
        if beam[place].score >= path.score:
            return
    while place and beam[place - 1].score < path.score:
        beam[place] = beam[place - 1]
        place -= 1
    beam[place] = path[0]


cdef void branch(Language language, const Site* site, const float* scores, const Path* old, int parent, Path* beam,
                 int* size) noexcept nogil:
    cdef Path path = old[0]
    cdef float boundary = max(old.boundary, site.boundary), space = max(old.space, site.space), joint = 0, base
    cdef History history
    cdef int spaced, option
    path.parent, path.option, path.boundary, path.space = parent, -1, boundary, space
    path.score += scores[OPTIONS]
    offer(beam, size, &path)
    if old.column < 0:
        space = 0
    else:
        joint = logf(clamp(language.tuning.boundary_gain * boundary, 0.02, 1)) * language.tuning.boundary_weight
        space = 1 if site.column - old.column > language.tuning.far_apart else space
    cdef bint surely = space > 1 - language.tuning.space_doubt, perhaps = space > language.tuning.space_doubt
    for spaced in range(surely, 1 + perhaps):
        history, base = old.history, old.score + joint
        if perhaps and not surely:
            base += 2 * logf(2 * min(space if spaced else 1 - space, <float> 0.5))
        if spaced:
            base += advance(language, &history, SPACE)
        for option in range(site.count):
            path = Path(history, base + scores[option], 0, 0, site.column, language.widths[site.labels[option]], parent,
                        option, spaced)
            if old.column >= 0:
                path.score -= language.tuning.crowding * clamp((old.width + path.width) / 2
                                                               - (site.column - old.column), 0, 6)
            path.score += advance(language, &path.history, site.labels[option])
            offer(beam, size, &path)


cdef float fluency_round(Language language, History history, const Letter* letters, int count,
                         int label) noexcept nogil:
    """The prior's score for `label` in place of the first letter, with the three that follow it."""
    cdef float score = advance(language, &history, label)
    cdef int k
    for k in range(1, 4):
        if k == count or letters[k].after_space:
            return score + advance(language, &history, SPACE)
        score += advance(language, &history, letters[k].label)
    return score


cdef void weigh(Language language, History history, const Site* site, Letter* letters, int count) noexcept nogil:
    """Set the first letter's confidence, its twin's included, and its alternatives, given its neighbours."""
    cdef float[OPTIONS] chances
    chances[0] = 0
    cdef float total = 0, mass = 0, own = 0
    cdef int k, best, slot
    if site.count > 1:
        own = fluency_round(language, history, letters, count, letters.label)
    for k in range(site.count):
        chances[k] = site.chances[k]
        if site.labels[k] != letters.label:
            chances[k] *= exponential(clamp(fluency_round(language, history, letters, count, site.labels[k]) - own, -20,
                                            20))
        total, mass = total + chances[k], mass + site.chances[k]
    for k in range(site.count):
        chances[k] *= min(mass, <float> 1) / (total + <float> 1e-12)
        if site.labels[k] == letters.label:
            letters.confidence, letters.sight, chances[k] = chances[k], site.chances[k], -1
    for k in range(site.count):
        if site.labels[k] == language.twins[letters.label]:
            letters.confidence += chances[k]
            letters.sight += site.chances[k]
    for slot in range(ALTERNATIVES):
        best = 0
        for k in range(site.count):
            best = k if chances[k] > chances[best] else best
        letters.other_labels[slot] = site.labels[best] if chances[best] >= 0 else -1
        letters.other_chances[slot], chances[best] = max(chances[best], <float> 0), -1


cdef int decode(Arena* arena, Language language, const Site* sites, int count, Letter* letters) except -1 nogil:
    """Write at most `count` letters and return how many."""
    cdef void* mark = arena.newest
    cdef Path* paths = <Path*> take(arena, (count + 1) * BEAM * sizeof(Path))
    cdef int* origins = <int*> take(arena, count * sizeof(int))
    cdef float[OPTIONS + 1] scores
    cdef int k, n, size = 1, new_size, best = 0, found = 0
    cdef Path* beam = paths
    paths[0] = Path(History(0, 0), 0, 0, 0, -1, 0, -1, -1, False)
    for k in range(count):
        for n in range(sites[k].count):
            scores[n] = logf(sites[k].chances[n] + <float> 1e-9)
            if language.kinds[sites[k].labels[n]] >= MARKS:  # specks do pass for marks, so those get no such benefit
                scores[n] += language.tuning.skipping * sites[k].nothing
        scores[OPTIONS] = logf(sites[k].nothing + <float> 1e-4) + language.tuning.skipping
        new_size = 0
        for n in range(size):
            if beam[n].score > beam[0].score - language.tuning.beam_depth:
                branch(language, &sites[k], scores, &beam[n], n, beam + BEAM, &new_size)
        beam, size = beam + BEAM, new_size
    for n in range(size):
        beam[n].score += advance(language, &beam[n].history, SPACE) if beam[n].column >= 0 else 0
        best = n if beam[n].score > beam[best].score else best
    for k in range(count - 1, -1, -1):
        beam = paths + (k + 1) * BEAM + best
        if beam.option >= 0:
            found += 1
            n = count - found
            origins[n] = k
            letters[n].column, letters[n].label = sites[k].column, sites[k].labels[beam.option]
            letters[n].after_space, letters[n].dropped, letters[n].allowed = beam.after_space, False, sites[k].allowed
        best = beam.parent
    for k in range(found):
        letters[k] = letters[count - found + k]
    cdef History history = History(0, 0)
    cdef float spacing
    for k in range(found):
        spacing = advance(language, &history, SPACE) if letters[k].after_space else 0
        weigh(language, history, &sites[origins[count - found + k]], letters + k, found - k)
        letters[k].fluency = spacing + advance(language, &history, letters[k].label)
    if found > 1:
        letters[found - 1].fluency += advance(language, &history, SPACE)
    elif found:
        letters[0].fluency = language.tuning.lone_fluency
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
            count = decode(&arena, language, <const Site*> &raw[0] if count else NULL, count, letters)
        return to_array(letters, count, LETTER)
    finally:
        release(&arena, NULL)
