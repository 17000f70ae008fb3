"""Print whose characters are not simply those of its shapes."""

import pytest
from drawn import check_result, face, needs_faces, sign, sized, write
from PIL import ImageOps

import camocr

pytestmark = needs_faces

PROSE = ["The ferry leaves at seven and returns by noon,", "unless the harbour master decides otherwise."]


def under_prose(text, name, small):
    """Its small letters are set as capitals of this size."""
    image, x = ImageOps.expand(sign(PROSE, 30, font=face(name)), (0, 0, 0, 50), 235), 30
    for char in text:
        size = small if char.islower() else 30
        write(image, (x, image.height - 40), char.upper(), size, font=face(name), anchor="ls")
        x += sized(face(name), size).getlength(char.upper()) + 1.5
    return image


@pytest.mark.parametrize(("name", "small"), [("arial", 23), ("serif", 24)])
@pytest.mark.parametrize("text", ["Rules of the Harbour", "HARBOUR RULES 1964"])
def test_small_capitals_are_small_letters(text, name, small):
    assert camocr.read(under_prose(text, name, small)).text.split("\n") == [*PROSE, text]


@pytest.mark.parametrize("step", [27, 29])
def test_a_comma_of_the_line_above_makes_no_initial(step):
    image = ImageOps.expand(sign(PROSE, 30, font=face("bold")), (0, 0, 0, 90), 235)
    write(image, (30, 170), "1,500,000", 30, font=face("bold"), anchor="ls")
    write(image, (41, 170 + step), "SEATS", 30, font=face("bold"), anchor="ls")
    assert camocr.read(image).lines[-1].text == "SEATS"


def test_a_charset_keeps_small_capitals_as_they_look():
    charset = "".join(sorted(set("".join(PROSE) + "RULESHARBOU")))
    assert camocr.read(under_prose("Harbour Rules", "arial", 23), charset=charset).text.endswith("HARBOUR RULES")


def with_ticks(name, step):
    image, x = ImageOps.expand(sign(PROSE, 30, font=face(name)), (0, 0, 0, 50), 235), 30
    for part in ("They call it ", "'", "'", "the ", "old boat", "'", "'", " in town"):
        write(image, (x, image.height - 40), part, 30, font=face(name), anchor="ls")
        x += step if part == "'" else sized(face(name), 30).getlength(part)
    return image


def test_two_close_ticks_are_one_double_quote():
    check_result(page := camocr.read(image := with_ticks("serif", 11)), image.size[::-1])
    assert page.lines[-1].text == 'They call it "the old boat" in town'
    quote = next(char for char in page.chars if char.text == '"')
    assert quote.mask[:, 0].any() and quote.mask[:, -1].any() and not quote.mask[:, quote.mask.shape[1] // 2].any()


def test_two_apostrophes_of_a_fixed_pitch_stay_two():
    lines = ["if name == '' or title == '':", "    return first_line(page)"]
    assert camocr.read(sign(lines, 26, font=face("mono"))).text.split() == " ".join(lines).split()
