"""Regular print is read glyph by glyph, and only its doubtful words go to the strip networks."""

from typing import NamedTuple

import numpy as np
import pytest
from drawn import DATA, LINES, TEXT, check_result, face, needs_faces, noisy, sign, sized, turned, write
from PIL import Image, ImageDraw, ImageOps

import camocr
from camocr.methods.fused.finding import find_ink, read_lines
from camocr.methods.toolkit import Toolkit
from camocr.models.library import Library

pytestmark = needs_faces

PROSE = [
    "The ferry leaves the north pier at 6:45 and returns",
    "before dark, unless the weather turns. Tickets are",
    "sold on board; children under 12 travel for half",
    "the usual fare when they come with a parent.",
]


class Paths(NamedTuple):
    """The characters that stand, by who read them."""

    glyphs: str
    stretches: str
    sweep: str


def paths_of(image, **options):
    toolkit = Toolkit(**options)
    inks = find_ink(np.asarray(image), toolkit, by_glyphs=True)
    swept, lines = read_lines(inks, toolkit), inks[0].lines

    def standing(readings):
        letters = [letter for reading in readings for letter in reading.letters if not letter["dropped"]]
        return "".join(chr(toolkit.networks.codes[letter["label"]]) for letter in letters)

    return Paths(standing(lines), standing(one for line in lines for one in line.stretches), standing(swept))


def prose(size=28, name="arial", **options):
    return sign(PROSE, size, font=face(name), **options)


