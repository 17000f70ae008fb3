"""What each output of the networks for these scripts means. Training and inference both follow this layout.

The scout has the Latin one's, with a full character's height for that of the capitals and half its width for the pitch.
"""

from enum import IntEnum

# The cutter says these of each of the columns that a window stands for,
LEFT_EDGE, CENTRE, RIGHT_EDGE, AFTER_SPACE = range(4)
CUTTER_COLUMNS = 4
# and then whether it shows such a character, and whether that lies as in a column.
IS_SQUARE, IN_COLUMN = 4 * CUTTER_COLUMNS, 4 * CUTTER_COLUMNS + 1
CUTTER_OUTPUTS = IN_COLUMN + 1

SIDEWAYS = "\ue000"  # the class of any Latin letter that lies on its side in a column

# The classifier's network gives a place among the classes' prototypes, and then the logit of no character. The first
# dimensions choose a shortlist, as inputs about this level.
DIMENSIONS, COARSE_DIMENSIONS, COARSE_LEVEL = 160, 64, 32

COST_STEPS = 11  # of a prior's stored costs, in a nat


class Kind(IntEnum):
    """Of a class."""

    WIDE_MARK = 0
    NARROW_MARK = 1  # of ASCII
    LATIN = 2  # a letter or a digit
    SQUARE = 3  # an ideograph, a kana or a syllable
