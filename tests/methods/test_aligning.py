"""Known text on its ink."""

import numpy as np
import pytest
from drawn import (
    FROM_THE_RIGHT,
    LINES,
    centres,
    check_result,
    face,
    ideographs,
    known_fault,
    needs_faces,
    sign,
    sized,
    turned,
    word,
    write,
)
from PIL import Image

import camocr


@pytest.mark.parametrize("angle", [0, 30, 90, 180, 300])
@pytest.mark.parametrize("tones", [(20, 235), (230, 30)])
def test_any_angle_and_either_polarity(angle, tones):
    image = turned(word("Harbour 42", 40, *tones), angle)
    line = camocr.align(image, "Harbour 42")
    check_result(line, image.size[::-1])
    assert [one.text for one in line.words] == ["Harbour", "42"] and line.confidence > 0.8
    assert np.abs(centres(line) - centres(camocr.read_line(image))).max() < 3


@pytest.mark.parametrize("text", ["Harbor", "Harbours", "Kitchen", "Hacbour", "H"])
def test_a_wrong_label_has_low_confidence(text):
    line = camocr.align(word("Harbour"), text)
    assert line.text == text and line.confidence < 0.5


@needs_faces
@pytest.mark.parametrize(
    "letters",
    [slice(5), pytest.param(slice(5, 7), marks=known_fault("a letter twice as wide as the rest loses its end"))],
)
def test_letters_that_the_models_do_not_know(letters):
    image = word("ქართული", font=face("sans"), squeeze=-3)
    line = camocr.align(image, "ქართული")
    boxes = sorted(camocr.label(np.asarray(image) < 128).boxes.tolist())
    errors = np.abs(np.array([char.box for char in line.chars]) - boxes)[:, ::2].max(1)
    assert errors[letters].max() <= 3


@pytest.mark.parametrize("vertical", [False, True])
def test_ideographs_are_placed_by_their_count(vertical):
    line = camocr.align(ideographs(4, vertical), "北京大学")
    assert line.text == "北京大学" and np.abs(centres(line)[:, int(vertical)] - (27 + 53 * np.arange(4))).max() < 5
    assert line.confidence > camocr.align(ideographs(4, vertical), "北京大学校园").confidence


def test_upright_letters_under_each_other():
    image = Image.new("L", (50, 230), 235)
    for k, char in enumerate("HOTEL"):
        write(image, (25, 25 + 45 * k), char, 40, anchor="mm")
    line = camocr.align(image, "HOTEL")
    assert np.abs(centres(line) - [(25, 25 + 45 * k) for k in range(5)]).max() < 5 and line.confidence > 0.5


@pytest.mark.parametrize("image", [np.full((30, 90), 200, np.uint8), np.zeros((1, 9), np.uint8), np.eye(40) > 0])
def test_a_crop_without_text_still_gives_exactly_the_characters(image):
    line = camocr.align(image, "a bc")
    check_result(line, image.shape)
    assert line.text == "a bc" and line.confidence < 0.2


@pytest.mark.parametrize(
    ("text", "cause"), [("", "empty"), (" \n", "empty"), ("x" * 5000, "at most"), (5, "string")], ids=range(4)
)
def test_refusals(text, cause):
    with pytest.raises(camocr.CamocrError, match=cause):
        camocr.align(word("Harbour"), text)


def test_lines_of_a_photograph_keep_their_order():
    read = camocr.read(image := turned(sign(), 25))
    loose = [(line.quad + 0.08 * (line.quad - line.quad[[3, 2, 1, 0]]), line.text) for line in read.lines]
    page = camocr.align_lines(image, loose[::-1])
    assert page.text.split("\n") == LINES[::-1] and page.confidence > 0.8
    assert np.abs(centres(page.lines[0]) - centres(read.lines[-1])).max() < 3
    assert camocr.align_lines(image, []).text == ""
    for lines, cause in (
        ([([1, 2], "a")], "line 1.*corners"),
        ([((-90, 5, -10, 30), "a")], "outside"),
        (["a"], "quad, text"),
    ):
        with pytest.raises(camocr.CamocrError, match=cause):
            camocr.align_lines(image, lines)


@needs_faces
@pytest.mark.parametrize(("text", "shown"), FROM_THE_RIGHT)
def test_text_that_runs_from_the_right(text, shown):
    image = sign([shown], 40, font=face("sans"))
    font, words = sized(face("sans"), 40), shown.split()
    starts = [40 + font.getlength(shown[: shown.index(one)]) for one in words]
    spans = {frozenset(one): (x, x + font.getlength(one)) for one, x in zip(words, starts, strict=True)}
    line = camocr.align_lines(image, [((34, 28, image.width - 34, 84), text)]).lines[0]
    assert line.text == text
    for one in line.words:
        assert np.abs(np.subtract(one.box[::2], spans[frozenset(one.text)])).max() < 7, one.text
    first = centres(line.words[0])[:, 0]
    assert (np.diff(first) < 0).all()
