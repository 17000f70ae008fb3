"""A second reader's answers, and the adapters."""

import pickle
import shutil

import numpy as np
import pytest
from drawn import LINES, centres, check_result, encoded, face, ideographs, needs_faces, sign, turned, word
from PIL import ImageFilter

import camocr
from camocr.second_readers import RapidOcr, Tesseract


def smudged(text="Market"):
    return word(text).filter(ImageFilter.GaussianBlur(4.5))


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
