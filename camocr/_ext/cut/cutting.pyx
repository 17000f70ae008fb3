"""Gives every ink pixel of a strip to one of the characters that were read on it.

A component that lies in one character's cell goes to it whole, so broken pieces, dots and accents join their
letters. Where a component straddles cells, the profiles propose cuts, the table picks them and PLSL traces each.
"""

from libc.math cimport INFINITY, fabsf, sqrtf
from libc.stdint cimport int32_t, uint8_t, uint16_t, uint64_t
from libc.string cimport memset

from camocr._ext.base.common cimport Arena, clamp, enlarged, release, take, take_zeros, to_array
from camocr._ext.cut.cut_table cimport best_cuts
from camocr._ext.cut.masks cimport JOINED, NEW_RUN, NEW_WORD, Canvas, Char, Extent, Yield, export_yield, lift
from camocr._ext.cut.paths cimport Lattice, trace, upright_lattice
from camocr._ext.cut.profiles cimport View, propose_cuts
from camocr._ext.cut.shifting cimport shift_char
from camocr._ext.cut.strip_ink cimport Cell, lay_cells, threshold_strip
from camocr._ext.ink.labelling cimport Bits, Component, Labelling, label_bits
from camocr._ext.lines.strip cimport BASE_LINE, CAP_LINE, CAP_ROWS, ROWS, Knot, frame_at
from camocr._ext.read.casing cimport settle_case
from camocr._ext.read.decoding cimport ALTERNATIVES, Letter
from camocr._ext.read.recognition cimport Networks, Reading, StripInset, Transcript, letter_before


cdef enum:
    OVERHANG = 2  # columns that a character may reach into the next cell without being cut
    DETOUR = 2  # columns that a path may stray from its cut
    BAND = 12  # candidates that one character may span
    RUN_GAP = 50  # columns between centres that end a run of text

cdef float DOTTED_CHANCE = 0.8  # that an l with a gap is an i, for a model of format 1, which has no second stage


# The characters from `first` to `last` share a component; -1 marks ink that is not of this line.
cdef struct Share:
    int32_t first
    int32_t last


cdef struct Cuts:
    int width
    Cell* cells
    Extent* extents
    uint8_t* ink
    uint16_t* owners
    uint8_t* touching  # for each character, whether it must be cut from the one before
    int32_t* paths  # and if so, that cut's column in each row


