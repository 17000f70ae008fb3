"""Output that other tools read."""

import csv
import io
import json
import os
import shutil
import subprocess
from pathlib import Path

import numpy as np
import pytest
from drawn import LINES, ROOT, TEXT, encoded, sign, turned, word
from lxml import etree, html
from PIL import Image
from tabled import STOCK, table

import camocr

AWKWARD = 'a<b>&"c\x01 é.png'
SCHEMAS = os.environ.get("CAMOCR_SCHEMAS")


@pytest.fixture(scope="module")
def markup():
    page = camocr.align(word('R&D <b> "x"'), 'R&D <b> "x"').as_page()
    assert set(page.text) >= set('&<>"')
    return page


def tesseract(*configuration):
    if not shutil.which("tesseract"):
        pytest.skip("needs Tesseract")
    command = ["tesseract", "-", "-", "--psm", "6", *configuration]
    return subprocess.run(command, input=encoded(sign()), capture_output=True, check=True).stdout.decode()


def described(page):
    chars = [
        (c.text, c.confidence, c.alternatives, c.box, c.typo_class, c.quad.tolist(), c.mask.tolist())
        for c in page.chars
    ]
    lines = [(line.text, line.baseline.tolist(), [cut.tolist() for cut in line.cuts]) for line in page.lines]
    return page.size, page.angle, chars, lines, [w.probability for w in page.words], [b.text for b in page.blocks]


@pytest.mark.parametrize("call", [camocr.read, camocr.segment])
@pytest.mark.parametrize("method", ["fused", "plsl"])
def test_json_loads_back_whole(call, method):
    page = call(turned(sign(), 30), method=method)
    assert len(page.chars) > 30 and described(camocr.Page.from_json(page.to_json())) == described(page)


def test_json_of_version_1_still_opens():
    content = (ROOT / "tests" / "data" / "result-1.json").read_text("utf-8")
    page = camocr.Page.from_json(content)
    assert page.text == "Hi 42" and len(page.lines[0].cuts) == 3
    lines = json.loads(page.to_json())["lines"]
    for one in lines[0]["words"]:
        assert one.pop("probability") == pytest.approx(np.prod([char["confidence"] for char in one["chars"]]))
    assert lines == json.loads(content)["lines"]


@pytest.mark.parametrize("name", ["result-2.json", "result-2-861712d.json"])
def test_json_of_version_2_still_opens(name):
    content = (ROOT / "tests" / "data" / name).read_text("utf-8")
    assert json.loads(camocr.Page.from_json(content).to_json()) == json.loads(content) | {
        "version": 4,
        "unread": [],
        "tables": [],
    }


def test_json_of_version_3_still_opens():
    content = (ROOT / "tests" / "data" / "result-3.json").read_text("utf-8")
    page = camocr.Page.from_json(content)
    assert json.loads(page.to_json()) == json.loads(content) | {"version": 4, "tables": []} and len(page.unread) == 1


@pytest.mark.parametrize(("key", "value"), [("quad", [[1e30, 0]] * 4), ("frame", [0, 0, 1e9, 0]), ("confidence", 7)])
def test_json_with_absurd_numbers_is_refused(page, key, value):
    stored = json.loads(page.to_json())
    stored["lines"][0]["words"][0]["chars"][0][key] = value
    with pytest.raises(camocr.CamocrError, match="damaged"):
        camocr.Page.from_json(json.dumps(stored))


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ({"version": 99}, "newer"),
        ({"format": "x"}, "not a camocr"),
        ({"size": [5, 5]}, "outside"),
        ({"lines": 3}, "damaged"),
    ],
)
def test_bad_json_is_refused(page, change, cause):
    with pytest.raises(camocr.CamocrError, match=cause):
        camocr.Page.from_json(json.dumps(json.loads(page.to_json()) | change))


