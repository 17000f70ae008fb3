"""Measures a layer's chosen components as blobs, and scores each with a small network."""

from libc.math cimport log2f, sqrtf
from libc.stdint cimport int32_t, uint8_t, uint32_t
from libc.stdlib cimport abs
from libc.string cimport memset

from camocr._ext.base.common cimport Arena, Plane, clamp, length, prefetch, sigmoid, take
from camocr._ext.base.mlp cimport Mlp, level_of
from camocr._ext.base.neighbours cimport Box
from camocr._ext.base.sharing cimport share_out
from camocr._ext.ink.labelling cimport Component, Labelling
from camocr._ext.ink.pyramid cimport Levels


cdef enum:
    PATCH = 10  # samples along each side of a square twice the blob's size
    BATCH = 96
    ROWS_AHEAD = 2
    SHARE = 384  # components that a thread takes at a time


# Sums over a component's runs. Greys are taken at the middle of a run and two pixels beyond its ends.
cdef struct Sums:
    float xx
    float xy
    float yy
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


cdef void add_runs(const Scoring* scoring, int32_t first, int32_t count, int32_t* listed,
                   Sums* all_sums) noexcept nogil:
    """For `count` of the chosen components, from the `first`. `listed` has room for the runs of a row."""
    cdef const Labelling* found = scoring.labelled.found
    cdef const Plane* grey = &scoring.labelled.levels.planes[scoring.labelled.layer >> 1]
    cdef const int32_t* slots = scoring.slots
    cdef Py_ssize_t y, last = grey.width - 1
    cdef int32_t run, start, stop, wanted, bottom = 0, k
    cdef const uint8_t* row
    cdef const Component* part
    cdef Sums* sums
    cdef float span, x, down
    cdef int middle, left, right
    for k in range(first, first + count):
        bottom = max(bottom, found.components[scoring.chosen[k]].y1)
    for y in range(found.components[scoring.chosen[first]].y0, bottom):
        row, wanted = grey.data + y * grey.width, 0
        for run in range(found.rows[y], found.rows[y + 1]):  # a branch here would mostly be mispredicted
            listed[wanted] = run
            wanted += <uint32_t> (slots[found.owners[run]] - first) < <uint32_t> count
        for run in listed[:wanted]:
            part, sums = &found.components[found.owners[run]], &all_sums[slots[found.owners[run]] - first]
            start, stop = found.runs[run].start, found.runs[run].stop
            span, x, down = stop - start, (start - part.x0) + <float> 0.5 * (stop - start), y - part.y0 + <float> 0.5
            prefetch(row + ROWS_AHEAD * grey.width + start)  # the level has left the cache since it was labelled
            sums.xx += span * (x * x + span * span / 12)
            sums.xy += span * x * down
            sums.yy += span * (down * down + <float> (1.0 / 12))
            sums.squared_lengths += span * span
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
    cdef float runs = part.runs
    cdef float area = part.area, scale = 1 << (layer >> 1), width = part.x1 - part.x0, height = part.y1 - part.y0
    cdef float x = part.twice_x / (2.0 * part.area) - part.x0, y = part.twice_y / (2.0 * part.area) - part.y0
    cdef float xx = sums.xx / area - x * x, xy = sums.xy / area - x * y, yy = sums.yy / area - y * y
    cdef float spread = length((xx - yy) / 2, xy), stroke = area / runs
    cdef float major = sqrtf(12 * ((xx + yy) / 2 + spread)), minor = sqrtf(clamp(12 * ((xx + yy) / 2 - spread), 1, 1e9))
    blob[0] = Blob(Box(part.x0 * scale, part.y0 * scale, part.x1 * scale, part.y1 * scale), (part.x0 + x) * scale,
                   (part.y0 + y) * scale, xx * scale * scale, xy * scale * scale, yy * scale * scale, stroke * scale,
                   1, 0, 0, layer, 0)
    memset(out, 0, FEATURES)
    cdef float patch_contrast = sample_patch(levels, blob, 2.4 * scale * min(major, 3 * minor + 4), out.patch)
    cdef float inside = sums.inside / runs, outside = sums.outside / (2 * runs)
    cdef float contrast = clamp(inside - outside if layer & 1 else outside - inside, 1, 255)
    blob.contrast = contrast
    out.major = level_of(16 * log2f(major) - 32)
    out.minor = level_of(12 * log2f(minor))
    out.elongation = level_of(18 * log2f(major / minor))
    out.bar_fill = level_of(60 * area / (major * minor))
    out.box_fill = level_of(60 * area / (width * height))
    out.aspect = level_of(30 + 12 * log2f(width / height))
    out.stroke = level_of(16 * log2f(stroke))
    out.stroke_share = level_of(50 * stroke / minor)
    out.runs_a_row = level_of(25 * log2f(runs / height))
    out.stroke_spread = level_of(40 * log2f(sums.squared_lengths / (area * stroke)))
    out.contrast = level_of(14 * log2f(contrast) - 40)
    out.contrast_share = level_of(63 * contrast / patch_contrast)
    cdef float ink_variance = sums.inside_squared / runs - inside * inside
    out.ink_spread = level_of(150 * sqrtf(clamp(ink_variance, 0, 1e6)) / contrast)
    cdef float ground_variance = sums.outside_squared / runs / 2 - outside * outside
    out.ground_spread = level_of(120 * sqrtf(clamp(ground_variance, 0, 1e6)) / contrast)
    out.sharpness = level_of(35 * sums.sharpness / runs / contrast)
    out.imbalance = level_of(90 * sums.imbalance / runs / contrast)
    out.at_border = 30 * (part.x0 == 0 or part.y0 == 0 or part.x1 == plane.width or part.y1 == plane.height)
    out.finest_level = 30 * (layer < 2)
    out.off_centre = level_of(200 * length(x / width - <float> 0.5, y / height - <float> 0.5))


