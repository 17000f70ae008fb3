"""The order in which text that runs from the right is shown. Capitals stand for Hebrew here, as in Unicode's annex."""

import random
import string

import pytest

from camocr.bidi import has_right_to_left, shown_line, shown_lines

HEBREW = str.maketrans(string.ascii_uppercase, "".join(map(chr, range(0x5D0, 0x5D0 + 26))))


@pytest.mark.parametrize(
    ("text", "from_right", "shown"),
    [
        ("AB CD.", True, ".DC BA"),
        ("AB 12.50 CD", True, "DC 12.50 BA"),
        ("AB 15% CD", True, "DC 15% BA"),
        ("AB (CD) EF", True, "FE (DC) BA"),
        ("AB new york CD", True, "DC new york BA"),
        ("AB usb (2) CD", True, "DC usb (2) BA"),
        ("he said AB CD, then left", False, "he said DC BA, then left"),
        ("he said AB 12 CD.", False, "he said DC 12 BA."),
    ],
)
def test_the_shown_order(text, from_right, shown):
    assert shown_line(text.translate(HEBREW), from_right).glyphs == shown.translate(HEBREW)


def test_digits_after_arabic_letters_do_not_take_in_a_sign():
    assert shown_line("عام 10-20", True).glyphs == "20-10 ماع"


def test_every_character_is_shown_once():
    rng = random.Random(0)
    for _ in range(300):
        text = "".join(rng.choices("abאבعم١12 ,.-%()[]\u05b8", k=rng.randint(0, 12)))
        for shown in shown_lines(text):
            assert sorted(shown.places) == list(range(len(text)))
            assert has_right_to_left(text) or shown.glyphs == text
