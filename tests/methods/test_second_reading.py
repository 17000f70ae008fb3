"""A second reader's answers, and the adapters."""

import pickle
import shutil

import numpy as np
import pytest
from drawn import CARD, LINES, centres, check_result, encoded, face, ideographs, needs_faces, sign, turned, word
from PIL import ImageFilter

import camocr
from camocr.alphabet import LANGUAGE_LETTERS, WRITINGS
from camocr.second_readers import TESSERACT_LANGUAGES, RapidOcr, Tesseract

needs_tesseract = pytest.mark.skipif(not shutil.which("tesseract"), reason="needs Tesseract")


def smudged(text="Market"):
    return word(text).filter(ImageFilter.GaussianBlur(4.5))


def with_last_word_blurred(lines, blur=5):
    image = sign(lines, 40)
    x0, y0, x1, y1 = camocr.read(image).words[-1].box
    image.paste(image.crop(area := (x0 - 4, y0 - 6, x1 + 8, y1 + 6)).filter(ImageFilter.GaussianBlur(blur)), area)
    return image


@pytest.mark.parametrize("angle", [10, 90, 100, 200])
def test_an_answer_for_a_blurred_word_leaves_its_neighbour_s_ink(angle):
    def second(crops):
        """The blur may leave the whole line in doubt, and a strip of that is twice as long."""
        return [("Open on Sunday" if crop.shape[1] > 300 else "Sunday", 0.99) for crop in crops]

    image = with_last_word_blurred(["Harbour Bakery", "Open on Sunday"])
    page = camocr.read(image := turned(image, angle), second_reader=second)
    check_result(page, image.size[::-1])
    assert page.text == "Harbour Bakery\nOpen on Sunday"


def test_only_doubtful_words_are_sent_in_one_batch_as_upright_colour_strips():
    image, batches = with_last_word_blurred(["Harbour Bakery", "Open on Sunday"]), []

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


@needs_faces
@pytest.mark.parametrize(
    ("text", "answer"),
    [
        ("Москва хлеб", "Mocxsa xne6"),
        ("Καλημέρα από την πόλη", "Kalnuepa ano tnv nodn"),
        ("Καλημέρα γάλα", "Kαλημρα yáλa"),
        ("Gorąca herbata i miód", "Goraca herbata i miod"),
    ],
)
@pytest.mark.parametrize("call", [camocr.read, camocr.read_line])
def test_ours_stands_where_they_lack_the_letters(call, text, answer):
    image = sign([text], 16, font=face("serif")).filter(ImageFilter.GaussianBlur(0.7))
    assert call(image, second_reader=lambda crops: [(answer, 0.93)] * len(crops), ask_below=1).text == text


def test_a_wrong_word_of_theirs_does_not_come_with_a_right_one():
    image = with_last_word_blurred(["Harbour Bakery Sunday"], 5.5)
    line = camocr.read_line(image, second_reader=lambda crops: [("Harbor Bakerv Sunday", 0.97)])
    check_result(line, image.size[::-1])
    assert line.text == "Harbour Bakery Sunday" != camocr.read_line(image).text


def test_an_answer_that_fits_the_ink_needs_less_confidence():
    def taken(text, confidence):
        return camocr.read_line(smudged(), second_reader=lambda _: [(text, confidence)], ask_below=1).text == text

    near, far = ([taken(text, 1 - doubt) for doubt in np.geomspace(1e-3, 0.5, 12)] for text in ("Markat", "MarkWt"))
    assert sum(near) > sum(far) > 0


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
@needs_tesseract
@pytest.mark.parametrize(("adapter", "name"), [(RapidOcr, "rapidocr"), (Tesseract, "tesseract")])
def test_the_real_engines(adapter, name, command, tmp_path):
    (text, confidence), _ = pickle.loads(pickle.dumps(adapter()))(
        [np.asarray(word(w).convert("RGB")) for w in ("Market", "42")]
    )
    assert text == "Market" and 0.5 < confidence <= 1
    (path := tmp_path / "sign.png").write_bytes(encoded(turned(sign(), 40)))
    assert command("read", path, "--second-reader", name, "--ask-below", 1)[1].splitlines() == LINES


@pytest.mark.slow
@needs_faces
@needs_tesseract
@pytest.mark.parametrize("adapter", [RapidOcr, Tesseract])
def test_a_real_engine_without_the_script_spoils_nothing(adapter):
    reader = camocr.Reader(second_reader=adapter(), ask_below=1)
    for lines in (["Москва хлеб и молоко", "Завтра магазин открыт"], ["Καλημέρα από την πόλη", "Φρέσκο ψωμί και γάλα"]):
        image = sign(lines, 18, font=face("serif"))
        assert reader.read(image).text == camocr.read(image).text


@pytest.mark.slow
def test_rapidocr_reads_a_long_strip_and_passes_over_an_endless_one():
    text = " ".join(LINES * 3)
    strips = np.asarray(word(text, 36).convert("RGB")), np.zeros((12, 3000, 3), "u1"), np.zeros((2500, 12, 3), "u1")
    (answer, _), endless, _ = RapidOcr()(list(strips))
    assert strips[0].shape[1] > 2000 and answer.replace(" ", "") == text.replace(" ", "") and endless == ("", 0)


@needs_tesseract
@pytest.mark.parametrize("language", ["xyz", "eng+xyz", "xyz+eng"])
def test_a_language_that_tesseract_lacks_is_an_error(language):
    with pytest.raises(camocr.CamocrError, match="no model for 'xyz'"):
        Tesseract(language)


@needs_tesseract
def test_tesseract_follows_the_languages(command, tmp_path, monkeypatch):
    assert TESSERACT_LANGUAGES.keys() == {*LANGUAGE_LETTERS, *WRITINGS.values()}
    monkeypatch.setenv("TESSDATA_PREFIX", str(tmp_path))
    status, _, errors = command("read", CARD, "--second-reader", "tesseract", "--languages", "uk,el")
    assert status != 0 and "no model for 'ell+ukr'" in errors
