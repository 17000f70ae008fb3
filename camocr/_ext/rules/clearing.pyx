"""Takes what is drawn with a ruler or a compass out of a pyramid, so that no later step sees it.

    solid rules -> their ticks -> dotted rules -> frames -> discs -> paler ink over the print -> paint them all over
"""

from libc.stdint cimport int32_t, int64_t, uint8_t
from libc.stdlib cimport abs
from libc.string cimport memcpy, memset

from camocr._ext.base.common cimport Plane, release, take, take_zeros, to_array
from camocr._ext.base.mlp cimport Mlp, check_sizes
from camocr._ext.ink.blobs cimport ink_of_layer
from camocr._ext.ink.labelling cimport Component, Labelling, label_bits
from camocr._ext.ink.pyramid cimport Levels
from camocr._ext.ink.threshold cimport BLOCK, Surroundings, survey_blocks
from camocr._ext.lines.strip cimport Knot, Track
from camocr._ext.read.language cimport Traits
from camocr._ext.read.recognition cimport Transcript, label_of, transcribe
from camocr._ext.rules.discs cimport find_discs, paint_disc
from camocr._ext.rules.dotted cimport find_dotted_rules
from camocr._ext.rules.frames cimport Frame, Frames, find_frames, is_flat, paint_frame
from camocr._ext.rules.overprint cimport Overprints, find_overprints, paint_overprint
from camocr._ext.rules.painting cimport (
    COLUMNS, ROWS, RULE_FEATURES, Windows, describe_window, judge_windows, list_windows, measure_window, paint_rules
)
from camocr._ext.rules.sheet cimport Sheet, grey_at, is_on_paper
from camocr._ext.rules.ticks cimport find_ticks
from camocr._ext.rules.tracing cimport Span, find_solid_rules

FEATURES, OUTPUTS = RULE_FEATURES, COLUMNS * ROWS


cdef enum:
    PIXELS_A_STEP = 8  # of all that may be traced
    LOWEST_BUDGET = 192  # rows that even a crop is taken to have for that, since all of it is text
    MARGIN = 12  # rows beyond a rule's middle that its paint may reach
    SMALLEST_RINGED = 10  # pixels, below which a letter is not read surely enough for that
    WINDOW_WORTH = 40  # components that are labelled in the time that a touched place takes to read as a strip
    DENSEST = 60  # pixels to a component, below which a layer is a texture
    ONE_SIGN = 80  # pixels each way, up to which a picture may have too little ground to tell
    SAMPLED_RUNS = 64
    LEAST_ON_PAPER = 20  # of those
    OFF_CENTRE = 9  # a ring's width, over the most by which the letter of a sign lies off its middle
    RULE_LOOKS = 32  # for paler ink beside them, each so many places further along its rule
    STRIDE = 13
    FEWEST_HIDDEN = 4
    PAD = 4  # pixels round a ring

cdef float FAINTEST = 0.25, PALER = 0.7  # of a rule's contrast
cdef float MOST_OBLONG = 1.2  # a tick box's longer side, over its shorter one
cdef float BOX_HEIGHT = 1.1  # capital heights


cdef void lay_sheet(Arena* arena, const Labelled* labelled, const Bits* ink, Sheet* sheet) noexcept nogil:
    memset(sheet, 0, sizeof(Sheet))
    sheet.arena, sheet.levels, sheet.around, sheet.found = arena, labelled.levels, labelled.around, labelled.found
    sheet.ink, sheet.flip = ink[0], 255 * (labelled.layer & 1)
    sheet.steps_left = ink.width * max(ink.height, <Py_ssize_t> LOWEST_BUDGET) // PIXELS_A_STEP


cdef bint is_paper(const Sheet* sheet) noexcept nogil:
    """Whether enough of its ink lies on paper. A scene has little, and is not worth searching."""
    cdef const Labelling* found = sheet.found
    cdef int64_t total = found.rows[found.height], run, k, y = 0, count = 0
    if max(sheet.ink.width, sheet.ink.height) <= ONE_SIGN:
        return total > 0
    for k in range(SAMPLED_RUNS * (total > 0)):
        run = (2 * k + 1) * total // (2 * SAMPLED_RUNS)
        while found.rows[y + 1] <= run:
            y += 1
        count += is_on_paper(sheet, found.runs[run].start, y)
    return count >= LEAST_ON_PAPER and DENSEST * <int64_t> found.count < sheet.ink.width * sheet.ink.height


