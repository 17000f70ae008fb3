"""Labels a line's glyphs with the glyph network, and regroups those that it says are not one whole character.

Regrouping is a shortest path through a stretch's slices, in which a step costs -log P(these are one character). The
network is asked only about the steps from the cheapest place so far, so most wrong cuts are never looked beyond.
"""

from libc.math cimport logf
from libc.stdint cimport uint8_t
from libc.string cimport memcpy, memset

from camocr._ext.base.common cimport Arena, release, take, with_room
from camocr._ext.glyphs.describing cimport GLYPH_FEATURES, describe_join, describe_whole
from camocr._ext.glyphs.lettering cimport Glyph, is_obstacle
from camocr._ext.glyphs.slicing cimport MOST_JOINED, is_too_wide, list_joins, most_slices, slice_glyph
from camocr._ext.read.recognition cimport list_options


cdef enum:
    BATCH = 24


# The best way found to the place before a slice.
cdef struct Step:
    float cost
    int origin
    bint expanded
    Glyph glyph
    Verdict verdict


# Glyphs with their verdicts, as they are collected.
cdef struct Labelled:
    Glyph* glyphs
    Verdict* verdicts
    int count
    Py_ssize_t glyph_room
    Py_ssize_t verdict_room


cdef int judge(Arena* arena, Networks networks, Mlp network, const uint8_t* features, int count,
               Verdict* verdicts) except -1 nogil:
    """Of at most BATCH glyphs."""
    cdef void* mark = arena.newest
    cdef float* logits = <float*> take(arena, count * network.outputs * sizeof(float))
    cdef uint8_t[BATCH * CODE_SIZE] codes
    cdef int k
    network.encode(arena, features, count, logits, codes)
    for k in range(count):
        memset(&verdicts[k].site, 0, sizeof(Site))
        list_options(networks, logits + k * network.outputs, networks.shapes, networks.tuning.unlikely,
                     &verdicts[k].site)
        memcpy(verdicts[k].code, &codes[k * CODE_SIZE], CODE_SIZE)
    release(arena, mark)
    return 0


cdef Verdict* label_glyphs(Arena* arena, Networks networks, Mlp network, const Lettering* line) except NULL nogil:
    cdef Verdict* verdicts = <Verdict*> take(arena, line.count * sizeof(Verdict))
    cdef uint8_t[BATCH * GLYPH_FEATURES] features
    cdef int start = 0, size, k
    while start < line.count:
        size = min(<int> BATCH, line.count - start)
        for k in range(start, start + size):
            describe_whole(line, k, &features[(k - start) * GLYPH_FEATURES])
        judge(arena, networks, network, features, size, verdicts + start)
        start += size
    for k in range(line.count):
        if is_obstacle(&line.glyphs[k]) or is_too_wide(&line.glyphs[k]):
            verdicts[k].site.nothing, verdicts[k].site.junk = 1, 0
    return verdicts


cdef int append(Arena* arena, Labelled* out, const Glyph* glyph, const Verdict* verdict) except -1 nogil:
    out.glyphs = <Glyph*> with_room(arena, out.glyphs, out.count, out.count + 1, &out.glyph_room, sizeof(Glyph))
    out.verdicts = <Verdict*> with_room(arena, out.verdicts, out.count, out.count + 1, &out.verdict_room,
                                        sizeof(Verdict))
    out.glyphs[out.count], out.verdicts[out.count] = glyph[0], verdict[0]
    out.count += 1
    return 0


cdef inline bint is_speck(Networks networks, const Glyph* glyph, const Site* site) noexcept nogil:
    cdef float size = max(glyph.right - glyph.left, glyph.bottom - glyph.top)
    return 2 * site.junk > 1 and size < networks.tuning.speck_size * glyph.tall


cdef inline bint is_doubtful(Networks networks, const Glyph* glyph, const Site* site) noexcept nogil:
    """Another grouping may help with a part or a pair, but not with a shape that is no character at all."""
    return site.nothing - site.junk > networks.tuning.regroup_doubt and not is_obstacle(glyph)


cdef inline bint may_join(Networks networks, const Glyph* first) noexcept nogil:
    cdef bint close = first[1].left - first.right < networks.tuning.regroup_gap * first.tall
    return close and not is_obstacle(first) and not is_obstacle(first + 1) and first.inset == first[1].inset


