"""Gives the characters of an inset their typo class, and their raised or lowered forms."""

from libc.stdint cimport uint32_t

from camocr._ext.cut.masks cimport SUBSCRIPT, SUPERSCRIPT
from camocr._ext.read.decoding cimport ALTERNATIVES
from camocr._ext.read.inset_kinds cimport RAISED, SMALLER

cdef uint32_t[12] RAISED_CODES = [ord(char) for char in "⁰¹²³⁴⁵⁶⁷⁸⁹⁺⁻"]
cdef uint32_t FIRST_LOWERED = ord("₀")  # and the rest follow in the same order


cdef uint32_t shifted(uint32_t code, Inset inset) noexcept nogil:
    """A digit or a sign as Unicode has it raised or lowered."""
    if inset == SMALLER or not (c"0" <= code <= c"9" or code == c"+" or code == c"-"):
        return code
    cdef int place = 10 if code == c"+" else 11 if code == c"-" else code - c"0"
    return RAISED_CODES[place] if inset == RAISED else FIRST_LOWERED + place


cdef void shift_char(Char* record, Inset inset, bint respells) noexcept nogil:
    cdef int k
    record.typo_class = SUPERSCRIPT if inset == RAISED else SUBSCRIPT
    if respells:
        record.code = shifted(record.code, inset)
        for k in range(ALTERNATIVES):
            record.other_codes[k] = shifted(record.other_codes[k], inset)
