"""Finds the components of both polarities on every level, and scores each with the text filter."""

import numpy as np

from libc.math cimport log2f, sqrtf
from libc.stdint cimport int32_t, int64_t, uint8_t
from libc.stdlib cimport abs
from libc.string cimport memset

from camocr._ext.base.common cimport (
    Arena, Plane, clamp, length, release, sigmoid, take, take_zeros, to_array, with_room
)
from camocr._ext.base.mlp cimport Mlp, level_of
from camocr._ext.base.neighbours cimport Box
from camocr._ext.ink.erasing cimport erase
from camocr._ext.ink.labelling cimport Bits, Component, Labelling, label_bits
from camocr._ext.ink.pyramid cimport Levels, Pyramid
from camocr._ext.ink.threshold cimport Surroundings, survey_blocks, threshold_locally

BLOB = np.dtype([("box", "f4", 4), ("centre", "f4", 2), ("moments", "f4", 3), ("stroke", "f4"), ("score", "f4"),
                 ("layer", "i4"), ("component", "i4")])


cdef enum:
    PATCH = 10  # samples along each side of a square twice the blob's size
    FEATURES = 128
    BATCH = 96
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

BLOB_FEATURES = FEATURES
BLOB_LAYERS = LAYERS


# Sums over a component's runs. Greys are taken at the middle of a run and two pixels beyond its ends.
cdef struct Sums:
    float xx
    float xy
    float yy
    float runs
    float squared_lengths
    float inside
    float inside_squared
    float outside
    float outside_squared
    float sharpness
    float imbalance


# What the text filter sees. Sizes and ratios are logarithms, and greys are relative to the contrast.
cdef struct BlobFeatures:
    uint8_t patch[PATCH * PATCH]
    uint8_t major  # the axes of the bar that has its moments
    uint8_t minor
    uint8_t elongation
    uint8_t bar_fill  # the share of that bar that is ink
    uint8_t box_fill
    uint8_t aspect
    uint8_t stroke
    uint8_t stroke_share  # of the minor axis
    uint8_t runs_a_row
    uint8_t stroke_spread
    uint8_t contrast
    uint8_t contrast_share  # of the patch's
    uint8_t ink_spread
    uint8_t ground_spread
    uint8_t sharpness
    uint8_t imbalance  # between the grounds at a run's two ends
    uint8_t at_border
    uint8_t finest_level
    uint8_t off_centre  # from the middle of its box to its centroid


