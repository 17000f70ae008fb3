"""`camocr align`, with a text and with other engines' files."""

import csv
import json
import shutil
import subprocess

import numpy as np
import pytest
from drawn import LINES, TEXT, centres, sign, word
from PIL import Image

import camocr

needs_tesseract = pytest.mark.skipif(not shutil.which("tesseract"), reason="needs Tesseract")


def by_tesseract(image, form, *options):
    subprocess.run(
        ["tesseract", image, image.with_suffix(""), "--psm", "6", *options, form], capture_output=True, check=True
    )
    return image.with_suffix(f".{form}")


def check_aligned(command, image, given):
    status, output, errors = command("align", image, given)
    assert status == 0, errors
    page = camocr.Page.from_json(output)
    assert page.text == TEXT and np.abs(centres(page) - centres(camocr.read(image))).max() < 3


@pytest.fixture
def image(tmp_path):
    sign().save(path := tmp_path / "sign.png")
    return path


@pytest.fixture(params=["hocr", "tsv"])
def file_of(request, tmp_path):
    def written(picture):
        (path := tmp_path / f"given.{request.param}").write_text(getattr(camocr.read(picture), f"to_{request.param}")())
        return path

    return written


def test_a_text_and_our_own_hocr(command, tmp_path):
    word("Market").save(image := tmp_path / "word.png")
    assert json.loads(command("align", image, "Market")[1])["text"] == "Market"
    (hocr := tmp_path / "own.hocr").write_text(camocr.read(image).to_hocr())
    assert command("align", image, hocr, "--format", "text")[1] == "Market\n"
    assert "no such file" in command("align", image, tmp_path / "none.tsv")[2]
    hocr.write_text("<p class='ocr_line'>Market")
    assert "damaged" in command("align", image, hocr)[2]


@needs_tesseract
@pytest.mark.parametrize(
    ("form", "options"),
    [("tsv", ""), ("hocr", ""), ("hocr", "lstm_choice_mode=1"), ("hocr", "lstm_choice_mode=2"),
     ("hocr", "hocr_char_boxes=1"), ("hocr", "hocr_char_boxes=1 lstm_choice_mode=1"),
     ("hocr", "hocr_char_boxes=1 lstm_choice_mode=2")],
)  # fmt: skip
def test_tesseract_s_files(command, image, form, options):
    check_aligned(command, image, by_tesseract(image, form, *(part for one in options.split() for part in ("-c", one))))


@pytest.mark.parametrize("zoom", [0.7, 2])
def test_a_file_made_at_another_size(command, image, file_of, zoom):
    check_aligned(command, image, file_of(sign().resize([round(zoom * side) for side in sign().size])))


@pytest.mark.parametrize(("orientation", "angle"), [(3, 180), (6, 90), (8, 270)])
def test_a_file_of_a_jpeg_s_stored_or_upright_pixels(command, file_of, tmp_path, orientation, angle):
    stored, exif = sign().rotate(angle, expand=True), Image.Exif()
    exif[0x0112] = orientation
    stored.save(path := tmp_path / "phone.jpg", exif=exif, quality=95)
    check_aligned(command, path, file_of(stored))
    check_aligned(command, path, file_of(sign()))


def test_a_file_of_another_shape_is_refused(command, image, file_of):
    status, output, errors = command("align", image, file_of(np.pad(sign(), ((0, 200), (0, 0)), "edge")))
    assert status != 0 and not output and "another shape" in errors


@pytest.mark.parametrize("lines", [["Quiet village shop", "Closed by 9 pm", "Ring twice, wait"], ["", " ", ""]])
def test_a_file_of_another_page_of_the_same_size_is_refused(command, file_of, tmp_path, lines):
    other = Image.new("L", sign().size, 235)
    other.paste(sign(lines))
    other.save(path := tmp_path / "other.png")
    status, output, errors = command("align", path, file_of(sign()))
    assert status != 0 and not output and "is not on the image" in errors


@pytest.mark.parametrize("quoting", [csv.QUOTE_ALL, csv.QUOTE_MINIMAL])
@pytest.mark.parametrize("delimiter", "\t,;")
def test_a_tsv_as_a_spreadsheet_saves_it(command, image, tmp_path, delimiter, quoting):
    header, *rows = (row.split("\t")[::-1] for row in camocr.read(image).to_tsv().splitlines())
    with (path := tmp_path / "saved.tsv").open("w", encoding="utf-8-sig", newline="") as file:
        csv.writer(file, delimiter=delimiter, quoting=quoting).writerows(
            [[name.title() for name in header], *rows[::-1]]
        )
    check_aligned(command, image, path)


def test_a_tsv_that_lacks_a_column_is_not_taken_for_text(command, image, tmp_path):
    (path := tmp_path / "cut.tsv").write_text(f"level\tleft\ttext\n5\t10\t{LINES[0]}\n")
    assert "no column" in command("align", image, path)[2]
