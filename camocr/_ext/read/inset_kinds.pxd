# How some characters stand to their line, whichever reader finds them.

cdef enum Inset:
    IN_LINE, RAISED, LOWERED, SMALLER  # all but the first have typo lines of their own
