"""Gives the characters of lines of glyphs their records. A glyph's own strokes are its mask."""

from libc.math cimport INFINITY
from libc.stdint cimport INT32_MAX, int32_t, uint8_t
from libc.string cimport memcpy, memmove, memset

from camocr._ext.base.common cimport Arena, Plane, enlarged, next_unlike, release, take, with_room
from camocr._ext.cut.cutting cimport collect, label_char
from camocr._ext.cut.masks cimport JOINED, NEW_RUN, NEW_WORD, Char, Extent, Yield, classify_extent, export_yield
from camocr._ext.cut.shifting cimport shift_char
from camocr._ext.glyphs.glyph_line cimport GlyphLine, Glyphs, frame_of
from camocr._ext.glyphs.lettering cimport (
    Glyph, Lettering, Point, Stroke, has_insets, holds, knot_at, middle_of, point_at, u_of
)
from camocr._ext.glyphs.typography cimport join_quotes, lower_small_capitals
from camocr._ext.read.inset_kinds cimport SMALLER
from camocr._ext.read.recognition cimport Networks, Reading, Transcript

# In heights of an inset.
cdef float MARK_GAP = 0.45, UNIT_GAP = 0.25  # from which there is a space beside it
cdef float WIDEST_CELL = 1  # of a stop, across which a mark belongs to the word before it unless the next is nearer


cdef inline void widen(Extent* box, int32_t left, int32_t top, int32_t right, int32_t bottom) noexcept nogil:
    box[0] = Extent(min(box.left, left), min(box.top, top), max(box.right, right), max(box.bottom, bottom))


cdef Stroke between_cuts(const Lettering* line, const Glyph* glyph, Stroke stroke) noexcept nogil:
    """The part of a stroke that a slice holds, which is one run, since the cuts are straight."""
    cdef float half = 0.5
    while stroke.start < stroke.stop and not holds(glyph, u_of(&line.axes, stroke.start + half, stroke.y + half)):
        stroke.start += 1
    while stroke.start < stroke.stop and not holds(glyph, u_of(&line.axes, stroke.stop - half, stroke.y + half)):
        stroke.stop -= 1
    return stroke


cdef int own_strokes(const Lettering* line, const Glyph* glyph, Stroke* strokes) noexcept nogil:
    cdef int k, count = 0
    for k in range(glyph.first, glyph.stop):
        strokes[count] = between_cuts(line, glyph, line.strokes[k])
        count += strokes[count].start < strokes[count].stop
    return count


cdef Extent refine_mask(const Lettering* line, const Glyph* glyph, const Stroke* strokes, int count, Extent box,
                        uint8_t* mask) noexcept nogil:
    """From a coarser level: the photograph's own ink, under the strokes and half a pixel of that level round them."""
    cdef const Plane* photo = &line.levels.planes[0]
    cdef int32_t scale = 1 << line.level, half = scale // 2, x, y, left, right, k
    cdef uint8_t flip = 255 * line.light, limit = <uint8_t> min((glyph.ink + glyph.ground) / 2, <float> 255)
    cdef Extent tight = Extent(INT32_MAX, INT32_MAX, 0, 0)
    cdef uint8_t* cells
    cdef const uint8_t* row
    for k in range(count):
        left, right = max(strokes[k].start * scale - half, box.left), min(strokes[k].stop * scale + half, box.right)
        for y in range(max(strokes[k].y * scale - half, box.top), min((strokes[k].y + 1) * scale + half, box.bottom)):
            cells = mask + <Py_ssize_t> (y - box.top) * (box.right - box.left)
            row = photo.data + y * photo.width
            for x in range(left, right):
                cells[x - box.left] = (row[x] ^ flip) <= limit
    for y in range(box.top, box.bottom):
        cells, right = mask + <Py_ssize_t> (y - box.top) * (box.right - box.left), box.right - box.left
        left = next_unlike(cells, 0, right, False)
        if left < right:
            while not cells[right - 1]:
                right -= 1
            widen(&tight, box.left + left, y, box.left + right, y + 1)
    if not tight.right:  # too faint at full size: one pixel marks its place
        x, y = strokes.start * scale, strokes.y * scale
        tight = Extent(x, y, x + 1, y + 1)
        mask[<Py_ssize_t> (y - box.top) * (box.right - box.left) + x - box.left] = True
    return tight


