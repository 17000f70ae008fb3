"""Known text on its ink, and a second reader's answers."""

import json
import pickle
import shutil
import subprocess

import numpy as np
import pytest
from drawn import LINES, check_result, encoded, face, ideographs, known_fault, needs_faces, sign, turned, word, write
from PIL import Image, ImageFilter

import camocr
from camocr.second_readers import RapidOcr, Tesseract


def centres(result):
    return np.array([char.quad.mean(0) for char in result.chars])


def smudged(text="Market"):
    return word(text).filter(ImageFilter.GaussianBlur(4.5))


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


@pytest.mark.skipif(not shutil.which("tesseract"), reason="needs Tesseract")
@pytest.mark.parametrize("form", ["hocr", "tsv"])
def test_the_command_takes_tesseract_s_files(command, tmp_path, form):
    sign().save(image := tmp_path / "sign.png")
    subprocess.run(["tesseract", image, tmp_path / "theirs", "--psm", "6", form], capture_output=True, check=True)
    status, output, _ = command("align", image, tmp_path / f"theirs.{form}")
    assert status == 0 and np.abs(centres(camocr.Page.from_json(output)) - centres(camocr.read(image))).max() < 3


def test_the_command_takes_text_and_our_own_hocr(command, tmp_path):
    word("Market").save(image := tmp_path / "word.png")
    assert json.loads(command("align", image, "Market")[1])["text"] == "Market"
    (hocr := tmp_path / "own.hocr").write_text(camocr.read(image).to_hocr())
    assert command("align", image, hocr, "--format", "text")[1] == "Market\n"
    assert "no such file" in command("align", image, tmp_path / "none.tsv")[2]
    hocr.write_text("<p class='ocr_line'>Market")
    assert "damaged" in command("align", image, hocr)[2]


@pytest.mark.parametrize("angle", [10, 90, 100, 200])
def test_an_answer_for_a_blurred_word_leaves_its_neighbour_s_ink(angle):
    image = sign(["Harbour Bakery", "Open on Sunday"], 40)
    x0, y0, x1, y1 = camocr.read(image).words[-1].box
    image.paste(image.crop(area := (x0 - 4, y0 - 6, x1 + 8, y1 + 6)).filter(ImageFilter.GaussianBlur(5)), area)
    page = camocr.read(image := turned(image, angle), second_reader=lambda crops: [("Sunday", 0.99)] * len(crops))
    check_result(page, image.size[::-1])
    assert page.text == "Harbour Bakery\nOpen on Sunday"


def test_only_doubtful_words_are_sent_in_one_batch_as_upright_colour_strips():
    image, batches = sign(["Harbour Bakery", "Open on Sunday"], 40), []
    x0, y0, x1, y1 = camocr.read(image).words[-1].box
    image.paste(image.crop(area := (x0 - 4, y0 - 6, x1 + 8, y1 + 6)).filter(ImageFilter.GaussianBlur(5)), area)

    def second(crops):
        batches.append(crops)
        return [("Sunday", 0.99)] * len(crops)

    page = camocr.read(turned(image, 100), second_reader=second)
    assert page.text == "Harbour Bakery\nOpen on Sunday" and page.words[-1].probability > 0.5
    ((strip,),) = batches
    assert strip.dtype == np.uint8 and strip.shape[2] == 3 and 2 * len(strip) < strip.shape[1] < 5 * len(strip)
    camocr.read(sign(), second_reader=second)
    assert len(batches) == 1
    assert camocr.read(sign(), second_reader=second, ask_below=1).text.split("\n") == LINES and len(batches[1]) == 3


def test_a_script_that_we_do_not_read_is_read_by_them_and_cut_by_us():
    image = np.pad(ideographs(4), 60, "edge")
    for call, crop in ((camocr.read, image), (camocr.read_line, ideographs(4))):
        result = call(crop, second_reader=lambda crops: [("北京大学", 0.98)] * len(crops))
        assert result.text == "北京大学" and np.abs(np.diff(centres(result)[:, 0]) - 53).max() < 6


def test_the_charset_holds_and_a_weak_answer_is_passed_over():
    def answering(text, confidence, **options):
        return camocr.read_line(
            smudged(), second_reader=lambda crops: [(text, confidence)], ask_below=1, **options
        ).text

    assert answering("Parker", 0.999) == "Parker" != answering("Parker", 0.3)
    assert set(answering("Parker", 0.999, charset="Market")) <= set("Market")


@pytest.mark.parametrize(
    "answer", [None, [], ["text"], [("text", 87)], [(0.5, "text")], [("a", 0.5), ("b", 0.5)], "ab"]
)
def test_an_answer_of_the_wrong_form(answer):
    with pytest.raises(camocr.CamocrError, match="second reader must return"):
        camocr.read_line(word("Market"), second_reader=lambda crops: answer, ask_below=1)


def test_its_own_exceptions_pass_through():
    with pytest.raises(ZeroDivisionError):
        camocr.read(sign(), second_reader=lambda crops: 1 / 0, ask_below=1)


@pytest.mark.slow
@pytest.mark.skipif(not shutil.which("tesseract"), reason="needs Tesseract")
@pytest.mark.parametrize(("adapter", "name"), [(RapidOcr, "rapidocr"), (Tesseract, "tesseract")])
def test_the_real_engines(adapter, name, command, tmp_path):
    (text, confidence), _ = pickle.loads(pickle.dumps(adapter()))(
        [np.asarray(word(w).convert("RGB")) for w in ("Market", "42")]
    )
    assert text == "Market" and 0.5 < confidence <= 1
    (path := tmp_path / "sign.png").write_bytes(encoded(turned(sign(), 40)))
    assert command("read", path, "--second-reader", name, "--ask-below", 1)[1].splitlines() == LINES