cdef int label_strip(Arena* arena, const uint8_t* ink, int width, Labelling* found) except -1 nogil:
    """Each column is one word of bits, so a component's x are the strip's rows and its y the columns."""
    cdef Bits bits = Bits(<uint64_t*> take(arena, width * 8), ROWS, width, 1)
    cdef int column, k
    cdef uint64_t word, eight
    cdef const uint8_t* p
    for column in range(width):
        word = 0
        for k in range(ROWS // 8):
            p = ink + column * ROWS + 8 * k
            eight = (<uint64_t> p[0] | <uint64_t> p[1] << 8 | <uint64_t> p[2] << 16 | <uint64_t> p[3] << 24
                     | <uint64_t> p[4] << 32 | <uint64_t> p[5] << 40 | <uint64_t> p[6] << 48 | <uint64_t> p[7] << 56)
            word |= (eight * 0x0102040810204080ULL) >> 56 << 8 * k
        bits.words[column] = word
    return label_bits(arena, &bits, True, found)


cdef Share share_out(const Component* part, const Cell* cells, int count, int home) noexcept nogil:
    """`home` is the cell of the component's centroid."""
    cdef Share share = Share(home, home)
    if part.x0 == 0 and part.x1 < CAP_LINE - 1 and cells[home].top > 0:
        return Share(-1, -1)
    if part.x1 == ROWS and part.x0 > BASE_LINE + 2:
        return Share(-1, -1)
    while share.first and (part.y0 < cells[share.first - 1].right - OVERHANG
                           or part.y0 < cells[share.first - 1].centre):
        share.first -= 1
    while share.last + 1 < count and (part.y1 > cells[share.last + 1].left + OVERHANG
                                      or part.y1 > cells[share.last + 1].centre):
        share.last += 1
    return share


cdef inline float piece_score(const Cell* cell, float left, float right) noexcept nogil:
    """Best when the piece lies evenly about the centre at which the character was read."""
    cdef float miss = min(fabsf((left + right) / 2 - cell.centre), <float> 3)
    return -miss * miss


cdef int pick_cuts(Arena* arena, const Transcript* line, Cuts* cuts, int first, int last, int left,
                   int right) except -1 nogil:
    """Move the cell boundaries inside one group of touching characters, whose ink is from `left` to `right`."""
    cdef int width = right - left, count = 0, k, n, column, letter = first, inside, moved
    cdef float valid
    cdef View ink = View(cuts.ink + left * ROWS, width, ROWS, ROWS, 1)
    cdef View grey = View(line.strip.pixels + left * ROWS, width, ROWS, ROWS, 1)
    cdef float* validity = <float*> take(arena, 3 * width * sizeof(float))
    cdef float* worth = <float*> take(arena, (width + 1) * sizeof(float))
    cdef float* scores = <float*> take(arena, BAND * (width + 1) * sizeof(float))
    cdef int32_t* points = <int32_t*> take(arena, (width + 1) * sizeof(int32_t))
    cdef int32_t* picked = <int32_t*> take(arena, (width + 1) * sizeof(int32_t))
    cdef uint8_t* chosen = <uint8_t*> take(arena, width + 1)
    cdef Cell* cells = cuts.cells
    propose_cuts(arena, &ink, &grey, 2 * (last - first), 2, validity, chosen)
    for k in range(first + 1, last + 1):
        chosen[min(max(cells[k].left - left, 0), width - 1)] = True
    for column in range(width + 1):
        while letter < last and left + column > cells[letter + 1].centre:
            letter += 1
        if column == 0 or column == width:
            points[count], worth[count] = left + column, 0
            count += 1
        elif chosen[column] and letter < last and abs(left + column - cells[letter + 1].left) <= 3:
            points[count] = left + column
            valid = validity[column] + validity[width + column] + validity[2 * width + column]
            moved = left + column - cells[letter + 1].left
            worth[count] = sqrtf(valid) - moved ** 2
            count += 1
    letter = first
    for k in range(count):
        while letter <= last and cells[letter].centre < points[k]:
            letter += 1
        for n in range(BAND):
            inside = letter <= last and k + 1 + n < count and cells[letter].centre < points[k + 1 + n]
            if inside and (letter == last or cells[letter + 1].centre >= points[k + 1 + n]):
                scores[k * BAND + n] = worth[k] + piece_score(&cells[letter], points[k], points[k + 1 + n])
            else:
                scores[k * BAND + n] = -INFINITY
    if best_cuts(arena, scores, count, BAND, picked) == last - first + 2:
        for k in range(first + 1, last + 1):
            cells[k].left = cells[k - 1].right = points[picked[k - first]]
    return 0


cdef int cut_groups(Arena* arena, const Transcript* line, Cuts* cuts) except -1 nogil:
    cdef Lattice lattice = upright_lattice(View(cuts.ink, line.strip.width, ROWS, ROWS, 1))
    cdef int first = 0, last, k, left, right
    cdef void* mark = arena.newest
    while first < line.count:
        last = first
        while last + 1 < line.count and cuts.touching[last + 1]:
            last += 1
        left, right = cuts.extents[first].left, cuts.extents[last].right
        if last > first and right > left:
            pick_cuts(arena, line, cuts, first, last, left, right)
            release(arena, mark)
        for k in range(first + 1, last + 1):
            trace(&lattice, min(cuts.cells[k].left, line.strip.width - 1), DETOUR, ROWS, False,
                  cuts.paths + k * ROWS)
        first = last + 1
    return 0


cdef void paint_owners(const Labelling* found, const Share* shares, const int32_t* homes, Cuts* cuts) noexcept nogil:
    cdef int column, run, row, owner
    cdef Share share
    cdef Extent* extent
    for column in range(found.height):
        for run in range(found.rows[column], found.rows[column + 1]):
            share = shares[found.owners[run]]
            if share.first < 0:
                continue
            for row in range(found.runs[run].start, found.runs[run].stop):
                owner = min(max(homes[column], share.first), share.last)
                if owner > share.first and column < cuts.paths[owner * ROWS + row]:
                    owner -= 1
                elif owner < share.last and column >= cuts.paths[(owner + 1) * ROWS + row]:
                    owner += 1
                if cuts.cells[owner].top <= row < cuts.cells[owner].bottom:
                    cuts.owners[column * ROWS + row] = owner + 1
                    extent = &cuts.extents[owner]
                    extent[0] = Extent(min(extent.left, column), min(extent.top, row), column + 1,
                                       max(extent.bottom, row + 1))


cdef int cut_line(Arena* arena, Networks networks, const Transcript* line, Cuts* cuts) except -1 nogil:
    cdef int width = line.strip.width, count = line.count, k, n, column, home = 0
    cuts[0] = Cuts(width, <Cell*> take(arena, count * sizeof(Cell)), <Extent*> take(arena, count * sizeof(Extent)),
                   <uint8_t*> take(arena, width * ROWS), <uint16_t*> take_zeros(arena, width * ROWS * 2),
                   <uint8_t*> take_zeros(arena, count), <int32_t*> take_zeros(arena, count * ROWS * sizeof(int32_t)))
    cdef Cell* cells = cuts.cells
    cdef Labelling found
    cdef const Component* part
    lay_cells(networks, line, cells)
    threshold_strip(&networks.tuning, line, cells, cuts.ink)
    label_strip(arena, cuts.ink, width, &found)
    cdef int32_t* homes = <int32_t*> take(arena, width * sizeof(int32_t))
    cdef Share* shares = <Share*> take(arena, found.count * sizeof(Share))
    for column in range(width):
        while home + 1 < count and column >= cells[home].right:
            home += 1
        homes[column] = home
    for k in range(count):
        cuts.extents[k] = Extent(width, ROWS, 0, 0)
    for k in range(found.count):
        part = &found.components[k]
        home = homes[part.twice_y // (2 * part.area)]
        shares[k] = share_out(part, cells, count, home)
        if shares[k].first == shares[k].last == home and is_stray(part, cells, count, home):
            shares[k] = Share(-1, -1)
        if shares[k].first < shares[k].last:
            memset(cuts.touching + shares[k].first + 1, True, shares[k].last - shares[k].first)
            cuts.extents[shares[k].first].left = min(cuts.extents[shares[k].first].left, part.y0)
            cuts.extents[shares[k].last].right = max(cuts.extents[shares[k].last].right, part.y1)
    cut_groups(arena, line, cuts)
    for k in range(count):
        cuts.extents[k] = Extent(width, ROWS, 0, 0)
    paint_owners(&found, shares, homes, cuts)
    for k in range(count):
        if cuts.extents[k].right == 0:
            n = <int> cells[k].centre
            cuts.extents[k] = Extent(max(n - 2, 0), max(cells[k].top, <int> CAP_LINE), n + 2,
                                     max(min(cells[k].bottom, <int> BASE_LINE), cells[k].top + 1))
    return 0


cdef inline bint is_stray(const Component* part, const Cell* cells, int count, int home) noexcept nogil:
    """Ink is about even on both sides of a centre, so a piece beyond the mirror of the nearer boundary is not its."""
    cdef const Cell* cell = &cells[home]
    cdef float half = min(cell.centre - cell.left, cell.right - cell.centre, <float> 8)
    return part.y0 > cell.centre + half or part.y1 < cell.centre - half


cdef void label_char(Networks networks, const Letter* letter, Char* record) noexcept nogil:
    cdef float trust = sqrtf(sqrtf(letter.allowed))
    cdef int k
    record.code, record.confidence = networks.codes[letter.label], clamp(letter.confidence * trust, 0, 1)
    record.probability = letter.probability * letter.allowed if letter.probability >= 0 else -1
    for k in range(ALTERNATIVES):
        if letter.other_labels[k] >= 0:
            record.other_codes[k] = networks.codes[letter.other_labels[k]]
            record.other_chances[k] = letter.other_chances[k] * trust


cdef void settle_dot(Networks networks, const Cuts* cuts, int index, Letter* letter) noexcept nogil:
    """An l with a clear row under its tip is an i. The networks' pooled rows can miss so small a gap."""
    if networks.codes[letter.label] != c"l" or networks.dotted < 0:
        return
    cdef Extent extent = cuts.extents[index]
    cdef int slot = 0, row, column, inked = True
    for row in range(extent.top + 1, min(extent.top + 6, extent.bottom)):
        inked = False
        for column in range(extent.left, min(extent.right, cuts.width)):
            inked |= cuts.owners[column * ROWS + row] == index + 1
        if not inked:
            break
    if inked:
        return
    while slot < ALTERNATIVES - 1 and letter.other_labels[slot] != networks.dotted:
        slot += 1
    cdef float own = letter.other_chances[slot] if letter.other_labels[slot] == networks.dotted else 0
    letter.label, letter.other_labels[slot] = networks.dotted, letter.label
    letter.other_chances[slot] = (1 - DOTTED_CHANCE) * letter.confidence
    letter.confidence = own + DOTTED_CHANCE * letter.confidence


cdef int collect(Arena* arena, Networks networks, const Transcript* line, int first, int stop, int opens,
                 Yield* out) except -1 nogil:
    """Some of its letters, of which the first `opens` at least so much."""
    cdef int k, standing = 0
    for k in range(first, stop):
        standing += not line.letters[k].dropped
    if not standing:
        return 0
    cdef Cuts cuts
    cut_line(arena, networks, line, &cuts)
    cdef Letter* letters = <Letter*> enlarged(arena, line.letters, line.count * sizeof(Letter),
                                              line.count * sizeof(Letter))
    cdef float* tops = <float*> take(arena, line.count * sizeof(float))
    for k in range(line.count):
        tops[k] = <float> cuts.extents[k].top / CAP_ROWS
        if line.settled:
            letters[k].confidence = letters[k].exact
        else:
            settle_dot(networks, &cuts, k, &letters[k])
    if not line.settled:
        settle_case(networks.language, letters, tops, line.count)
    cdef Canvas canvas = Canvas(&line.strip, cuts.owners, ROWS, CAP_ROWS)
    cdef bint spaced
    cdef const StripInset* inset = line.insets
    cdef const StripInset* end = line.insets + line.inset_count
    while first and inset != end and letter_before(line, inset) < first:
        inset += 1
    for k in range(first, stop + 1):
        spaced = k < stop and line.letters[k].after_space
        while inset != end and letter_before(line, inset) < k:
            if not line.letters[max(k - 1, 0)].dropped:
                opens, spaced = collect_inset(arena, networks, line, inset, opens, out), inset.spaced_after
                spaced |= not networks.respells
            inset += 1
        if k == stop:
            break
        if spaced:
            opens = max(opens, <int> NEW_WORD)
            if k and line.letters[k].column - line.letters[k - 1].column > RUN_GAP:
                opens = NEW_RUN
        if line.letters[k].dropped:
            opens = NEW_RUN
        elif lift(line.levels.planes, &canvas, k + 1, cuts.extents[k], cuts.cells[k].threshold, out):
            label_char(networks, &letters[k], &out.chars[out.count - 1])
            out.chars[out.count - 1].opens, opens = opens, JOINED
    return 0


cdef int collect_inset(Arena* arena, Networks networks, const Transcript* line, const StripInset* inset, int opens,
                       Yield* out) except -1 nogil:
    """Its characters take their line's typo lines. Returns what the next character opens at least."""
    cdef Py_ssize_t k, first = out.count
    cdef Knot host = frame_at(&line.strip, (inset.left + inset.right) / <float> 2)
    cdef float drop
    cdef int least = max(opens, <int> NEW_WORD) if inset.spaced_before or not networks.respells else opens
    collect(arena, networks, inset.own, 0, inset.own.count, least, out)
    for k in range(first, out.count):
        frame = &out.chars[k].frame
        drop = ((frame.x - host.x) * host.dx + (frame.y - host.y) * host.dy) / (host.dx * host.dx + host.dy * host.dy)
        frame[0] = Knot(frame.x - drop * host.dx, frame.y - drop * host.dy, host.dx, host.dy)
        if inset.inset:
            shift_char(&out.chars[k], inset.inset, networks.respells)
    return JOINED if out.count > first else max(least, <int> NEW_WORD)


def cut_characters(Networks networks not None, list readings):
    """The CHAR records of the letters that stand, and their masks. A run of text opens with OPENS_RUN."""
    cdef Arena arena = Arena(NULL)
    cdef Yield out = Yield(Arena(NULL), NULL, 0, 0, NULL, 0, 0)
    cdef Py_ssize_t k, count = len(readings)
    try:
        lines = <Transcript**> take(&out.arena, count * sizeof(Transcript*))
        for k in range(count):
            lines[k] = &(<Reading?> readings[k]).line
        with nogil:
            for k in range(count):
                collect(&arena, networks, lines[k], 0, lines[k].count, NEW_RUN, &out)
                release(&arena, NULL)
        return export_yield(&out)
    finally:
        release(&arena, NULL)
        release(&out.arena, NULL)


def cut_pieces(Networks networks not None, list pieces):
    """The same for one line whose words come from several Readings, each with its first letter and where they stop."""
    cdef Arena arena = Arena(NULL)
    cdef Yield out = Yield(Arena(NULL), NULL, 0, 0, NULL, 0, 0)
    cdef Reading reading
    cdef int first, stop
    try:
        for reading, first, stop in pieces:
            if reading is None or not 0 <= first <= stop <= reading.line.count:
                raise IndexError("a piece lies outside its reading")
            with nogil:
                collect(&arena, networks, &reading.line, first, stop, NEW_WORD if out.count else NEW_RUN, &out)
                release(&arena, NULL)
        return export_yield(&out)
    finally:
        release(&arena, NULL)
        release(&out.arena, NULL)


def inspect_cuts(Networks networks not None, Reading reading not None):
    """The strip's ink and owners, of shape (columns, rows), and the traced paths, of shape (cuts, rows)."""
    cdef Arena arena = Arena(NULL)
    cdef Cuts cuts
    cdef int width = reading.line.strip.width, count = reading.line.count
    if not count:
        raise ValueError("nothing was read on this strip")
    try:
        cut_line(&arena, networks, &reading.line, &cuts)
        paths = to_array(cuts.paths, count, ("i4", ROWS))[to_array(cuts.touching, count, bool)]
        return to_array(cuts.ink, width, ("?", ROWS)), to_array(cuts.owners, width, ("u2", ROWS)), paths
    finally:
        release(&arena, NULL)
