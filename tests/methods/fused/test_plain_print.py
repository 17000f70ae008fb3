"""Flawless print must come out right, and what cannot be read must come out unsure."""

import numpy as np
import pytest
from drawn import FACES, face, needs_faces, noisy, sign, word, write
from PIL import Image, ImageDraw, ImageFilter

import camocr
from camocr.evaluation.measures import word_ratios

pytestmark = needs_faces

PARAGRAPH = [
    "The manager was waiting within the old office until noon;",
    "it is difficult to find a quieter room, so we must now move on.",
    'She said, "Bring 14 lamps (not 40) before Friday." Nobody did.',
]


def share_right(lines, images):
    ratios = [word_ratios("\n".join(lines), camocr.read(image).text)["word_f"] for image in images]
    return sum(part for part, _ in ratios) / sum(whole for _, whole in ratios)


@pytest.mark.parametrize("name", FACES)
def test_a_paragraph_at_five_sizes(name):
    assert (
        share_right(PARAGRAPH, [sign(PARAGRAPH, size, 0, 255, font=face(name)) for size in (14, 20, 28, 42, 64)])
        > 0.985
    )


def test_a_bilevel_scan_with_broken_hairlines():
    rng, images = np.random.default_rng(0), []
    for name in ("times", "serif"):
        soft = np.asarray(sign(PARAGRAPH, 44, 0, 255, font=face(name)).filter(ImageFilter.GaussianBlur(0.8)))
        images.append(soft + rng.normal(0, 8, soft.shape) > 115)
    assert share_right(PARAGRAPH, images) > 0.98


@pytest.mark.parametrize(
    ("name", "lines"),
    [
        ("times", ["we must now move on."]),
        ("arial", ["Room 4 - East", "It is a box; find a lid."]),
        ("courier", ["Balance 0.00", "user_name = 12"]),
        ("mono", ["if (count > 0) {", "    total += count;", "}"]),
        ("sans", ["Refund 14.90-", "-1", "Change -0.35", ".75"]),
        ("sans", ["Serial A00K07", "Ref 40-OK-1001"]),
        ("serif", ["Pages 12 to 15 — see § 4", "© 2031 Brand® « new »"]),
        ("sans", ["• Size 40 ± 2 cm", "Only 99¢ or ₹80", "25 m² for ½ day"]),
        ("serif", ["Pages 12–15"]),
        ("sans", ["• 3 × 4 ± 2"]),
    ],
)
def test_lines_that_are_read_exactly(name, lines):
    assert camocr.read(sign(lines, 36, font=face(name))).text.split("\n") == [line.strip() for line in lines]


@pytest.mark.parametrize("name", ["sans", "arial", "times"])
@pytest.mark.parametrize("text", ["KT00H4E07B", "OAK 3120 TWO 58", "M0A27 HO 6041"])
def test_an_o_and_a_zero_are_told_by_their_widths(text, name):
    image = noisy(sign([text], 30, font=face(name)))
    assert camocr.read(image).text == camocr.read_line(image).text == text


@pytest.mark.parametrize("name", ["mono", "courier"])
def test_lone_digits_in_columns_are_separate_words(name):
    rows = [
        "Brown bread    2.40   3   0   7.20",
        "White rolls    1.15   4   1   4.60",
        "Rye loaves     3.05   1   2   3.05",
    ]
    assert camocr.read(sign(rows, 24, font=face(name))).text.split() == " ".join(rows).split()


def test_curly_quotes_are_plain_and_a_ligature_gives_its_letters():
    page = camocr.read(sign(["“The oﬃce isn’t on the ﬁrst ﬂoor.”"], 40, font=face("serif")))
    assert page.text == '"The office isn\'t on the first floor."'
    f, i = page.words[5].chars[:2]
    assert f.box[0] < i.box[0] and min(f.mask.sum(), i.mask.sum()) > 30


@pytest.mark.parametrize("name", ["times", "mono"])
def test_a_menu_with_leaders_keeps_its_rows(name):
    rows = [("Soup", "4.50"), ("Salad", "6.20"), ("Omelette", "7.90"), ("Coffee", "2.10"), ("Cake", "3.75")]
    page = camocr.read(sign([f"{dish} {'.' * 30} {price}" for dish, price in rows], 28, font=face(name)))
    assert [(line.words[0].text, line.words[-1].text) for line in page.lines] == rows


def test_every_letter_s_ink_is_in_some_mask():
    image = sign(PARAGRAPH, 42, 0, 255, font=face("times"))
    painted = camocr.read(image)._records.painted(image.size[::-1]) > 0
    assert painted[np.asarray(image) < 64].mean() > 0.995


def test_clear_words_are_sure_and_clear_misspellings_stay():
    page = camocr.read(sign(["The gardan was clased untill Mondey"], 36, font=face("arial")))
    assert page.text == "The gardan was clased untill Mondey" and page.words[0].probability > 0.95


@pytest.mark.parametrize("text", ["price★tag", "12♥50", "5←6", "north←", "top●ten"])
def test_a_glyph_outside_the_alphabet_makes_its_word_unsure(text):
    assert max(one.probability for one in camocr.read_line(word(text, font=face("sans"))).words) < 0.9


def test_a_blot_makes_its_word_unsure():
    image = write(Image.new("L", (420, 80), 240), (20, 20), "Total 1284 paid", 36, font=face("arial"))
    x0, y0, x1, y1 = camocr.read(image).words[1].chars[1].box
    ImageDraw.Draw(image).ellipse((x0, y0, x1, y1), 20)
    first, *middle, last = camocr.read(image).words
    assert min(first.probability, last.probability) > 0.9 > max(one.probability for one in middle)