cdef int expand(Arena* arena, Networks networks, Mlp network, const Lettering* line, const Glyph* slices, int count,
                const Verdict** known, int place, Step* steps) except -1 nogil:
    """Try each character that may start at a place. `known` has the verdict of each slice that is a whole glyph."""
    cdef Glyph[MOST_JOINED] joined
    cdef Verdict[MOST_JOINED] verdicts
    cdef uint8_t[MOST_JOINED * GLYPH_FEATURES] features
    cdef int size = list_joins(slices + place, count - place, joined), first = known[place] != NULL, k
    cdef float cost
    if first:
        verdicts[0] = known[place][0]
    for k in range(first, size):
        describe_join(line, &joined[k], slices + place, k + 1, &features[(k - first) * GLYPH_FEATURES])
    judge(arena, networks, network, features, size - first, &verdicts[first])
    for k in range(size):
        cost = steps[place].cost - logf(1 - verdicts[k].site.nothing + <float> 1e-6)
        if cost < steps[place + k + 1].cost:
            steps[place + k + 1] = Step(cost, place, False, joined[k], verdicts[k])
    return 0


cdef int regroup_stretch(Arena* arena, Arena* scratch, Networks networks, Mlp network, const Lettering* line,
                         const Verdict* verdicts, int first, int stop, Labelled* out) except -1 nogil:
    """Append the likeliest characters of some glyphs. Returns False, and appends none, if no grouping is likely."""
    cdef int room = 0, count = 0, k, n, place
    for k in range(first, stop):
        if line.glyphs[k].right - line.glyphs[k].left > networks.tuning.widest_regrouped * line.glyphs[k].tall:
            return False
        room += most_slices(&line.glyphs[k])
    cdef Glyph* slices = <Glyph*> take(scratch, room * sizeof(Glyph))
    cdef const Verdict** known = <const Verdict**> memset(take(scratch, room * sizeof(void*)), 0, room * sizeof(void*))
    for k in range(first, stop):
        slices[count], n = line.glyphs[k], 1
        slices[count].place = k
        if is_doubtful(networks, &line.glyphs[k], &verdicts[k].site):
            n = slice_glyph(scratch, line, k, slices + count)
        known[count] = &verdicts[k] if n == 1 else NULL
        count += n
    cdef Step* steps = <Step*> take(scratch, (count + 1) * sizeof(Step))
    for k in range(count + 1):
        steps[k].cost, steps[k].expanded = networks.tuning.dearest_grouping if k else 0, False
    while True:
        place = count
        for k in range(count):
            place = k if not steps[k].expanded and steps[k].cost < steps[place].cost else place
        if place == count:
            break
        expand(scratch, networks, network, line, slices, count, known, place, steps)
        steps[place].expanded = True
    if steps[count].cost >= networks.tuning.dearest_grouping:
        return False
    cdef int* path = <int*> take(scratch, count * sizeof(int))
    n = 0
    while place:
        path[n], place, n = place, steps[place].origin, n + 1
    for k in range(n - 1, -1, -1):
        append(arena, out, &steps[path[k]].glyph, &steps[path[k]].verdict)
    return True


cdef inline bint is_given_up(Networks networks, const Lettering* line, float lost) noexcept nogil:
    """Whether so much of the line has no likely grouping that it will not be taken."""
    return lost > (1 - networks.tuning.sure_share) * (line.glyphs[line.count - 1].right - line.glyphs.left)


cdef Verdict* regroup(Arena* arena, Networks networks, Mlp network, Lettering* line,
                      const Verdict* verdicts) except NULL nogil:
    """Replace the line's glyphs by likelier ones, without the specks, and return their verdicts. None may be left."""
    cdef Labelled out = Labelled(NULL, NULL, 0, 0, 0)
    cdef Arena scratch = Arena(NULL)
    cdef int first = 0, stop, k
    cdef bint doubted
    cdef float lost = 0
    out.glyphs = <Glyph*> with_room(arena, NULL, 0, line.count // 2 + 1, &out.glyph_room, sizeof(Glyph))
    out.verdicts = <Verdict*> with_room(arena, NULL, 0, line.count // 2 + 1, &out.verdict_room, sizeof(Verdict))
    try:
        while first < line.count:
            stop, doubted = first + 1, is_doubtful(networks, &line.glyphs[first], &verdicts[first].site)
            while stop < line.count and may_join(networks, &line.glyphs[stop - 1]):
                if is_doubtful(networks, &line.glyphs[stop], &verdicts[stop].site):
                    doubted = True
                elif not is_doubtful(networks, &line.glyphs[stop - 1], &verdicts[stop - 1].site):
                    break
                stop += 1
            if not (doubted and regroup_stretch(arena, &scratch, networks, network, line, verdicts, first, stop, &out)):
                for k in range(first, stop):
                    if not is_speck(networks, &line.glyphs[k], &verdicts[k].site):
                        append(arena, &out, &line.glyphs[k], &verdicts[k])
                lost += line.glyphs[stop - 1].right - line.glyphs[first].left if doubted else 0
            release(&scratch, NULL)
            first = stop
            if is_given_up(networks, line, lost):
                out.count = 0
                break
    finally:
        release(&scratch, NULL)
    line.glyphs, line.count = out.glyphs, out.count
    return out.verdicts
