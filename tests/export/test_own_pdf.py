"""A searchable PDF is the user's own PDF, or the user's own pixels, with text over them."""

import io
import pickle
import tracemalloc

import numpy as np
import pikepdf
import pypdfium2 as pdfium
import pytest
import tifffile
from drawn import FROM_THE_RIGHT, LINES, TEXT, encoded, face, needs_faces, noisy, sign
from pdfs import (
    add_page,
    checked_words,
    needs_pdf_tools,
    picture,
    placed,
    saved,
    scanned,
    shown,
    typeset,
    words_by_pdfium,
)
from pikepdf import Dictionary, Name
from PIL import Image

import camocr

pytestmark = needs_pdf_tools
WORDS = TEXT.split()
SHEETS = [sign([line], 40) for line in LINES]
SHEET_WORDS = [line.split() for line in LINES]


def bilevel(image):
    return image.convert("1", dither=Image.Dither.NONE)


def looks_the_same(content, original):
    return all(np.array_equal(*pair) for pair in zip(shown(content), shown(original), strict=True))


def page_size(content):
    return pdfium.PdfDocument(content)[0].get_size()


@pytest.mark.parametrize(
    "options", [{}, {"object_stream_mode": pikepdf.ObjectStreamMode.generate}, {"qdf": True}], ids=str
)
def test_the_original_stays_byte_for_byte_with_its_bookmarks_and_links(options, tmp_path):
    pdf = scanned(*SHEETS)
    with pdf.open_outline() as outline:
        outline.root.append(pikepdf.OutlineItem("Hours", 1))
    link = Dictionary(Subtype=Name.Link, Rect=[0, 0, 9, 9], Border=[0, 0, 0], Dest=[pdf.pages[2].obj, Name.Fit])
    pdf.pages[0].Annots, pdf.docinfo.Title = [pdf.make_indirect(link)], "Minutes"
    content = camocr.searchable_pdf(original := saved(pdf, **options))
    assert content.startswith(original) and len(content) < len(original) + 4500
    assert checked_words(content, tmp_path) == SHEET_WORDS and looks_the_same(content, original)
    with pikepdf.open(io.BytesIO(content)) as result:
        assert result.open_outline().root[0].destination[0] == result.pages[1].obj
        assert result.pages[0].Annots[0].Dest[0] == result.pages[2].obj and result.docinfo.Title == "Minutes"


def test_a_linearized_file(tmp_path):
    content = camocr.searchable_pdf(original := saved(scanned(*SHEETS), linearize=True))
    assert checked_words(content, tmp_path) == SHEET_WORDS and looks_the_same(content, original)


def test_a_file_that_opens_without_a_password_stays_as_encrypted(tmp_path):
    locks = pikepdf.Encryption(owner="secret", user="", allow=pikepdf.Permissions(print_highres=False))
    content = camocr.searchable_pdf(original := saved(scanned(sign()), encryption=locks))
    assert checked_words(content, tmp_path) == [WORDS] and looks_the_same(content, original)
    with pikepdf.open(io.BytesIO(content), password="secret") as result:
        assert result.owner_password_matched and not result.allow.print_highres


def test_a_damaged_table_of_objects_is_mended_unless_that_breaks_a_signature(tmp_path):
    def damaged(pdf):
        return saved(pdf).rpartition(b"startxref")[0] + b"startxref\n17\n%%EOF\n"

    pdf = scanned(sign())
    assert checked_words(camocr.searchable_pdf(damaged(pdf)), tmp_path) == [WORDS]
    pdf.Root.AcroForm = Dictionary(SigFlags=3, Fields=[])
    assert camocr.searchable_pdf(signed := saved(pdf)).startswith(signed)
    with pytest.raises(camocr.CamocrError, match="signed"):
        camocr.searchable_pdf(damaged(pdf))


