"""What the default method reads."""

import numpy as np
import pytest
from drawn import CARD, LINES, TEXT, check_result, face, needs_faces, noisy, sign, turned, word, write
from PIL import Image, ImageDraw, ImageFilter
from scipy import ndimage

import camocr
from camocr.training.simulate.surfaces import texture


def test_the_example_photograph():
    page = camocr.read(CARD)
    assert page.text + "\n" == CARD.with_suffix(".txt").read_text("utf-8")
    check_result(page, page.size[::-1])


def test_lines_words_and_characters(page):
    assert [line.text for line in page.lines] == LINES
    assert [one.text for one in page.words] == TEXT.split()
    assert page.size == sign().size and abs(page.angle) < 1
    classes = {char.text: char.typo_class for char in page.chars}
    assert [classes[char] for char in "Hayb"] == ["high", "short", "deep", "high"]
    first = page.lines[0]
    assert np.abs(first.baseline[:, 1] - first.chars[0].box[3]).max() < 2
    assert np.abs(first.chars[0].quad - np.array(first.chars[0].box)[[[0, 1], [2, 1], [2, 3], [0, 3]]]).max() < 3


def test_masks_repaint_the_ink(page):
    painted, ink = np.zeros(page.size[::-1], int), np.asarray(sign()) < 128
    for char in page.chars:
        painted[char.box[1] : char.box[3], char.box[0] : char.box[2]] += char.mask
    assert painted.max() == 1 and (ink & (painted > 0)).sum() > 0.88 * (ink | (painted > 0)).sum()


@pytest.mark.parametrize("angle", [7, 45, 90, 133, 180, -100])
def test_any_rotation(angle):
    page, line = camocr.read(turned(sign(), angle)), camocr.read_line(turned(word("Bakery"), angle))
    assert (page.text, line.text) == (TEXT, "Bakery")
    assert abs((page.angle - angle + 180) % 360 - 180) < 2


@pytest.mark.parametrize("size", [14, 24, 120, 420])
def test_any_size(size):
    assert camocr.read(noisy(sign(LINES[:2], size))).text == "\n".join(LINES[:2])


def test_both_polarities_under_uneven_light():
    image = np.vstack([sign(), ~np.asarray(sign())])
    assert camocr.read(noisy(image * np.linspace(0.3, 1, image.shape[1]))).text == f"{TEXT}\n{TEXT}"


def test_text_that_differs_only_in_hue():
    colours = {"ink": (220, 60, 60), "ground": (40, 150, 70), "mode": "RGB"}
    assert camocr.read(sign(**colours)).text == TEXT
    assert camocr.read_line(word("Bakery", **colours)).text == "Bakery"


def test_perspective():
    image = sign()
    tilted = image.transform(
        (520, 300), Image.Transform.PERSPECTIVE, (1.3, 0.2, -50, 0.1, 1.3, -60, 0.0011, 0.0005), 3, fillcolor=235
    )
    assert camocr.read(tilted).text == TEXT


def test_a_wavy_line():
    image = np.pad(sign(["Fresh bread every morning"]), ((30, 30), (0, 0)), "edge")
    ys, xs = np.indices(image.shape)
    assert (
        camocr.read(ndimage.map_coordinates(image, [ys + 16 * np.sin(xs / 60), xs], mode="nearest")).text
        == "Fresh bread every morning"
    )


def test_touching_and_broken_characters():
    tight = word("Market", squeeze=4)
    assert len(camocr.label(np.asarray(tight) < 128)) < 5 and camocr.read_line(tight).text == "Market"
    broken = np.array(word("Market"))
    broken[26:28] = 235
    line = camocr.read_line(broken)
    assert line.text == "Market" and all(char.box[1] < 26 and char.box[3] > 28 for char in line.chars)


def test_dots_join_their_letters():
    line = camocr.read_line(word("jig? mini;"))
    assert line.text == "jig? mini;"
    assert [len(camocr.label(char.mask)) for char in line.chars] == [2, 2, 1, 2, 1, 2, 1, 2, 2]


def test_a_dot_one_pixel_from_its_stem():
    assert camocr.read(sign(["Open daily"])).text == "Open daily"


def test_an_underline_that_touches_is_left_out():
    image = sign(["Happy days"])
    ImageDraw.Draw(image).line((10, 61, image.width - 10, 61), 20, 2)
    page = camocr.read(image)
    assert page.text == "Happy days" and page.chars[0].box[3] < 60


@pytest.mark.parametrize("char", "7KRa4")
def test_a_character_alone_is_not_turned(char):
    assert camocr.read_line(word(char, 60)).text == char
    assert camocr.read(noisy(write(Image.new("L", (400, 300), 235), (150, 90), char, 110))).text == char


