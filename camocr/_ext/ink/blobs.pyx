"""Finds the components of both polarities on every level, and keeps those that may be text."""

import numpy as np

from libc.stdint cimport int32_t, int64_t, uint8_t
from libc.string cimport memset

from camocr._ext.base.common cimport Arena, Plane, release, take, take_zeros, to_array, with_room
from camocr._ext.base.mlp cimport Mlp, check_sizes
from camocr._ext.ink.erasing cimport erase
from camocr._ext.ink.labelling cimport Component, label_bits
from camocr._ext.ink.pyramid cimport Levels, Pyramid
from camocr._ext.ink.sieve cimport Labelled, Mesh, describe_for_sieve, sift
from camocr._ext.ink.text_filter cimport FEATURES, Scoring, score_blobs
from camocr._ext.ink.threshold cimport Surroundings, survey_blocks, threshold_locally

from camocr._ext.ink.sieve import SIEVE_FEATURES

BLOB = np.dtype([("box", "f4", 4), ("centre", "f4", 2), ("moments", "f4", 3), ("stroke", "f4"), ("score", "f4"),
                 ("odds", "f4"), ("contrast", "f4"), ("layer", "i4"), ("component", "i4")])


cdef enum:
    # In pixels of a level. The ranges overlap, so that text is seen on two levels.
    SMALLEST = 5
    SMALLEST_REDUCED = 8
    THICKEST = 56
    LONGEST = 260
    LAYERS = 48
    # A screen of dots: so many of a tile's components are solid and round, and so few are not.
    SCREEN_TILE = 64
    FEWEST_DOTS = 10
    DOTS_TO_ONE = 4
    FULL_SCREEN = 32  # from which diamonds count as dots; the letters of a dot matrix have fewer


cdef enum Form:
    OTHER
    DOT
    DIAMOND  # as a halftone's dots are in its middle tones
    FORMS


BLOB_FEATURES = FEATURES
BLOB_LAYERS = LAYERS