@pytest.mark.parametrize("rotation", [0, 90, 180, 270])
@pytest.mark.parametrize("unit", [1, 10])
def test_words_lie_on_their_ink_whatever_the_page_s_boxes(rotation, unit):
    pdf, image = pikepdf.new(), sign().rotate(rotation, expand=True)
    width, height = (side * 0.36 / unit for side in image.size)
    commands = placed("Scan", width, height, -20, 30) + "3 0 0 3 9 9 cm q"  # which leaves its state behind
    page = add_page(pdf, (300, 300), commands, Scan=picture(pdf, image))
    page.MediaBox, page.CropBox = [-50, 0, 300, 300], [-20, 30, width - 20, height + 30]
    page.Rotate, page.UserUnit = rotation, unit
    text = pdfium.PdfDocument(camocr.searchable_pdf(saved(pdf)))[0].get_textpage()
    assert text.get_text_range().split() == WORDS
    for word in camocr.read(image).words:
        first = text.get_text_range().index(word.text)
        boxes = np.array([text.get_charbox(first + k) for k in range(len(word.text))]).reshape(-1, 2)
        x, y = (boxes.mean(0) - (-20, 30)) * unit / 0.36
        assert np.hypot(*(word.quad.mean(0) - (x, image.height - y))) < 6


def test_pages_that_share_their_resources(tmp_path):
    pdf = scanned(*SHEETS)
    things = {f"S{k}": page.Resources.XObject.Scan for k, page in enumerate(pdf.pages)}
    pdf.Root.Pages.Resources = Dictionary(XObject=Dictionary(**things))
    for k, page in enumerate(pdf.pages):
        page.Contents.write(page.Contents.read_bytes().replace(b"Scan", b"S%d" % k))
        del page.obj.Resources
    content = camocr.searchable_pdf(original := saved(pdf))
    assert checked_words(content, tmp_path) == SHEET_WORDS and looks_the_same(content, original)


def test_no_text_is_given_twice(tmp_path):
    once = camocr.searchable_pdf(saved(scanned(*SHEETS)))
    assert camocr.searchable_pdf(once) == once
    pdf = pikepdf.new()
    typeset(pdf, add_page(pdf, (200, 100), ""), "Typeset words stay", 10, 50)
    assert camocr.searchable_pdf(original := saved(pdf)) == original
    pdf = scanned(sign())
    typeset(pdf, pdf.pages[0], "Another engine was here and put this beside its ink", 0, 1, mode=3)
    assert camocr.searchable_pdf(original := saved(pdf)) == original


def test_a_scan_with_a_typeset_stamp_gains_only_the_scan_s_words(tmp_path):
    pdf = scanned(Image.fromarray(np.pad(sign(), ((0, 80), (0, 0)), "edge")))
    typeset(pdf, pdf.pages[0], "Exhibit 12", 10, 10)
    assert checked_words(camocr.searchable_pdf(saved(pdf)), tmp_path) == [[*WORDS, "Exhibit", "12"]]


def test_memory_does_not_grow_with_the_pages(command, tmp_path):
    def peak(count):
        scanned(*(Image.fromarray(noisy(sign(size=64), seed=k)) for k in range(count))).save(tmp_path / "scan.pdf")
        tracemalloc.start()
        assert command("read", tmp_path / "scan.pdf", "--format", "pdf", "--output", tmp_path / "out.pdf")[0] == 0
        most = tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
        return most, (tmp_path / "scan.pdf").stat().st_size

    _, (few, small), (many, large) = peak(1), peak(32), peak(96)
    assert many - few < (large - small) / 10


@pytest.mark.parametrize(
    ("image", "space", "bits", "coding"),
    [
        (bilevel(sign()), "/DeviceGray", 1, "/CCITTFaxDecode"),
        (bilevel(sign()).convert("RGB"), "/DeviceGray", 1, "/CCITTFaxDecode"),
        (sign(), "/DeviceGray", 8, "/FlateDecode"),
        (sign().convert("RGB"), "/DeviceGray", 8, "/FlateDecode"),
        (sign(ink=(150, 0, 0), ground=(250, 240, 200), mode="RGB"), "/DeviceRGB", 8, "/FlateDecode"),
    ],
)
def test_an_image_goes_in_without_loss_in_its_fewest_colours(image, space, bits, coding, tmp_path):
    content = camocr.searchable_pdf(encoded(image))
    assert checked_words(content, tmp_path) == [WORDS]
    with pikepdf.open(io.BytesIO(content)) as pdf:
        (stored,) = pdf.pages[0].Resources.XObject.values()
        assert (stored.ColorSpace, stored.BitsPerComponent, stored.Filter) == (space, bits, coding)
    seen = camocr.loading.image.load_image(content)
    assert np.array_equal(Image.fromarray(seen).convert("RGB"), image.convert("RGB"))


