"""Makes one word of the characters in a comb. With its walls painted out, they stand as far apart as words do."""

from libc.math cimport fabsf

from camocr._ext.base.common cimport length, with_room
from camocr._ext.cut.masks cimport JOINED, NEW_WORD, Char, chars_of


cdef enum:
    MOST_JOINTS = 2000

cdef float ASTRAY = 0.4  # of the pitch, by which characters may lie off the middles of their cells


cdef int add_joint(Joints* joints, Joint joint) except -1 nogil:
    """Unless `joints` is NULL."""
    if joints != NULL and joints.count < MOST_JOINTS:
        joints.joints = <Joint*> with_room(joints.arena, joints.joints, joints.count, joints.count + 1, &joints.room,
                                           sizeof(Joint))
        joints.joints[joints.count], joints.count = joint, joints.count + 1
    return 0


cdef bint lies_between(const Joint* joint, const Char* before, const Char* after) noexcept nogil:
    cdef float x = (before.frame.x + after.frame.x) / 2, y = (before.frame.y + after.frame.y) / 2
    if not max(fabsf(x - joint.x), fabsf(y - joint.y)) < ASTRAY * joint.pitch:
        return False
    cdef float step = length(after.frame.x - before.frame.x, after.frame.y - before.frame.y)
    return fabsf(step - joint.pitch) < ASTRAY * joint.pitch


def join_combs(records, const float[:, ::1] joints):
    """Take the space out between two CHAR records in neighbouring cells. A joint is its x, its y and its pitch."""
    cdef Char* chars = <Char*> chars_of(records)
    cdef Py_ssize_t k, n, count = len(records)
    if joints.shape[1] != 3 or not records.flags.writeable:
        raise ValueError("expected records that can be written, and joints of three numbers")
    with nogil:
        for k in range(1, count):
            for n in range(joints.shape[0]):
                if chars[k].opens != NEW_WORD:
                    break
                if lies_between(<const Joint*> &joints[n, 0], &chars[k - 1], &chars[k]):
                    chars[k].opens = JOINED