cdef int find_rules(Sheet* sheet) except -1 nogil:
    sheet.course = <float*> take(sheet.arena, max(sheet.ink.width, sheet.ink.height) * sizeof(float))
    sheet.tried = <int32_t*> take_zeros(sheet.arena, sheet.ink.width * sizeof(int32_t))
    find_solid_rules(sheet)
    find_ticks(sheet)
    cdef Py_ssize_t solid = sheet.count
    find_dotted_rules(sheet)
    sheet.dotted = sheet.count > solid
    return 0


cdef int read_lone(Networks networks, const Levels* levels, Knot* ends, bint light) except -1 nogil:
    """The code of the one shape between two knots, as a small letter. It is 0 for none, and 1 for several."""
    cdef Track track = Track(ends, 2, networks.tuning.usual_pitch, light)
    cdef const Traits* traits = networks.language.traits
    cdef Transcript line
    line.arena = Arena(NULL)
    try:
        transcribe(networks, levels, &track, &line)
        return traits[traits[line.letters.label].shape].folded if line.count == 1 else line.count > 0
    finally:
        release(&line.arena, NULL)


cdef int is_a_sign(Networks networks, const Sheet* sheet, const Frame* ring) except -1 nogil:
    """Whether the ring and its letter are © or ®. The letter is read in a copy without the ring."""
    cdef const Component* outer = &sheet.found.components[ring.component]
    cdef const Component* inner = &sheet.found.components[ring.content]
    if is_flat(outer) or OFF_CENTRE * abs(inner.x0 + inner.x1 - outer.x0 - outer.x1) > 2 * (outer.x1 - outer.x0):
        return False
    if inner.y1 - inner.y0 < SMALLEST_RINGED:
        return True
    cdef const Plane* photo = &sheet.levels.planes[0]
    cdef Py_ssize_t left = max(outer.x0 - PAD, 0), top = max(outer.y0 - PAD, 0), y
    cdef Py_ssize_t width = min(outer.x1 + PAD, photo.width) - left, height = min(outer.y1 + PAD, photo.height) - top
    cdef uint8_t* patch = <uint8_t*> take(sheet.arena, width * height)
    for y in range(height):
        memcpy(patch + y * width, photo.data + (top + y) * photo.width + left, width)
    paint_frame(sheet, ring, patch, width, left, top)
    cdef Levels levels
    levels.depth, levels.planes[0] = 1, Plane(patch, width, height)
    cdef float middle = <float> 0.5 * (inner.y0 + inner.y1) - top, cap = inner.y1 - inner.y0
    cdef Knot[2] ends = [Knot(inner.x0 - left, middle, 0, cap), Knot(inner.x1 - left, middle, 0, cap)]
    return read_lone(networks, &levels, ends, sheet.flip) in (0, ord("c"), ord("r"))


cdef int is_a_tick_box(Networks networks, const Sheet* sheet, const Frame* box) except -1 nogil:
    """A square that is no part of a field, and is empty or reads as a ticked box."""
    cdef const Component* part = &sheet.found.components[box.component]
    cdef float width = part.x1 - part.x0, height = part.y1 - part.y0, middle = part.y0 + height / 2
    if box.in_field or label_of(networks, "☐") < 0 or max(width, height) > MOST_OBLONG * min(width, height):
        return False
    cdef Knot[2] ends = [Knot(part.x0, middle, 0, height / BOX_HEIGHT), Knot(part.x1, middle, 0, height / BOX_HEIGHT)]
    return box.content < 0 or read_lone(networks, sheet.levels, ends, sheet.flip) == ord("☒")


