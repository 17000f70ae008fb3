"""PDF out and in, checked with PDFium and Poppler, and the exports as their real consumers take them."""

import ctypes
import io
import shutil
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pikepdf
import pypdfium2 as pdfium
import pytest
from drawn import LINES, TEXT, encoded, face, needs_faces, sign, turned
from lxml import etree
from ocrmypdf.font import MultiFontManager
from ocrmypdf.fpdf_renderer import Fpdf2PdfRenderer
from ocrmypdf.hocrtransform import HocrParser
from PIL import Image

import camocr
from camocr.loading.orientation import ORIENTATIONS

RGB = sign().convert("RGB")
THREE_SCRIPTS = ["Gorąca herbata i miód", "Завтра магазин открыт", "Καλημέρα από την πόλη"]


def word_centres(content, size):
    """Each word of a PDF's first page, with the middle of its characters in the image's pixels."""
    page = pdfium.PdfDocument(content)[0]
    text, scale, words, fresh = page.get_textpage(), size[0] / page.get_width(), [], True
    for k in range(text.count_chars()):
        if (char := text.get_text_range(k, 1)).strip():
            left, bottom, right, top = np.array(text.get_charbox(k)) * scale
            words += [["", []]] * fresh
            words[-1][0] += char
            words[-1][1].append(((left + right) / 2, size[1] - (top + bottom) / 2))
        fresh = not char.strip()
    return {word: np.mean(centres, 0) for word, centres in words}


def farthest_word(page, content):
    centres = word_centres(content, page.size)
    return max(np.hypot(*(centres[word.text] - word.quad.mean(0))) for word in page.words)


def tagged(image, orientation, kind="JPEG"):
    (exif := Image.Exif())[274] = orientation
    return encoded(Image.fromarray(ORIENTATIONS[orientation].stored(np.asarray(image))), kind, exif=exif, quality=92)


@pytest.mark.parametrize("angle", [0, 25, 90, 160, 240])
def test_each_word_lies_on_its_ink(angle):
    page = camocr.read(image := turned(sign(), angle))
    assert page.text == TEXT and farthest_word(page, page.to_pdf(image)) < 6


def test_words_on_a_curve_lie_on_their_ink():
    flat = np.pad(np.asarray(sign(["Fresh bread and warm milk every morning"])), ((40, 40), (0, 0)), "edge")
    wavy = np.column_stack([np.roll(column, round(22 * np.sin(x / 110))) for x, column in enumerate(flat.T)])
    page = camocr.read(wavy)
    assert len(page.words) == 7 and farthest_word(page, page.to_pdf(wavy)) < 6


@needs_faces
@pytest.mark.skipif(not shutil.which("pdftotext"), reason="needs Debian's poppler-utils")
def test_poppler_gets_the_text_of_every_script():
    page = camocr.read(image := sign(THREE_SCRIPTS, font=face("sans")))
    done = subprocess.run(["pdftotext", "-", "-"], input=page.to_pdf(image), capture_output=True, check=True)
    assert done.stdout.decode().split() == page.text.split() and not done.stderr
    assert {"Gorąca", "Завтра", "Καλημέρα"} <= set(page.text.split())


@needs_faces
def test_a_pdf_holds_the_true_text_of_every_script():
    content = camocr.read(image := sign(THREE_SCRIPTS, font=face("sans"))).to_pdf(image)
    assert pdfium.PdfDocument(content)[0].get_textpage().get_text_range().split() == " ".join(THREE_SCRIPTS).split()


@pytest.mark.parametrize("orientation", ORIENTATIONS)
def test_a_jpeg_goes_in_as_it_is_and_shows_upright(orientation):
    page = camocr.read(jpeg := tagged(RGB, orientation))
    content = page.to_pdf(jpeg)
    assert jpeg in content and farthest_word(page, content) < 6
    shown = pdfium.PdfDocument(content)[0].render(300 / 72).to_pil().convert("L").resize(RGB.size)
    assert np.abs(np.asarray(shown, int) - np.asarray(sign())).mean() < 5  # and the text is invisible


