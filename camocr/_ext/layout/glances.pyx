"""Quick looks at a page's rows of Stretches, which spare most pages the search for columns."""

from camocr._ext.cut.masks cimport Char, chars_of


def has_long_pair(list rows, Py_ssize_t length):
    """Whether some row has two stretches of at least so many characters."""
    cdef Py_ssize_t first, stop, count
    for row in rows:
        count = 0
        for _, _, _, _, _, first, stop, _ in row:
            count += stop - first >= length
        if count > 1:
            return True
    return False


def count_going_on(records, list rows):
    """The stretches that start with a small letter, among some CHAR records."""
    cdef const Char* chars = chars_of(records)
    cdef Py_ssize_t first, count = 0, total = len(records)
    for row in rows:
        for stretch in row:
            first = stretch.first
            if not 0 <= first < total:
                raise ValueError("the stretches do not fit the characters")
            count += (<Py_UCS4> chars[first].code).islower()
    return count


def has_text_beside(list rows, double step):
    """Across a gutter in a row, or in the next row if that is less than `step` heights lower."""
    cdef double left, y, height, start_y, end_y, right
    cdef double upper_left = 0, upper_right = 0, reach = -1e30
    cdef list row
    for row in rows:
        for stretch in row[1:]:
            if stretch.after_gutter:
                return True
        left, _, start_y, end_y, height, _, _, _ = row[0]
        right, y = row[len(row) - 1].right, (start_y + end_y) / 2
        if y < reach and (upper_right < left or right < upper_left):
            return True
        upper_left, upper_right, reach = left, right, y + step * height
    return False