cdef Span rows_of_rules(const Sheet* sheet) noexcept nogil:
    """Of their middles."""
    cdef Span rows = Span(sheet.ink.height, 0)
    cdef Py_ssize_t k, n
    for k in range(sheet.count):
        rule = &sheet.rules[k]
        if rule.steep:
            rows = Span(min(rows.start, rule.first), max(rows.stop, rule.stop))
            continue
        for n in range(rule.stop - rule.first):
            rows = Span(min(rows.start, <int32_t> rule.middles[n]), max(rows.stop, <int32_t> rule.middles[n] + 1))
    return rows


cdef bint hid_fainter_ink(const Sheet* sheet) noexcept nogil:
    """Once they are painted over: whether the rules had set the threshold for much paler ink beside them."""
    cdef const Surroundings* around = sheet.around
    cdef Py_ssize_t block, x, y, along, across
    cdef int k, darkest, contrast, hidden = 0
    for k in range(RULE_LOOKS * (sheet.count > 0)):
        rule = &sheet.rules[k * sheet.count // RULE_LOOKS]
        along = (rule.stop - rule.first) * (2 * (STRIDE * k % RULE_LOOKS) + 1) // (2 * RULE_LOOKS)
        along, across = rule.first + along, <Py_ssize_t> rule.middles[along]
        x, y = across if rule.steep else along, along if rule.steep else across
        if not (0 <= x < sheet.ink.width and 0 <= y < sheet.ink.height):
            continue
        block, darkest = y // BLOCK * around.width + x // BLOCK, 255
        for y in range(across - BLOCK, across + BLOCK + 1):
            for x in range(along - BLOCK, along + BLOCK + 1):
                darkest = min(darkest, grey_at(sheet, rule.steep, x, y))
        contrast = around.lightest[block] - around.darkest[block]
        hidden += FAINTEST * contrast < rule.ground - darkest < PALER * contrast
    return hidden >= FEWEST_HIDDEN


cdef inline Span with_rows(Span rows, const Component* part) noexcept nogil:
    return Span(min(rows.start, part.y0), max(rows.stop, part.y1))


cdef int clear_rules(Arena* arena, Networks networks, object load_network, Pyramid pyramid, const Labelled* labelled,
                     const Bits* ink, Joints* joints) except -1 nogil:
    """Those of one of the finest level's layers. Returns the last step that it has done or has outdated.

    Labelling does not pay for solid rules that little touches: those words stay in doubt, and are read as strips.
    """
    cdef Sheet sheet
    cdef Frames frames = Frames(NULL, 0, 0), discs = frames
    cdef Windows windows = Windows(NULL, 0, 0)
    cdef Overprints pale
    cdef Frame* frame
    cdef Py_ssize_t k, taken = 0
    cdef uint8_t* grey
    lay_sheet(arena, labelled, ink, &sheet)
    if not is_paper(&sheet):
        return NOTHING
    sheet.joints = joints
    find_rules(&sheet)
    find_frames(&sheet, &frames)
    for k in range(frames.count):
        frame = &frames.frames[k]
        if frame.taken and frame.square:
            frame.taken = not is_a_tick_box(networks, &sheet, frame)
        elif frame.taken:
            frame.taken = not is_a_sign(networks, &sheet, frame)
        taken += frame.taken
    find_discs(&sheet, &discs)
    taken += discs.count
    find_overprints(&sheet, &pale)
    if not (sheet.count or taken or pale.count):
        return NOTHING
    list_windows(&sheet, &windows)
    with gil:
        if windows.count:
            network = <Mlp?> load_network()
            check_sizes("rule network", network, RULE_FEATURES, COLUMNS * ROWS)
            with nogil:
                judge_windows(&sheet, network, &windows)
        grey = pyramid.own_grey()
    paint_rules(&sheet, &windows, grey)
    cdef Span painted = rows_of_rules(&sheet)
    for k in range(pale.count):
        paint_overprint(&sheet, pale.components[k], pale.cores[k], grey)
        painted = with_rows(painted, &sheet.found.components[pale.components[k]])
    for k in range(frames.count):
        if frames.frames[k].taken:
            paint_frame(&sheet, &frames.frames[k], grey, ink.width, 0, 0)
            painted = with_rows(painted, &sheet.found.components[frames.frames[k].component])
    for k in range(discs.count):
        paint_disc(&sheet, &discs.frames[k], grey)
        painted = with_rows(painted, &sheet.found.components[discs.frames[k].component])
    pyramid.reduce(NULL, NULL, painted.start - MARGIN, painted.stop + MARGIN)
    if not pale.count and hid_fainter_ink(&sheet):
        return SURVEYING
    cdef bint touched = WINDOW_WORTH * windows.count > sheet.found.count
    return LABELLING if touched or taken or sheet.dotted or pale.count else PAINTING


cdef bint has_light_ink(const Surroundings* around) noexcept nogil:
    """By the blocks along the border, most of each of which is ground."""
    cdef Py_ssize_t x, y, block
    cdef int64_t lean = 0
    for y in range(around.height):
        for x in range(around.width):
            if x == 0 or y == 0 or x == around.width - 1 or y == around.height - 1:
                block = y * around.width + x
                lean += around.lightest[block] + around.darkest[block] - 2 * around.mean[block]
    return lean > 0


def clear_crop(Networks networks not None, load_network, Pyramid pyramid not None):
    """Paint them out of a crop. Returns the joints of its combs, or None if there was nothing to paint."""
    cdef Arena arena = Arena(NULL)
    cdef const Plane* grey = &pyramid.levels.planes[0]
    cdef Surroundings around
    cdef Labelling found
    cdef Labelled labelled = Labelled(&pyramid.levels, &around, &found, 0)
    cdef Joints joints = Joints(&arena, NULL, 0, 0)
    cdef Bits ink
    cdef int done = NOTHING, tries = 1 + (2 * grey.width < 3 * grey.height)  # a disc may fill its crop
    try:
        with nogil:
            survey_blocks(&arena, grey, &around)
            labelled.layer = has_light_ink(&around)
            while tries and done == NOTHING:
                ink_of_layer(&arena, &pyramid.levels, &around, labelled.layer, NULL, 1, &ink)
                label_bits(&arena, &ink, True, &found)
                done = clear_rules(&arena, networks, load_network, pyramid, &labelled, &ink, &joints)
                labelled.layer, tries = not labelled.layer, tries - 1
        return None if done == NOTHING else to_array(joints.joints, joints.count, ("f4", 3))
    finally:
        release(&arena, NULL)


def rule_samples(Pyramid ruled not None, Pyramid text_alone not None):
    """What the network would see of dark rules, and what it should answer, from a picture with and without them."""
    if ruled.grey.shape != text_alone.grey.shape:
        raise ValueError("the two pictures differ in size")
    cdef Arena arena = Arena(NULL)
    cdef Surroundings around
    cdef Bits ink
    cdef Labelling found
    cdef Labelled labelled = Labelled(&ruled.levels, &around, &found, 0)
    cdef Sheet sheet, truth
    cdef Windows windows = Windows(NULL, 0, 0)
    cdef Py_ssize_t k
    try:
        survey_blocks(&arena, &ruled.levels.planes[0], &around)
        ink_of_layer(&arena, &ruled.levels, &around, 0, NULL, 1, &ink)
        label_bits(&arena, &ink, True, &found)
        lay_sheet(&arena, &labelled, &ink, &sheet)
        find_rules(&sheet)
        list_windows(&sheet, &windows)
        truth = sheet
        truth.levels = &text_alone.levels
        features = <uint8_t*> take(&arena, windows.count * RULE_FEATURES)
        darkness = <float*> take(&arena, windows.count * sizeof(windows.windows.darkness))
        for k in range(windows.count):
            describe_window(&sheet, &windows.windows[k], features + k * RULE_FEATURES)
            measure_window(&truth, &windows.windows[k])
            memcpy(darkness + k * COLUMNS * ROWS, windows.windows[k].darkness, sizeof(windows.windows.darkness))
        return to_array(features, windows.count, ("u1", FEATURES)), to_array(darkness, windows.count, ("f4", OUTPUTS))
    finally:
        release(&arena, NULL)
