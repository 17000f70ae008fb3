"""What each output of the strip networks means. Training and inference both follow this layout."""

from __future__ import annotations

from typing import NamedTuple


class Scale(NamedTuple):
    """A quantity coded as a thermometer: output k is on when it exceeds the middle of step k."""

    low: float
    high: float
    steps: int


READING_PITCH = 13.0  # columns a character in the strip that is read
SCOUTING_PITCH = 8.7  # narrower, so that a window spans five characters

# The scout's outputs: is there text, is it upside down, is it light on dark, then these four.
SCOUT_FLAGS = 3
SCOUT_SCALES = (
    Scale(-9.0, 9.0, 18),  # rows from the strip's middle down to the text's
    Scale(-0.75, 0.7, 18),  # log of the capitals' height over the strip's 18 rows
    Scale(-0.9, 0.9, 12),  # log of the pitch over SCOUTING_PITCH
    Scale(-0.52, 0.52, 13),  # columns to the right for each row down a stem
)
SCOUT_OUTPUTS = SCOUT_FLAGS + sum(scale.steps for scale in SCOUT_SCALES)

# The finder's outputs, for the step before, at and after its window: a centre, a boundary, a word gap.
FINDER_OUTPUTS = 9

# The classifier's outputs are these two and then its alphabet.
BETWEEN, JUNK = 0, 1
NON_CHARACTERS = 2

# The ideograph finder's outputs: a centre, a left edge and a right edge at its step, and whether this is such text.
IDEOGRAPH_OUTPUTS = 4
IDEOGRAPH_ROWS, IDEOGRAPH_COLUMNS = 25.0, 18.0  # that a square as high as the characters takes in the strip
