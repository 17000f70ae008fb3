"""Test PDFs, as scanners and other programs make them, and what their readers find in them."""

import io
import re
import shutil
import subprocess
import zlib

import pikepdf
import pypdfium2 as pdfium
import pytest
from pikepdf import Dictionary, Name

needs_pdf_tools = pytest.mark.skipif(
    not (shutil.which("qpdf") and shutil.which("pdftotext")), reason="needs Debian's qpdf and poppler-utils"
)


def picture(pdf, image):
    return pdf.make_stream(
        zlib.compress(image.tobytes()), Type=Name.XObject, Subtype=Name.Image, Width=image.width, Height=image.height,
        ColorSpace=Name.DeviceGray, BitsPerComponent=1 if image.mode == "1" else 8, Filter=Name.FlateDecode,
    )  # fmt: skip


def placed(name, width, height, x=0, y=0):
    return f"q {width:.4f} 0 0 {height:.4f} {x:.4f} {y:.4f} cm /{name} Do Q\n"


def add_page(pdf, size, commands, **things):
    page = pdf.add_blank_page()
    page.MediaBox, page.Resources = [0, 0, *size], Dictionary(XObject=Dictionary(**things))
    page.Contents = pdf.make_stream(commands.encode())
    return page


def scanned(*images, dpi=200):
    pdf = pikepdf.new()
    for image in images:
        size = [72 * side / dpi for side in image.size]
        add_page(pdf, size, placed("Scan", *size), Scan=picture(pdf, image))
    return pdf


def typeset(pdf, page, text, x, y, mode=0):
    page.Resources.Font = Dictionary(T=Dictionary(Type=Name.Font, Subtype=Name.Type1, BaseFont=Name.Helvetica))
    page.contents_add(pdf.make_stream(f"BT {mode} Tr /T 12 Tf {x} {y} Td ({text}) Tj ET".encode()))


def saved(pdf, **options):
    pdf.save(content := io.BytesIO(), **options)
    return content.getvalue()


def words_by_pdfium(content):
    return [page.get_textpage().get_text_range().split() for page in pdfium.PdfDocument(content)]


def checked_words(content, folder):
    """Each page's, which PDFium and Poppler must agree on, in a file that qpdf finds no fault with."""
    (path := folder / "checked.pdf").write_bytes(content)
    check = subprocess.run(["qpdf", "--check", path], capture_output=True, text=True, check=False)
    assert check.returncode == 0, check.stdout + check.stderr
    done = subprocess.run(["pdftotext", path, "-"], capture_output=True, check=True)
    words = words_by_pdfium(content)
    pages = re.sub("[\u202a-\u202c]", "", done.stdout.decode()).split("\f")[:-1]  # it marks each change of direction
    assert [sorted(page.split()) for page in pages] == list(map(sorted, words))
    assert not done.stderr
    return words


def shown(content):
    return [page.render(2).to_numpy().copy() for page in pdfium.PdfDocument(content)]
