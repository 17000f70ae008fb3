"""What a result's views need for every character, where Python would take longer than reading it did."""

cimport cython
from cpython.unicode cimport PyUnicode_4BYTE_KIND, PyUnicode_FromKindAndData, PyUnicode_FromOrdinal
from libc.stdint cimport uint32_t

from camocr._ext.base.common cimport Arena, release, take
from camocr._ext.cut.masks cimport NEW_RUN, Char, chars_of


@cython.no_gc  # records never refer back to their views
cdef class CharView:
    """Character `index` of some Records, whose `chars` are CHAR records and whose `quads` are those records' own."""

    cdef readonly object _records
    cdef readonly Py_ssize_t _index
    cdef object chars
    cdef object quads
    cdef const Char* record

    def __init__(self, records, Py_ssize_t index):
        cdef const Char* chars = chars_of(records.chars)
        if not 0 <= index < len(records.chars):
            raise IndexError("there is no such character")
        self._records, self._index, self.chars, self.quads = records, index, records.chars, records.quads
        self.record = chars + index

    def __reduce__(self):
        return type(self), (self._records, self._index)

    cdef inline const Char* own(self) except NULL:
        if self.record == NULL:
            raise ValueError("the character has no records")
        return self.record

    @property
    def text(self):
        return PyUnicode_FromOrdinal(self.record.code) if self.own().code else ""

    @property
    def confidence(self):
        return self.own().confidence

    @property
    def box(self):
        """x0, y0, x1, y1: tight round the ink, ends exclusive."""
        cdef const Char* record = self.own()
        return record.box[0], record.box[1], record.box[2], record.box[3]

    @property
    def quad(self):
        """Four corners, clockwise from the character's own top left."""
        return self.quads[self._index]

    @classmethod
    def _between(cls, records, Py_ssize_t start, Py_ssize_t stop):
        chars, quads = records.chars, records.quads
        cdef const Char* first = chars_of(chars)
        cdef CharView view
        cdef Py_ssize_t index
        cdef list views = []
        new = cls.__new__
        for index in range(max(start, 0), min(stop, len(chars))):
            view = new(cls)
            view._records, view._index, view.record = records, index, first + index
            view.chars, view.quads = chars, quads
            views.append(view)
        return views


def text_of(records):
    """The text of CHAR records, with a space between words and a line feed between lines. Empty if none has a label."""
    cdef const Char* chars = chars_of(records)
    cdef Arena arena = Arena(NULL)
    cdef Py_ssize_t k, count = 0
    try:
        codes = <uint32_t*> take(&arena, 2 * len(records) * sizeof(uint32_t))
        for k in range(len(records)):
            if chars[k].code > 0x10FFFF:
                raise ValueError("a label is no character")
            if count and chars[k].opens:
                codes[count], count = c"\n" if chars[k].opens > NEW_RUN else c" ", count + 1
            if chars[k].code:
                codes[count], count = chars[k].code, count + 1
        return PyUnicode_FromKindAndData(PyUnicode_4BYTE_KIND, codes, count)
    finally:
        release(&arena, NULL)