cdef inline bint plausible(const Component* part, int level) noexcept nogil:
    cdef int width = part.x1 - part.x0, height = part.y1 - part.y0
    return ((SMALLEST_REDUCED if level else SMALLEST) <= max(width, height) <= LONGEST and part.area >= 6
            and (min(width, height) <= THICKEST or part.area < THICKEST * max(width, height) // 3))


cdef inline Form form_of(const Component* part) noexcept nogil:
    cdef int64_t width = part.x1 - part.x0, height = part.y1 - part.y0
    if 2 * max(width, height) > 3 * min(width, height):
        return OTHER
    if 8 * part.area >= 5 * width * height:
        return DOT
    return DIAMOND if part.runs == height and 8 * part.area >= 3 * width * height else OTHER


cdef int32_t without_screens(Arena* arena, const Labelling* found, const Plane* plane, int32_t* chosen,
                             int32_t count) except -1 nogil:
    """Take a halftone's dots out of the chosen components, and return how many are left."""
    cdef Py_ssize_t columns = plane.width // SCREEN_TILE + 1, tiles = columns * (plane.height // SCREEN_TILE + 1)
    cdef int32_t* counts = <int32_t*> take_zeros(arena, tiles * FORMS * sizeof(int32_t))
    cdef const Component* part
    cdef int32_t k, kept = 0
    cdef bint dotted, filled
    for k in range(count):
        part = &found.components[chosen[k]]
        counts[(part.y0 // SCREEN_TILE * columns + part.x0 // SCREEN_TILE) * FORMS + <int> form_of(part)] += 1
    for k in range(count):
        part, chosen[kept] = &found.components[chosen[k]], chosen[k]
        own = counts + (part.y0 // SCREEN_TILE * columns + part.x0 // SCREEN_TILE) * FORMS
        dotted = own[<int> DOT] >= FEWEST_DOTS + DOTS_TO_ONE * (own[<int> DIAMOND] + own[<int> OTHER])
        filled = own[<int> DOT] + own[<int> DIAMOND] >= FULL_SCREEN + DOTS_TO_ONE * own[<int> OTHER]
        kept += not (dotted and form_of(part) == DOT or filled and form_of(part) != OTHER)
    return kept


cdef int contrast_floor(const Surroundings* around, int level, float strictness) noexcept nogil:
    """Fine levels are full of grain and texture, so they ask for more, unless the whole photograph is faint."""
    cdef uint8_t widest = 0
    cdef Py_ssize_t k
    for k in range(around.width * around.height):
        widest = max(widest, <uint8_t> (around.lightest[k] - around.darkest[k]))
    return <int> (strictness * min(max(widest // 5, 6), 25 if level == 0 else 20 if level == 1 else 13))


cdef int ink_of_layer(Arena* arena, const Levels* levels, const Surroundings* around, int layer,
                      const Explained* explained, float strictness, Bits* bits) except -1 nogil:
    """The ink of a layer, outside what is `explained` unless that is NULL.

    On the finest level, ink needs `strictness` times the usual contrast.
    """
    cdef int least = contrast_floor(around, layer >> 1, strictness if layer < 2 else 1)
    threshold_locally(arena, &levels.planes[layer >> 1], around, layer & 1, least, bits)
    if explained != NULL:
        erase(explained, layer >> 1, bits)
    return 0


cdef int label_layer(Arena* arena, const Levels* levels, const Surroundings* around, int layer,
                     Labelling* found) except -1 nogil:
    cdef Bits bits
    ink_of_layer(arena, levels, around, layer, NULL, 1, &bits)
    return label_bits(arena, &bits, True, found)


cdef int32_t choose_plausible(const Labelling* found, int level, int32_t* chosen) noexcept nogil:
    cdef int32_t k, count = 0
    for k in range(found.count):
        chosen[count] = k
        count += plausible(&found.components[k], level)
    return count


cdef int harvest_layer(Arena* arena, const Labelled* labelled, Mlp sieve, Mlp judge, Harvest* harvest,
                       object crew) except -1 nogil:
    """Append the blobs among a layer's components. `sieve` may be None. With no `judge`, all are, and features too."""
    cdef const Labelling* found = labelled.found
    cdef size_t size = found.count * sizeof(int32_t)
    cdef int32_t* chosen = <int32_t*> take(arena, size)
    cdef int32_t k, count = choose_plausible(found, labelled.layer >> 1, chosen)
    cdef float* odds = <float*> take_zeros(arena, count * sizeof(float))
    if judge is not None:
        count = without_screens(arena, found, &labelled.levels.planes[labelled.layer >> 1], chosen, count)
    if sieve is not None:
        count = sift(arena, labelled, sieve, harvest.mesh, chosen, count, odds, crew)
    if not count:
        return 0
    cdef int32_t* slots = <int32_t*> memset(take(arena, size), -1, size)
    for k in range(count):
        slots[chosen[k]] = k
    harvest.blobs = <Blob*> with_room(harvest.arena, harvest.blobs, harvest.count, harvest.count + count, &harvest.room,
                                      sizeof(Blob))
    cdef Scoring scoring = Scoring(labelled, <void*> judge, harvest.panel_score, chosen, slots, count,
                                   harvest.blobs + harvest.count, NULL)
    if judge is None:
        harvest.features = <uint8_t*> with_room(harvest.arena, harvest.features, harvest.count, harvest.count + count,
                                                &harvest.feature_room, FEATURES)
        scoring.features = harvest.features + harvest.count * FEATURES
    score_blobs(&scoring, crew)
    for k in range(count):
        scoring.blobs[k].component, scoring.blobs[k].odds = chosen[k], odds[k]
        harvest.blobs[harvest.count] = scoring.blobs[k]
        harvest.count += scoring.blobs[k].score >= harvest.least
    return 0


cdef int harvest_all(const Levels* levels, Mlp sieve, Mlp judge, int first, int stop, Harvest* harvest) except -1 nogil:
    cdef Arena scratch = Arena(NULL)
    cdef Surroundings around
    cdef Labelling found
    cdef Labelled labelled
    cdef int level, layer
    cdef void* mark
    try:
        for level in range(max(first, 0) // 2, min(levels.depth, (stop + 1) // 2)):
            survey_blocks(&scratch, &levels.planes[level], &around)
            mark = scratch.newest
            for layer in range(max(2 * level, first), min(2 * level + 2, stop)):
                label_layer(&scratch, levels, &around, layer, &found)
                labelled = Labelled(levels, &around, &found, layer)
                harvest_layer(&scratch, &labelled, sieve, judge, harvest, None)
                release(&scratch, mark)
            release(&scratch, NULL)
    finally:
        release(&scratch, NULL)
    return 0


cdef int check_filters(Mlp sieve, Mlp judge) except -1:
    check_sizes("sieve", sieve, SIEVE_FEATURES, 1)
    return check_sizes("text filter", judge, FEATURES, 1)


def find_blobs(Pyramid pyramid not None, Mlp judge not None, float least, int first=0, int stop=LAYERS,
               float panel_score=0, Mlp sieve=None, tuple mesh=(0, 0, 0)):
    """The BLOB records that score at least `least`, in the layers `first` up to `stop`, sorted by layer.

    A layer is twice its level, and one more for light ink. A blob that looks like a panel with letters in it gets at
    least `panel_score`. Given a `sieve`, only the components that pass its `mesh` are scored.
    """
    cdef Arena arena = Arena(NULL)
    cdef Harvest harvest = Harvest(&arena, NULL, NULL, 0, 0, 0, least, panel_score, Mesh(mesh[0], mesh[1], mesh[2]))
    check_filters(sieve, judge)
    try:
        with nogil:
            harvest_all(&pyramid.levels, sieve, judge, first, min(stop, <int> LAYERS), &harvest)
        return to_array(harvest.blobs, harvest.count, BLOB)
    finally:
        release(&arena, NULL)


def describe_blobs(Pyramid pyramid not None):
    """Every BLOB record, unjudged, and the features that the text filter would see."""
    cdef Arena arena = Arena(NULL)
    cdef Harvest harvest = Harvest(&arena, NULL, NULL, 0, 0, 0, 0, 0, Mesh(0, 0, 0))
    try:
        harvest_all(&pyramid.levels, None, None, 0, LAYERS, &harvest)
        return to_array(harvest.blobs, harvest.count, BLOB), to_array(harvest.features, harvest.count, ("u1", FEATURES))
    finally:
        release(&arena, NULL)


def sieve_features(Pyramid pyramid not None):
    """What the sieve would see of each record of `describe_blobs`."""
    cdef Arena arena = Arena(NULL)
    cdef Surroundings around
    cdef Labelling found
    cdef Labelled labelled
    cdef int32_t* chosen
    cdef int layer
    parts = []
    for layer in range(2 * pyramid.levels.depth):
        try:
            survey_blocks(&arena, &pyramid.levels.planes[layer >> 1], &around)
            label_layer(&arena, &pyramid.levels, &around, layer, &found)
            labelled = Labelled(&pyramid.levels, &around, &found, layer)
            chosen = <int32_t*> take(&arena, found.count * sizeof(int32_t))
            parts.append(describe_for_sieve(&arena, &labelled, chosen, choose_plausible(&found, layer >> 1, chosen)))
        finally:
            release(&arena, NULL)
    return np.concatenate(parts)
