"""A crop is read again only where that pays, and `effort` sets the price."""

import pickle

import numpy as np
import pytest
from drawn import TEXT, face, needs_faces, noisy, sign, sized, turned, word, write
from PIL import Image, ImageFilter

import camocr
from camocr._ext.ink.pyramid import Pyramid
from camocr.methods.fused import contest_of
from camocr.methods.fused.clean_crops import read_clean_crop
from camocr.methods.toolkit import Toolkit
from camocr.methods.tuning import EFFORTS, Tuning

SENTENCE = "the harbour master keeps a list of every boat that leaves"
WORDS = ("Market", "BANNER", "garden", "Punch", "HOUSE", "number")


def attempts_at(image, effort="normal"):
    return len(contest_of(np.asarray(image), Toolkit(tuning=Tuning(**EFFORTS[effort])))[0].readings)


def smudged(text, blur):
    return noisy(word(text, 30).filter(ImageFilter.GaussianBlur(blur)), 14, 0)


@pytest.mark.parametrize("text", WORDS)
def test_a_clean_word_is_read_once(text):
    assert attempts_at(word(text)) == 1 and camocr.read_line(word(text)).words[0].probability > 0.9


@needs_faces
@pytest.mark.parametrize("angle", [0, 0.7, -1])
def test_a_loose_line_among_scraps_of_others_is_read_once(angle):
    image = Image.new("L", (820, 200), 235)
    for y, text in ((50, SENTENCE[::-1]), (84, SENTENCE), (118, SENTENCE.upper())):
        write(image, (15, y), text, 26, font=face("serif"))
    crop = image.rotate(angle, Image.Resampling.BICUBIC, fillcolor=235).crop((0, 70, 820, 134))
    assert camocr.read_line(crop).text == SENTENCE and attempts_at(crop) == 1


@needs_faces
def test_only_the_doubtful_word_of_a_line_is_read_again():
    image, font = word(SENTENCE, 30, font=face("arial")), sized(face("arial"), 30)
    left, right = (6 + int(sum(map(font.getlength, SENTENCE[:end]))) for end in (11, 19))
    pixels = np.array(image)
    pixels[:, left:right] = noisy(image.filter(ImageFilter.GaussianBlur(5)), 10, 0)[:, left:right]
    contest, line = contest_of(pixels, Toolkit())
    first = len("theharbour")
    stop = first + 1 + line.letters["after_space"][first + 1 :].argmax()
    assert len(contest.readings) == 1 and line.letters["probability"][first] < 0.8
    (own := contest.of_word(first, stop)).run(0.001, lambda: None)
    assert len(own.readings) > 1 and all(len(reading) < 9 for reading in own.readings[1:])
    words = camocr.read_line(pixels).words
    assert [one.text for one in words[:2] + words[3:]] == SENTENCE.replace("master ", "").split()
    assert words[2].probability < 0.9 < min(one.probability for one in words[3:5])


@pytest.mark.parametrize("stretch", [0.55, 2])
@pytest.mark.parametrize("slope", [-0.45, 0, 0.45])
def test_a_sign_seen_from_the_side(stretch, slope):
    image = word("HARBOUR")
    width = int(stretch * image.width)
    rise = abs(slope) * width
    matrix = 1 / stretch, 0, 0, -slope, 1, -rise * (slope < 0)
    size = width, int(image.height + rise)
    seen = image.transform(size, Image.Transform.AFFINE, matrix, Image.Resampling.BICUBIC, fillcolor=235)
    assert camocr.read_line(seen).text == "HARBOUR"


def test_more_effort_makes_more_attempts_at_hard_words():
    crops = [smudged(text, 3.3) for text in WORDS]
    fast, normal, best = (sum(attempts_at(crop, effort) for crop in crops) for effort in ("fast", "normal", "best"))
    assert len(crops) <= fast < normal < best


@pytest.mark.parametrize("effort", EFFORTS)
def test_every_effort_reads_plain_text_at_any_angle(effort):
    reader = pickle.loads(pickle.dumps(camocr.Reader(effort=effort)))
    assert [reader.read(turned(sign(), angle)).text for angle in (0, 40, 180)] == [TEXT] * 3
    assert [reader.read_line(turned(word("Harbour"), angle)).text for angle in (0, 40, -90, 180)] == ["Harbour"] * 4


@pytest.mark.parametrize("effort", EFFORTS)
def test_every_effort_is_sure_of_right_words_only(effort):
    found = [
        (one.probability, one.text == text)
        for text in WORDS
        for blur in (1, 2, 2.5, 3, 3.5, 4)
        for one in camocr.read_line(smudged(text, blur), effort=effort).words
    ]
    sure = [right for probability, right in found if probability >= 0.9]
    assert len(sure) >= len(WORDS) and all(sure) and not all(right for _, right in found)


def test_the_command_line_takes_an_effort(command, tmp_path):
    image = Image.new("RGB", (600, 200), (81, 81, 81))
    write(image, (40, 60), "Crate 4821", 60, (200, 30, 30)).save(path := tmp_path / "red.png")
    for effort, text in (("fast", ""), ("normal", "Crate 4821")):  # the folder's ledger must not keep the first
        assert command("read", path, "--effort", effort, "--output", f"{tmp_path}/out/")[0] == 0
        assert (tmp_path / "out" / "red.png.txt").read_text().strip() == text
    assert command("read", path, "--effort", "hard")[0] == 2


@needs_faces
@pytest.mark.parametrize(("ink", "ground"), [(0, 255), (240, 30)])
def test_a_long_clean_line_is_read_by_its_glyphs(ink, ground):
    write(image := Image.new("L", (820, 44), ground), (12, 6), SENTENCE, 26, ink, face("arial"))
    records = read_clean_crop(Pyramid(np.asarray(image)), Toolkit())
    assert "".join(map(chr, records.chars["code"].tolist())) == SENTENCE.replace(" ", "")
    assert camocr.read_line(image).text == SENTENCE
    assert read_clean_crop(Pyramid(noisy(image, 8)), Toolkit()) is None


@pytest.mark.parametrize("seed", range(4))
def test_the_grain_of_a_long_blank_is_no_text(seed):
    pixels = noisy(write(Image.new("L", (520, 46), 238), (14, 4), "Rosa Delgado", 28), 3, seed)
    pixels[30:34, 200:] = 238  # as where a rule was painted out
    assert camocr.read_line(pixels).text == "Rosa Delgado"
