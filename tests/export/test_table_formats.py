"""Tables in every format."""

import csv
import io
import json

import pandas
import pytest
from drawn import DATA, needs_faces, sign
from lxml import etree, html
from tabled import STOCK, flat, table

import camocr
from camocr.export.tables import _as_text

pytestmark = needs_faces

ROWS = [["Town", "Boats sold", ""], ["", "Spring", "Autumn"], ["Café <b>", "-12.50", "=SUM(A1)"],
        ["North and\nsouth bank", "", "1,250"], ["Mill & Co", "7", "9"]]  # fmt: skip
SPANS = [(0, 0, 2, 1), (0, 1, 1, 2)]


@pytest.fixture(scope="module")
def picture():
    return table(ROWS, spans=SPANS, size=28)


@pytest.fixture(scope="module")
def page(picture):
    page = camocr.read(picture)
    assert [one.rows for one in page.tables] == [flat(ROWS)]
    return page


def places_of(page):
    return [(c.row, c.column, c.row_span, c.column_span, c.text.split()) for c in page.tables[0].cells]


def test_csv_keeps_text_as_text_and_numbers_as_numbers(page):
    rows = list(csv.reader(io.StringIO(page.tables[0].to_csv())))
    assert rows == [*flat(ROWS[:2]), ["Café <b>", "-12.50", "'=SUM(A1)"], *flat(ROWS[3:])]
    assert pandas.DataFrame(page.tables[0].rows).shape == (5, 3)


@pytest.mark.parametrize(
    "text", ["=1+1", "+SUM(A1)", "-2+3", "@cmd", "-A1", "+44 20 7946", "-1-2", "- cut", "=", "+1e3*2"]
)
def test_a_formula_is_made_harmless(text):
    assert _as_text(text) == f"'{text}"


@pytest.mark.parametrize(
    "text", ["-12.50", "+3", "-1,234.5", "-$9.99", "-4,50 €", "-5%", "-.5", "-1e-3", "-", "a=b", ""]
)
def test_a_number_stays(text):
    assert _as_text(text) == text


def test_the_csv_file_is_marked_for_excel_and_parts_its_tables(command, picture, tmp_path):
    picture.save(path := tmp_path / "pages.tif", save_all=True, append_images=[sign(), table(STOCK)])
    assert command("read", path, "--format", "csv", "--output", f"{tmp_path}/out/")[0] == 0
    content = (tmp_path / "out" / "pages.tif.csv").read_bytes()
    rows = list(csv.reader(io.StringIO(content.decode("utf-8-sig"))))
    assert content.startswith(b"\xef\xbb\xbfTown,") and rows[2][0] == "Café <b>" and rows[5:] == [[], *STOCK]


@pytest.mark.parametrize("export", [lambda page: page.tables[0].to_html(), lambda page: page.to_hocr().encode()])
def test_html_and_hocr_have_the_spans_and_keep_text_as_text(page, export):
    root = html.fromstring(export(page))
    cells = [
        (int(c.get("rowspan", 1)), int(c.get("colspan", 1)), c.text_content().split()) for c in root.iter("th", "td")
    ]
    assert cells == [place[2:] for place in places_of(page)] and not root.xpath("//b")
    assert [len(row.findall("th")) for row in root.iter("tr")] == [2, 2, 0, 0, 0]


def test_alto_and_page_carry_the_cells(page):
    (composed,) = etree.fromstring(page.to_alto().encode()).iter("{*}ComposedBlock")
    blocks = [(b.get("ID"), [s.get("CONTENT") for s in b.iter("{*}String")]) for b in composed.iter("{*}TextBlock")]
    assert composed.get("TYPE") == "table" and [words for _, words in blocks] == [p[4] for p in places_of(page)]
    assert [name for name, _ in blocks[:3]] == ["p1_b1_r1c1_2x1", "p1_b1_r1c2_1x2", "p1_b1_r2c2"]
    (region,) = etree.fromstring(page.to_page_xml().encode()).iter("{*}TableRegion")
    names = "rowIndex", "columnIndex", "rowSpan", "colSpan"
    assert (region.get("rows"), region.get("columns")) == ("5", "3") and places_of(page) == [
        (*(int(role.get(name)) for name in names), role.findtext("../../{*}TextEquiv/{*}Unicode").split())
        for role in region.iter("{*}TableCellRole")
    ]


def test_json_loads_tables_back_whole(page):
    loaded = camocr.Page.from_json(page.to_json())
    assert loaded == page and places_of(loaded) == places_of(page) and loaded.to_markdown() == page.to_markdown()
    assert [cell.quad.tolist() for cell in loaded.tables[0].cells] == [c.quad.tolist() for c in page.tables[0].cells]


def test_json_of_version_4_still_opens():
    content = (DATA / "result-4.json").read_text("utf-8")
    page = camocr.Page.from_json(content)
    assert json.loads(page.to_json()) == json.loads(content) and page.tables[0].rows[-1] == ["Oat", "37"]


@pytest.mark.parametrize(
    "change",
    [{"row": -1}, {"row": 9}, {"column_span": 0}, {"row_span": 1 << 30}, {"words": []}, {"quad": [[1e30, 0]] * 4}],
)
def test_json_with_a_damaged_cell_is_refused(page, change):
    stored = json.loads(page.to_json())
    stored["tables"][0]["cells"][1] |= change
    with pytest.raises(camocr.CamocrError, match="damaged"):
        camocr.Page.from_json(json.dumps(stored))


def test_the_overlay_and_explain_draw_the_cells(command, page, picture, tmp_path):
    assert (255, 140, 0) in [colour for _, colour in page.overlay().getcolors(1 << 16)]
    picture.save(path := tmp_path / "table.png")
    command("explain", path, "--output", tmp_path / "why")
    assert "Mill &amp; Co | 7 | 9" in (tmp_path / "why" / "index.html").read_text("utf-8")


def test_evaluate_scores_the_cells(command, tmp_path):
    table(STOCK).save(tmp_path / "stock.png")
    for rows, expected in (STOCK, 1), ([*STOCK[:-1], ["Figs", *STOCK[-1][1:]]], 32 / 34):
        (tmp_path / "truth.jsonl").write_text(json.dumps({"image": "stock.png", "cells_text": rows}))
        figures = json.loads(command("evaluate", tmp_path, "--format", "json", "--output", tmp_path / "report")[1])
        assert figures["cell_f"] == pytest.approx(expected, abs=1e-4)
    (tmp_path / "truth.jsonl").write_text(json.dumps({"image": "stock.png", "cells_text": [["a"], []]}))
    assert "equally long" in command("evaluate", tmp_path)[2]
