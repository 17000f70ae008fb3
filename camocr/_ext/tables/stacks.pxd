from camocr._ext.tables.sheet cimport Lines, Phrase, Sheet


cdef enum:
    LONGEST_CELL = 8  # lines


# Lines of words under each other, as a paragraph or a column of prose has them.
cdef struct Stack:
    Phrase* first
    Phrase* last
    int lines, long_lines, length, words, going_on
    int level, astray  # lines with a short phrase beside them: those that open a row with it, and the others
    Stack* opened_beside  # the one that starts at its left, on its first baseline
    bint prose


cdef Stack* stacks_of(Sheet sheet, Lines lines) except NULL nogil