def test_every_page_of_an_image_file(tmp_path):
    content = camocr.searchable_pdf(encoded(SHEETS[0], "TIFF", save_all=True, append_images=SHEETS[1:]))
    assert checked_words(content, tmp_path) == SHEET_WORDS


@pytest.mark.parametrize("dpi", [None, 97.3, 333])
def test_a_result_goes_with_its_pdf_at_any_dpi(dpi, tmp_path):
    page = camocr.read(original := saved(scanned(sign(size=48))), dpi=dpi)
    assert page.overlay(original).size == page.size and page.as_stored(original) == page
    assert checked_words(content := page.to_pdf(original), tmp_path) == [WORDS] and content.startswith(original)


def test_a_result_knows_its_page_or_is_told(tmp_path):
    _, page, _ = camocr.read_pages(original := saved(scanned(*SHEETS)), dpi=150)
    content, loaded = pickle.loads(pickle.dumps(page)).to_pdf(original), camocr.Page.from_json(page.to_json())
    assert checked_words(content, tmp_path) == [[], SHEET_WORDS[1], []] and page.overlay(original).size == page.size
    assert loaded.overlay(original, page_index=1).size == page.size
    with pytest.raises(camocr.CamocrError, match="page_index from 0 to 2"):
        loaded.to_pdf(original)


def test_a_fax_keeps_its_shape(tmp_path):
    upright = sign(size=48)
    fax = bilevel(upright.resize((upright.width, round(upright.height * 98 / 204)), Image.Resampling.BOX))
    content = camocr.searchable_pdf(encoded(fax, "TIFF", compression="group3", dpi=(204, 98)))
    assert page_size(content) == pytest.approx((fax.width * 72 / 204, fax.height * 72 / 98), abs=0.01)
    assert checked_words(content, tmp_path) == [WORDS]


def with_exif_resolution(image):
    (exif := Image.Exif()).update({282: 150, 283: 150, 296: 2})
    return encoded(image, "WEBP", exif=exif, lossless=True)


def deep_tiff(image):
    pixels = np.asarray(image.convert("RGB"), "f4") / 255
    tifffile.imwrite(content := io.BytesIO(), pixels, photometric="rgb", resolution=(150, 150))
    return content.getvalue()


@pytest.mark.parametrize(
    ("file_of", "dpi"),
    [
        (with_exif_resolution, 150),
        (deep_tiff, 150),
        (lambda image: encoded(image, dpi=(100, 100)), 100),
        (lambda image: encoded(image, "JPEG", dpi=(72, 72)), 300),  # as cameras write
    ],
)
def test_a_page_is_as_large_as_its_file_says(file_of, dpi):
    assert page_size(camocr.searchable_pdf(file_of(sign()))) == pytest.approx(
        np.array(sign().size) * 72 / dpi, abs=0.01
    )


@pytest.mark.parametrize("output", ["searchable", "."])
def test_a_folder_s_own_results_are_not_read_again(output, command, tmp_path):
    sign().save(tmp_path / "a.jpg")
    scanned(sign()).save(tmp_path / "b.pdf")
    for _ in range(3):
        assert command("read", tmp_path, "--format", "pdf", "--output", tmp_path / output)[0] == 0
    assert sorted(path.name for path in tmp_path.rglob("*.pdf")) == ["a.jpg.pdf", "b.pdf", "b.pdf.pdf"]


@needs_faces
@pytest.mark.parametrize(("text", "shown_text"), FROM_THE_RIGHT)
def test_text_that_runs_from_the_right_comes_out_as_it_is_written(text, shown_text, tmp_path):
    image = sign([shown_text], 40, font=face("sans"))
    content = camocr.align_lines(image, [((34, 28, image.width - 34, 84), text)]).to_pdf(image)
    assert words_by_pdfium(content) == [text.split()]
    if not any(map(str.isdigit, text)):  # pdftotext moves the space after a number to before it
        assert checked_words(content, tmp_path) == [text.split()]
