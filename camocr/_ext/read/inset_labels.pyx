"""Sorts labels into the classes that both networks for insets see, whatever the alphabet."""

from libc.stdint cimport uint32_t

from camocr._ext.read.language cimport DIGITS, SMALL

# The characters that are each a class of their own. The other small letters, capitals and digits are the last three.
cdef uint32_t[CLASSES - 3] TELLING = [ord(char) for char in ",.'\"°*™®²³-0179lIo[(„"]


cdef int class_of(Networks networks, int label) noexcept nogil:
    """Or -1."""
    cdef int k, kind = networks.language.traits[label].kind
    for k in range(CLASSES - 3):
        if networks.codes[label] == TELLING[k]:
            return k
    return CLASSES - 3 + kind - SMALL if SMALL <= kind <= DIGITS else -1
