"""Reads letters that stand under each other, as on a hotel's sign."""

from libc.math cimport fabsf
from libc.stdint cimport int32_t

from camocr._ext.lines.cover cimport cover_at, paint_band
from camocr._ext.lines.scouting cimport Survey, refine
from camocr._ext.lines.strip cimport Track
from camocr._ext.read.decoding cimport ALTERNATIVES, Letter
from camocr._ext.read.language cimport DIGITS, LATIN
from camocr._ext.read.recognition cimport Reading, Transcript, transcribe
from camocr._ext.read.transcripts cimport drop_lines, new_line


cdef enum:
    LONGEST_STACK = 24  # letters
    SMALLEST_STACKED = 12  # pixels

cdef float TELLING = 0.5  # a letter's merit; bars and rings have less, and also stand in a house's windows


cdef int read_stacked(Arena* scratch, Networks networks, const Levels* levels, Knot place, bint light,
                      Transcripts* out) except -1 nogil:
    """Returns whether there is one letter of a stack, which is then the last line."""
    cdef Knot[2] ends = [Knot(place.x - place.dy / 3, place.y, 0, place.dy),
                         Knot(place.x + place.dy / 3, place.y, 0, place.dy)]
    cdef Track track = Track(&ends[0], 2, networks.tuning.usual_pitch, light)
    cdef Survey survey
    refine(&networks.tuning, scratch, networks.scout, levels, &track, 10, 10, &survey)
    if survey.best <= 0.5:
        return False
    cdef Transcript* line = new_line(out)
    transcribe(networks, levels, &track, line)
    line.stacked = True
    if line.count == 1 and 2 * line.letters[0].sight > 1:
        return True
    drop_lines(out, out.count - 1)
    return False


cdef int lengthen_stack(Arena* scratch, Networks networks, const Levels* levels, Knot start, Knot end, float height,
                        const Seed* seed, Transcripts* out) except -1 nogil:
    """Step by step beyond its end, and over a bare I, which breaks the chain and may be read on its own."""
    cdef Knot place
    cdef int k, missed = 0
    for k in range(1, LONGEST_STACK):
        place = Knot(end.x + k * (end.x - start.x) / (seed.blobs - 1),
                     end.y + k * (end.y - start.y) / (seed.blobs - 1), 0, height)
        if missed > 1 or not 0 <= place.y < levels.planes[0].height:
            break
        missed = 0 if read_stacked(scratch, networks, levels, place, seed.layer & 1, out) else missed + 1
    return 0


cdef int try_stack(Arena* scratch, Networks networks, const Levels* levels, Progress* page, const Seed* seed,
                   const Knot* knots, bint was_free, Transcripts* out) except -1 nogil:
    """Read each blob of an upright chain as a letter of its own, and keep them if most are.

    If it `was_free`, any claim on it is only that of its own reading sideways.
    """
    cdef float rise = fabsf(knots[seed.count - 2].y - knots[1].y), height = 0.72 * rise / max(seed.blobs - 1, 1)
    if not (3 <= seed.blobs <= LONGEST_STACK and seed.strength > 0.25 * seed.blobs and SMALLEST_STACKED < height
            and height < 2.5 * seed.height and rise > 4 * fabsf(knots[seed.count - 2].x - knots[1].x)):
        return 0
    cdef Py_ssize_t first = out.count, k
    cdef Track track
    for k in range(1, seed.count - 1):
        if k - 1 - (out.count - first) > 1 + seed.blobs // 5:
            drop_lines(out, first)
            return 0
        if was_free or not cover_at(&page.claimed, knots[k].x, knots[k].y):
            read_stacked(scratch, networks, levels, Knot(knots[k].x, knots[k].y, 0, height), seed.layer & 1, out)
    if out.count - first >= 3:
        lengthen_stack(scratch, networks, levels, knots[1], knots[seed.count - 2], height, seed, out)
        lengthen_stack(scratch, networks, levels, knots[seed.count - 2], knots[1], height, seed, out)
    if out.count - first < 3:
        drop_lines(out, first)
    cdef float score = 0
    for k in range(first, out.count):
        score += out.lines[k].score * (out.lines[k].score > TELLING)
    for k in range(first, out.count):
        track, out.lines[k].stack_score = out.lines[k].track, score
        paint_band(&page.claimed, track.knots[0], track.knots[track.count - 1], <int32_t> height)
    return 0


def spell_stacks(Networks networks not None, list readings):
    """Each letter of a stack was read alone, so no prior has yet spoken against a 0 or a Cyrillic T in HOTEL."""
    cdef int slot, lead = 0
    cdef Letter* letter
    cdef Reading reading
    stacked = [reading for reading in readings if reading.line.stacked and reading.line.count]
    for reading in stacked:
        lead += 1 if networks.language.traits[reading.line.letters[0].label].kind < DIGITS else -2
    scripts = {networks.language.traits[reading.line.letters[0].label].script for reading in stacked}
    shapes = [networks.language.traits[reading.line.letters[0].label].shape for reading in stacked]
    cdef bint latin = LATIN in scripts and all([networks.language.traits[<int> k].script <= LATIN for k in shapes])
    if lead <= 0:
        return
    for reading in stacked:
        letter = reading.line.letters
        if latin:
            letter.label = networks.language.traits[letter.label].shape
        for slot in range(ALTERNATIVES):
            if (networks.language.traits[letter.label].kind == DIGITS and letter.other_labels[slot] >= 0
                    and networks.language.traits[letter.other_labels[slot]].kind < DIGITS):
                letter.label, letter.other_labels[slot] = letter.other_labels[slot], letter.label
                letter.confidence, letter.other_chances[slot] = letter.other_chances[slot], letter.confidence
                letter.probability = min(letter.probability, letter.confidence)