cdef inline bint plausible(const Component* part, int level) noexcept nogil:
    cdef int width = part.x1 - part.x0, height = part.y1 - part.y0
    return ((SMALLEST_REDUCED if level else SMALLEST) <= max(width, height) <= LONGEST and part.area >= 6
            and (min(width, height) <= THICKEST or part.area < THICKEST * max(width, height) // 3))


cdef inline bint is_dot(const Component* part) noexcept nogil:
    cdef int width = part.x1 - part.x0, height = part.y1 - part.y0
    return 2 * max(width, height) <= 3 * min(width, height) and 8 * part.area >= 5 * <int64_t> width * height


cdef int32_t without_screens(Arena* arena, const Labelling* found, const Plane* plane, int32_t* chosen,
                             int32_t count) except -1 nogil:
    """Take a halftone's dots out of the chosen components, and return how many are left."""
    cdef Py_ssize_t columns = plane.width // SCREEN_TILE + 1, tile
    cdef int32_t* dots = <int32_t*> take_zeros(arena, columns * (plane.height // SCREEN_TILE + 1) * sizeof(int32_t))
    cdef int32_t* others = <int32_t*> take_zeros(arena, columns * (plane.height // SCREEN_TILE + 1) * sizeof(int32_t))
    cdef const Component* part
    cdef int32_t k, kept = 0
    for k in range(count):
        part = &found.components[chosen[k]]
        (dots if is_dot(part) else others)[part.y0 // SCREEN_TILE * columns + part.x0 // SCREEN_TILE] += 1
    for k in range(count):
        part = &found.components[chosen[k]]
        tile, chosen[kept] = part.y0 // SCREEN_TILE * columns + part.x0 // SCREEN_TILE, chosen[k]
        kept += not (dots[tile] >= FEWEST_DOTS + DOTS_TO_ONE * others[tile] and is_dot(part))
    return kept


cdef void add_runs(const Labelling* found, const Plane* grey, const int32_t* slots, Sums* all_sums) noexcept nogil:
    cdef Py_ssize_t y, last = grey.width - 1
    cdef int32_t run, start, stop
    cdef const uint8_t* row
    cdef const Component* part
    cdef Sums* sums
    cdef float count, x, down
    cdef int middle, left, right
    for y in range(found.height):
        row = grey.data + y * grey.width
        for run in range(found.rows[y], found.rows[y + 1]):
            if slots[found.owners[run]] < 0:
                continue
            part, sums = &found.components[found.owners[run]], &all_sums[slots[found.owners[run]]]
            start, stop = found.runs[run].start, found.runs[run].stop
            count, x, down = stop - start, (start - part.x0) + <float> 0.5 * (stop - start), y - part.y0 + <float> 0.5
            sums.xx += count * (x * x + count * count / 12)
            sums.xy += count * x * down
            sums.yy += count * (down * down + <float> (1.0 / 12))
            sums.runs += 1
            sums.squared_lengths += count * count
            middle, left, right = row[start + (stop - start) // 2], row[max(start - 2, 0)], row[min(stop + 1, last)]
            sums.inside += middle
            sums.inside_squared += middle * middle
            sums.outside += left + right
            sums.outside_squared += left * left + right * right
            sums.sharpness += abs(row[start] - row[max(start - 1, 0)]) + abs(row[stop - 1] - row[min(stop, last)])
            sums.imbalance += abs(left - right)


cdef float sample_patch(const Levels* levels, const Blob* blob, float side, uint8_t* out) noexcept nogil:
    """The blob's surroundings with the ink high and the contrast stretched. Returns that contrast."""
    cdef int level = blob.layer >> 1, r, c, flip = 0 if blob.layer & 1 else 255
    cdef float step = side / PATCH / (1 << level)
    while step > 2 and level + 1 < levels.depth:
        step, level = step / 2, level + 1
    cdef const Plane* plane = &levels.planes[level]
    cdef float left = blob.x / (1 << level) - step * (PATCH - 1) / 2
    cdef float top = blob.y / (1 << level) - step * (PATCH - 1) / 2
    cdef Py_ssize_t[PATCH] columns
    cdef const uint8_t* row
    for c in range(PATCH):
        columns[c] = min(<Py_ssize_t> clamp(left + c * step, 0, 2e9), plane.width - 1)
    for r in range(PATCH):
        row = plane.data + min(<Py_ssize_t> clamp(top + r * step, 0, 2e9), plane.height - 1) * plane.width
        for c in range(PATCH):
            out[r * PATCH + c] = row[columns[c]] ^ flip
    cdef uint8_t low = 255, high = 0
    for r in range(PATCH * PATCH):
        low, high = min(low, out[r]), max(high, out[r])
    cdef int gain = 40 * 256 // (high - low + 1)
    for r in range(PATCH * PATCH):
        out[r] = (out[r] - low) * gain >> 8
    return high - low + 1


cdef void describe_blob(const Levels* levels, const Component* part, const Sums* sums, int layer, Blob* blob,
                        BlobFeatures* out) noexcept nogil:
    cdef const Plane* plane = &levels.planes[layer >> 1]
    cdef float area = part.area, scale = 1 << (layer >> 1), width = part.x1 - part.x0, height = part.y1 - part.y0
    cdef float x = part.twice_x / (2.0 * part.area) - part.x0, y = part.twice_y / (2.0 * part.area) - part.y0
    cdef float xx = sums.xx / area - x * x, xy = sums.xy / area - x * y, yy = sums.yy / area - y * y
    cdef float spread = length((xx - yy) / 2, xy), stroke = area / sums.runs
    cdef float major = sqrtf(12 * ((xx + yy) / 2 + spread)), minor = sqrtf(clamp(12 * ((xx + yy) / 2 - spread), 1, 1e9))
    blob[0] = Blob(Box(part.x0 * scale, part.y0 * scale, part.x1 * scale, part.y1 * scale), (part.x0 + x) * scale,
                   (part.y0 + y) * scale, xx * scale * scale, xy * scale * scale, yy * scale * scale, stroke * scale,
                   1, layer, 0)
    memset(out, 0, FEATURES)
    cdef float patch_contrast = sample_patch(levels, blob, 2.4 * scale * min(major, 3 * minor + 4), out.patch)
    cdef float inside = sums.inside / sums.runs, outside = sums.outside / (2 * sums.runs)
    cdef float contrast = clamp(inside - outside if layer & 1 else outside - inside, 1, 255)
    out.major = level_of(16 * log2f(major) - 32)
    out.minor = level_of(12 * log2f(minor))
    out.elongation = level_of(18 * log2f(major / minor))
    out.bar_fill = level_of(60 * area / (major * minor))
    out.box_fill = level_of(60 * area / (width * height))
    out.aspect = level_of(30 + 12 * log2f(width / height))
    out.stroke = level_of(16 * log2f(stroke))
    out.stroke_share = level_of(50 * stroke / minor)
    out.runs_a_row = level_of(25 * log2f(sums.runs / height))
    out.stroke_spread = level_of(40 * log2f(sums.squared_lengths / (area * stroke)))
    out.contrast = level_of(14 * log2f(contrast) - 40)
    out.contrast_share = level_of(63 * contrast / patch_contrast)
    cdef float ink_variance = sums.inside_squared / sums.runs - inside * inside
    out.ink_spread = level_of(150 * sqrtf(clamp(ink_variance, 0, 1e6)) / contrast)
    cdef float ground_variance = sums.outside_squared / sums.runs / 2 - outside * outside
    out.ground_spread = level_of(120 * sqrtf(clamp(ground_variance, 0, 1e6)) / contrast)
    out.sharpness = level_of(35 * sums.sharpness / sums.runs / contrast)
    out.imbalance = level_of(90 * sums.imbalance / sums.runs / contrast)
    out.at_border = 30 * (part.x0 == 0 or part.y0 == 0 or part.x1 == plane.width or part.y1 == plane.height)
    out.finest_level = 30 * (layer < 2)
    out.off_centre = level_of(200 * length(x / width - <float> 0.5, y / height - <float> 0.5))


cdef bint is_panel(const Component* part, const Sums* sums, const Blob* blob) noexcept nogil:
    """A long, mostly solid blob whose rows are broken several times: the ground of a plate, a label or a button."""
    cdef float scale = 1 << (blob.layer >> 1), spread = length((blob.xx - blob.yy) / 2, blob.xy)
    cdef float major = sqrtf(12 * ((blob.xx + blob.yy) / 2 + spread)) / scale
    cdef float minor = sqrtf(clamp(12 * ((blob.xx + blob.yy) / 2 - spread), 1, 1e18)) / scale
    return (minor > 8 and 1.8 * minor < major < 12 * minor and part.area > 0.3 * major * minor
            and sums.runs > 3 * (part.y1 - part.y0))


cdef int contrast_floor(const Surroundings* around, int level, float strictness) noexcept nogil:
    """Fine levels are full of grain and texture, so they ask for more, unless the whole photograph is faint."""
    cdef uint8_t widest = 0
    cdef Py_ssize_t k
    for k in range(around.width * around.height):
        widest = max(widest, <uint8_t> (around.lightest[k] - around.darkest[k]))
    return <int> (strictness * min(max(widest // 5, 6), 25 if level == 0 else 20 if level == 1 else 13))


cdef int label_layer(Arena* arena, const Levels* levels, const Surroundings* around, int layer,
                     const Explained* explained, float strictness, Labelling* found) except -1 nogil:
    """The components of a layer, outside what is `explained` unless that is NULL.

    On the finest level, ink needs `strictness` times the usual contrast.
    """
    cdef Bits bits
    cdef int least = contrast_floor(around, layer >> 1, strictness if layer < 2 else 1)
    threshold_locally(arena, &levels.planes[layer >> 1], around, layer & 1, least, &bits)
    if explained != NULL:
        erase(explained, layer >> 1, &bits)
    return label_bits(arena, &bits, True, found)


cdef int harvest_layer(Arena* arena, const Levels* levels, const Labelling* found, int layer, Mlp judge, float least,
                       Harvest* harvest) except -1 nogil:
    """Append the blobs among a layer's components that score at least `least`. With no `judge`, features too."""
    cdef const Plane* plane = &levels.planes[layer >> 1]
    cdef int32_t* slots = <int32_t*> take(arena, found.count * sizeof(int32_t))
    cdef int32_t* chosen = <int32_t*> take(arena, found.count * sizeof(int32_t))
    cdef int32_t k, start = 0, size, count = 0
    for k in range(found.count):
        slots[k], chosen[count] = -1, k
        count += plausible(&found.components[k], layer >> 1)
    if judge is not None:
        count = without_screens(arena, found, plane, chosen, count)
    for k in range(count):
        slots[chosen[k]] = k
    cdef Sums* sums = <Sums*> take_zeros(arena, count * sizeof(Sums))
    add_runs(found, plane, slots, sums)
    cdef uint8_t[BATCH * FEATURES] batch
    cdef uint8_t* features = batch
    cdef Blob[BATCH] blobs
    cdef float[BATCH] logits
    while start < count:
        size = min(<int32_t> BATCH, count - start)
        harvest.blobs = <Blob*> with_room(harvest.arena, harvest.blobs, harvest.count, harvest.count + size,
                                          &harvest.room, sizeof(Blob))
        if judge is None:
            harvest.features = <uint8_t*> with_room(harvest.arena, harvest.features, harvest.count,
                                                    harvest.count + size, &harvest.feature_room, FEATURES)
            features = harvest.features + harvest.count * FEATURES
        for k in range(size):
            describe_blob(levels, &found.components[chosen[start + k]], &sums[start + k], layer, &blobs[k],
                          <BlobFeatures*> (features + k * FEATURES))
        if judge is not None:
            judge.run(arena, features, size, logits)
        for k in range(size):
            if judge is not None:
                blobs[k].score = sigmoid(logits[k])
                if is_panel(&found.components[chosen[start + k]], &sums[start + k], &blobs[k]):
                    blobs[k].score = max(blobs[k].score, harvest.panel_score)
            if blobs[k].score >= least:
                blobs[k].component = chosen[start + k]
                harvest.blobs[harvest.count] = blobs[k]
                harvest.count += 1
        start += size
    return 0


cdef int harvest_all(const Levels* levels, Mlp judge, float least, int first, int stop,
                     Harvest* harvest) except -1 nogil:
    cdef Arena scratch = Arena(NULL)
    cdef Surroundings around
    cdef Labelling found
    cdef int level, layer
    cdef void* mark
    try:
        for level in range(max(first, 0) // 2, min(levels.depth, (stop + 1) // 2)):
            survey_blocks(&scratch, &levels.planes[level], &around)
            mark = scratch.newest
            for layer in range(max(2 * level, first), min(2 * level + 2, stop)):
                label_layer(&scratch, levels, &around, layer, NULL, 1, &found)
                harvest_layer(&scratch, levels, &found, layer, judge, least, harvest)
                release(&scratch, mark)
            release(&scratch, NULL)
    finally:
        release(&scratch, NULL)
    return 0


def find_blobs(Pyramid pyramid not None, Mlp judge not None, float least, int first=0, int stop=LAYERS,
               float panel_score=0):
    """The BLOB records that score at least `least`, in the layers `first` up to `stop`, sorted by layer.

    A layer is twice its level, and one more for light ink. A blob that looks like a panel with letters in it gets at
    least `panel_score`.
    """
    cdef Arena arena = Arena(NULL)
    cdef Harvest harvest = Harvest(&arena, NULL, NULL, 0, 0, 0, panel_score)
    if judge.inputs != FEATURES or judge.outputs != 1:
        raise ValueError(f"the text filter takes {FEATURES} features and gives one score")
    try:
        with nogil:
            harvest_all(&pyramid.levels, judge, least, first, min(stop, <int> LAYERS), &harvest)
        return to_array(harvest.blobs, harvest.count, BLOB)
    finally:
        release(&arena, NULL)


def describe_blobs(Pyramid pyramid not None):
    """Every BLOB record, unjudged, and the features that the text filter would see."""
    cdef Arena arena = Arena(NULL)
    cdef Harvest harvest = Harvest(&arena, NULL, NULL, 0, 0, 0, 0)
    try:
        harvest_all(&pyramid.levels, None, 0, 0, LAYERS, &harvest)
        return to_array(harvest.blobs, harvest.count, BLOB), to_array(harvest.features, harvest.count, ("u1", FEATURES))
    finally:
        release(&arena, NULL)