cdef bint is_panel(const Component* part, const Blob* blob) noexcept nogil:
    """A long, mostly solid blob whose rows are broken several times: the ground of a plate, a label or a button."""
    cdef float scale = 1 << (blob.layer >> 1), spread = length((blob.xx - blob.yy) / 2, blob.xy)
    cdef float major = sqrtf(12 * ((blob.xx + blob.yy) / 2 + spread)) / scale
    cdef float minor = sqrtf(clamp(12 * ((blob.xx + blob.yy) / 2 - spread), 1, 1e18)) / scale
    return (minor > 8 and 1.8 * minor < major < 12 * minor and part.area > 0.3 * major * minor
            and part.runs > 3 * (part.y1 - part.y0))


cdef int score_share(void* work, Py_ssize_t share, Arena* scratch, void** own) except -1 nogil:
    cdef const Scoring* scoring = <const Scoring*> work
    cdef const Labelled* labelled = scoring.labelled
    cdef int32_t first = share * SHARE, count = min(<int32_t> SHARE, scoring.count - first), start = 0, size, k
    cdef const int32_t* chosen = scoring.chosen + first
    cdef const Component* parts = labelled.found.components
    cdef Blob* blobs = scoring.blobs + first
    cdef Sums[SHARE] sums
    cdef uint8_t[BATCH * FEATURES] batch
    cdef float[BATCH] logits
    if own[0] == NULL:
        own[0] = take(scratch, (labelled.levels.planes[labelled.layer >> 1].width // 2 + 1) * sizeof(int32_t))
    add_runs(scoring, first, count, <int32_t*> own[0], <Sums*> memset(sums, 0, count * sizeof(Sums)))
    while start < count:
        size = min(<int32_t> BATCH, count - start)
        features = &batch[0] if scoring.features == NULL else scoring.features + <size_t> (first + start) * FEATURES
        for k in range(start, start + size):
            describe_blob(labelled.levels, &parts[chosen[k]], &sums[k], labelled.layer, &blobs[k],
                          <BlobFeatures*> (features + (k - start) * FEATURES))
        if scoring.features == NULL:
            (<Mlp> scoring.judge).run(scratch, features, size, logits)
            for k in range(start, start + size):
                blobs[k].score = sigmoid(logits[k - start])
                if is_panel(&parts[chosen[k]], &blobs[k]):
                    blobs[k].score = max(blobs[k].score, scoring.panel_score)
        start += size
    return 0


cdef int score_blobs(Scoring* scoring, object crew) except -1 nogil:
    return share_out(crew, score_share, scoring, (scoring.count + SHARE - 1) // SHARE)