cdef int lift_mask(Arena* arena, const Lettering* line, const Glyph* glyph, Char* record, Yield* out) except -1 nogil:
    """Set the record's box and mask. Returns whether the glyph has any ink."""
    cdef const Stroke* strokes = line.strokes + glyph.first
    cdef int count = glyph.stop - glyph.first, k
    cdef int32_t scale = 1 << line.level, half = scale // 2
    cdef Extent box = Extent(INT32_MAX, INT32_MAX, 0, 0), tight
    if glyph.cut_before or glyph.cut_after:
        strokes = <Stroke*> take(arena, count * sizeof(Stroke))
        count = own_strokes(line, glyph, <Stroke*> strokes)
    if not count:
        return False
    for k in range(count):
        widen(&box, strokes[k].start, strokes[k].y, strokes[k].stop, strokes[k].y + 1)
    tight = box = Extent(max(box.left * scale - half, 0), max(box.top * scale - half, 0),
                         min(box.right * scale + half, line.levels.planes.width),
                         min(box.bottom * scale + half, line.levels.planes.height))
    cdef Py_ssize_t width = box.right - box.left, size = width * (box.bottom - box.top), y
    out.masks = <uint8_t*> with_room(&out.arena, out.masks, out.used, out.used + size, &out.mask_room, 1)
    cdef uint8_t* mask = <uint8_t*> memset(out.masks + out.used, 0, size)
    if line.level:
        tight = refine_mask(line, glyph, strokes, count, box, mask)
        for y in range(tight.top, tight.bottom):
            memmove(mask + (y - tight.top) * (tight.right - tight.left),
                    mask + (y - box.top) * width + tight.left - box.left, tight.right - tight.left)
    else:
        for k in range(count):
            memset(mask + (strokes[k].y - box.top) * width + strokes[k].start - box.left, True,
                   strokes[k].stop - strokes[k].start)
    record.box[0], record.box[1], record.box[2], record.box[3] = tight.left, tight.top, tight.right, tight.bottom
    record.mask_start = out.used
    out.used += <Py_ssize_t> (tight.bottom - tight.top) * (tight.right - tight.left)
    return True


cdef void place_glyph(const Glyphs* glyphs, int k, Char* record) noexcept nogil:
    cdef const Glyph* glyph = &glyphs.lettering.glyphs[k]
    cdef float scale = 1 << glyphs.lettering.level, cap_line = glyph.base - glyphs.caps[k]
    cdef Point corner
    cdef int n
    for n in range(4):
        corner = point_at(&glyphs.lettering.axes, glyph.right if 0 < n < 3 else glyph.left,
                          glyph.bottom if n > 1 else glyph.top)
        record.quad[2 * n], record.quad[2 * n + 1] = scale * corner.x, scale * corner.y
    record.frame = frame_of(glyphs, k, middle_of(glyph))
    record.typo_class = classify_extent((glyph.top - cap_line) / glyphs.caps[k],
                                        (glyph.bottom - cap_line) / glyphs.caps[k])


cdef int lift_glyphs(Arena* arena, Networks networks, GlyphLine line, Yield* out) except -1 nogil:
    """Append those that stand."""
    cdef Char* record
    cdef int k, opens = NEW_WORD
    out.chars = <Char*> with_room(&out.arena, out.chars, out.count, out.count + line.line.count, &out.room,
                                  sizeof(Char))
    for k in range(line.line.count):
        opens = NEW_WORD if line.line.letters[k].after_space else opens
        record = <Char*> memset(&out.chars[out.count], 0, sizeof(Char))
        if line.line.letters[k].dropped:
            continue
        if lift_mask(arena, &line.glyphs.lettering, &line.glyphs.lettering.glyphs[k], record, out):
            place_glyph(&line.glyphs, k, record)
            label_char(networks, &line.line.letters[k], record)
            record.opens, opens = opens, JOINED
            out.count += 1
    return 0