@pytest.mark.parametrize("text", ["HOTEL", "BAKERY"])
def test_a_vertical_stack(text):
    image = Image.new("L", (70, 52 * len(text) + 30), 235)
    for number, char in enumerate(text):
        write(image, (35, 40 + 52 * number), char, 52, anchor="mm")
    assert camocr.read_line(image).text == text
    assert camocr.read(np.pad(image, 120, "edge")).text == text


@needs_faces
@pytest.mark.parametrize("name", ["sans", "arial", "mono"])
@pytest.mark.parametrize("text", ["DINER", "MUSIC", "CINEMA", "TAXIS"])
def test_a_stack_with_a_bare_stroke_or_with_letters_that_also_read_sideways(text, name):
    image = Image.new("L", (300, 52 * len(text) + 200), 215)
    for number, char in enumerate(text):
        write(image, (150, 120 + 52 * number), char, 52, font=face(name), anchor="mm")
    assert camocr.read(noisy(turned(image, 2))).text == text


def test_no_text_is_invented():
    grounds = [128 + 35 * texture(np.random.default_rng(seed), (300, 400)) for seed in range(12)]
    pages = [camocr.read(noisy(ndimage.gaussian_filter(ground, 0.8))) for ground in grounds]
    assert sum(len(page.chars) for page in pages) <= 2
    halftone = np.sin(np.indices((400, 500)) / 1.5).sum(0) > np.linspace(-1, 1, 500)
    assert len(camocr.read(halftone).chars) < 40  # of 2,000 dots
    assert camocr.read(sign(["1000000000000"])).text == "1000000000000"
    blank = camocr.read(np.full((60, 80), 200, np.uint8))
    assert (blank.text, blank.lines, blank.words, blank.chars, blank.angle) == ("", [], [], [], 0)


def test_prose_is_read_by_columns_and_receipts_by_rows():
    left = [
        "The river runs past the mill",
        "and under the old bridge",
        "before reaching the town",
        "where the boats are tied up",
    ]
    right = [
        "Every spring the water rises",
        "over the lower meadows and",
        "brings the herons back again",
        "to stand among the reeds",
    ]
    assert camocr.read(np.hstack([sign(left, 24), sign(right, 24)])).text.split("\n") == left + right
    items, prices = ["Bread", "Butter", "Apples", "Total"], ["2.40", "3.15", "4.80", "10.35"]
    receipt = np.hstack([np.pad(sign(items), ((0, 0), (0, 150)), "edge"), sign(prices)])
    assert camocr.read(receipt).text.split("\n") == [f"{a} {b}" for a, b in zip(items, prices, strict=True)]


@pytest.mark.parametrize("text", ["XK7Q-93ZP", "ROOM 101", "Zwiebelkuchen", "Cosy Socks", "2048.50"])
@pytest.mark.parametrize("language_prior", [True, False])
def test_codes_case_and_other_languages_are_left_as_they_are(text, language_prior):
    assert camocr.read_line(word(text), language_prior=language_prior).text == text


def test_confidence_falls_with_legibility():
    sharp, blurred = (camocr.read_line(noisy(word("Kq7mex").filter(ImageFilter.GaussianBlur(r)), 8)) for r in (0, 4.5))
    assert sharp.confidence > 0.9 > blurred.confidence
    assert any(char.alternatives for char in blurred.chars)
    assert all(char.text not in dict(char.alternatives) for char in blurred.chars)


def test_binarize_finds_ink_of_either_polarity():
    ink, fringe = np.asarray(sign()) < 128, np.asarray(sign()) < 225
    for image in (np.asarray(sign()), ~np.asarray(sign())):
        found = camocr.binarize(noisy(image * np.linspace(0.4, 1, image.shape[1]), 2))
        assert found.dtype == bool and found[ink].mean() > 0.98 and fringe[found].mean() > 0.9


def test_prepare_sets_text_upright_and_maps_back():
    image = turned(sign(ink=230, ground=40), 130)
    prepared = camocr.Reader().rectify(image)
    again = camocr.read(prepared.image)
    assert np.array_equal(prepared.image, camocr.prepare(image)) and np.median(prepared.image) == 255
    assert again.text == TEXT and abs(again.angle) < 1
    centres = [np.array([char.quad.mean(0) for char in page.chars]) for page in (again, camocr.read(image))]
    assert np.abs(prepared.to_photo(centres[0]) - centres[1]).max() < 3
    assert camocr.read_line(camocr.prepare_line(turned(word("Bakery"), 50))).text == "Bakery"
    assert camocr.prepare(np.zeros((9, 9), np.uint8)).min() == 255


def test_segment_gives_geometry_without_text(page):
    found = camocr.segment(sign())
    assert found.text == "" and {char.text for char in found.chars} == {""}
    assert [len(line.chars) for line in found.lines] == [len(line.chars) for line in page.lines]
    assert len(camocr.segment_line(word("Bakery")).chars) == 6
