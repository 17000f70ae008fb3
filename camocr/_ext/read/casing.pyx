"""Tells c from C, and the like, by comparing a letter's top with those of neighbours that leave no doubt.

The second stage does this for the default method. This serves the models that go without one: those of format 1, and
the papers' classifiers.
"""

from libc.math cimport logf
from libc.stdint cimport uint8_t

from camocr._ext.base.common cimport clamp, sigmoid
from camocr._ext.read.decoding cimport ALTERNATIVES, Letter
from camocr._ext.read.language cimport REACHES_CAP_LINE, REACHES_X_LINE, Language

from camocr._ext.read.decoding import LETTER


cdef enum:
    NEIGHBOURS = 10

cdef float HALF_STEP = 0.12  # capital heights half way from the x-line to the cap line
cdef float TOP_NOISE = 0.035  # capital heights by which a letter's measured top strays
cdef float CLASSIFIER_SHARE = 0.25  # of its odds between twins, since it sees no neighbours' tops as exactly


cdef float odds_of_tall(Language language, const Letter* letters, const float* tops, int count, int k) noexcept nogil:
    cdef float[3] sums, weights
    cdef float weight
    cdef int n, reach
    sums[1] = sums[2] = weights[1] = weights[2] = 0
    for n in range(max(k - NEIGHBOURS, 0), min(k + NEIGHBOURS + 1, count)):
        reach = language.traits[letters[n].label].reach
        if n != k and language.traits[letters[n].label].twin < 0 and REACHES_X_LINE <= reach <= REACHES_CAP_LINE:
            weight = letters[n].confidence / (4 + (n - k) * (n - k))
            sums[reach] += weight * tops[n]
            weights[reach] += weight
    weight = weights[1] + weights[2]
    if weight < 1e-3:
        return 0
    cdef float divide = (sums[1] + sums[2] + HALF_STEP * (weights[2] - weights[1])) / weight
    return clamp((divide - tops[k]) / TOP_NOISE, -4, 4) * min(weight * 12, <float> 1)


cdef void settle_case(Language language, Letter* letters, const float* tops, int count) noexcept nogil:
    """Until now a letter's confidence included its twin's. `tops` grow downwards, in capital heights."""
    cdef int k, slot, twin
    cdef float odds, own, both
    cdef Letter* letter
    for k in range(count):
        letter, twin = &letters[k], language.traits[letters[k].label].twin
        if twin < 0:
            continue
        slot, both = ALTERNATIVES - 1, letter.confidence
        while slot >= 0 and letter.other_labels[slot] != twin:
            slot -= 1
        own = both - (letter.other_chances[slot] if slot >= 0 else 0)
        odds = clamp(logf((own + <float> 1e-4) / (both - own + <float> 1e-4)), -6, 6) * CLASSIFIER_SHARE
        if language.traits[letter.label].reach == REACHES_CAP_LINE:
            odds += odds_of_tall(language, letters, tops, count, k)
        else:
            odds -= odds_of_tall(language, letters, tops, count, k)
        if odds < 0:
            letter.label, twin, odds = twin, letter.label, -odds
        letter.confidence = both * sigmoid(1.5 * odds)
        slot = slot if slot >= 0 else ALTERNATIVES - 1
        letter.other_labels[slot], letter.other_chances[slot] = twin, both - letter.confidence


def settle_letters(Language language not None, records, const float[::1] tops):
    """Settle the case of LETTER records in place."""
    if records.dtype != LETTER or len(records) != tops.shape[0]:
        raise ValueError("expected LETTER records, and a top for each")
    if not ((records["label"] >= 0) & (records["label"] < language.classes)).all():
        raise ValueError("a label is not one of the language's classes")
    cdef uint8_t[::1] raw = records.view("u1")
    if tops.shape[0]:
        settle_case(language, <Letter*> &raw[0], &tops[0], tops.shape[0])