cdef int interleave(Arena* arena, const Lettering* line, Char* chars, int own, int count) except -1 nogil:
    """Merge the words of the first `own` characters with those of the rest, by their places along the line."""
    cdef const Char* source = <Char*> enlarged(arena, chars, count * sizeof(Char), count * sizeof(Char))
    cdef float scale = 1 << line.level
    cdef int[2] heads = [0, own], ends = [own, count]
    cdef float[2] places
    cdef int side, size
    while heads[0] < own or heads[1] < count:
        for side in range(2):
            frame = source[min(heads[side], count - 1)].frame
            places[side] = u_of(&line.axes, frame.x / scale, frame.y / scale)
        side, size = heads[0] == own or heads[1] < count and places[1] < places[0], 1
        while heads[side] + size < ends[side] and source[heads[side] + size].opens == JOINED:
            size += 1
        memcpy(chars, source + heads[side], size * sizeof(Char))
        chars.opens = NEW_WORD
        chars, heads[side] = chars + size, heads[side] + size
    return 0


cdef float gap_after_inset(const Lettering* line, const Glyph* glyph) noexcept nogil:
    while glyph < line.glyphs + line.count - 1:
        if glyph[1].inset != glyph.inset:
            return (glyph[1].left - glyph.right) / glyph.tall
        glyph += 1
    return INFINITY


cdef bint is_joined(const Lettering* line, const Glyph* before, const Glyph* glyph) noexcept nogil:
    """At an end of an inset."""
    cdef const Glyph* own = glyph if glyph.inset else before
    cdef float gap = (glyph.left - before.right) / own.tall
    if own.inset == SMALLER:
        return gap < UNIT_GAP
    return gap < MARK_GAP or glyph.inset and gap < min(gap_after_inset(line, glyph), WIDEST_CELL)


cdef void set_insets(Networks networks, const Lettering* line, Char* chars, Py_ssize_t count) noexcept nogil:
    """Put the characters of a line's insets, whichever reader gave them, on its typo lines and into its words."""
    cdef const Glyph* glyph = line.glyphs
    cdef const Glyph* before = NULL
    cdef float scale = 1 << line.level, u
    cdef Py_ssize_t k
    for k in range(count):
        u = u_of(&line.axes, chars[k].frame.x / scale, chars[k].frame.y / scale)
        while glyph < line.glyphs + line.count - 1 and glyph.right + glyph[1].left < 2 * u:
            glyph += 1
        if before != NULL and before.inset != glyph.inset and networks.respells and is_joined(line, before, glyph):
            chars[k].opens = JOINED
        before = glyph
        if glyph.inset:
            chars[k].frame = knot_at(line, u, glyph.line_base - glyph.line_tall / 2, glyph.line_tall)
            shift_char(&chars[k], glyph.inset, networks.respells)


def lift_lines(Networks networks not None, list lines):
    """The CHAR records and masks of GlyphLines and their stretches. Each line is one run."""
    cdef Arena arena = Arena(NULL)
    cdef Yield out = Yield(Arena(NULL), NULL, 0, 0, NULL, 0, 0)
    cdef GlyphLine line
    cdef Py_ssize_t first, own, k, count
    try:
        for line in lines:
            first, count = out.count, len(line.stretches)
            stretches = <Transcript**> take(&arena, count * sizeof(Transcript*))
            for k in range(count):
                stretches[k] = &(<Reading?> line.stretches[k]).line
            with nogil:
                lift_glyphs(&arena, networks, line, &out)
                own = out.count - first
                for k in range(count):
                    collect(&arena, networks, stretches[k], 0, stretches[k].count, NEW_RUN, &out)
                if out.count - first > own:
                    interleave(&arena, &line.glyphs.lettering, out.chars + first, own, out.count - first)
                if has_insets(&line.glyphs.lettering):
                    set_insets(networks, &line.glyphs.lettering, out.chars + first, out.count - first)
                if networks.respells:
                    join_quotes(&out, first)
                    lower_small_capitals(out.chars + first, out.count - first, out.masks)
                if out.count > first:
                    out.chars[first].opens = NEW_RUN
                release(&arena, NULL)
        return export_yield(&out)
    finally:
        release(&arena, NULL)
        release(&out.arena, NULL)