def test_several_pages_give_one_file_which_reads_back(command, tmp_path):
    first, *rest = (sign([line], 40) for line in LINES)
    first.save(tmp_path / "scan.tif", save_all=True, append_images=rest, dpi=(200, 200))
    assert command("read", tmp_path / "scan.tif", "--format", "pdf", "--output", tmp_path / "scan.pdf")[0] == 0
    pages = list(camocr.read_pages(tmp_path / "scan.pdf"))
    assert [page.text for page in pages] == LINES and pages[0].size == first.size
    assert next(camocr.read_pages(tmp_path / "scan.pdf", dpi=100)).size[1] == first.height // 2
    assert command("read", tmp_path / "scan.pdf", "--dpi", 150)[1] == "\f".join(line + "\n" for line in LINES)


def test_threads_share_a_reader_of_pdfs():
    content, reader = camocr.read(RGB).to_pdf(RGB), camocr.Reader()
    with ThreadPoolExecutor(6) as pool:
        assert {page.text for page in pool.map(reader.read, [content] * 24)} == {TEXT}


def test_refusals(monkeypatch):
    content, locked = camocr.read(RGB).to_pdf(RGB), io.BytesIO()
    pikepdf.open(io.BytesIO(content)).save(locked, encryption=pikepdf.Encryption(user="a", owner="b"))
    for source, options, cause in (
        (locked.getvalue(), {}, "encrypted"),
        (content[:300], {}, "damaged PDF"),
        (content, {"dpi": 9000, "max_pixels": 10**6}, "page 1.*over the limit"),
        (content, {"dpi": 10, "max_pixels": 10**4}, "a picture in.*over the limit"),
    ):
        with pytest.raises(camocr.CamocrError, match=cause):
            camocr.read(source, **options)
    with pytest.raises(camocr.CamocrError, match="result is of one of"):
        camocr.read(RGB).to_pdf(RGB.reduce(2))
    monkeypatch.setitem(sys.modules, "pypdfium2", None)
    monkeypatch.setitem(sys.modules, "pikepdf", None)
    monkeypatch.delitem(sys.modules, "camocr.export.pdf")
    for call in (lambda: camocr.read(content), lambda: camocr.read(RGB).to_pdf(RGB)):
        with pytest.raises(ImportError, match=r"camocr\[pdf\]"):
            call()


@pytest.mark.parametrize("orientation", ORIENTATIONS)
def test_coordinates_of_the_stored_pixels_cut_the_right_place(orientation, command, tmp_path):
    (path := tmp_path / "phone.jpg").write_bytes(tagged(RGB, orientation))
    stored, page = np.asarray(Image.open(path).convert("L")), camocr.read(path).as_stored(path)
    assert page.size == stored.shape[::-1] and page.text == TEXT
    assert stored[page._records.painted(stored.shape) > 0].mean() < 80
    assert command("read", path, "--format", "hocr", "--stored-pixels")[1] == page.to_hocr(str(path))


def test_page_xml_in_the_namespace_that_ocr_d_validates(page):
    assert etree.fromstring(page.to_page_xml(version="2019-07-15").encode()).nsmap[None].endswith("/2019-07-15")
    with pytest.raises(camocr.CamocrError, match="2019-07-15"):
        page.to_page_xml(version="2019")


@pytest.mark.parametrize("angle", [0, 20, 60, 90, 120, 180, 290])
def test_ocrmypdf_puts_our_hocr_on_the_ink(angle, tmp_path):
    page = camocr.read(turned(sign(["Harbour Bakery opens"]), angle))
    (tmp_path / "page.hocr").write_text(page.to_hocr(), "utf-8")
    parsed = HocrParser(tmp_path / "page.hocr").parse()
    Fpdf2PdfRenderer(parsed, 72, MultiFontManager()).render(tmp_path / "page.pdf")
    text = pdfium.PdfDocument(tmp_path / "page.pdf")[0].get_textpage()
    for word in page.words:
        x, y = ctypes.c_double(), ctypes.c_double()
        pdfium.raw.FPDFText_GetCharOrigin(text, text.get_text_range().index(word.text[:3]), x, y)
        # It starts a word at the corner of its upright box, which on a slant lies a little before the ink.
        assert np.hypot(*(word.chars[0].quad[3] - (x.value, page.size[1] - y.value))) < 20