@pytest.mark.parametrize("parse", [etree.fromstring, html.fromstring])
def test_hocr_has_character_boxes_and_keeps_text_as_text(markup, parse):
    root = parse(markup.to_hocr(AWKWARD).encode())
    found = [(node.text, node.get("title").split(";")[0]) for node in root.xpath("//*[@class='ocrx_cinfo']")]
    assert found == [(char.text, "x_bboxes {} {} {} {}".format(*char.box)) for char in markup.chars]
    assert "".join(root.xpath("//*[@class='ocr_line']")[0].itertext()).strip() == markup.text
    assert not root.xpath("//*[local-name()='b']")


def test_alto_and_page_have_glyphs_and_keep_text_as_text(markup):
    alto, page = (etree.fromstring(export(AWKWARD).encode()) for export in (markup.to_alto, markup.to_page_xml))
    texts = [char.text for char in markup.chars]
    assert [glyph.get("CONTENT") for glyph in alto.iter("{*}Glyph")] == texts
    assert [glyph.findtext("{*}TextEquiv/{*}Unicode") for glyph in page.iter("{*}Glyph")] == texts
    assert (
        alto.findtext(".//{*}fileName")
        == page.find("{*}Page").get("imageFilename")
        == AWKWARD.replace("\x01", "\ufffd")
    )


@pytest.mark.skipif(not SCHEMAS, reason="set CAMOCR_SCHEMAS to a folder with the ALTO, PAGE and XLink schemas")
@pytest.mark.parametrize(("pattern", "export"), [("alto*", camocr.Page.to_alto), ("page*", camocr.Page.to_page_xml)])
def test_xml_is_valid(markup, pattern, export):
    class Local(etree.Resolver):
        def resolve(self, url, _, context):
            return self.resolve_filename(str(next(Path(SCHEMAS).glob("xlink*"))), context) if "xlink" in url else None

    (parser := etree.XMLParser(no_network=True)).resolvers.add(Local())
    schema = etree.XMLSchema(etree.parse(next(Path(SCHEMAS).glob(pattern)), parser))
    pages = map(camocr.read, (turned(sign(), 200), np.zeros((9, 9)), table(STOCK, spans=[(2, 0, 1, 2)])))
    for page in (markup, camocr.segment(sign()), *pages):
        schema.assertValid(etree.fromstring(export(page, AWKWARD).encode()))


def test_tsv_matches_tesseract_s(page):
    ours, theirs = (
        list(csv.reader(io.StringIO(t), delimiter="\t", quoting=csv.QUOTE_NONE))
        for t in (page.to_tsv(), tesseract("tsv"))
    )
    assert ours[:2] == theirs[:2]
    assert [row[:6] + row[11:] for row in ours] == [row[:6] + row[11:] for row in theirs]
    assert np.abs(np.array([r[6:10] for r in ours[1:]], int) - np.array([r[6:10] for r in theirs[1:]], int)).max() <= 3


def test_tsv_numbers_its_lines_through_the_page():
    page = camocr.Page.from_json((ROOT / "tests" / "data" / "result-2-861712d.json").read_text("utf-8"))
    rows = [row for row in csv.DictReader(io.StringIO(page.to_tsv()), delimiter="\t") if row["text"]]
    places = [(row["block_num"], row["line_num"], row["text"]) for row in rows]
    assert places == [("1", "1", "Hi"), ("1", "1", "42"), ("1", "2", "to"), ("2", "3", "Bye")]


def test_the_box_file_matches_tesseract_s(page):
    ours, theirs = (
        np.array([row.split() for row in text.splitlines()]) for text in (page.to_box(), tesseract("makebox"))
    )
    assert ours[:, 0].tolist() == theirs[:, 0].tolist() == list("".join(TEXT.split()))
    assert np.median(np.abs(ours[:, 1:].astype(int) - theirs[:, 1:].astype(int)).max(1)) <= 1


def test_results_draw_themselves(page):
    assert all(Image.open(io.BytesIO(part._repr_png_())).size == page.size for part in (page, page.lines[0]))
    overlay, colours = np.asarray(page.overlay(sign())), []
    for char in page.chars[: len(LINES[0]) - 1]:
        (colour,) = np.unique(overlay[char.box[1] : char.box[3], char.box[0] : char.box[2]][char.mask], axis=0)
        colours.append(tuple(colour))
    assert len(set(colours)) == len(colours)
