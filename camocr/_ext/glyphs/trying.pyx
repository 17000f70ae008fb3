"""Gathers and labels one line of glyphs without changing its page, so that several can be tried side by side."""

from libc.math cimport fabsf

from camocr._ext.base.common cimport release, sigmoid
from camocr._ext.glyphs.belief cimport describe_line
from camocr._ext.glyphs.gathering cimport gather_line
from camocr._ext.glyphs.glyph_line cimport read_glyphs, transcribe_glyphs
from camocr._ext.glyphs.lettering cimport MOST_TO_LEND, Lettering, Sizing
from camocr._ext.glyphs.obstacles cimport find_obstacles
from camocr._ext.glyphs.sizing cimport sizing_of
from camocr._ext.glyphs.typo_lines cimport fit_direction, lay_out


cdef enum:
    LONG_LINE = 8  # evidence, with which a clear line cannot be upside down

ALONG, PARALLEL = 0.7, 0.96
cdef float ASKEW = 0.02  # sine of the error in direction from which a walk may have lost its line
cdef float CLEAR_LEAD = 1  # heights of sure glyphs by which one way up must win, or else be the expected one


cdef int gather(InkLayer* layer, Trial* trial) except -1 nogil:
    """Returns how many letters it met."""
    cdef Gathering* gathered = &trial.found.gathered
    cdef Axes fitted, first = trial.start.axes
    cdef int bodies = gather_line(&trial.scratch, layer, first, trial.start.height, gathered)
    if bodies >= SHORT_CHAIN:
        fit_direction(&trial.scratch, gathered, False, &fitted)
        if fabsf(fitted.along_x * first.along_y - fitted.along_y * first.along_x) > ASKEW:
            return gather_line(&trial.scratch, layer, fitted, trial.start.height, gathered)
    return bodies


cdef int read_sized(Networks networks, GlyphNetworks own, const InkLayer* layer, Trial* trial, bint turned,
                    Sizing sizing, Found* found) except -1 nogil:
    cdef Lettering* line = &found.glyphs.lettering
    cdef const Found* lender = trial.start.lender
    cdef float lean = lender.glyphs.lettering.axes.lean if lender != NULL else 0
    lay_out(&found.line.arena, &trial.scratch, layer, &found.gathered, turned, lean, sizing, line)
    if lender != NULL and line.bodies <= MOST_TO_LEND:
        line.lent_height = cap_of(lender)
    find_obstacles(&trial.scratch, line)
    return read_glyphs(&found.line.arena, &trial.scratch, networks, own, &found.glyphs)


cdef int read_one_way(Networks networks, GlyphNetworks own, const InkLayer* layer, Trial* trial, bint turned,
                      Found* found) except -1 nogil:
    read_sized(networks, own, layer, trial, turned, Sizing(0, 1), found)
    cdef Sizing sizing = sizing_of(networks, &found.glyphs)
    if sizing.growth or sizing.rise > 1:
        read_sized(networks, own, layer, trial, turned, sizing, found)
    return 0


cdef int read_either_way(Networks networks, GlyphNetworks own, const InkLayer* layer, Trial* trial) except -1 nogil:
    """Leave the better reading in the trial. Returns whether it is clear which way is up."""
    cdef Found* found = &trial.found
    cdef Found rival
    cdef float agreement = agreement_of(&trial.start.axes, trial.page), lead
    read_one_way(networks, own, layer, trial, False, found)
    if trial.start.lender != NULL or agreement > ALONG and is_settled(networks, trial.page):
        return True
    if found.glyphs.sure_share > networks.tuning.lone_share and found.glyphs.evidence > LONG_LINE:
        return True
    rival.line.arena, rival.gathered = Arena(NULL), found.gathered
    try:
        read_one_way(networks, own, layer, trial, True, &rival)
        lead = found.glyphs.sure_length - rival.glyphs.sure_length
        if lead < -CLEAR_LEAD:
            found[0], rival = rival, found[0]
            if agreement > ALONG and found.glyphs.evidence < LONG_LINE:  # many short words read either way up
                return False
        return fabsf(lead) > CLEAR_LEAD or lead >= 0 and agreement > PARALLEL
    finally:
        release(&rival.line.arena, NULL)


cdef float belief_in(Networks networks, GlyphNetworks own, Trial* trial) except -1 nogil:
    """The share of its labels that is likely right."""
    cdef Glyphs* glyphs = &trial.found.glyphs
    cdef float odds
    describe_line(networks, glyphs, &trial.found.line, trial.page, trial.start.lender != NULL, glyphs.features)
    if own.lines is None:
        return 1
    own.lines.run(&trial.scratch, glyphs.features, 1, &odds)
    return sigmoid(odds)


cdef void begin(Trial* trial, Start start, Point page) noexcept nogil:
    """The caller must `forget` it, whatever happens."""
    trial.start, trial.page, trial.taken, trial.found.gathered.count = start, page, False, 0
    trial.scratch = trial.found.line.arena = Arena(NULL)


cdef int try_glyphs(Networks networks, GlyphNetworks own, InkLayer* layer, Trial* trial) except -1 nogil:
    """Of the layer, only `visits` and `gatherings` change. A trial that meets no letter has gathered nothing."""
    if not gather(layer, trial):
        trial.found.gathered.count = 0
    elif read_either_way(networks, own, layer, trial) and trial.found.glyphs.sure_share > networks.tuning.sure_share:
        transcribe_glyphs(networks, &trial.found.glyphs, &trial.found.line)
        trial.taken = belief_in(networks, own, trial) > networks.tuning.taken_line
    return 0


cdef void forget(Trial* trial) noexcept nogil:
    release(&trial.scratch, NULL)
    release(&trial.found.line.arena, NULL)