def in_perspective(image):
    width, height = image.size
    lens = (1, 0.08, -20, 0.02, 1.05, -20, 0.25 / width, 0.05 / height)
    return image.transform((width * 3 // 2, height * 2), Image.Transform.PERSPECTIVE, lens, 3, fillcolor=235)


@pytest.mark.parametrize(
    "image",
    [
        pytest.param(prose, id="level"),
        pytest.param(lambda: prose(name="serif"), id="serif"),
        pytest.param(lambda: prose(110), id="large"),
        pytest.param(lambda: ImageOps.invert(prose()), id="light"),
        pytest.param(lambda: in_perspective(prose(36)), id="perspective"),
        *(pytest.param(lambda a=angle: noisy(turned(prose(), a)), id=f"{angle}°") for angle in (7, 45, 90, 180, 250)),
    ],
)
def test_regular_print_needs_no_scout(image):
    page, paths = camocr.read(image := image()), paths_of(image)
    assert page.text.split("\n") == PROSE
    assert not paths.sweep and len(paths.glyphs) > 0.9 * len(page.chars)
    check_result(page, np.asarray(image).shape)


GROWING, SHRINKING = (1.3, 0.2, -50, 0.1, 1.3, -60, 0.0009, 0), (0.7, 0, -20, -0.05, 0.7, -20, -0.0005, 0)


@pytest.mark.parametrize(
    ("name", "lens"),
    [
        ("arial", GROWING),
        ("arial", SHRINKING),
        ("sans", SHRINKING),
        ("sans", GROWING),
    ],
)
def test_perspective_changes_no_letter_s_case(name, lens):
    lines = ["Our Summer Cottage near Salem", "West Coast tours from October"]
    image = sign(lines, font=face(name)).transform((1000, 400), Image.Transform.PERSPECTIVE, lens, 3, fillcolor=235)
    assert camocr.read(image).text.split("\n") == lines


@pytest.mark.parametrize("text", ["London", "School", "show", "swim"])
def test_a_short_word_that_reads_either_way_up_is_read_upright(text):
    assert camocr.read(sign([text], 36, font=face("arial"))).text == text


@pytest.mark.parametrize("text", ["savings versus", "wrap spaces", "groups process", "insert", "cannot"])
@pytest.mark.parametrize("name", ["arial", "serif"])
def test_a_line_with_no_tall_letter_gains_no_capitals(text, name):
    assert camocr.read(sign([text], 30, font=face(name))).text == text


ONE_CAPITAL_A_LINE = [
    "открыто утром Звоните нам заранее",
    "наша улица Северная рядом с парком",
    "магазин Искра закрыт на ремонт",
    "вход через Зелёные ворота",
    "станция Озерки через две минуты",
]


@pytest.mark.parametrize(("name", "size"), [("courier", 32), ("serif", 22), ("courier", 18)])
def test_a_cyrillic_capital_is_told_by_its_height(name, size):
    image = noisy(turned(sign(ONE_CAPITAL_A_LINE, size, font=face(name)), 7))
    assert camocr.read(image).text.split("\n") == ONE_CAPITAL_A_LINE


ITALIC_LINES = ["вход через дальние ворота дома", "каждый день после обеда", "подъезд рядом с садом"]


@pytest.mark.parametrize("size", [24, 44])
@pytest.mark.parametrize("stem", ["LiberationSerif-Italic", "LiberationSans-Italic"])
def test_a_small_letter_that_is_tall_in_italics_stays_small(stem, size):
    text = camocr.read(sign(ITALIC_LINES, size, font=face("times").with_stem(stem))).text
    assert text.islower()
    assert text.count("д") == "".join(ITALIC_LINES).count("д")


def test_italic_cyrillic_is_read_exactly():
    image = sign(ITALIC_LINES, 44, font=face("arial").with_stem("LiberationSans-Italic"))
    assert camocr.read(image).text.split("\n") == ITALIC_LINES


OBLIQUE = face("sans").with_stem("DejaVuSansCondensed-Oblique")


@pytest.mark.skipif(not OBLIQUE.exists(), reason="needs Debian's fonts-dejavu-extra")
@pytest.mark.parametrize("size", [24, 31])
def test_an_apostrophe_that_hangs_over_its_neighbour_is_read(size):
    lines = ["Well, it's late and the cat's dish is out,", "so that's all for today."]
    assert camocr.read(sign(lines, size, font=OBLIQUE)).text.split("\n") == lines


@pytest.mark.parametrize("name", ["serif", "times", "sans", "arial"])
@pytest.mark.parametrize("text", ["Her journey", "Gate 9 - North side", "It is so; we soon come across ours on."])
def test_spaces_and_cases_hold_beside_hooks_dashes_and_long_runs_of_low_letters(name, text):
    assert camocr.read(sign([text], 26, font=face(name))).text == text


def test_a_narrowed_space_before_a_j_is_kept():
    image, font = sign([" " * 60], 26, font=face("serif")), sized(face("serif"), 26)
    write(image, (26, 20), "Proper", 26, font=face("serif"))
    write(image, (26 + font.getlength("Proper") + 0.8 * font.getlength(" "), 20), "journey", 26, font=face("serif"))
    assert camocr.read(image).text == "Proper journey"


def test_a_stop_under_the_arm_of_a_letter_is_read():
    image, font = sign([line := "The ferry is ready", "to leave the pier"], 40, font=face("serif")), face("serif")
    write(image, (40 + sized(font, 40).getlength(line) - 8, 32), ".", 40, font=font)
    assert camocr.read(image).lines[0].text == line + "."


def test_an_accent_stays_on_a_line_of_low_letters():
    lines = ["Le menu du jour est servi", "une crème sucrée rosée"]
    assert camocr.read(sign(lines, 30, font=face("serif"))).text.split("\n") == lines


def test_small_capitals_do_not_make_a_page_cyrillic():
    image, x = prose(name="times"), 28
    image = ImageOps.expand(image, (0, 0, 0, 50), 235)
    for char in "North Bank Ticket Market":
        size = 28 if char.isupper() else 21
        write(image, (x, image.height - 40), char.upper(), size, font=face("times"), anchor="ls")
        x += sized(face("times"), size).getlength(char.upper()) + 1
    *lines, heading = camocr.read(image).text.split("\n")
    assert lines == PROSE and heading.upper() == "NORTH BANK TICKET MARKET"


def test_lines_set_solid_are_each_read_once():
    image = Image.new("L", (600, 170), 235)
    for k, line in enumerate(PROSE * 2):
        write(image, (20, 15 + 17 * k), line, 17, font=face("arial"))
    assert camocr.read(noisy(turned(image, 3))).text.split("\n") == PROSE * 2


@pytest.mark.parametrize("pitch", [12, 13, 16])
def test_a_column_of_numbers_is_no_sideways_word(pitch):
    rows = [[f"{value:.2f}" for value in row] for row in np.random.default_rng(pitch).uniform(1, 9.9, (40, 6))]
    image = Image.new("L", (480, 40 * pitch + 40), 255)
    for r, row in enumerate(rows):
        for c, cell in enumerate(row):
            write(image, (30 + 72 * c, 20 + pitch * r), cell, 14, 0, face("arial"))
    assert [line.split() for line in camocr.read(image).text.split("\n")] == rows


def test_a_component_is_its_letter_s_mask():
    image = np.asarray(sign(["Handle with care", "Keep away from heat"], 40, 0, 255, font=face("sans"))) > 127
    painted = camocr.read(image)._records.painted(image.shape)
    assert np.array_equal(painted > 0, ~image)


def test_one_spoilt_word_goes_to_the_strip_networks_without_its_line():
    image, font = prose(), sized(face("arial"), 28)
    left, right = (28 + font.getlength(PROSE[1][:end]) for end in (24, 31))
    ImageDraw.Draw(image).line((left, 97, (left + right) / 2, 80, right, 97), 20, 2)  # bent, or it would be a rule
    paths = paths_of(image)
    assert camocr.read(image).text.split("\n") == PROSE
    assert "weather" in paths.stretches and "beforedark,unless" in paths.glyphs and not paths.sweep


def test_letters_that_touch_are_cut_apart():
    image, x = prose(), 28
    image.paste(235, (0, 148, image.width, 190))
    for char in PROSE[3]:
        write(image, (x, 148), char, 28, font=face("arial"))
        x += sized(face("arial"), 28).getlength(char) - 2.5 * (char in "hswc") + 2 * (char == " ")
    page = camocr.read(image)
    assert page.text.split("\n") == PROSE
    assert all(char.box[2] - char.box[0] < 26 for char in page.lines[3].chars)


def test_a_word_does_not_stand_without_the_letters_that_hang_on_a_rule():
    image = sign(lines := ["Send the parcel by Friday morning", "and keep a copy of the paper"], 30, font=face("arial"))
    ImageDraw.Draw(image).line((10, 56, image.width - 10, 56), 20, 2)
    assert camocr.read(image).text.split("\n") == lines


def test_print_beside_noise_is_read_as_glyphs():
    image = np.asarray(prose())
    noise = np.random.default_rng(0).integers(256, size=(500, image.shape[1]), dtype=np.uint8)
    assert camocr.read(both := np.vstack([noise, image])).text.split("\n") == PROSE and not paths_of(both).sweep


def test_a_charset_holds_on_both_paths():
    page = camocr.read(sign(["1O48 2O77 9l3O", "5521 8O64 7l02"], font=face("arial")), charset="0123456789")
    assert page.text == "1048 2077 9130\n5521 8064 7102"


def test_a_page_reads_the_same_whatever_was_read_before():
    reader = camocr.Reader()
    first = reader.read(image := noisy(prose(15), 12)).to_json()
    reader.read(noisy(prose(15, "times"), 12))
    assert reader.read(image).to_json() == first


def test_sure_words_are_right_and_worn_ones_are_less_sure():
    known, rng = set(" ".join(PROSE).split()), np.random.default_rng(0)
    images = [noisy(prose(size, name), rng.uniform(5, 35)) for size in (11, 13, 16) for name in ("arial", "times")]
    words = [word for image in images for word in camocr.read(image).words]
    right, chances = np.array([word.text in known for word in words]), np.array([word.probability for word in words])
    assert right[chances >= 0.9].mean() > 0.98 and abs(chances.mean() - right.mean()) < 0.06


def test_a_stored_model_without_a_glyph_network_is_read_by_its_own_networks():
    assert not paths_of(sign(["2048 1024", "4096 8192"]), library=Library(DATA / "model-1")).glyphs
    assert paths_of(sign()).glyphs and camocr.read(sign(LINES)).text == TEXT
